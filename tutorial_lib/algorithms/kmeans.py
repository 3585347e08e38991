"""`kmeans`: check the arguments, try the starts, keep the best."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from .centers import cluster_means, nearest_center, within_sum_of_squares
from .data import Data, as_partition, as_points, cluster_count
from .kmeans_loops import Start, first_partition, hartigan_rule, lloyd, nearest_rule, point_by_point
from .options import one_of, random_generator, suggests_options, whole_number
from .run import Outcome, Recipe, Run, Step, Steps, finish
from .starts import FIXED_STARTS, STARTS, given_centers, random_labels
from .ties import appearance_order, is_lower
from .vocabulary import Labels, Points, Seed, TableLike

TITLES = {"lloyd": "K-means", "sequential": "Sequential k-means", "hartigan": "Hartigan's k-means"}


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class KMeansRun(Run):
    """The cost is the sum of squared distances from the points to their centres."""

    _centers: Points  # measured from the data's origin, so with every digit

    def predict(self, X_new: TableLike) -> Labels:
        """The nearest centre to each new row."""
        return nearest_center(self.data.align(X_new), self._centers)


@suggests_options
def kmeans(
    X: TableLike,
    k: int,
    *,
    init: str | TableLike = "k-means++",
    init_labels: TableLike | None = None,
    algorithm: str = "lloyd",
    n_init: int = 10,
    max_iter: int = 300,
    random_state: Seed = None,
) -> KMeansRun:
    """Split the rows of X into k clusters with a small sum of squared distances to their means.

    Parameters
    ----------
    X : (n, p) array, list or DataFrame
    k : the number of clusters
    init : (k, p) centres, or "k-means++", "forgy", "random-partition", "macqueen", "kaufman" or "first"
    init_labels : (n,) a starting partition, in place of `init`
    algorithm : "lloyd" (in batches), "sequential" (R's MacQueen) or "hartigan" (the transfer rule)
    n_init : how many random starts to try; the lowest cost wins
    max_iter : the most passes through the data
    random_state : a seed, for the same result every time
    """
    data = as_points(X)
    k = cluster_count(k, data.values)
    algorithm = one_of("algorithm", algorithm, TITLES)
    n_init, max_iter = whole_number("n_init", n_init), whole_number("max_iter", max_iter)
    attempt = partial(_attempt, data.values, algorithm, max_iter)

    best = None
    for start in _starts(data, k, init, init_labels, n_init, random_generator(random_state)):
        candidate = attempt(start)
        if best is None or is_lower(candidate.cost, best.cost):
            best = candidate
    assert best is not None
    if init_labels is None and isinstance(init, str):
        best = _numbered_by_appearance(best, attempt)

    options = {"k": k, "init": init, "init_labels": init_labels, "algorithm": algorithm}
    options |= {"n_init": n_init, "max_iter": max_iter, "random_state": random_state}
    last, n_iter, converged = best.outcome
    return KMeansRun(
        method=TITLES[algorithm],
        labels=last.labels,
        centers=last.centers + data.origin,
        cost=best.cost,
        n_iter=n_iter,
        converged=converged,
        steps=Steps(partial(kmeans_steps, data.values, best.start, algorithm, max_iter), data),
        data=data,
        recipe=Recipe(kmeans, options, tuple(STARTS), takes_centers=True),
        _centers=last.centers,
    )


def kmeans_steps(X: Points, start: Start, algorithm: str, max_iter: int) -> Iterator[Step]:
    yield start
    if algorithm == "lloyd":
        yield from lloyd(X, start.centers, max_iter)
        return
    centers, labels = start.centers, start.labels
    # Equal rows that start apart could be stranded under two centres at one place, so they are reunited.
    if labels is None or len(np.unique(centers, axis=0)) < len(centers):
        centers, labels = yield from first_partition(X, centers)
    rule = hartigan_rule if algorithm == "hartigan" else nearest_rule
    yield from point_by_point(X, centers, labels, rule, max_iter)


class _Attempt(NamedTuple):
    start: Start
    outcome: Outcome
    cost: float


def _attempt(X: Points, algorithm: str, max_iter: int, start: Start) -> _Attempt:
    outcome = finish(kmeans_steps(X, start, algorithm, max_iter))
    return _Attempt(start, outcome, within_sum_of_squares(X, outcome.last.centers, outcome.last.labels))


def _starts(
    data: Data, k: int, init: TableLike, init_labels: TableLike, n_init: int, rng: np.random.Generator
) -> Iterator[Start]:
    X = data.values
    if init_labels is not None:
        if not (isinstance(init, str) and init == "k-means++"):
            raise ValueError("Give either init or init_labels: a run can have only one start.")
        labels = as_partition(init_labels, len(X), k)
        yield Start(cluster_means(X, labels, k), labels, "partition")
    elif not isinstance(init, str):
        yield Start(given_centers(init, data, k), None, "given")
    else:
        name = one_of("init", "forgy" if init == "random" else init, STARTS)
        for _ in range(1 if name in FIXED_STARTS else n_init):
            if name == "random-partition":
                labels = random_labels(len(X), k, rng)
                yield Start(cluster_means(X, labels, k), labels, name)
            else:
                yield Start(STARTS[name](X, k, rng), None, name)


def _numbered_by_appearance(best: _Attempt, attempt: partial[_Attempt]) -> _Attempt:
    """Reorder the start and run it again, since a tie may fall differently under the new numbers."""
    for _ in range(len(best.start.centers) + 1):
        order = appearance_order(best.outcome.last.labels)
        if (np.diff(order) > 0).all():
            break
        labels = None if best.start.labels is None else np.argsort(order)[best.start.labels]
        best = attempt(replace(best.start, centers=best.start.centers[order], labels=labels))
    return best
