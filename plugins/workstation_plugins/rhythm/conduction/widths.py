"""The QRS of the conducted beats in each block of time.

Measuring is costly, and the QRS seldom changes. So one block a minute is measured, and those
between only if their beats look different.
"""

from dataclasses import replace

import numpy as np

from workstation import Beats, Bools, Ecg, Floats, Ints
from workstation_plugins.rhythm.smooth import smoothed
from workstation_plugins.shortcuts import cut_out
from workstation_plugins.waves.averaging import BLOCK_S, median_beats
from workstation_plugins.waves.qrs import Qrs
from workstation_plugins.waves.windows import NEAR_QRS_S

FEWEST_BEATS = 3
SAME_SIZE_S = 0.012
_MOST_BEATS = 7
_EVERY = 4
MARGIN_S = (_EVERY - 0.5) * BLOCK_S + 1
_SHAPE_REACH_S, _CORE_S = 0.1, 0.03
_GAINS = (0.8, 1.25)
_ALIKE_WITHIN = 0.07
"""Of the height. A delta wave differs by more."""


def scanned(ecg: Ecg, beats: Beats, sample: Ints) -> Floats:
    """(samples, 2): the QRS width, and the time from the isoelectric point to its steep part."""
    first, last = (ecg.time_s([0, ecg.sample_count]) // (_EVERY * BLOCK_S)).astype(np.int64)
    blocks = np.arange(first * _EVERY, (last + 1) * _EVERY + 1)
    beats = _middle_beats(ecg, beats[beats.trusted])
    row = (ecg.time_s(beats.sample) // BLOCK_S).astype(np.int64) - blocks[0]
    before = np.arange(len(blocks)) // _EVERY * _EVERY
    after = np.minimum(before + _EVERY, len(blocks) - 1)

    is_unchanged = np.zeros(len(blocks), bool)
    if len(beats) and row[-1] - row[0] >= _EVERY:
        shapes = _mean_shapes(ecg, beats.sample, row, len(blocks))
        is_unchanged = _are_alike(shapes, shapes[:, before]) & _are_alike(shapes, shapes[:, after])
        is_unchanged[::_EVERY] = False
    found = np.full((len(blocks), 2), np.nan, np.float32)
    if len(measured := beats[~is_unchanged[row]]):
        # As one group, so that each block has one median: that of its commoner pattern.
        measured = replace(measured, group=0 * measured.group)
        qrs = Qrs(median_beats(ecg, measured, NEAR_QRS_S))
        found[qrs.medians.block - blocks[0]] = np.c_[qrs.j_s - qrs.onset_s, qrs.iso_to_steep_s]
    found[is_unchanged] = _between(found[before], found[after])[is_unchanged]
    return found[(ecg.time_s(sample) // BLOCK_S).astype(np.int64) - blocks[0]]


def _middle_beats(ecg: Ecg, beats: Beats) -> Beats:
    """A few from the middle of each block that has enough."""
    block = ecg.time_s(beats.sample) // BLOCK_S
    first, stop = block.searchsorted(block), block.searchsorted(block, "right")
    from_middle = np.abs(np.arange(len(beats)) - (first + stop) // 2)
    return beats[(stop - first >= FEWEST_BEATS) & (from_middle <= _MOST_BEATS // 2)]


def _mean_shapes(ecg: Ecg, sample: Ints, row: Ints, count: int) -> Floats:
    """(leads, blocks, window): each block's QRS about its mean level; zero without beats."""
    signal = smoothed(ecg).signal
    reach = signal.count(_SHAPE_REACH_S)
    mv = cut_out(signal.values, signal.nearest(sample + ecg.start) - reach, 2 * reach + 1)
    rows, firsts, sizes = np.unique(row, return_index=True, return_counts=True)
    shapes = np.zeros((len(mv), count, mv.shape[2]), np.float32)
    shapes[:, rows] = np.add.reduceat(mv, firsts, axis=1) / sizes[:, None]
    return shapes - shapes.mean(axis=2, keepdims=True)


def _are_alike(shapes: Floats, others: Floats) -> Bools:
    """At the start and the end of the QRS, which decide its width. Breathing changes its size."""
    gain = (shapes * others).sum(axis=2) / ((others**2).sum(axis=2) + 1e-9)
    apart_mv = np.linalg.norm(shapes - gain.clip(*_GAINS)[..., None] * others, axis=0)
    offsets_s = np.linspace(-_SHAPE_REACH_S, _SHAPE_REACH_S, shapes.shape[2])
    height_mv = np.linalg.norm(np.ptp(shapes, axis=2), axis=0)
    return apart_mv[:, np.abs(offsets_s) > _CORE_S].max(axis=1) < _ALIKE_WITHIN * height_mv


def _between(before_s: Floats, after_s: Floats) -> Floats:
    """Where like beats give two sizes, the larger is more likely to be the fault of noise."""
    is_same = np.abs(before_s - after_s) < SAME_SIZE_S
    return np.where(is_same, (before_s + after_s) / 2, np.fmin(before_s, after_s))
