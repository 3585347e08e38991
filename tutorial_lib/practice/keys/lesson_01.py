"""Distances."""

from math import sqrt

import numpy as np
from scipy.spatial.distance import cdist, cosine

from ..answers import Choice, Function, Keys, Numbers

ROWS = np.array([[1.0, 2], [4, 6], [2, 2], [-3, 5]])


def _nearest(metric: str) -> object:
    return lambda X, point: cdist([point], X, metric).argmin()


KEYS: Keys = {
    "01.1": Numbers(
        [7, 11, 6],
        "The maximum is never above the Euclidean, nor the Euclidean above the Manhattan.",
        [
            ([49, 11, 6], "The first is the squared distance. Take its square root."),
            ([11, 7, 6], "Euclidean and Manhattan are swapped. Manhattan is the one with no squares."),
            ([7, 1, 6], "In the Manhattan distance every difference counts as positive."),
            ([7, 5, 6], "In the Manhattan distance every difference counts as positive."),
        ],
    ),
    "01.2": Function(
        _nearest("cityblock"),
        "Much of clustering is this one question, asked many times.",
        [
            (_nearest("euclidean"), "That is the Euclidean nearest. Add up absolute differences."),
            (lambda X, point: cdist([point], X, "cityblock").min(), "That is the distance. Return the row."),
            (_nearest("chebyshev"), "That is the nearest by the largest difference. Add them all up."),
            (lambda X, point: abs((X - point).sum(axis=1)).argmin(), "Take absolute values before you add."),
            (lambda X, point: (X - point).sum(axis=1).argmin(), "Take absolute values before you add."),
        ],
        cases=[(np.array([[6, -6], [3.5, 3.5], [4, 2], [5, 0]]), np.zeros(2)), (ROWS, np.array([4.0, 5]))],
    ),
    "01.3": Numbers(
        sqrt(5),
        "By ruler it is farther out than v, yet it is less unusual, since it strays less across the cloud.",
        [
            (5, "That is the squared distance. Take its square root."),
            (3, "That is the Euclidean distance. Put the inverse of S in the middle."),
            (sqrt(45), "You used S itself, or left out the 1/9. The formula takes the inverse of S."),
            (3 / sqrt(5), "That only standardises the first column. The correlation counts too."),
        ],
    ),
    "01.4": Function(
        cosine,
        "It is 0 for the same direction, 1 at right angles, and 2 for opposite directions.",
        [
            (lambda x, y: 1 - cosine(x, y), "That is the cosine itself, a similarity. Take it from 1."),
            (lambda x, y: 1 - x @ y, "Divide the dot product by both lengths."),
        ],
        cases=[(ROWS[0], ROWS[1]), (ROWS[2], ROWS[3]), (ROWS[0], -ROWS[1])],
    ),
    "01.5": Numbers(
        [4, 2],
        "One shift spoils every position for Hamming, but costs the edit distance only two moves.",
        [
            ([4, 4], "The edit distance may delete a letter and insert another. Try removing the f."),
            ([1, 2], "That is the share of positions that differ. We count them."),
            ([2, 4], "Right numbers, wrong order: Hamming first."),
        ],
    ),
    "01.6": Choice(
        "c",
        "Mahalanobis distance divides each direction by the data's own spread, so units cancel.",
        [
            ("a", "The parcels showed the Euclidean nearest changing with the units."),
            ("b", "A column in grams dominates a sum of absolute differences just as it does squares."),
            ("d", "Stretching one axis turns the rows, so the angles between them change."),
        ],
    ),
}
