"""K-means from scratch, and where it starts."""

import numpy as np
from scipy.cluster.vq import kmeans2, vq
from scipy.spatial.distance import cdist

from ..answers import Choice, Function, Keys, Numbers

MEDICINES = np.array([[1.0, 1], [2, 1], [4, 3], [5, 4]])
LINE = np.array([[0.0], [1], [2], [3], [4], [5], [6], [7], [8], [20]])


def _after(rounds: int) -> object:
    return lambda X, centers: vq(X, kmeans2(X, centers, iter=rounds, minit="matrix")[0])[0]


KEYS: Keys = {
    "04.1": Function(
        _after(100),
        "You have written k-means.",
        [
            (
                lambda X, centers: vq(X, centers)[0],
                "That is the first assignment. Update the centres, and repeat.",
            ),
            (_after(1), "That stops after one update. Repeat until the labels stay the same."),
        ],
        cases=[(MEDICINES, MEDICINES[:2]), (LINE, np.array([[0.0], [0.8]]))],
    ),
    "04.2": Numbers(
        [1.5, 15.25, 16.75],
        "The two clusters account for 91% of the spread.",
        [
            ([1.5, 7.625, 16.75], "In the between sum, each centre counts once for each of its points."),
            ([1.5, 7.625, 9.125], "In the between sum, each centre counts once for each of its points."),
            ([15.25, 1.5, 16.75], "Within and between are swapped. Within is the cost."),
        ],
    ),
    "04.3": Numbers(
        [0, 1 / 35, 9 / 35, 25 / 35],
        "The farthest point is the likeliest, but not certain.",
        [
            ([0, 1 / 9, 3 / 9, 5 / 9], "Those are in proportion to the distances. Use their squares."),
            ([0, 1, 9, 25], "Those are the squared distances. Divide by their sum."),
            ([0, 0, 0, 1], "K-means++ does not simply take the farthest point: it draws at random."),
        ],
    ),
    "04.4": Function(
        lambda X, centers: cdist(X, centers, "sqeuclidean").min(axis=1).sum(),
        "With this you can rank any two results, whatever numbers their clusters carry.",
        [
            (
                lambda X, centers: cdist(X, centers).min(axis=1).sum(),
                "Square the distances before you add them.",
            ),
            (
                lambda X, centers: cdist(X, centers, "sqeuclidean").sum(),
                "Count only each point's nearest centre.",
            ),
            (
                lambda X, centers: cdist(X, centers, "sqeuclidean").min(axis=0).sum(),
                "That finds each centre's nearest point. You need each point's nearest centre.",
            ),
        ],
        cases=[(MEDICINES, MEDICINES[:2]), (LINE, np.array([[4.0], [20]]))],
    ),
    "04.5": Choice(
        "b",
        "Restarts cure a bad start. They cannot cure a cost that prefers the wrong answer.",
        [
            ("a", "More starts can only lower the cost, and the true groups have a higher one."),
            ("c", "The run converged, so more rounds would change nothing."),
        ],
    ),
}
