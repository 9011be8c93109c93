"""Median beats: one for each kind of beat in each block of the recording."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from workstation import Beats, Ecg, Floats, Ints, known_median
from workstation_plugins.waves.windows import OFFSET_S, Windows

BLOCK_S = 15.0

_MOST_MEMBERS = 16
_QRS_REACH_S = 0.06
_MOST_SHIFT_S = 0.04
_LONGEST_RR_S = 2.0
_UNEXPLAINED_SHARE = 0.05
_TINY = 1e-12


@dataclass(frozen=True, eq=False)
class MedianBeats:
    """Ordered by kind, then by block."""

    mv: Floats
    """(medians, leads, offsets); flat in a lead where no member can be read."""
    kind: Ints
    block: Ints
    usual_rr_s: Floats
    """The mean of the intervals before and after: near the prevailing one, even for an ectopic."""
    last_rr_s: Floats
    next_rr_s: Floats
    index: Ints
    """For each beat, its median."""
    shift_s: Floats
    """For each beat, how much later than its median it lies."""


def median_beats(ecg: Ecg, beats: Beats, offset_s: Floats = OFFSET_S) -> MedianBeats:
    block = (ecg.time_s(beats.sample) // BLOCK_S).astype(np.int64)
    blocks = block.max() + 1
    keys, index = np.unique(_kinds(beats) * blocks + block, return_inverse=True)
    members = _members(index)
    windows = Windows(ecg, offset_s)
    shift = _shifts(windows, beats.sample, index, members)
    mv = _medians(windows, beats.sample + shift, members, windows.before, windows.after)
    rr_s = np.minimum([beats.rr_s, np.append(beats.rr_s[1:], np.nan)], _LONGEST_RR_S)
    last_rr_s, next_rr_s = known_median(np.where(members >= 0, rr_s[:, members], np.nan))
    return MedianBeats(
        mv=windows.resampled(mv),
        kind=keys // blocks,
        block=keys % blocks,
        usual_rr_s=np.nan_to_num((last_rr_s + next_rr_s) / 2, nan=1.0),
        last_rr_s=np.nan_to_num(last_rr_s, nan=1.0),
        next_rr_s=next_rr_s,
        index=index,
        shift_s=shift / ecg.fs_hz,
    )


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


def _medians(windows: Windows, sample: Ints, members: Ints, before: int, after: int) -> Floats:
    """(medians, leads, window), each member taken against the mean of its QRS."""
    reach = round(_QRS_REACH_S * windows.fs_hz)
    medians = np.empty((windows.lead_count, len(members), before + after + 1), np.float32)
    sizes = np.count_nonzero(members >= 0, axis=1)
    is_readable = windows.readable(sample)
    for size in np.unique(sizes):
        rows = np.flatnonzero(sizes == size)
        chosen = members[rows, :size].T
        mv = windows.cut(sample[chosen], before, after)
        level_mv = np.einsum("...t->...", mv[..., before - reach : before + reach + 1])
        mv -= np.where(is_readable[:, chosen], level_mv / (2 * reach + 1), np.nan)[..., None]
        medians[:, rows] = known_median(mv, axis=1)
    medians[np.isnan(medians[..., 0])] = 0
    return medians.swapaxes(0, 1)


def _shifts(windows: Windows, sample: Ints, index: Ints, members: Ints) -> Ints:
    """The samples by which each beat must move for its QRS slopes to fit its median's best."""
    reach, most, lag = (round(s * windows.fs_hz) for s in (_QRS_REACH_S, _MOST_SHIFT_S, 0.012))
    usual = _rise(_medians(windows, sample, members, reach, reach).transpose(1, 2, 0), lag)
    usual /= np.linalg.norm(usual, axis=1, keepdims=True) + _TINY
    own = _rise(windows.cut(sample, reach + most, reach + most).swapaxes(1, 2), lag)
    shifted = sliding_window_view(own, usual.shape[1], axis=1).swapaxes(2, 3)
    fits = np.einsum("lswb,lwb->lsb", shifted, usual.take(index, axis=2))
    # A lead counts by how much of it the median explains, so that a noisy one cannot drag a beat.
    energy, best = np.einsum("lwb,lwb->lb", own, own), np.maximum(fits.max(axis=1), 0)
    weight = best / (_UNEXPLAINED_SHARE * energy + np.abs(energy - best**2) + _TINY)
    fit = np.einsum("lb,lsb->sb", weight * windows.readable(sample), fits)
    return np.where(fit.any(axis=0), fit.argmax(axis=0) - most, 0) * windows.stride


def _rise(mv: Floats, lag: int) -> Floats:
    """Of (leads, times, beats). With the beats last, a step runs over all of them at once."""
    mv = np.ascontiguousarray(mv)
    return mv[:, lag:] - mv[:, :-lag]
