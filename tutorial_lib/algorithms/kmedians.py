"""K-medians: Lloyd's loop under the Manhattan distance, whose best centre is the median."""

from collections.abc import Generator, Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from scipy.spatial.distance import cdist

from .centers import row_blocks
from .data import as_points, cluster_count
from .kmeans_loops import Assign, Limit, Reseed, Start, Update, same_partition
from .options import random_generator, suggests_options, whole_number
from .restarts import Attempt, best_of, starts_from
from .run import Recipe, Run, Step, Steps, finish
from .starts import STARTS
from .ties import column_winners, first_maximum
from .vocabulary import Labels, Points, Seed, TableLike, Vector


class ManhattanAssign(Assign):
    """Every point has joined the centre that is nearest by Manhattan distance."""


class MedianUpdate(Update):
    """Every centre has moved to the median of its points, column by column."""


def median_loop(X: Points, centers: Points, max_iter: int = 300) -> Iterator[Step]:
    """Assign points by Manhattan distance, move centres to medians, until no point moves."""
    previous = None
    for _ in range(max_iter):
        labels = nearest_by_manhattan(X, centers)
        yield ManhattanAssign(centers, labels)
        if same_partition(labels, previous):
            return
        centers, labels = yield from refill_by_manhattan(X, centers, labels)
        centers = cluster_medians(X, labels, len(centers))
        yield MedianUpdate(centers, labels)
        previous = labels
    centers, labels = yield from refill_by_manhattan(X, centers, nearest_by_manhattan(X, centers))
    yield Limit(centers, labels)


def nearest_by_manhattan(X: Points, centers: Points) -> Labels:
    blocks = row_blocks(len(X), len(centers))
    return np.concatenate([column_winners(cdist(centers, X[rows], "cityblock")) for rows in blocks])


def cluster_medians(X: Points, labels: Labels, k: int) -> Points:
    return np.array([np.median(X[labels == cluster], axis=0) for cluster in range(k)])


def absolute_errors(X: Points, centers: Points, labels: Labels) -> Vector:
    """Each point's Manhattan distance to its own centre."""
    return np.abs(X - centers[labels]).sum(axis=1)


def refill_by_manhattan(
    X: Points, centers: Points, labels: Labels
) -> Generator[Step, None, tuple[Points, Labels]]:
    """Move each centre that has no points to the point that is farthest from its own."""
    while not (sizes := np.bincount(labels, minlength=len(centers))).all():
        cluster, row = int(sizes.argmin()), first_maximum(absolute_errors(X, centers, labels))
        centers = np.where(np.arange(len(centers))[:, None] == cluster, X[row], centers)
        labels = nearest_by_manhattan(X, centers)
        yield Reseed(centers, labels, cluster, row)
    return centers, labels


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class KMediansRun(Run):
    """The cost is the sum of Manhattan distances from the points to their centres."""

    _centers: Points  # measured from the data's origin, so with every digit

    def predict(self, X_new: TableLike) -> Labels:
        """The nearest centre to each new row, by Manhattan distance."""
        return nearest_by_manhattan(self.data.align(X_new), self._centers)


@suggests_options
def kmedians(
    X: TableLike,
    k: int,
    *,
    init: str | TableLike = "k-means++",
    init_labels: TableLike | None = None,
    n_init: int = 10,
    max_iter: int = 300,
    random_state: Seed = None,
) -> KMediansRun:
    """Split the rows of X into k clusters with a small sum of Manhattan distances to their medians.

    Parameters
    ----------
    X : (n, p) array, list or DataFrame
    k : the number of clusters
    init : (k, p) centres, or the name of any start that `kmeans` takes
    init_labels : (n,) a starting partition, in place of `init`
    n_init : how many random starts to try; the lowest cost wins
    max_iter : the most passes through the data
    random_state : a seed, for the same result every time
    """
    data = as_points(X)
    k = cluster_count(k, data.values)
    n_init, max_iter = whole_number("n_init", n_init), whole_number("max_iter", max_iter)
    attempt = partial(_attempt, data.values, max_iter)
    best = best_of(starts_from(data, k, init, init_labels, n_init, random_generator(random_state)), attempt)

    options = {"k": k, "init": init, "init_labels": init_labels}
    options |= {"n_init": n_init, "max_iter": max_iter, "random_state": random_state}
    return KMediansRun(
        method="K-medians",
        labels=best.outcome.last.labels,
        centers=best.outcome.last.centers + data.origin,
        cost=best.cost,
        n_iter=best.outcome.n_iter,
        converged=best.outcome.converged,
        steps=Steps(partial(_steps, data.values, best.start, max_iter), data),
        data=data,
        recipe=Recipe(kmedians, options, tuple(STARTS), takes_centers=True),
        _centers=best.outcome.last.centers,
    )


def _steps(X: Points, start: Start, max_iter: int) -> Iterator[Step]:
    yield start
    yield from median_loop(X, start.centers, max_iter)


def _attempt(X: Points, max_iter: int, start: Start) -> Attempt:
    if start.labels is not None:
        start = replace(start, centers=cluster_medians(X, start.labels, len(start.centers)))
    outcome = finish(_steps(X, start, max_iter))
    return Attempt(start, outcome, float(absolute_errors(X, outcome.last.centers, outcome.last.labels).sum()))
