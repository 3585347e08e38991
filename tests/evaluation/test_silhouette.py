import json
import tracemalloc
from pathlib import Path

import numpy as np
import pytest
from sklearn.metrics import silhouette_samples

import tutorial_lib as tl

CASES = json.loads((Path(__file__).parents[1] / "reference" / "pam.json").read_text())["cases"]


@pytest.mark.parametrize("case", CASES, ids=lambda c: f"{c['dataset']}-{c['metric']}-{c['k']}")
def test_matches_r(case):
    result = tl.silhouette(getattr(tl.datasets, case["dataset"])(), case["labels"], metric=case["metric"])
    assert result.mean == pytest.approx(case["silhouette_avg"])
    if "silhouette" in case:
        assert result.widths == pytest.approx(case["silhouette"])
        assert result.neighbors.tolist() == case["silhouette_neighbor"]


@pytest.mark.parametrize("k", [2, 9, 300])
@pytest.mark.parametrize("metric", ["euclidean", "manhattan", "cosine"])
def test_matches_scikit_learn_and_its_own_steps(k, metric):
    rng = np.random.default_rng(k)
    X, labels = rng.normal(size=(700, 3)), rng.integers(k, size=700)
    result = tl.silhouette(X, labels, metric=metric)
    assert result.widths == pytest.approx(silhouette_samples(X, labels, metric=metric), abs=1e-7)
    stepped = np.array([(step.a, step.b, step.width, step.neighbor) for step in result.steps])
    assert np.allclose(stepped.T, [result.a, result.b, result.widths, result.neighbors], atol=1e-12)


def test_by_hand_with_a_singleton():
    result = tl.silhouette([0, 2, 10], ["low", "low", "top"])
    assert (result.a.tolist(), result.b.tolist()) == ([2, 2, 0], [10, 8, 9])
    assert result.widths.tolist() == [0.8, 0.75, 0]
    assert result.by_cluster == pytest.approx([0.775, 0])


def test_a_large_offset_costs_no_digits():
    assert tl.silhouette(1.7e9 + np.array([0, 1, 10, 11]), [0, 0, 1, 1]).mean == pytest.approx(0.899749, 1e-6)


def test_equal_rows_have_width_zero():
    assert tl.silhouette([3, 3, 3, 3], [0, 0, 1, 1]).widths.tolist() == [0, 0, 0, 0]


@pytest.mark.parametrize("labels", [[0, 0, 0], [0, 1, 2]])
def test_undefined(labels):
    with pytest.raises(ValueError, match="at least 2 clusters"):
        tl.silhouette([0, 2, 10], labels)


def test_a_similarity_is_refused():
    with pytest.raises(ValueError, match="row and itself"):
        tl.silhouette([1, 2, 10], [0, 0, 1], metric=lambda a, b: a @ b)


@pytest.mark.parametrize("k", [3, 2_000])
def test_memory_is_far_below_a_square_matrix(k):
    X, measure = np.random.default_rng(0).normal(size=(4_000, 2)), tl.silhouette
    tracemalloc.start()
    measure(X, np.arange(4_000) % k)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 4_000**2 * 8 / 20
