"""Hierarchical clustering."""

from math import sqrt

import numpy as np

from ..answers import Choice, Function, Keys, Numbers, Partition

FIVE_SIX, SEVEN_SIX, THREE_SIX = 1, sqrt(1.25), sqrt(3.25)
MEAN = (FIVE_SIX + SEVEN_SIX) / 2


def _sum_of_squares(points: np.ndarray) -> float:
    return float(((points - points.mean(axis=0)) ** 2).sum())


def _added(A: np.ndarray, B: np.ndarray) -> float:
    return _sum_of_squares(np.vstack([A, B])) - _sum_of_squares(A) - _sum_of_squares(B)


KEYS: Keys = {
    "12.1": Numbers(
        [FIVE_SIX, SEVEN_SIX, MEAN],
        "The average always lies between the other two.",
        [
            ([SEVEN_SIX, FIVE_SIX, MEAN], "Single linkage takes the smaller distance, complete the larger."),
            ([FIVE_SIX, SEVEN_SIX, 2 * MEAN], "The last is a sum. Divide it by the number of pairs."),
            (
                [0.5, SEVEN_SIX, (0.5 + 2 * MEAN) / 3],
                "Leave out 5 to 7: that distance is inside the cluster.",
            ),
        ],
    ),
    "12.2": Numbers(
        (THREE_SIX + FIVE_SIX + SEVEN_SIX) / 3,
        "Each of the three pairs counts once, so {5, 7} counts twice as much as {3}.",
        [
            ((THREE_SIX + MEAN) / 2, "You gave {3} and {5, 7} equal weight. Weight each by its size."),
            (THREE_SIX + FIVE_SIX + SEVEN_SIX, "That is the sum. Divide it by the number of pairs."),
        ],
    ),
    "12.3": Function(
        lambda A, B: sqrt(2 * _added(A, B)),
        "For two single points that is their distance, which is why the 2 and the root are there.",
        [
            (_added, "That is the added sum of squares. Double it and take the square root."),
            (lambda A, B: sqrt(_added(A, B)), "Nearly: double it before you take the root."),
            (
                lambda A, B: np.linalg.norm(A.mean(axis=0) - B.mean(axis=0)),
                "That is the distance between the means. Ward's linkage also counts the sizes.",
            ),
        ],
        cases=[
            (np.array([[3.5, 5], [3.5, 4.5]]), np.array([[3.0, 4]])),
            (np.array([[1.0, 1], [1.5, 2]]), np.array([[3.0, 4], [5, 7], [4.5, 5]])),
        ],
    ),
    "12.4": Numbers(
        [1, 3, 5, 12],
        "Under complete linkage each height is the width of the cluster just made.",
        [
            ([1, 2, 4, 5], "That is single linkage. Use the farthest pair, not the nearest."),
            (
                [1, 3, 7, 12],
                "Look again at the third merge: 7 is nearer to 12 than to the far end of {0, 1, 3}.",
            ),
            ([1, 2.5, 5, 49 / 6], "That is average linkage. Use the farthest pair."),
        ],
    ),
    "12.5": Partition(
        [0, 0, 0, 1, 1],
        "12 leaves first and 7 follows it, though the nearest neighbour of 7 is 3.",
        [([0, 0, 0, 0, 1], "12 starts the splinter group. Now compare the two mean distances of 7.")],
    ),
    "12.6": Choice(
        "c",
        "Only the height of a join has a meaning. The order along the bottom is largely a choice.",
        [
            ("a", "Any join can be swung round like a mobile, which changes who is next to whom."),
            ("b", "Every join is made greedily and never undone, so a cut need not be the best split."),
        ],
    ),
}
