import json
from pathlib import Path

import pytest

import tutorial_lib as tl

CASES = json.loads((Path(__file__).parents[1] / "reference" / "agreement.json").read_text())["cases"]


@pytest.mark.parametrize("case", CASES)
def test_accuracy_equals_a_search_of_every_matching(case):
    assert tl.accuracy(case["id1"], case["id2"]) == pytest.approx(case["best_matching_proportion"])
    table = tl.confusion(case["id1"], case["id2"]).to_numpy()
    assert table.trace() / table.sum() == pytest.approx(case["best_matching_proportion"])


def test_confusion_names_its_rows_and_columns():
    table = tl.confusion(["cat", "cat", "dog", "dog", "dog"], [1, 1, 0, 0, 2])
    assert list(table.index) == ["cat", "dog"]
    assert list(table.columns) == ["cluster 2", "cluster 1", "cluster 3"]
    assert table.to_numpy().tolist() == [[2, 0, 0], [0, 2, 1]]


def test_bad_labels_are_named():
    with pytest.raises(ValueError, match="2 entries for 3 rows"):
        tl.accuracy([0, 0, 1], [0, 1])
    with pytest.raises(ValueError, match="missing value in row 1"):
        tl.accuracy(["a", None], [0, 1])


def test_labels_that_count_from_one_or_mark_noise_keep_their_meaning():
    assert list(tl.confusion(["a", "b"], [1, 2]).columns) == ["cluster 1", "cluster 2"]
    assert list(tl.confusion(["a", "b"], [-1, 0]).columns) == ["no cluster", "cluster 1"]
