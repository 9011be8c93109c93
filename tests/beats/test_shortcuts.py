"""The fast paths give what the library calls that they stand in for give."""

import numpy as np
import pytest
import scipy

from workstation import Ecg
from workstation_plugins.bands import Series
from workstation_plugins.qrs.multilead.peaks import peaks_of
from workstation_plugins.shortcuts import cut_out, middle_of_three


@pytest.mark.parametrize("apart", [1, 3, 10, 23])
def test_peaks_are_scipys(apart):
    random = np.random.default_rng(apart)
    values = random.normal(size=6000)
    expected = scipy.signal.find_peaks(values, 0.2, distance=apart)[0]
    np.testing.assert_array_equal(peaks_of(values, 0.2, apart), expected)
    for flat in np.ones(5), np.ones(1), np.ones(0), np.full(5, np.nan):
        assert not len(peaks_of(flat, 0, apart))


def test_of_peaks_as_tall_the_later_stays():
    assert peaks_of(np.tile([0, 1.0], 6), 0, 3).tolist() == [1, 5, 9]


@pytest.mark.parametrize("taps", [1, 101, 901])
@pytest.mark.parametrize(
    ("every", "length"), [(1, 1), (1, 5), (1, 1000), (3, 1000), (40, 1000), (1, 2049), (3, 7000)]
)
def test_a_filter_is_a_convolution_with_the_ends_held(every, length, taps):
    values = np.random.default_rng(0).normal(size=(2, length)).astype(np.float32)
    kernel = np.hanning(taps) / taps
    expected = scipy.ndimage.convolve1d(values, kernel, mode="nearest")[:, ::every]
    found = Series(values, 250.0, 1, 0).filtered(kernel, every).values
    np.testing.assert_allclose(found, expected, atol=1e-5)


@pytest.mark.parametrize(("rate_hz", "skipped"), [(50, 200), (250, 1003)])
def test_a_filter_gives_the_same_wherever_the_piece_is_cut(rate_hz, skipped):
    values = np.random.default_rng(0).normal(size=(2, 5000))
    whole, part = (Series(values[:, n:], 250.0, 1, n).low_pass(15, rate_hz) for n in (0, 1003))
    assert part.first == whole.sample(skipped)
    np.testing.assert_array_equal(part.values[:, 15:], whole.values[:, skipped + 15 :])


@pytest.mark.parametrize("length", [1, 2, 50])
def test_values_between_columns_lie_on_lines(length):
    series = Series(np.random.default_rng(0).normal(size=(2, length)), 250.0, 3, 30)
    sample = np.append(np.linspace(0, 200, 97), [-np.inf, np.inf]).reshape(9, 11)
    expected = [np.interp(sample, series.samples(), row) for row in series.values]
    np.testing.assert_allclose(series.at(sample), expected, atol=1e-6)
    assert np.isnan(series.at(np.nan)).all()


@pytest.mark.parametrize(("length", "stride"), [(1, 1), (4, 2), (50, 1), (50, 3)])
def test_windows_that_are_cut_out_hold_the_ends(length, stride):
    values = np.random.default_rng(0).normal(size=(2, length)).astype(np.float32)
    first = np.arange(-30, 60).reshape(2, -1)
    expected = values.take(first[..., None] + stride * np.arange(7), axis=1, mode="clip")
    np.testing.assert_array_equal(cut_out(values, first, 7, stride), expected)
    assert cut_out(values, first[0, :0], 7).shape == (2, 0, 7)


@pytest.mark.parametrize("length", [3, 200_000])
def test_the_middle_of_three_is_a_median_with_the_ends_held(length):
    values = np.random.default_rng(0).normal(size=(2, length)).astype(np.float32)
    expected = scipy.ndimage.median_filter(values, footprint=[[1, 0, 1, 0, 1]], mode="nearest")
    found = middle_of_three(values, 2)
    np.testing.assert_array_equal(found[:, 2:-2], expected[:, 2:-2])
    np.testing.assert_array_equal(found[:, [0, 1, -2, -1]], values[:, [0, 1, -2, -1]])


@pytest.mark.parametrize("length", [4, 50])
def test_windows_around_beats_hold_the_ends(length):
    ecg = Ecg.from_array(np.random.default_rng(0).normal(size=(2, length)), 10)
    sample, padded = np.arange(length), np.pad(ecg.mv, ((0, 0), (2, 3)), "edge")
    expected = padded[:, sample[:, None] + np.arange(6)]
    np.testing.assert_array_equal(ecg.around(sample, 0.2, 0.3), expected)
