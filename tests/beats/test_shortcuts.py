"""The fast paths give what the library calls that they stand in for give."""

import numpy as np
import pytest
import scipy

from workstation import Ecg, known_median
from workstation_plugins import cubic
from workstation_plugins.bands import Series
from workstation_plugins.labels.timing import smoothed
from workstation_plugins.qrs.multilead.peaks import peaks_of
from workstation_plugins.shortcuts import middle_of_three


@pytest.mark.parametrize("apart", [1, 3, 10, 23])
def test_peaks_are_scipys(apart):
    random = np.random.default_rng(apart)
    values = random.normal(size=6000)
    expected = scipy.signal.find_peaks(values, 0.2, distance=apart)[0]
    np.testing.assert_array_equal(peaks_of(values, 0.2, apart), expected)
    assert not len(peaks_of(np.ones(5), 0, apart))


@pytest.mark.filterwarnings("ignore:All-NaN")
@pytest.mark.parametrize("rows", [50, 6000])
@pytest.mark.parametrize("count", range(1, 18))
def test_the_median_of_short_rows_is_numpys(count, rows):
    random = np.random.default_rng(count)
    values = random.normal(size=(2, count, rows)).astype(np.float32)
    values[..., ::2][random.random(values[..., ::2].shape) < 0.4] = np.nan
    np.testing.assert_array_equal(known_median(values, 1), np.nanmedian(values, 1))


@pytest.mark.parametrize(
    ("every", "length"), [(1, 5), (1, 1000), (3, 1000), (40, 1000), (1, 20_000), (3, 40_000)]
)
def test_a_filter_is_a_convolution_with_the_ends_held(every, length):
    values = np.random.default_rng(0).normal(size=(2, length)).astype(np.float32)
    kernel = np.hanning(101) / 50
    expected = scipy.ndimage.convolve1d(values, kernel, mode="nearest")[:, ::every]
    found = Series(values, 250.0, 1, 0).filtered(kernel, every).values
    np.testing.assert_allclose(found, expected, atol=1e-5)


@pytest.mark.parametrize("length", [3, 200_000])
def test_the_middle_of_three_is_a_median_with_the_ends_held(length):
    values = np.random.default_rng(0).normal(size=(2, length))
    expected = scipy.ndimage.median_filter(values, footprint=[[1, 0, 1, 0, 1]], mode="nearest")
    found = middle_of_three(values, 2)
    np.testing.assert_array_equal(found[:, 2:-2], expected[:, 2:-2])
    np.testing.assert_array_equal(found[:, [0, 1, -2, -1]], values[:, [0, 1, -2, -1]])


@pytest.mark.parametrize("count", [1, 2, 9, 100])
def test_the_running_median_of_few_beats_is_that_of_many(count):
    values = np.random.default_rng(count).normal(size=count)
    expected = scipy.ndimage.median_filter(np.pad(values, 15, "reflect"), 31)[15:-15]
    np.testing.assert_array_equal(smoothed(values, 31), expected)


@pytest.mark.parametrize("length", [4, 50])
def test_windows_around_beats_hold_the_ends(length):
    ecg = Ecg.from_array(np.random.default_rng(0).normal(size=(2, length)), 10)
    sample, padded = np.arange(length), np.pad(ecg.mv, ((0, 0), (2, 3)), "edge")
    expected = padded[:, sample[:, None] + np.arange(6)]
    np.testing.assert_array_equal(ecg.around(sample, 0.2, 0.3), expected)


@pytest.mark.parametrize("count", [2, 3, 40])
def test_the_spline_is_scipys(count):
    random = np.random.default_rng(count)
    x, y = np.cumsum(random.uniform(0.2, 2, count)), random.normal(size=count)
    wanted = np.linspace(x[0] - 1, x[-1] + 1, 300)
    expected = scipy.interpolate.CubicSpline(x, y, bc_type="natural")(wanted)
    np.testing.assert_allclose(cubic.through(x, y, cubic.natural_slopes(x, y), wanted), expected)
    np.testing.assert_allclose(y @ cubic.resampling(x, wanted), expected, atol=1e-4)


def test_a_cubic_is_filled_in_exactly():
    curve = np.polynomial.Polynomial([1, -2, 0.5, 0.1])
    filled = cubic.filled_in(curve(np.arange(-1.0, 7))[None], 4)
    np.testing.assert_allclose(filled[0], curve(np.arange(20) / 4), atol=1e-5)
