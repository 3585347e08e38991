"""`kmedoids`: check the arguments, try the starts, keep the best."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from .data import cluster_count
from .distances import Dissimilarity, Metric
from .kmedoids_loops import MedoidStart, alternate, assign, build, swap
from .options import one_of, random_generator, suggests_options, whole_number
from .run import Outcome, Recipe, Run, Step, Steps, finish
from .ties import appearance_order, column_winners, is_lower
from .vocabulary import Labels, Matrix, Rows, Seed, TableLike

TITLES = {"pam": "K-medoids (PAM)", "alternate": "Alternating k-medoids"}
MEDOID_STARTS = ("build", "random")


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class KMedoidsRun(Run):
    """`medoids` (k,) are row numbers and `centers` those rows of X. The cost sums plain distances to them."""

    medoids: Rows
    measure: Dissimilarity

    def predict(self, X_new: TableLike) -> Labels:
        """The nearest medoid to each new row. If precomputed, pass its dissimilarities to all n rows."""
        return column_winners(self.measure.from_new(X_new, self.medoids).T)


@suggests_options
def kmedoids(
    X: TableLike,
    k: int,
    *,
    metric: Metric = "euclidean",
    init: str | TableLike = "build",
    algorithm: str = "pam",
    n_init: int = 10,
    max_iter: int = 300,
    random_state: Seed = None,
) -> KMedoidsRun:
    """Choose k rows of X as medoids, with a small sum of distances from the rows to their nearest.

    Parameters
    ----------
    X : (n, p) array, list or DataFrame; a list of strings; or (n, n) dissimilarities. At most 10,000 rows.
    k : the number of clusters
    metric : any that `distances` takes, a function of two rows, or "precomputed"
    init : "build" (PAM's greedy start), "random", or k row numbers
    algorithm : "pam" (make the best swap, again and again) or "alternate" (assign and update, as in k-means)
    n_init : how many starts to try with init="random"; the lowest cost wins
    max_iter : the most passes through the data
    random_state : a seed, for the same result every time with init="random"
    """
    algorithm = one_of("algorithm", algorithm, TITLES)
    n_init, max_iter = whole_number("n_init", n_init), whole_number("max_iter", max_iter)
    rng = random_generator(random_state)
    measure = Dissimilarity(X, metric)
    D = _all_distances(measure)
    # Rows count as distinct only if the metric can tell them apart: the cosine sees just their directions.
    seen_as = D if callable(metric) else measure.points.round(12) if metric == "cosine" else measure.points
    k = cluster_count(k, seen_as)

    best = None
    for start in _starts(D, k, init, n_init, rng):
        outcome = finish(_steps(D, start, algorithm, max_iter))
        if best is None or is_lower(outcome.last.cost, best[1].last.cost):
            best = start, outcome
    assert best is not None
    start, outcome = (
        best if best[0].how == "given" else _numbered_by_appearance(D, *best, algorithm, max_iter)
    )

    options = {"k": k, "metric": metric, "init": init, "algorithm": algorithm}
    options |= {"n_init": n_init, "max_iter": max_iter, "random_state": random_state}
    return KMedoidsRun(
        method=TITLES[algorithm],
        labels=outcome.last.labels,
        centers=measure.rows_as_given(outcome.last.medoids),
        cost=outcome.last.cost,
        n_iter=outcome.n_iter,
        converged=outcome.converged,
        steps=Steps(partial(_replay, measure, start, algorithm, max_iter), measure.data),
        data=measure.data,
        recipe=Recipe(kmedoids, options, MEDOID_STARTS),
        medoids=outcome.last.medoids,
        measure=measure,
    )


class _Start(NamedTuple):
    how: str
    numbers: Rows  # the starting rows; for BUILD, the cluster number that each choice in turn will take


def _all_distances(measure: Dissimilarity) -> Matrix:
    return measure.matrix("K-medoids", "tl.kmedians or tl.kmeans, or fit a sample and predict the rest")


def _replay(measure: Dissimilarity, start: _Start, algorithm: str, max_iter: int) -> Iterator[Step]:
    yield from _steps(_all_distances(measure), start, algorithm, max_iter)


def _steps(D: Matrix, start: _Start, algorithm: str, max_iter: int) -> Iterator[Step]:
    if start.how == "build":
        medoids = yield from build(D, start.numbers)
    else:
        medoids = start.numbers
        yield MedoidStart(medoids, *assign(D, medoids), start.how)
    yield from (swap if algorithm == "pam" else alternate)(D, medoids, max_iter)


def _starts(D: Matrix, k: int, init: TableLike, n_init: int, rng: np.random.Generator) -> Iterator[_Start]:
    if not isinstance(init, str):
        yield _Start("given", _given_rows(D, k, init))
    elif one_of("init", init, MEDOID_STARTS) == "build":
        yield _Start("build", np.arange(k))
    else:
        for _ in range(n_init):
            yield _Start("random", _random_rows(D, k, rng))


def _random_rows(D: Matrix, k: int, rng: np.random.Generator) -> Rows:
    """k rows at random, passing over any copy of one already drawn."""
    chosen: list[int] = []
    for row in rng.permutation(len(D)):
        if _copy_among(D, row, chosen) is None:
            chosen.append(row)
        if len(chosen) == k:
            return np.array(chosen)
    raise ValueError(f"Under this metric only {len(chosen)} rows differ. Ask for at most that many clusters.")


def _given_rows(D: Matrix, k: int, init: TableLike) -> Rows:
    given = np.asarray(init, dtype=object)
    if given.shape != (k,):
        raise ValueError(f"init must be 'build', 'random' or a flat list of k={k} row numbers, not centres.")
    rows: list[int] = []
    for entry in given:
        row = whole_number("Each row number in init", entry, minimum=0)
        if row >= len(D):
            raise ValueError(f"init names row {row}, but the rows are numbered from 0 to {len(D) - 1}.")
        if row in rows:
            raise ValueError(f"init names row {row} twice. Give {k} different rows.")
        if (twin := _copy_among(D, row, rows)) is not None:
            raise ValueError(f"Rows {twin} and {row} in init are the same point. Give {k} different ones.")
        rows.append(row)
    return np.array(rows)


def _copy_among(D: Matrix, row: int, others: list[int]) -> int | None:
    return next((other for other in others if D[row, other] == 0 and (D[row] == D[other]).all()), None)


def _numbered_by_appearance(
    D: Matrix, start: _Start, outcome: Outcome, algorithm: str, max_iter: int
) -> tuple[_Start, Outcome]:
    """Renumber the start, more than once if a tie falls differently under the new numbers."""
    for _ in range(len(start.numbers) + 1):
        order = appearance_order(outcome.last.labels)
        if (np.diff(order) > 0).all():
            break
        numbers = np.argsort(order)[start.numbers] if start.how == "build" else start.numbers[order]
        start = _Start(start.how, numbers)
        if algorithm == "pam":  # its swaps do not depend on the numbering, so it need not run again
            medoids = outcome.last.medoids[order]
            outcome = outcome._replace(
                last=replace(outcome.last, medoids=medoids, labels=assign(D, medoids)[0])
            )
        else:
            outcome = finish(_steps(D, start, algorithm, max_iter))
    return start, outcome
