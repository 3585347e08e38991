import numpy as np
import pytest

from tutorial_lib.algorithms.centers import MANY_ROWS, nearest_center, nearest_center_finder

RNG = np.random.default_rng(0)
TABLES = {
    "plain": RNG.normal(size=(MANY_ROWS, 3)),
    "ties": RNG.integers(9, size=(MANY_ROWS, 3)) * 0.1,
    "far from zero": RNG.normal(size=(MANY_ROWS, 3)) + 1e9,
    "tiny": RNG.normal(size=(MANY_ROWS, 3)) * 1e-130,
}


@pytest.mark.parametrize("k", [1, 2, 7, 300])
@pytest.mark.parametrize("name", TABLES)
def test_the_shortcuts_never_change_a_label(name, k):
    X = TABLES[name]
    find = nearest_center_finder(X)
    for pull in (0, 0.5, 0.51, 0.51, 1):
        centers = X[:k] + pull * (X[k : 2 * k] - X[:k])
        assert (find(centers) == nearest_center(X, centers)).all()
