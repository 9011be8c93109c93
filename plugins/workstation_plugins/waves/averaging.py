"""Median beats: one for each kind of beat in each block of the recording."""

from dataclasses import dataclass

import numpy as np

from workstation import Beats, Ecg, Floats, Ints, known_median
from workstation_native import Kernels
from workstation_plugins.usable import usable_of
from workstation_plugins.waves.windows import OFFSET_S, Windows

BLOCK_S = 15.0

_C = Kernels(__file__)
_MOST_MEMBERS = 16
_QRS_REACH_S = 0.06
_MOST_SHIFT_S = 0.04
_SLOPE_S = 0.012
_READABLE_REACH_S = 0.12
_LONGEST_RR_S, _RESTING_RR_S = 2.0, 1.0
_UNEXPLAINED_SHARE = 0.05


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
    if not ecg.sample_count or not beats.sample.shape == beats.label.shape == beats.group.shape:
        raise ValueError("Beats need a signal, and a label and a group for each")
    block = (ecg.time_s(beats.sample) // BLOCK_S).astype(np.int64)
    blocks = block.max() + 1
    key = _kinds(beats) * blocks + block
    order = key.argsort(kind="stable")
    is_first = np.append(True, key[order[1:]] != key[order[:-1]])
    bounds = np.append(is_first.nonzero()[0], len(key))
    keys, members, index = key[order[is_first]], _members(order, bounds), np.empty_like(key)
    index[order] = is_first.cumsum() - 1

    windows = Windows(ecg, offset_s)
    mv, shift = _aligned_medians(ecg, windows, beats.sample, order, bounds, members)
    last_rr_s, next_rr_s = _intervals_s(beats, members)
    usual_rr_s = (last_rr_s + next_rr_s) / 2
    return MedianBeats(
        mv=windows.resampled(mv),
        kind=keys // blocks,
        block=keys % blocks,
        usual_rr_s=np.where(np.isnan(usual_rr_s), _RESTING_RR_S, usual_rr_s),
        last_rr_s=np.where(np.isnan(last_rr_s), _RESTING_RR_S, last_rr_s),
        next_rr_s=next_rr_s,
        index=index,
        shift_s=shift / ecg.fs_hz,
    )


def _kinds(beats: Beats) -> Ints:
    """A beat's group, or for a beat in no group a negative number that stands for its label."""
    return np.where(beats.group >= 0, beats.group, -beats.label.astype("U1").view(np.int32))


def _members(order: Ints, bounds: Ints) -> Ints:
    """(medians, places): beats spread evenly over those between two bounds, then -1."""
    first, stop = bounds[:-1, None], bounds[1:, None]
    at = first + np.arange(_MOST_MEMBERS) * np.maximum(stop - first, _MOST_MEMBERS) // _MOST_MEMBERS
    return np.where(at < stop, order.take(at, mode="clip"), -1)


def _intervals_s(beats: Beats, members: Ints) -> Floats:
    """(2, medians): the median interval before the members, and that after them."""
    # The last column is for the places that are not filled.
    rr_s = np.full((2, len(beats.rr_s) + 1), np.nan, np.float32)
    rr_s[0, :-1], rr_s[1, :-2] = beats.rr_s, beats.rr_s[1:]
    return known_median(np.minimum(rr_s, _LONGEST_RR_S).take(members, axis=1))


def _aligned_medians(
    ecg: Ecg, windows: Windows, sample: Ints, order: Ints, bounds: Ints, members: Ints
) -> tuple[Floats, Ints]:
    """(medians, leads, window), and the samples by which each beat moved to fit its median."""
    reach, most, lag = (round(s * windows.fs_hz) for s in (_QRS_REACH_S, _MOST_SHIFT_S, _SLOPE_S))
    signal = windows.mv, usable_of(ecg), windows.stride, ecg.samples(_READABLE_REACH_S), reach
    beats, aligning = (sample, order, bounds, members), (lag, most, _UNEXPLAINED_SHARE)
    width = windows.before + windows.after + 1
    usual = np.empty((ecg.lead_count, 2 * reach + 1 - lag), np.float32)
    scratch = np.empty((_MOST_MEMBERS, width), np.float32)
    shift = np.empty(len(sample), np.int64)
    mv = np.empty((len(members), ecg.lead_count, width), np.float32)
    _C.aligned_medians(*signal, *beats, *aligning, windows.before, usual, scratch, shift, mv)
    return mv, shift
