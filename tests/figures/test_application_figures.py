"""The illustrations of lessons 12 to 14."""

import re
import wave
from base64 import b64decode
from io import BytesIO

import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.figure import Figure

import tutorial_lib as tl
from tutorial_lib.figures.gallery import gallery, hard_shapes
from tutorial_lib.figures.memberships import plot_shares
from tutorial_lib.figures.pictures import palette_slider, show_picture, show_segments
from tutorial_lib.figures.sound import listen, vowels
from tutorial_lib.figures.trees import cut_slider

GREYS = np.repeat([[0, 10, 100, 110]] * 2, 3).reshape(2, 4, 3)
HALVES = [0, 0, 1, 1] * 2


def test_the_palette_slider_counts_bits_and_error():
    slider = palette_slider(GREYS, lambda k: ([[5] * 3, [105] * 3], HALVES), [2])
    (frame,) = slider._storyboard.frames
    # 8 labels of 1 bit and 2 colours of 24; every pixel is off by 5 in each of 3 channels.
    assert "56 bits in place of 192, a saving of 70.8%; the typical error is 8.7" in frame.sentence
    assert frame.panels[1].marks[0].pixels[0, :, 0].tolist() == [5, 5, 105, 105]


def test_segments_take_their_mean_colour_and_a_border():
    ax = Figure().subplots()
    show_segments(GREYS, HALVES, ax)
    assert ax.images[0].get_array()[0, :, 0].tolist() == [5, 5, 255, 105]


def test_a_player_holds_its_samples_and_its_name_as_text():
    page = listen({'<b>"': [0, 1, -32768, 32767]}).data
    assert "<b>" not in page
    with wave.open(BytesIO(b64decode(re.search('base64,(.*?)"', page)[1]))) as sound:
        assert sound.getframerate() == 8000
        assert np.frombuffer(sound.readframes(9), np.int16).tolist() == [0, 1, -32768, 32767]


def test_the_voice_repeats_at_its_pitch():
    middle = vowels(pitch=100)[1800:2200]
    likeness = [middle[:-lag] @ middle[lag:] for lag in range(40, 120)]
    assert 40 + np.argmax(likeness) == 8000 / 100


def test_the_cut_slider_passes_each_join():
    slider = cut_slider(tl.agglomerative([0, 1, 3], linkage="single"), [0.5, 1.5, 2.5])
    sentences = [frame.sentence for frame in slider._storyboard.frames]
    assert "3 clusters" in sentences[0] and "2 clusters" in sentences[1] and "one cluster" in sentences[2]


def test_the_gallery_scores_each_picture():
    pyplot.switch_backend("agg")
    X, groups = hard_shapes()["rings"]
    gallery({"rings": (X, groups)}, {"swapped": {"rings": 1 - groups}, "lumped": {"rings": 0 * groups}})
    assert [ax.get_xlabel() for ax in pyplot.gcf().axes] == ["1.00", "0.50"]
    pyplot.close()


@pytest.mark.parametrize(
    ("call", "complaint"),
    [
        (lambda: show_picture(np.zeros((2, 2))), "height, width, 3"),
        (lambda: show_segments(GREYS, [0, 1]), "8 pixels"),
        (lambda: palette_slider(GREYS, lambda k: ([[0, 0, 0]], HALVES), [1]), "from 0 to 0"),
        (lambda: listen({"loud": [40_000]}), "32767"),
        (lambda: plot_shares([1, 2], [[0.5, 0.6], [1, 0]]), "sum to 1"),
        (lambda: cut_slider([1, 2], [1]), "Expected a tree"),
        (lambda: gallery(hard_shapes(), {"lazy": {}}), "every shape"),
    ],
)
def test_bad_input_is_named(call, complaint):
    with pytest.raises(ValueError, match=complaint):
        call()
