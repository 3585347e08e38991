"""Does it hold up? A simulation study, and the terms that the Mahalanobis distance lacks."""

from math import log

import numpy as np
from scipy import stats

from ..answers import Choice, Function, Keys, Numbers

TAIL = float(stats.norm.sf(2))


def _interval(a: np.ndarray, b: np.ndarray, error: float) -> list[float]:
    return [np.mean(a - b) - 1.96 * error, np.mean(a - b) + 1.96 * error]


KEYS: Keys = {
    "11.1": Numbers(
        2 * TAIL,
        "So the study's hardest pairs are about four standard deviations apart.",
        [
            (TAIL, "That is one direction. The overlap adds the chances of both mistakes."),
            (4 * TAIL, "Only the tail that faces the other group crosses the border."),
            (2 * stats.norm.sf(4), "The border is midway, 2 from each mean, not at the other mean."),
        ],
        tolerance=0.001,
    ),
    "11.2": Choice(
        "c",
        "Those two share a start, so whatever differs comes from the assignment.",
        [
            ("a", "That is the thesis's comparison. It changes the start and the distance together."),
            ("b", "Both of those use the Mahalanobis distance, so that shows the effect of the start."),
        ],
    ),
    "11.3": Function(
        lambda a, b: _interval(a, b, stats.sem(a - b)),
        "Subtracting first removes what the two scores share: how hard the data set was.",
        [
            (
                lambda a, b: _interval(a, b, np.hypot(stats.sem(a), stats.sem(b))),
                "That treats the two lists as unrelated. Subtract first, then take the standard deviation.",
            ),
            (lambda a, b: _interval(a, b, np.std(a - b, ddof=1)), "Divide by the square root of the count."),
            (lambda a, b: _interval(a, b, stats.sem(a - b, ddof=0)), "Nearly: use ddof=1 in std."),
            (lambda a, b: _interval(b, a, stats.sem(a - b)), "That is b − a. Subtract the other way."),
        ],
        cases=[
            (np.array([0.9, 0.7, 1.0, 0.8]), np.array([0.85, 0.68, 0.9, 0.79])),
            (np.array([0.5, 0.9, 0.95]), np.array([0.8, 0.88, 0.94])),
        ],
        compare=lambda wanted: Numbers(wanted, tolerance=1e-4),
    ),
    "11.4": Numbers(
        [4 - 2 * log(0.8), 1 + log(16) - 2 * log(0.2)],
        "Cluster 2 is nearer, but it is wide and rare, so cluster 1 is the likelier source.",
        [
            ([4, 1], "Those are the squared distances. Add the two surcharges."),
            ([4, 1 + log(16)], "The weights are missing. Add −2 log π to each."),
            (
                [4 + 2 * log(0.8), 1 + log(16) + 2 * log(0.2)],
                "The log of a weight is negative, so −2 log π adds.",
            ),
            ([4 - log(0.8), 1 + log(16) - log(0.2)], "The log of the weight is doubled."),
            ([4 - 2 * log(0.8), 1 + log(4) - 2 * log(0.2)], "The determinant is the variance, 16, not 4."),
            ([2 - 2 * log(0.8), 1 + log(16) - 2 * log(0.2)], "Square the distance to cluster 1."),
        ],
    ),
    "11.5": Choice(
        "b",
        "A study speaks for the data that it drew, and an average for no single data set.",
        [
            ("a", "Every data set in the study was Gaussian, with k known. Yours may be neither."),
            ("c", "A better mean allows for losses on single data sets, and there are some."),
            ("d", "The interval covers the luck of the draw, not the choice of what to simulate."),
        ],
    ),
}
