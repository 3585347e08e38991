import numpy as np
import pytest

import tutorial_lib as tl
from tutorial_lib.simulation.mixtures import random_covariances


@pytest.mark.parametrize(("k", "p"), [(2, 1), (5, 2), (10, 5)])
@pytest.mark.parametrize("target", [1e-4, 0.05, 0.5])
def test_the_mixture_is_as_asked(k, p, target):
    sample = tl.simulate_mixture(40, k, p, max_overlap=target, min_weight=0.05, random_state=0)
    chances = tl.overlap(sample.weights, sample.means, sample.covariances)
    assert np.triu(chances + chances.T, 1).max() == pytest.approx(target, abs=1e-8)
    assert sample.weights.min() >= 0.05 and sample.X.shape == (40, p) and len(set(sample.labels)) == k
    variances = np.linalg.eigvalsh(sample.covariances)
    assert (variances[:, 0] / variances[:, -1]).min() > 0.19 - 1e-9


def test_a_large_sample_is_misclassified_as_often_as_the_overlap_says():
    sample = tl.simulate_mixture(100_000, 2, 3, max_overlap=0.2, min_weight=0.2, random_state=0)
    wrong = sample.predict(sample.X) != sample.labels
    assert wrong[sample.labels == 0].mean() + wrong[sample.labels == 1].mean() == pytest.approx(0.2, abs=0.01)
    np.testing.assert_allclose(np.bincount(sample.labels) / 100_000, sample.weights, atol=0.01)


def test_covariances_are_wishart_with_p_degrees_of_freedom():
    diagonal = random_covariances(20_000, 4, 1 - 1e-12, np.random.default_rng(0))[:, 0, 0]
    assert (diagonal.mean(), diagonal.var()) == pytest.approx((1, 2 / 4), abs=0.03)


def test_one_seed_changes_only_the_spread_as_the_overlap_grows():
    low, high = (tl.simulate_mixture(50, 4, max_overlap=o, random_state=3) for o in (0.001, 0.1))
    np.testing.assert_array_equal(low.means, high.means)
    np.testing.assert_array_equal(low.labels, high.labels)
    ratios = high.covariances / low.covariances
    assert ratios.min() == pytest.approx(ratios.max()) and ratios.min() > 1


def test_no_eccentricity_makes_round_components():
    variances = np.linalg.eigvalsh(tl.simulate_mixture(9, 3, max_eccentricity=0, random_state=0).covariances)
    np.testing.assert_allclose(variances[:, 0], variances[:, 1])


@pytest.mark.parametrize(
    ("options", "message"),
    [({"min_weight": 0.6}, "at most 1/2"), ({"max_overlap": 0}, "max_overlap"), ({"p": 40}, "None of 100")],
)
def test_impossible_requests(options, message):
    with pytest.raises(ValueError, match=message):
        tl.simulate_mixture(10, 2, **{"max_overlap": 0.99, "random_state": 0} | options)
