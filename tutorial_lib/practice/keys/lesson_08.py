"""EM for Gaussian mixtures."""

from math import exp, log

import numpy as np
from scipy.stats import norm

from ..answers import Choice, Function, Keys, Numbers

FIVE = np.array([1.0, 2, 3, 5, 6])
# With means 2 and 4, variances 1 and equal weights, the odds on component 2 are exp(2x - 6).
SECOND = 1 / (1 + np.exp(6 - 2 * FIVE))
SIZE = SECOND.sum()
MEAN = SECOND @ FIVE / SIZE
SCATTER = SECOND @ (FIVE - MEAN) ** 2


def _heights(x: np.ndarray, weights: np.ndarray, means: np.ndarray, variances: np.ndarray) -> np.ndarray:
    return weights * norm.pdf(x[:, None], means, np.sqrt(variances))


KEYS: Keys = {
    "08.1": Numbers(
        [1 / (1 + exp(-4)), 0.8],
        "Where the densities are equal, the weights alone decide.",
        [
            ([1 / (1 + exp(-4)), 0.5], "The first is right. For C, multiply each density by its new weight."),
            ([norm.pdf(1) / 2, 0.8 * norm.pdf(1)], "Those are weight × density. Divide each by its total."),
            ([1 / (1 + exp(4)), 0.2], "Those are the shares of component 2. Give those of component 1."),
        ],
    ),
    "08.2": Numbers(
        [SIZE / 5, MEAN, SCATTER / SIZE],
        "Component 2 has moved right and widened, to reach E while it still holds half of C.",
        [
            ([SIZE, MEAN, SCATTER / SIZE], "The first number is the size. Divide it by 5 for the weight."),
            ([SIZE / 5, MEAN, np.sqrt(SCATTER / SIZE)], "The last is the standard deviation. Square it."),
            (
                [SIZE / 5, MEAN, SECOND @ (FIVE - 4) ** 2 / SIZE],
                "Measure the variance from the new mean, not from the old mean of 4.",
            ),
            ([SIZE / 5, MEAN, SCATTER / (SIZE - 1)], "Divide by the size itself, without taking 1 from it."),
            ([SIZE / 5, MEAN, SCATTER / 5], "Divide the variance by the component's size, not by 5."),
            ([0.4, 5.5, 0.25], "That uses D and E alone. Every point counts, by its responsibility."),
        ],
    ),
    "08.3": Function(
        lambda *case: np.log(_heights(*case).sum(axis=1)).sum(),
        "Add over the components, take the log, then add over the points.",
        [
            (lambda *case: np.log(_heights(*case)).sum(), "Add over the components before you take the log."),
            (lambda *case: np.log(_heights(*case).sum()), "Take the log of each point's total, then add."),
            (lambda *case: np.log(_heights(*case).sum(axis=1)).mean(), "That is the mean. Give the sum."),
            (lambda *case: _heights(*case).sum(axis=1).prod(), "That is the likelihood. Give its log."),
            (
                lambda x, weights, means, variances: np.log(
                    _heights(x, weights, means, variances**2).sum(1)
                ).sum(),
                "norm.pdf takes the standard deviation, so give it the square root of the variance.",
            ),
        ],
        cases=[
            (FIVE, np.array([0.5, 0.5]), np.array([2.0, 4]), np.array([1.0, 1])),
            (FIVE, np.array([0.2, 0.3, 0.5]), np.array([1.0, 3, 5]), np.array([0.5, 2, 4])),
        ],
    ),
    "08.4": Choice(
        "c",
        "The argument is about the log-likelihood, one round at a time, and about nothing else.",
        [
            ("a", "Each floor is built where we stand, so EM climbs the nearest hill, not the highest."),
            ("b", "The log-likelihood never sees the true groups, so it can rise while accuracy falls."),
            ("d", "The E step changes no parameter. It raises the floor, and the log-likelihood stays put."),
        ],
    ),
    "08.5": Numbers(
        [14, 14 * log(272) + 2264],
        "That is 2 weights, 6 means and 6 variances, at about 5.6 each.",
        [
            ([15, 15 * log(272) + 2264], "The weights sum to 1, so only two of the three are free."),
            (
                [17, 17 * log(272) + 2264],
                "That is the count for full covariances. These have no correlation.",
            ),
            ([14, 14 * log(272) - 2264], "The log-likelihood is negative, so −2L is positive."),
            ([14, 14 * log(272) + 1132], "The log-likelihood is doubled."),
            ([14, 14 * log(272, 10) + 2264], "Use the natural logarithm."),
        ],
        tolerance=0.55,
    ),
    "08.6": Choice(
        "b",
        "A shared variance must also cover the other four points, so it cannot shrink to nothing.",
        [
            ("a", "More starts find more spikes. A collapsed fit has the highest likelihood of all."),
            ("c", "More rounds only give the variance longer to shrink."),
        ],
    ),
}
