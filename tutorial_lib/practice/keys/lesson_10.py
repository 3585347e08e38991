"""MK-Means1 and MK-Means2."""

from math import log, sqrt

import numpy as np

from ..answers import Function, Keys, Numbers

POINTS = np.array([[1.0, 1], [1, 3], [5, 2], [9, 1], [9, 3], [11, 2], [11, 7], [10, 8], [12, 8], [11, 10]])
THRESHOLDS = np.array([-2 * log(0.05), -2 * log(0.2)])


def _squared(X: np.ndarray, labels: np.ndarray, *, own: bool = True) -> np.ndarray:
    """Each point's squared distance to its centre, by its cluster's covariance or by that of all the data."""
    squares = np.empty(len(X))
    for j in np.unique(labels):
        offsets = X[labels == j] - X[labels == j].mean(axis=0)
        inverse = np.linalg.inv(np.cov((offsets if own else X).T))
        squares[labels == j] = (offsets @ inverse * offsets).sum(axis=1)
    return squares


KEYS: Keys = {
    "10.1": Numbers(
        [5, 9, 5],
        "The first and third are under 5.99, so they are inside; the second is not.",
        [
            ([17, 9, 8], "Those are squared Euclidean distances. Divide each square by its variance."),
            ([sqrt(5), 3, sqrt(5)], "Those are the distances. The threshold is for their squares."),
            ([2, 9, 4.25], "4 is already a variance: divide by 4, not by 16."),
            ([9, 9, 6], "Divide the square by the variance, 4, not by the standard deviation."),
        ],
    ),
    "10.2": Numbers(
        np.array([4, 16, 1, 9]) / 30,
        "The densest is the favourite, but every point has a chance.",
        [
            (np.array([9, 1, 16, 4]) / 30, "A small sum means a dense place, so Q should be the favourite."),
            ([0.2, 0.4, 0.1, 0.3], "Those shares are 4, 3, 2 and 1. Square them."),
            ([4, 16, 1, 9], "Those are the shares. Divide by their total."),
            (np.array([16, 9, 4, 1]) / 30, "Right chances, wrong order: give them for P, Q, R and T."),
        ],
    ),
    "10.3": Numbers(
        np.sqrt(THRESHOLDS) / 2,
        "At 0.95 a cluster grows, and at 0.8 it shrinks.",
        [
            (THRESHOLDS / 4, "Those are the factors for the area. Take their square roots."),
            (THRESHOLDS / 2, "q is a squared distance. Take its root before you halve it."),
            (np.sqrt(THRESHOLDS), "Those count standard deviations, and each of those is only r/2."),
        ],
    ),
    "10.4": Function(
        lambda X, labels: (len(X) - len(np.unique(labels))) * X.shape[1],
        "Now see what it says about good and bad partitions.",
        [
            (lambda *case: np.sqrt(_squared(*case)).sum(), "You added the distances. Add their squares."),
            (lambda *case: _squared(*case, own=False).sum(), "Use each cluster's own covariance."),
            (lambda X, labels: X.size, "Your covariances divide by the size. Divide by the size less one."),
            (_squared, "That is one number for each point. Add them up."),
        ],
        cases=[(POINTS, np.repeat([0, 1], [6, 4])), (POINTS, np.array([0, 0, 0, 1, 1, 1, 2, 2, 2, 2]))],
    ),
    "10.5": Numbers(
        [588, 580],
        "It depends on n, k and p, and not at all on the flowers.",
        [
            ([600, 600], "Each cluster adds (its size − 1) × p, so k of the points do not count."),
            ([147, 145], "That is one column's part. There are 4 columns."),
            ([588, 588], "It is the same for every partition into k clusters, but k has changed."),
        ],
    ),
}
