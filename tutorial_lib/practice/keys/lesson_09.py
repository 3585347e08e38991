"""A metric for each cluster."""

from collections.abc import Callable
from math import sqrt

import numpy as np

from ..answers import Choice, Function, Keys, Numbers

LINE = np.array([[-1.0, -1], [0, 0], [1, 1]])
CORNERS = np.array([[1.0, 1], [1, 3], [5, 2], [9, 1], [9, 3]])
PLANE = np.column_stack([CORNERS, np.full(5, 2.0)])
TILTED = CORNERS @ [[1, 1, 2], [0, 1, -1]]


def _distance(
    stand_in: Callable[[np.ndarray], float], by_rows: bool = False
) -> Callable[[np.ndarray, np.ndarray], float]:
    """The distance when `stand_in`, given the other eigenvalues, replaces those that are zero."""

    def distance(x: np.ndarray, members: np.ndarray) -> float:
        variances, axes = np.linalg.eigh(np.cov(members.T))
        real = variances > 1e-9
        variances = np.where(real, variances, stand_in(variances[real]))
        return sqrt((((x - members.mean(axis=0)) @ (axes.T if by_rows else axes)) ** 2 / variances).sum())

    return distance


KEYS: Keys = {
    "09.1": Numbers(
        (79 * 25 + 59 * 0.2) / 138,
        "It is far too small for the cloud, and 72 times too large for the knot.",
        [
            (12.6, "That is the plain average. Weight each variance by its group's size less one."),
            ((80 * 25 + 60 * 0.2) / 140, "Nearly: the weights are 79 and 59, not 80 and 60."),
            ((79 * 25 + 59 * 0.2) / 140, "Divide by n − k = 138, the sum of the weights."),
        ],
    ),
    "09.2": Numbers(
        [1.5, 5 / 3],
        "By the clusters' own metrics centre 1 is the nearer, so F moves.",
        [
            ([6, 5], "Those are Euclidean distances. Divide each squared difference by its variance."),
            ([2.25, 25 / 9], "Those are the squared distances. Take their square roots."),
            ([6 / 16, 5 / 9], "Divide the squared difference by the variance, and then take the root."),
            ([1.5, 5], "For centre 2, use cluster 2's own variances: 0.5 and 9."),
        ],
    ),
    "09.3": Numbers(
        [[6, 2], [18.8, 0.8]],
        "One move has changed both the centre and the metric.",
        [
            ([[6, 2], [94 / 6, 4 / 6]], "You divided by 6. A sample variance divides by 6 − 1."),
            ([[6, 2], [20, 0.8]], "You measured from the old centre. Use the new one, (6, 2)."),
            ([[6, 2], [16, 1]], "The centre is right, but the variances change too: F now counts in them."),
            ([[6, 2], [sqrt(18.8), sqrt(0.8)]], "Those are standard deviations. Give their squares."),
        ],
    ),
    "09.4": Function(
        _distance(np.min),
        "For a cluster that is not flat, it is the usual Mahalanobis distance.",
        [
            (_distance(lambda _: np.inf), "You left the flat directions out. Raise their variance instead."),
            (_distance(np.max), "Raise a zero to the smallest of the other variances, not to the largest."),
            (_distance(lambda _: 1e-9), "1e-9 only detects a zero. Raise it to the smallest real variance."),
            (_distance(np.min, by_rows=True), "The eigenvectors are the columns: use offset @ axes."),
            (lambda *case: _distance(np.min)(*case) ** 2, "That is the squared distance. Take its root."),
        ],
        cases=[
            (np.array([1.0, -1]), LINE),
            (np.array([9.0, 3]), CORNERS),
            (np.array([9.0, 2, 5]), PLANE),
            (np.array([9.0, 2, 5]), TILTED),
        ],
    ),
    "09.5": Choice(
        "a",
        "The passes ignore the units, but the Euclidean start does not.",
        [
            ("b", "The covariances change just enough to cancel the units: see the run from the same start."),
            ("c", "The replacement rule draws nothing at random. The same table always gives the same run."),
        ],
    ),
}
