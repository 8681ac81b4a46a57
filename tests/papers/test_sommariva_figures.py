import numpy as np
import pandas as pd

from conn_book.papers.sommariva.curves import (
    against_length,
    against_strength,
    detection_histograms,
)


def test_the_line_is_the_mean_and_the_band_one_deviation(plt):
    ax = plt.subplots()[1]
    against_length(ax, pd.DataFrame({500: [1, 2, 3], 2000: [4, 6, 8]}))
    drawn = ax.lines[0].get_xydata()
    np.testing.assert_allclose(drawn, [[500, 2], [2000, 6]])
    band = ax.collections[-1].get_paths()[0].vertices[:, 1]
    assert set(band) == {1, 3, 4, 8}


def test_histograms_pool_rows_and_keep_empty_bins(plt):
    ax = plt.subplots()[1]
    strengths = pd.DataFrame(
        {
            "n_times": [500, 500, 500, 1000],
            "strength": [0, 0.15, 0.15, 0],
            "n_true": [5, 2, 3, 99],
            "n_passed": [1, 2, 1, 99],
        }
    )
    detection_histograms([ax], strengths, [500], 0.05)
    true, passed = (patch.get_data().values for patch in ax.patches)
    np.testing.assert_allclose(true, [50, 0, 0, 50])
    np.testing.assert_allclose(passed, [10, 0, 0, 30])


def test_detection_is_pooled_and_drawn_at_the_middle_of_full_bins(plt):
    ax = plt.subplots()[1]
    strengths = pd.DataFrame(
        {
            "strength": [0, 0, 0.1],
            "n_true": [60, 40, 3],
            "n_passed": [5, 20, 3],
        }
    )
    against_strength(ax, strengths, 0.1)
    np.testing.assert_allclose(ax.lines[0].get_xydata(), [[0.05, 25]])
