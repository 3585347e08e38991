"""`kmeans`: check the arguments, try the starts, keep the best."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from .centers import nearest_center, squared_distances, squared_errors, within_sum_of_squares
from .data import as_points, cluster_count
from .kmeans_loops import Start, first_partition, hartigan_rule, lloyd, nearest_rule, point_by_point
from .options import one_of, random_generator, suggests_options, whole_number
from .restarts import Attempt, best_of, starts_from
from .run import Recipe, Run, Step, Steps, finish
from .starts import STARTS
from .ties import TIE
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
    best = best_of(starts_from(data, k, init, init_labels, n_init, random_generator(random_state)), attempt)
    if best.cost == np.inf:
        raise ValueError(
            f"{TITLES[algorithm]} ended with two centres at the same place. "
            "Use another start, or algorithm='hartigan'."
        )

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


def _attempt(X: Points, algorithm: str, max_iter: int, start: Start) -> Attempt:
    outcome = finish(kmeans_steps(X, start, algorithm, max_iter))
    centers, labels = outcome.last.centers, outcome.last.labels
    is_stuck = algorithm == "sequential" and _has_stranded_row(X, centers, labels)
    return Attempt(start, outcome, np.inf if is_stuck else within_sum_of_squares(X, centers, labels))


def _has_stranded_row(X: Points, centers: Points, labels: Labels) -> bool:
    """A cluster's last row may not leave, even when another cluster's mean has come to rest on it."""
    within = np.bincount(labels, squared_errors(X, centers, labels))
    alone = np.bincount(labels) == 1
    return bool((squared_distances(centers[alone], centers[~alone]) <= TIE**2 * within[~alone]).any())
