import numpy as np
import pytest
from sklearn.metrics import silhouette_score

import tutorial_lib as tl


def test_three_plain_clusters():
    X = np.random.default_rng(0).normal(size=(120, 2)) + np.repeat([[0, 0], [12, 0], [30, 9]], 40, axis=0)
    choice = tl.choose_k(X, 4, n_refs=10, random_state=0)
    assert (choice.best_k, choice.choices["gap"], choice.choices["bic"]) == (3, 3, 3)
    assert choice.silhouette[2] == pytest.approx(silhouette_score(X, np.repeat([0, 1, 2], 40)))
    assert np.isnan(choice.silhouette[0])
    assert np.log(choice.within) == pytest.approx(choice.gap.log_w)
    assert list(choice.table.index) == [1, 2, 3, 4]


def test_ruspini_has_four():
    choice = tl.choose_k(tl.datasets.ruspini(), criteria=["elbow", "silhouette", "gap"], random_state=0)
    assert "agree on k=4" in choice.verdict and choice.bic is None


def test_the_criteria_disagree_on_iris():
    choice = tl.choose_k(tl.datasets.iris(), 6, criteria=["silhouette", "gap"], n_refs=10, random_state=0)
    assert choice.choices["silhouette"] == 2 and choice.best_k is None and "disagree" in choice.verdict


@pytest.mark.parametrize("k_max", [4, 7, None, 11])
def test_evenly_spaced_points_have_no_elbow(k_max):
    choice = tl.choose_k(range(12), k_max, n_refs=10, random_state=0)
    assert choice.choices["elbow"] is None and "no clear choice" in choice.verdict


@pytest.mark.filterwarnings("error")
def test_a_collapsed_mixture_never_wins():
    choice = tl.choose_k([0, 1, 2, 3, 50], 2, criteria="bic", random_state=0)
    assert choice.choices == {"bic": 1} and np.isnan(choice.bic[1])


def test_the_same_seed_prints_the_same():
    first, second = (
        repr(tl.choose_k(tl.datasets.seven_individuals(), n_refs=5, random_state=3)) for _ in "ab"
    )
    assert first == second and "nan" not in first


@pytest.mark.parametrize(
    ("options", "message"),
    [({"k_max": 3}, "distinct rows"), ({"criteria": ["elbo"]}, "'elbow'"), ({"criteria": []}, "empty")],
)
def test_refusals(options, message):
    with pytest.raises(ValueError, match=message):
        tl.choose_k([1, 1, 4, 4, 9, 9], **options)
