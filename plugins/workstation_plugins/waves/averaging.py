"""Median beats: one for each kind of beat in each block of the recording."""

from dataclasses import dataclass
from functools import cache

import numpy as np
import scipy
from numpy.lib.stride_tricks import sliding_window_view

from workstation import Beats, Bools, Ecg, Floats, Ints, known_median

BLOCK_S = 15.0
STEP_S = 0.004
OFFSET_S = np.arange(-70, 121) * STEP_S
"""The times, from the beat's mark, at which every median beat is sampled."""

_MOST_MEMBERS = 16
_QRS_REACH_S = 0.06
_MOST_SHIFT_S = 0.04
_LONGEST_RR_S = 2.0


@dataclass(frozen=True, eq=False)
class MedianBeats:
    """Ordered by kind, then by block."""

    mv: Floats
    """(medians, leads, offsets); flat in a lead where no member can be read."""
    kind: Ints
    block: Ints
    usual_rr_s: Floats
    """The mean of the intervals before and after: near the prevailing one, even for an ectopic."""
    next_rr_s: Floats
    index: Ints
    """For each beat, its median."""
    shift_s: Floats
    """For each beat, how much later than its median it lies."""


def median_beats(ecg: Ecg, beats: Beats) -> MedianBeats:
    block = (ecg.time_s(beats.sample) // BLOCK_S).astype(np.int64)
    blocks = block.max() + 1
    keys, index = np.unique(_kinds(beats) * blocks + block, return_inverse=True)
    members = _members(index)
    windows = _Windows(ecg)
    shift = _shifts(windows, beats.sample, index, members)
    before, after = (int(np.ceil(abs(s) * windows.fs_hz)) for s in OFFSET_S[[0, -1]])
    mv = windows.medians(beats.sample + shift, members, before, after)
    rr_s = np.minimum([beats.rr_s, np.append(beats.rr_s[1:], np.nan)], _LONGEST_RR_S)
    last_rr_s, next_rr_s = known_median(np.where(members >= 0, rr_s[:, members], np.nan))
    return MedianBeats(
        mv=np.tensordot(mv, _resampling(before, after, windows.fs_hz), 1),
        kind=keys // blocks,
        block=keys % blocks,
        usual_rr_s=np.nan_to_num((last_rr_s + next_rr_s) / 2, nan=1.0),
        next_rr_s=next_rr_s,
        index=index,
        shift_s=shift / ecg.fs_hz,
    )


def smoothed(mv: Floats, sigma_s: float, order: int = 0) -> Floats:
    """Median beats under a Gaussian filter, or their derivative of this order."""
    return (mv.reshape(-1, len(OFFSET_S)) @ _gaussian(sigma_s, order)).reshape(mv.shape)


def _kinds(beats: Beats) -> Ints:
    """A beat's group, or for a beat in no group a negative number that stands for its label."""
    return np.where(beats.group >= 0, beats.group, -beats.label.astype("U1").view(np.int32))


def _members(index: Ints) -> Ints:
    """(medians, places): beats spread evenly over each block, then -1."""
    count = np.bincount(index)[:, None]
    place = np.arange(_MOST_MEMBERS)
    rank = place * np.maximum(count, _MOST_MEMBERS) // _MOST_MEMBERS
    first = np.cumsum(count)[:, None] - count
    return np.where(
        rank < count, np.argsort(index, kind="stable").take(first + rank, mode="clip"), -1
    )


class _Windows:
    """Cuts beats out of a piece, thinned to under 500 Hz."""

    def __init__(self, ecg: Ecg) -> None:
        self.stride = max(1, int(ecg.fs_hz * STEP_S))
        self.fs_hz = ecg.fs_hz / self.stride
        self._ecg, self._pad = ecg, ecg.samples(1.0)
        self._mv = np.pad(ecg.mv, ((0, 0), (self._pad, self._pad)), "edge")
        if self.stride > 1:
            self._mv = scipy.ndimage.uniform_filter1d(self._mv, self.stride | 1)

    def cut(self, sample: Ints, before: int, after: int) -> Floats:
        """(leads, *sample.shape, window)."""
        view = sliding_window_view(self._mv, (before + after) * self.stride + 1, axis=1)
        return view[..., :: self.stride][:, sample + self._pad - before * self.stride]

    def readable(self, sample: Ints) -> Bools:
        """(leads, *sample.shape): whether the signal is usable at and to both sides of a QRS."""
        reach = self._ecg.samples(2 * _QRS_REACH_S)
        seen = [self._ecg.usable.take(sample + k, axis=1, mode="clip") for k in (-reach, 0, reach)]
        return np.all(seen, axis=0)

    def medians(self, sample: Ints, members: Ints, before: int, after: int) -> Floats:
        """(medians, leads, window), each member taken against the mean of its QRS."""
        reach = round(_QRS_REACH_S * self.fs_hz)
        medians = np.zeros((len(members), self._ecg.lead_count, before + after + 1), np.float32)
        sizes = np.count_nonzero(members >= 0, axis=1)
        for size in np.unique(sizes):
            chosen = sample[members[sizes == size, :size]]
            mv, readable = self.cut(chosen, before, after), self.readable(chosen)
            mv -= mv[..., before - reach : before + reach + 1].mean(axis=-1, keepdims=True)
            mv[~readable] = np.inf
            mv.sort(axis=2)
            count = readable.sum(axis=2)
            lead, row = np.indices(count.shape, sparse=True)
            middle = (mv[lead, row, (count - 1) // 2] + mv[lead, row, count // 2]) / 2
            medians[sizes == size] = np.where(count[..., None], middle, 0).swapaxes(0, 1)
        return medians


def _shifts(windows: _Windows, sample: Ints, index: Ints, members: Ints) -> Ints:
    """The samples by which each beat must move for its QRS slopes to fit its median's best."""
    reach, most, lag = (round(s * windows.fs_hz) for s in (_QRS_REACH_S, _MOST_SHIFT_S, 0.012))
    usual = _rise(windows.medians(sample, members, reach, reach), lag)
    own = _rise(windows.cut(sample, reach + most, reach + most), lag)
    own *= windows.readable(sample)[..., None]
    shifted = sliding_window_view(own, usual.shape[-1], axis=-1)
    fit = np.einsum("lbsw,blw->bs", shifted, usual[index])
    return np.where(fit.any(axis=1), fit.argmax(axis=1) - most, 0) * windows.stride


def _rise(mv: Floats, lag: int) -> Floats:
    return mv[..., lag:] - mv[..., :-lag]


@cache
def _resampling(before: int, after: int, fs_hz: float) -> Floats:
    """The matrix that takes a window to `OFFSET_S`."""
    time_s = np.arange(-before, after + 1) / fs_hz
    weights = scipy.interpolate.CubicSpline(time_s, np.eye(len(time_s)))(OFFSET_S).T
    return weights.round(6).astype(np.float32)  # tiny weights would slow the product down


@cache
def _gaussian(sigma_s: float, order: int) -> Floats:
    matrix = scipy.ndimage.gaussian_filter1d(
        np.eye(len(OFFSET_S)), sigma_s / STEP_S, mode="nearest"
    )
    for _ in range(order):
        matrix = np.gradient(matrix, STEP_S, axis=1)
    return matrix.astype(np.float32)
