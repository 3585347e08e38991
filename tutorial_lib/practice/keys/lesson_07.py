"""Choosing k."""

from math import log, log10

import numpy as np

from ..answers import Choice, Function, Keys, Numbers


def _first_k(holds: np.ndarray) -> int:
    return int(np.append(holds, True).argmax()) + 1


def _rule(gap: np.ndarray, se: np.ndarray) -> int:
    return _first_k(gap[:-1] >= gap[1:] - se[1:])


KEYS: Keys = {
    "07.1": Numbers(
        [104, 4, 2, 0],
        "The second cluster saves 100 and the others 2 each: an elbow at 2, though the least W is at 4.",
        [
            ([26, 1, 0.5, 0], "Those are means. W is the sum of the squared distances."),
            ([20, 4, 2, 0], "For k = 1 you added plain distances. Square them."),
            ([104, 2, 2, 0], "For k = 2, add up both clusters: each pair contributes 1 + 1."),
        ],
    ),
    "07.2": Choice(
        "c",
        "Each point takes its nearest centre, so one more to choose from cannot hurt.",
        [
            ("a", "Even a centre fitted to noise is one more centre that a new point may be near."),
            ("b", "It would stay the same only if no held-out point were nearest to the new centre."),
        ],
    ),
    "07.3": Numbers(
        [log(80 / 104), log(20 / 4)],
        "With one cluster the data is looser than the reference; with two it is five times as tight.",
        [
            ([log(104 / 80), log(4 / 20)], "The signs are reversed: take the data from the reference."),
            ([log10(80 / 104), log10(5)], "Those are logarithms to base 10. Use natural ones."),
            ([-24, 16], "Take logarithms before you subtract."),
            ([80 / 104, 5], "Those are the ratios. The gap is their logarithm."),
        ],
    ),
    "07.4": Numbers(
        3,
        "The gain from 3 to 4 is within one standard error, so the rule never looks at 5.",
        [
            (5, "That is the largest gap. The rule stops at the first k that passes."),
            (2, "For k = 2, use the standard error of k = 3: 0.60 is below 0.70 − 0.05."),
            (4, "The test is passed at k = 3 already: 0.70 is above 0.74 − 0.06."),
        ],
    ),
    "07.5": Function(
        _rule,
        "That is the library's `best_k`.",
        [
            (lambda gap, se: _rule(gap, se) - 1, "That is the position. Position 0 holds k = 1."),
            (lambda gap, se: gap.argmax() + 1, "That is the largest gap. Stop at the first k that passes."),
            (
                lambda gap, se: _first_k(gap[:-1] >= gap[1:] - se[:-1]),
                "Use the standard error of the next k, not of this one.",
            ),
            (lambda gap, se: _first_k(gap[:-1] > gap[1:] - se[1:]), "Level with the foot counts: use >=."),
            (lambda gap, se: _first_k(gap[:-1] >= gap[1:]), "Take one standard error off the next gap."),
        ],
        cases=[
            (np.array([0.1, 0.6, 0.7, 0.74, 0.9]), np.array([0.05, 0.12, 0.05, 0.06, 0.05])),
            (np.array([0.02, 0.0, 0.3, 0.1]), np.full(4, 0.05)),
            (np.array([0.1, 0.5, 0.9]), np.full(3, 0.05)),
            (np.array([0.25, 0.5, 2.0]), np.full(3, 0.25)),
        ],
    ),
    "07.6": Choice(
        "b",
        "Say what each criterion found, and choose by what the clusters are for.",
        [
            ("a", "That 5 became 4 with another seed, and no other criterion supports it."),
            ("c", "The gap at k = 2 is far above that at k = 1, and the silhouette is 0.68."),
        ],
    ),
}
