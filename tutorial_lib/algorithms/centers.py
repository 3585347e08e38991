"""The two kernels of k-means, tuned: nearest centres and cluster means."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from scipy.sparse import csc_array
from scipy.spatial.distance import cdist

from .ties import column_winners
from .vocabulary import Labels, Matrix, Points, Vector

BLOCK_CELLS = 65_536  # a block of this many distances stays in the processor's cache
MANY_ROWS = 3_000  # from here on, bookkeeping costs less than the arithmetic it saves


def squared_distances(centers: Points, X: Points) -> Matrix:
    """(k, n). Summed from differences, since expanding the square loses the digits that settle ties."""
    return cdist(centers, X, "sqeuclidean")


def row_blocks(n: int, width: int) -> Iterator[slice]:
    size = max(1, BLOCK_CELLS // width)
    return (slice(start, start + size) for start in range(0, n, size))


def nearest_center(X: Points, centers: Points) -> Labels:
    if len(X) * len(centers) <= BLOCK_CELLS:
        return column_winners(squared_distances(centers, X))
    blocks = row_blocks(len(X), len(centers))
    return np.concatenate([column_winners(squared_distances(centers, X[rows])) for rows in blocks])


def nearest_center_finder(X: Points) -> Callable[[Points], Labels]:
    """A function from centres to labels. On large data it skips points whose answer cannot have changed."""
    return partial(nearest_center, X) if len(X) < MANY_ROWS else _BoundedSearch(X)


class _BoundedSearch:
    """Hamerly's bounds, held as one number for each point: how far its centre leads the runner-up.

    By the triangle inequality a move of the centres cuts that lead by at most the distance moved by the
    point's own centre plus the longest move of any other. While a lead remains, the label stands.
    """

    def __init__(self, X: Points) -> None:
        self.X = X
        self.centers: Points | None = None
        self.labels = np.zeros(len(X), dtype=np.intp)
        self.lead = np.zeros(len(X))

    def __call__(self, centers: Points) -> Labels:
        if self.centers is not None and len(centers) > 1:
            moved = np.linalg.norm(centers - self.centers, axis=1)
            second, longest = np.sort(moved)[-2:]
            self.lead -= (moved + np.where(moved == longest, second, longest)).take(self.labels)
        self.centers, self.labels = centers, self.labels.copy()
        in_doubt = np.flatnonzero(self.lead <= 0)
        for block in row_blocks(len(in_doubt), len(centers)):
            rows = in_doubt[block]
            squared = squared_distances(centers, self.X.take(rows, axis=0))
            winners, nearest = column_winners(squared), squared.min(axis=0)
            squared[winners, np.arange(len(rows))] = np.inf
            self.labels[rows] = winners
            # The margin makes near-ties be measured again every time.
            self.lead[rows] = np.sqrt(squared.min(axis=0)) * (1 - 1e-8) - np.sqrt(nearest)
        return self.labels


def cluster_means(X: Points, labels: Labels, k: int) -> Points:
    n, p = X.shape
    if n < MANY_ROWS and p <= 8:
        sums = np.empty((k, p))
        for column in range(p):
            sums[:, column] = np.bincount(labels, X[:, column], k)
    else:
        sums = csc_array((np.ones(n), labels, np.arange(n + 1)), shape=(k, n)) @ X
    return sums / np.bincount(labels, minlength=k)[:, None]


def squared_errors(X: Points, centers: Points, labels: Labels) -> Vector:
    """Each point's squared distance to its own centre."""
    errors = np.empty(len(X))
    for rows in row_blocks(*X.shape):
        offsets = X[rows] - centers.take(labels[rows], axis=0)
        errors[rows] = np.einsum("ij,ij->i", offsets, offsets)
    return errors


def within_sum_of_squares(X: Points, centers: Points, labels: Labels) -> float:
    return float(squared_errors(X, centers, labels).sum())
