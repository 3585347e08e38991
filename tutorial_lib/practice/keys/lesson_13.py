"""Fuzzy c-means and quality-threshold clustering."""

import numpy as np

from ..answers import Choice, Function, Keys, Numbers, Partition

MEDICINES = np.array([[1.0, 1], [2, 1], [4, 3], [5, 4]])
IN_SECOND = np.array([0, 1, 13 / 21, 25 / 43])


def _in_proportion(pulls: np.ndarray) -> np.ndarray:
    return pulls / pulls.sum()


KEYS: Keys = {
    "13.1": Numbers(
        [18 / 43, 25 / 43],
        "D is far from both centres, so its shares are more even than C's.",
        [
            (
                [25 / 43, 18 / 43],
                "The nearer centre gets the larger share. Use 1 over each squared distance.",
            ),
            (_in_proportion(1 / np.sqrt([25, 18])), "You used the distances. Use their squares."),
            ([1 / 25, 1 / 18], "Those are the pulls. Divide each by their sum."),
        ],
    ),
    "13.2": Numbers(
        np.average(MEDICINES, axis=0, weights=IN_SECOND**2),
        "K-means sent it to (3.67, 2.67). Here C and D pull less, being only partly its own.",
        [
            (np.average(MEDICINES, axis=0, weights=IN_SECOND), "Square the memberships to get the weights."),
            ([11 / 3, 8 / 3], "That is the k-means update. Weight each medicine by its squared membership."),
            (IN_SECOND**2 @ MEDICINES / 4, "Divide by the sum of the weights, not by the 4 medicines."),
        ],
        tolerance=0.021,
    ),
    "13.3": Function(
        lambda d, m: 1 / ((d[:, None] / d) ** (2 / (m - 1))).sum(axis=1),
        "Only the ratios of the distances matter.",
        [
            (lambda d, m: _in_proportion(d**-2.0), "That is right for m = 2 only. The power depends on m."),
            (lambda d, m: _in_proportion(d ** (-1 / (m - 1))), "These distances are not yet squared."),
            (lambda d, m: _in_proportion(d ** (2 / (m - 1))), "The power is negative: nearer means more."),
            (lambda d, m: d ** (-2 / (m - 1)), "Those are the pulls. Divide them by their sum."),
        ],
        cases=[(np.array([1.0, 2]), 2.0), (np.array([1.0, 2, 4]), 3.0), (np.array([5.0, 3]), 1.5)],
    ),
    "13.4": Choice(
        "c",
        "Memberships see only ratios of distances. To tell the two apart, look at the distances themselves.",
        [
            ("a", "It may be. But what shares does a point get at distances 1,000 and 1,000?"),
            ("b", "It may be. But what shares does the point midway between the centres get?"),
        ],
    ),
    "13.5": Partition(
        [0, 1, 1, 1, 1, 2],
        "Three clusters, although {1, 4, 5} and {6, 7, 10} would have met the limit with two.",
        [
            (
                [0, 0, 0, 1, 1, 1],
                "Those meet the limit, but QT keeps the largest candidate. Grow one from 5.",
            ),
            ([0, 1, 1, 1, 1, 0], "1 and 10 are left over, but they are 9 apart."),
            ([0] * 6, "The limit is on every pair in a cluster, not just on neighbours."),
        ],
    ),
}
