"""Median beats: one for each kind of beat in each block of the recording."""

from dataclasses import dataclass

import numpy as np

from workstation import Beats, Bools, Ecg, Floats, Ints, known_median
from workstation_native import Kernels
from workstation_plugins.waves.windows import OFFSET_S, Windows

BLOCK_S = 15.0

_C = Kernels(__file__)
_MOST_MEMBERS = 16
_QRS_REACH_S = 0.06
_MOST_SHIFT_S = 0.04
_SLOPE_S = 0.012
_READABLE_REACH_S = 0.12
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
    shift = _shifts(windows, beats.sample, _readable(ecg, beats.sample), index, members)
    sample = beats.sample + shift
    mv = _medians(windows, sample, _readable(ecg, sample), members, windows.before, windows.after)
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


def _readable(ecg: Ecg, sample: Ints) -> Bools:
    """(leads, beats): whether the signal is usable at and to both sides of a QRS."""
    readable = np.empty((ecg.lead_count, len(sample)), bool)
    _C.readable(ecg.usable, sample, ecg.samples(_READABLE_REACH_S), readable)
    return readable


def _medians(
    windows: Windows, sample: Ints, readable: Bools, members: Ints, before: int, after: int
) -> Floats:
    """(medians, leads, window), each member taken against the mean of its QRS."""
    reach, width = round(_QRS_REACH_S * windows.fs_hz), before + after + 1
    spare = np.empty((_MOST_MEMBERS, width), np.float32)
    mv = np.empty((len(members), len(windows.mv), width), np.float32)
    _C.medians(windows.mv, windows.stride, sample, readable, members, before, reach, spare, mv)
    return mv


def _shifts(windows: Windows, sample: Ints, readable: Bools, index: Ints, members: Ints) -> Ints:
    """The samples by which each beat must move for its QRS slopes to fit its median's best."""
    reach, most, lag = (round(s * windows.fs_hz) for s in (_QRS_REACH_S, _MOST_SHIFT_S, _SLOPE_S))
    qrs_mv = _medians(windows, sample, readable, members, reach, reach)
    usual = qrs_mv[..., lag:] - qrs_mv[..., :-lag]
    usual /= np.sqrt(np.vecdot(usual, usual))[..., None] + _TINY
    beats, shift = (windows.mv, windows.stride, sample, readable), np.empty(len(sample), np.int64)
    _C.shifts(*beats, index, usual, lag, most, _UNEXPLAINED_SHARE, shift)
    return shift
