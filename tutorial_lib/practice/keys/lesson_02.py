"""K-means by hand: the four medicines."""

from math import sqrt

import numpy as np

from ..answers import Choice, Function, Keys, Numbers

MEDICINES = np.array([[1.0, 1], [2, 1], [4, 3], [5, 4]])


def _squared(X: np.ndarray, centers: np.ndarray, labels: np.ndarray) -> np.ndarray:
    return ((X - centers[labels]) ** 2).sum(axis=1)


KEYS: Keys = {
    "02.1": Numbers(
        [5, sqrt(18)],
        "D is nearer to centre 2, though it is not near either.",
        [
            ([25, 18], "Those are the squared distances. Take their square roots."),
            ([7, 6], "Those are Manhattan distances. Square each difference, add, then take the root."),
            ([sqrt(18), 5], "Right numbers, wrong order: centre 1 is the one on A."),
        ],
    ),
    "02.2": Numbers(
        [1, sqrt(50) / 3],
        "B is now nearer to centre 1, so it changes cluster.",
        [
            ([1, 0], "You used the old centres. Centre 2 has moved to (11/3, 8/3)."),
            ([1, 50 / 9], "That is the squared distance to centre 2. Take its square root."),
            ([1, 10 / 3], "That is the Manhattan distance to centre 2. Square the differences first."),
        ],
    ),
    "02.3": Numbers(
        [[1.5, 1], [4.5, 3.5]],
        "Each centre is the midpoint of its two medicines.",
        [
            ([[1, 1], [11 / 3, 8 / 3]], "You used the old groups. B now belongs with A."),
            ([[3, 2], [9, 7]], "Those are the sums. Divide each by the size of its cluster."),
            ([[1, 1.5], [3.5, 4.5]], "The coordinates are swapped: weight index comes first, then pH."),
            ([[0.75, 0.5], [2.25, 1.75]], "Divide by the size of the cluster, 2, not by all 4 medicines."),
        ],
        any_order=True,
    ),
    "02.4": Function(
        lambda *case: _squared(*case).sum(),
        "That is the number that k-means drives down.",
        [
            (lambda *case: np.sqrt(_squared(*case)).sum(), "You added the distances. Add their squares."),
            (lambda *case: _squared(*case).mean(), "That is the mean. The cost is the sum."),
            (_squared, "That is one number for each point. Add them up."),
        ],
        cases=[
            (MEDICINES, np.array([[1.5, 1], [4.5, 3.5]]), np.array([0, 0, 1, 1])),
            (MEDICINES, np.array([[1, 1], [11 / 3, 8 / 3]]), np.array([0, 1, 1, 1])),
            (MEDICINES, MEDICINES[:3], np.array([0, 1, 2, 2])),
        ],
    ),
    "02.5": Numbers(
        [[7 / 3, 5 / 3], [5, 4]],
        "C is now nearer to centre 2, so round 2 will move it.",
        [
            ([[1.5, 1], [4.5, 3.5]], "That is where they end. Stop after the first update."),
            ([[4, 3], [5, 4]], "You used the old centres. Move each to the mean of its points."),
            ([[7, 5], [5, 4]], "Centre 1 has the sums of its three points. Divide by 3."),
        ],
        any_order=True,
    ),
    "02.6": Choice(
        ["a", "b"],
        "One data set, two places to stop, and only one of them the best.",
        [
            ("a", "That is the best, but not the only place to stop. Test b: which mean is 6 nearer to?"),
            ("b", "That is one. Test a as well."),
            (["a", "b", "c"], "In c the means are 0 and 6, and 1 is nearer to the first."),
        ],
    ),
}
