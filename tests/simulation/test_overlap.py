import json
from pathlib import Path

import numpy as np
import pytest
from scipy.stats import chi2, norm

import tutorial_lib as tl

CASES = json.loads((Path(__file__).parents[1] / "reference" / "overlap.json").read_text())["cases"]


@pytest.mark.parametrize("case", CASES)
def test_agrees_with_mixsim(case):
    np.testing.assert_allclose(tl.overlap(case["Pi"], case["Mu"], case["S"]), case["OmegaMap"], atol=1e-8)


def test_only_some_covariances_equal():
    result = tl.overlap([0.2, 0.5, 0.3], [0, 2, 5], [1, 1, 3])
    assert result[0, 1] == pytest.approx(norm.cdf(-1 + np.log(0.5 / 0.2) / 2), abs=1e-9)


@pytest.mark.parametrize("p", [1, 2, 10])
def test_one_component_inside_another(p):
    border = p * np.log(4) / (1 - 1 / 4)  # the squared radius at which the densities are equal
    result = tl.overlap([0.5, 0.5], np.zeros((2, p)), [1, 4])
    np.testing.assert_allclose(result, [[1, chi2.sf(border, p)], [chi2.cdf(border / 4, p), 1]], atol=1e-8)


def test_extremes():
    assert tl.overlap([0.5, 0.5], [0, 1e6], [1, 2]).tolist() == [[1, 0], [0, 1]]
    assert tl.overlap([0.5, 0.5], [0, 0], [1, 1]).tolist() == [[1, 0.5], [0.5, 1]]
    np.testing.assert_allclose(tl.overlap([0.4, 0.6], [0, 0], [1, 1]), [[1, 1], [0, 1]], atol=1e-8)


@pytest.mark.parametrize(
    ("weights", "covariances", "message"),
    [
        ([1, 1], [1, 1], "sum to 1"),
        ([0.5, 0.5], [1, 0], r"covariances\[1\]"),
        ([0.5, 0.5], [1], "2 matrices"),
    ],
)
def test_bad_parameters(weights, covariances, message):
    with pytest.raises(ValueError, match=message):
        tl.overlap(weights, [0, 1], covariances)
