import mne
import numpy as np
import pytest
from bs4 import BeautifulSoup
from numpy.testing import assert_allclose

import conn_lib as cl
from conn_book.chapter.slider import slider_html
from conn_lib import plotting as viz
from conn_lib.measures import MEASURES
from conn_lib.plotting.figures import sensor_layout
from conn_lib.recordings.channels import standard_montage


@pytest.fixture
def info():
    info = mne.create_info(["Fpz", "Oz", "T7", "T8"], 100, "eeg")
    return info.set_montage(standard_montage())


def test_every_measure_has_a_colour_that_no_other_family_has():
    families = {}
    for name, row in MEASURES.items():
        assert families.setdefault(viz.color(name), row.family) == row.family


def test_the_nose_is_up_and_left_is_left(info):
    front, back, left, right = sensor_layout(info)
    assert front[1] > 0.5 > -0.5 > back[1]
    assert right[0] > 0.5 > -0.5 > left[0]


def test_the_strongest_link_joins_its_sensors(plt, info):
    matrix = np.full((4, 4), 0.1)
    matrix[3, 1], matrix[0] = -0.9, np.nan
    lines = viz.head_links(plt.gca(), matrix, info, n_links=1)
    assert_allclose(lines.get_segments(), [sensor_layout(info)[[1, 3]]])
    assert list(lines.get_array()) == [0.9]


def test_head_plot_refusals(plt, info):
    with pytest.raises(cl.InputError, match="4 channels"):
        viz.head_links(plt.gca(), np.ones((3, 3)), info)
    with pytest.raises(cl.InputError, match="no position"):
        viz.head_links(
            plt.gca(), np.ones((2, 2)), mne.create_info(2, 100, "eeg")
        )


def test_the_prediction_goes_on_the_horizontal_axis(plt):
    viz.against_prediction(plt.gca(), "pli", [0.1, 0.2], [0.3, 0.4])
    points = plt.gca().collections[0].get_offsets()
    assert_allclose(points, [[0.1, 0.3], [0.2, 0.4]])


def test_plain_text_is_not_parsed_as_mathematics(plt):
    plt.title("$a_$")
    with pytest.raises(ValueError):
        plt.gcf().canvas.draw()
    plt.title(viz.plain("$a_$"))
    plt.gcf().canvas.draw()


def test_a_slider_shows_one_frame_and_keeps_text_as_text(plt):
    def draw(value):
        return plt.figure(figsize=(1, len(value)))

    text = '"><b>x</b>'
    markup = slider_html(draw, ["a", text], text, text, "{}", start=1)
    page = BeautifulSoup(markup, "html.parser")
    first, second = page.find_all("img")
    assert first.has_attr("hidden") and not second.has_attr("hidden")
    assert first["src"] != second["src"]
    assert page.output.text == text
    assert page.b is None
    assert plt.get_fignums() == []
