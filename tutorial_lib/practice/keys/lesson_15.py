"""Your own data. No key depends on the table that the reader has loaded."""

from math import sqrt

import numpy as np

from ..answers import Choice, Function, Keys, Numbers

ROWS = np.array([[1.0, 100], [2, 400], [6, 700], [7, 200]])

KEYS: Keys = {
    "15.1": Choice(
        "c",
        "When the gaps depend on the values, the rows that remain are no longer a fair sample. Say so.",
        [
            ("a", "The share is small, but the rows are not a random few: they are the heaviest birds."),
            ("b", "That puts the heaviest birds at the average mass, where they may join the wrong cluster."),
        ],
    ),
    "15.2": Numbers(
        [sqrt(10100), sqrt(4 + 1 / 64)],
        "In raw units the mass is nearly all of the distance. In standard deviations the bill is.",
        [
            ([10100, 4 + 1 / 64], "Those are the squared distances. Take their square roots."),
            ([110, 2.125], "Those are Manhattan distances. Square each difference, add, then take the root."),
            ([sqrt(10100), 0.4], "You divided by the variances. Divide by the standard deviations."),
        ],
    ),
    "15.3": Numbers(
        3 / 5,
        "A, B and D are in both, and five rows are in one or the other.",
        [
            (3 / 6, "E was not drawn, so it could not come back. Leave it out."),
            (3 / 4, "Divide by the rows that are in either cluster: F counts as well as C."),
            (1 / 6, "That is the match with {C, G, H}. Take the better of the two."),
        ],
    ),
    "15.4": Function(
        lambda centers, rows: centers * rows.std(axis=0, ddof=1) + rows.mean(axis=0),
        "Scale to compute, and go back to the original units to speak.",
        [
            (
                lambda centers, rows: centers * rows.std(axis=0) + rows.mean(axis=0),
                "Nearly. tl.standardize divides by n - 1, so pass ddof=1 to std.",
            ),
            (
                lambda centers, rows: (centers + rows.mean(axis=0)) * rows.std(axis=0, ddof=1),
                "Undo the last step first: multiply, then add the mean.",
            ),
            (lambda centers, rows: centers * rows.std(axis=0, ddof=1), "Add each column's mean back too."),
        ],
        cases=[(np.array([[-1.0, 0.5], [1, 0]]), ROWS), (np.array([[2.0, -1]]), ROWS[:3])],
    ),
    "15.5": Choice(
        "b",
        "Only something that the method never saw can be independent evidence.",
        [
            ("a", "K-means chose the clusters to differ in mass. It would do that to a single cloud too."),
            ("c", "The single cloud split stably as well. Stability is needed, but it is not enough."),
        ],
    ),
}
