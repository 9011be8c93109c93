"""The fast paths give what the library calls that they stand in for give."""

import numpy as np
import pytest
import scipy

from workstation import known_median
from workstation_plugins.bands import Series
from workstation_plugins.qrs.multilead.peaks import peaks_of


@pytest.mark.parametrize("apart", [1, 3, 10, 23])
def test_peaks_are_scipys(apart):
    random = np.random.default_rng(apart)
    values = np.repeat(random.normal(size=3000), random.integers(1, 4, 3000))
    expected = scipy.signal.find_peaks(values, 0.2, distance=apart)[0]
    np.testing.assert_array_equal(peaks_of(values, 0.2, apart), expected)
    assert not len(peaks_of(np.ones(5), 0, apart))


@pytest.mark.filterwarnings("ignore:All-NaN")
@pytest.mark.parametrize("count", range(1, 18))
def test_the_median_of_many_short_rows_is_numpys(count):
    random = np.random.default_rng(count)
    values = random.normal(size=(2, count, 16_000 // count)).astype(np.float32)
    values[..., ::2][random.random(values[..., ::2].shape) < 0.4] = np.nan
    np.testing.assert_array_equal(known_median(values, 1), np.nanmedian(values, 1))


@pytest.mark.parametrize(("every", "length"), [(1, 5), (1, 1000), (3, 1000), (40, 1000)])
def test_a_filter_is_a_convolution_with_the_ends_held(every, length):
    values = np.random.default_rng(0).normal(size=(2, length)).astype(np.float32)
    kernel = np.hanning(101) / 50
    expected = scipy.ndimage.convolve1d(values, kernel, mode="nearest")[:, ::every]
    found = Series(values, 250.0, 1, 0).filtered(kernel, every).values
    np.testing.assert_allclose(found, expected, atol=1e-5)
