"""The stepper's Python side. What it draws is tested in tests/browser."""

import json
import subprocess
import sys

import pytest

import tutorial_lib as tl


def shown(stepper):
    return json.loads(stepper._story)


def control(stepper, name):
    return next(each for each in stepper.controls.children if each.description == name)


def edit(stepper, **message):
    stepper._handle_custom_msg(message, [])


def test_moving_a_centre_redoes_the_run(medicine_run):
    stepper = tl.stepper(medicine_run)
    edit(stepper, action="move_center", index=1, xy=[5, 4])
    assert stepper.run.steps[0].centers.tolist() == [[1, 1], [5, 4]]
    assert len(shown(stepper)["frames"]) == 4
    assert medicine_run.steps[0].centers.tolist() == [[1, 1], [2, 1]]


def test_edited_points_can_be_read_back(medicine_run):
    stepper = tl.stepper(medicine_run)
    edit(stepper, action="move_point", index=2, xy=[1, 2])
    edit(stepper, action="add_point", xy=[5, 3])
    assert stepper.data.to_numpy().tolist() == [[1, 1], [2, 1], [1, 2], [5, 4], [5, 3]]
    assert list(stepper.data.index) == ["A", "B", "C", "D", "new 5"]
    assert stepper.run.labels.tolist() == [0, 0, 0, 1, 1]


def test_a_drag_in_two_of_four_columns_leaves_the_others():
    stepper = tl.stepper(tl.kmeans(tl.datasets.iris(), 3, random_state=0))
    control(stepper, "across").value = 2
    edit(stepper, action="move_point", index=0, xy=[3, 1])
    assert stepper.data.loc[0].tolist() == pytest.approx([5.1, 3.5, 3, 1])


def test_an_edit_keeps_a_mixtures_whole_start():
    run = tl.gaussian_mixture([0, 1, 2, 10, 14], 2, init_labels=[0, 0, 0, 1, 1])
    stepper = tl.stepper(run)
    edit(stepper, action="move_center", index=1, xy=[11, 0])
    start = stepper.run.steps[0]
    assert start.centers.ravel().tolist() == [1, 11]
    assert [*start.weights, *start.covariances.ravel()] == pytest.approx([0.6, 0.4, 2 / 3, 4], rel=1e-3)


def test_controls_change_k_and_the_start(medicine_run):
    stepper = tl.stepper(medicine_run)
    control(stepper, "k").value = 3
    assert stepper.run.k == 3 and control(stepper, "start").value == "k-means++"
    control(stepper, "start").value = "first"
    assert sorted(stepper.run.steps[0].centers.tolist()) == [[1, 1], [2, 1], [4, 3]]


def test_an_impossible_edit_keeps_the_run_and_says_why():
    stepper = tl.stepper(tl.kmeans([2, 2, 2, 9, 9], 2, random_state=0))
    control(stepper, "k").value = 3
    assert "2 distinct rows" in shown(stepper)["message"]
    assert stepper.run.k == control(stepper, "k").value == 2


def test_it_saves_a_picture_and_a_stable_name(medicine_run):
    bundle, _ = tl.stepper(medicine_run)._repr_mimebundle_()
    assert bundle["text/plain"] == "<Stepper: K-means, 6 steps>"
    assert bundle["image/png"].startswith("iVBOR")


def test_on_the_site_the_controls_say_that_they_need_python(medicine_run, monkeypatch):
    monkeypatch.setenv("CLUSTERING_COURSE_STATIC", "1")
    assert (
        "needs Python: this is the saved run, with k = 2"
        in tl.stepper(medicine_run)._repr_mimebundle_()[0]["text/html"]
    )


def test_sweep_holds_a_frame_for_each_value():
    frames = shown(tl.sweep(lambda k: tl.kmeans([0, 2, 10], k, random_state=0), "k", [1, 2, 3]))["frames"]
    assert [(frame["title"], frame["cost"]) for frame in frames] == [
        ("k = 1", 56),
        ("k = 2", 2),
        ("k = 3", 0),
    ]


def test_data_is_not_a_run():
    with pytest.raises(ValueError, match=r"such as tl\.kmeans"):
        tl.stepper(tl.datasets.medicines())


def test_clustering_loads_no_plotting_or_widget_code():
    code = "import sys, tutorial_lib as tl; tl.kmeans([1, 2, 9], 2); print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    ).stdout.split()
    assert not {"matplotlib", "ipywidgets", "anywidget", "pandas", "sklearn", "seaborn"} & set(loaded)
