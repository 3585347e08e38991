"""Silhouettes."""

from math import sqrt

import numpy as np

from ..answers import Choice, Function, Keys, Numbers

# From individual 2 to individual 1, and on average to 3, 4, 5, 6 and 7.
A2, B2 = sqrt(1.25), sum(map(sqrt, [6.25, 37.25, 13, 18, 10.25])) / 5
# From individual 3 on average to 1 and 2, and to 4, 5, 6 and 7.
LOWER, UPPER = (sqrt(13) + 2.5) / 2, sum(map(sqrt, [13, 1.25, 3.25, 0.5])) / 4
# From EGY on average to the rest of its cluster, to BRA, IND and ZAI, and to CHI, CUB, USS and YUG.
OWN, NEAR, FAR = 19.25 / 4, 14.75 / 3, 25.75 / 4

POSITIONS = np.array([0, 1, 4, 5, 6, 11, 12, 30])
DISTANCES, LABELS = np.abs(POSITIONS[:, None] - POSITIONS), np.array([0, 0, 1, 1, 1, 2, 2, 2])


def _nearest(D: np.ndarray, labels: np.ndarray, i: int, *, by: str = "mean", own: bool = False) -> int:
    clusters = [j for j in range(labels.max() + 1) if own or j != labels[i]]
    return min(clusters, key=lambda j: getattr(D[i, labels == j], by)())


KEYS: Keys = {
    "06.1": Numbers(
        [A2, B2, 1 - A2 / B2],
        "Individual 2 is about three and a half times as far from the other cluster as from its own.",
        [
            ([A2 / 2, B2, 1 - A2 / 2 / B2], "You counted the point's distance to itself. Divide a by 1."),
            ([A2, 2.5, 1 - A2 / 2.5], "b is the mean distance to the other cluster, not the least."),
            ([A2, B2, A2 / B2 - 1], "The sign is reversed. The numerator is b − a."),
            ([A2, B2, B2 / A2 - 1], "Divide by the larger of a and b."),
        ],
    ),
    "06.2": Numbers(
        UPPER / LOWER - 1,
        "With two clusters, moving a point exchanges its a and b, so its width changes sign.",
        [
            (1 - UPPER / LOWER, "That is its old width. Its own cluster is now {1, 2, 3}."),
            (1 - LOWER / UPPER, "Divide by the larger of a and b, which is now a."),
            (UPPER / (LOWER * 2 / 3) - 1, "You counted the point's distance to itself. Divide a by 2."),
        ],
    ),
    "06.3": Numbers(
        [OWN, NEAR, 1 - OWN / NEAR],
        "Egypt is on the border: it would sit almost as well with Brazil, India and Zaire.",
        [
            ([OWN, FAR, 1 - OWN / FAR], "That is the farther of the two other clusters. Take the nearer."),
            ([OWN, 40.5 / 7, 1 - OWN * 7 / 40.5], "You pooled the other clusters. Average each on its own."),
            ([3.85, NEAR, 1 - 3.85 / NEAR], "You counted Egypt's 0 from itself. Divide a by 4."),
        ],
    ),
    "06.4": Function(
        _nearest,
        "The library keeps these as `neighbors`: each point's second choice.",
        [
            (lambda *case: _nearest(*case, own=True), "Leave out the point's own cluster."),
            (
                lambda D, labels, i: _nearest(D, labels, i) - (_nearest(D, labels, i) > labels[i]),
                "Deleting an entry shifts the later labels down. Set it to np.inf instead.",
            ),
            (lambda *case: _nearest(*case, by="min"), "Compare mean distances, not the nearest members."),
            (lambda *case: _nearest(*case, by="sum"), "Sums favour small clusters. Compare the means."),
            (
                lambda D, labels, i: D[i, labels == _nearest(D, labels, i)].mean(),
                "That is b itself. Return the label of the cluster that gives it.",
            ),
        ],
        cases=[
            *((DISTANCES, LABELS, i) for i in (0, 2, 7)),
            (DISTANCES, np.array([0, 1, 0, 1, 2, 2, 2, 2]), 3),
            (DISTANCES, np.array([0, 0, 1, 2, 1, 1, 1, 2]), 0),
            (DISTANCES, np.array([0, 1, 1, 1, 2, 2, 1, 0]), 5),
            (DISTANCES, np.array([0, 1, 1, 2, 2, 2, 2, 0]), 1),
        ],
    ),
    "06.5": Choice(
        "b",
        "Widths compare clusterings under one distance. They cannot compare distances, or prove clusters.",
        [
            ("a", "A width is a ratio of distances, so a common factor cancels."),
            ("c", "The evenly scattered points scored about 0.4, and they have no groups."),
        ],
    ),
}
