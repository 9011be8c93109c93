"""What lies within reach of each value, and what a block holds, against scipy and numpy."""

import numpy as np
import pytest
from scipy import ndimage

from workstation_plugins.bands import Series
from workstation_plugins.running import running_maximum, running_mean, running_median, widened

SIZES = pytest.mark.parametrize(("length", "reach"), [(1, 0), (1, 3), (4, 9), (50, 1), (300, 10)])


def noise(length):
    return np.random.default_rng(length).normal(size=(2, length)).astype(np.float32)


def test_the_running_median_is_of_the_known_values():
    found = running_median(np.array([[1, 5, np.nan, np.nan, np.nan, 2, 9, 4]]), 1)
    np.testing.assert_array_equal(found, [[3, 3, 5, np.nan, 2, 5.5, 4, 6.5]])


@pytest.mark.parametrize(("length", "reach"), [(1, 0), (4, 9), (100, 6), (100, 63)])
def test_the_running_median_has_fewer_values_at_the_ends(length, reach):
    values = noise(length)
    near = (values[:, max(n - reach, 0) : n + reach + 1] for n in range(length))
    expected = np.transpose([np.median(some, axis=1) for some in near])
    np.testing.assert_array_equal(running_median(values, reach), expected)
    with pytest.raises(ValueError, match="63 columns at most"):
        running_median(values, 64)


@SIZES
def test_the_running_mean_and_maximum_are_scipys(length, reach):
    values, width = noise(length), 2 * reach + 1
    means = ndimage.uniform_filter1d(values, width)
    np.testing.assert_allclose(running_mean(values, reach), means, atol=1e-6)
    maxima = ndimage.maximum_filter1d(values, width)
    np.testing.assert_array_equal(running_maximum(values, reach), maxima)


@SIZES
def test_a_mask_is_widened_row_by_row(length, reach):
    mask = noise(length) > 1.2
    mask[0, -1] = True
    expected = ndimage.maximum_filter1d(mask, 2 * reach + 1)
    np.testing.assert_array_equal(widened(mask, reach), expected)
    np.testing.assert_array_equal(widened(mask[0], reach), expected[0])


def test_empty_rows_stay_empty():
    for running in running_median, running_mean, running_maximum:
        assert running(noise(0), 3).shape == (2, 0)
    assert widened(noise(0) > 0, 3).shape == (2, 0)


@pytest.mark.parametrize(("length", "first"), [(1, 0), (1, 9), (35, 0), (400, 1237)])
def test_blocks_count_from_the_recordings_start(length, first):
    series = Series(noise(length), 100.0, 1, first)
    blocks, means, maxima = series.blocks(0.1), series.block_means(0.1), series.block_maxima(0.1)
    assert blocks.first == means.first == maxima.first == first // 10 * 10 + 5
    np.testing.assert_allclose(means.values, blocks.values.mean(axis=1), atol=1e-6)
    np.testing.assert_array_equal(maxima.values, blocks.values.max(axis=1))
    block = series.samples() // 10 - first // 10
    np.testing.assert_array_equal(maxima.spread_over(series), maxima.values[:, block])


@pytest.mark.parametrize("every", [1, 3, 4])
def test_a_thinned_series_is_spread_to_the_nearest_columns(every):
    series = Series(noise(50), 100.0, 1, 7)
    thinned = series.filtered(np.ones(1), every)
    expected = thinned.values[:, thinned.nearest(series.samples())]
    np.testing.assert_array_equal(thinned.spread_over(series), expected)


@pytest.mark.parametrize("length", [1, 7, 301])
def test_a_filter_at_some_columns_is_the_whole_one_there(length):
    series, columns = Series(noise(length), 40.0, 1, 7), np.arange(length)[::-2]
    expected = series.low_pass(0.5, 10).spread_over(series)[:, columns]
    np.testing.assert_allclose(series.low_pass_at(columns, 0.5, 10), expected, atol=1e-6)
