"""K-means by hand: the seven individuals."""

import numpy as np

from ..answers import Choice, Function, Keys, Numbers, Partition

KEYS: Keys = {
    "03.1": Numbers(
        [[5.5 / 3, 7 / 3], [16.5 / 4, 21.5 / 4]],
        "Individual 3 has dragged centre 1 toward it, but not far enough to keep it.",
        [
            ([[1.25, 1.5], [3.9, 5.1]], "You sent individual 3 to cluster 2. The tie goes to cluster 1."),
            ([[5.5, 7], [16.5, 21.5]], "Those are the sums. Divide by 3 and by 4."),
            ([[1, 1], [5, 7]], "Those are the old centres. Average the members of each cluster."),
        ],
        any_order=True,
    ),
    "03.2": Partition(
        [0, 1, 2, 2, 2, 2, 2],
        "Two centres are spent on one point each, and the third must serve the other five.",
        [
            (
                [0, 0, 1, 2, 1, 1, 1],
                "That is a better answer, but this start does not reach it. Follow the rules.",
            ),
            (
                [0, 1, 1, 2, 2, 2, 2],
                "Check individual 3 again: it is 2.5 from centre 2, and nearer to centre 3.",
            ),
        ],
    ),
    "03.3": Function(
        lambda mean, size, point: np.average([mean, point], axis=0, weights=[size, 1]),
        "The old points need never be looked at again.",
        [
            (
                lambda mean, size, point: (mean + point) / 2,
                "That gives one point as much say as all the others.",
            ),
            (lambda mean, size, point: mean + (point - mean) / size, "The cluster now has size + 1 points."),
        ],
        cases=[
            (np.array([4.125, 5.375]), 4, np.array([3.0, 4])),
            (np.array([1.0, 1]), 1, np.array([1.5, 2])),
        ],
    ),
    "03.4": Numbers(
        [2 / 1 * 4, 1 / 2 * 9],
        "It moves, although its own centre is the nearer: the cost falls from 8 to 4.5.",
        [
            ([4, 9], "Those are the squared distances. Multiply each by its size factor."),
            ([4, 1.5], "The rule uses squared distances."),
            ([8 / 3, 4.5], "For leaving, the factor is n/(n − 1), not n/(n + 1)."),
        ],
    ),
    "03.5": Numbers(
        2**9 - 1,
        "Each further point doubles the count.",
        [
            (2**10, "That counts each split twice, and lets a cluster be empty."),
            (2**10 - 2, "That counts each split twice, once with the cluster numbers swapped."),
            (2**9, "One of those leaves the second cluster empty."),
        ],
    ),
    "03.6": Choice(
        ["b", "c"],
        "Whatever acts after each point can depend on which point comes first.",
        [
            ("b", "Sequential is one. Does Hartigan's rule wait for the end of a pass?"),
            (["a", "b", "c"], "The batch method moves no centre until every point has chosen."),
            ("a", "The batch method moves no centre until every point has chosen."),
        ],
    ),
}
