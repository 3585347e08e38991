"""K-medoids."""

import numpy as np
from scipy.spatial.distance import hamming, jaccard

from ..answers import Choice, Function, Keys, Numbers

KEYS: Keys = {
    "05.1": Numbers(
        [52, 40],
        "For plain distances the median beats the mean, and no other number beats the median.",
        [
            ([10, 4], "Those are the mean and the median. Now add up the five distances to each."),
            ([866, 1046], "Those are sums of squares, where the mean wins. Add the plain distances."),
            ([0, 30], "A distance is never negative. Take absolute values before you add."),
            ([10.4, 8], "Those are the mean distances. Give the sums."),
            ([40, 52], "Right numbers, wrong order: the mean comes first."),
        ],
    ),
    "05.2": Numbers(
        [5 + 3, 5 + 4.83, 3 + 4.83],
        "ZAI has the least total, so it is the medoid, narrowly ahead of BRA.",
        [
            ([61.83, 63.67, 61.17], "You added over all 12 countries. Only the cluster's members count."),
            ([4, 4.915, 3.915], "Those are means. They pick the same medoid, but the cost uses totals."),
            ([34, 48.33, 32.33], "You squared the dissimilarities. K-medoids adds them as they are."),
        ],
    ),
    "05.3": Numbers(
        7,
        "One swap takes the cost from 31 to 7, by moving a medoid into another cluster.",
        [
            (31, "That is the cost before the swap."),
            (32, "The points 20, 21 and 22 need not stay with 12. Send each point to its nearest medoid."),
            (6, "That needs 11 as a medoid, a second swap. With 12, the middle three cost 2 + 1 + 0."),
            (9, "You squared the distances. K-medoids adds them as they are."),
            (24, "That is the saving. Give the cost that is left."),
        ],
    ),
    "05.4": Function(
        jaccard,
        "Try tl.kmedoids(animals, 3, metric=jaccard). It passes rows as floats, which & and | refuse.",
        [
            (lambda a, b: 1 - jaccard(a, b), "That is the similarity. Count the columns that differ."),
            (hamming, "You divided by all the columns. Leave out those where both rows have a 0."),
            (lambda a, b: (a != b).sum(), "That is the Hamming distance. Divide by the columns with a 1."),
        ],
        cases=[
            (np.array([1, 1, 0, 0, 0]), np.array([1, 0, 1, 0, 0])),
            (np.array([1, 0, 0, 0]), np.array([0, 1, 0, 0])),
            (np.array([1, 0, 1]), np.array([1, 0, 1])),
        ],
    ),
    "05.5": Choice(
        "a",
        "An update is made of swaps within clusters, and PAM has already priced them all.",
        [
            ("b", "The nine points refute it: alternating stopped at 31, and one swap did far better."),
            ("c", "PAM tries one swap at a time. On iris with k = 6, random starts found a lower cost."),
        ],
    ),
}
