"""Ventricular rhythms so fast and wide that the beats run together, and their envelope is level."""

import numpy as np
import scipy

from workstation import Bools, Floats, runs
from workstation_plugins.bands import Series
from workstation_plugins.qrs.multilead.channels import Channels
from workstation_plugins.qrs.multilead.peaks import peaks_of
from workstation_plugins.qrs.multilead.rhythm import REFRACTORY_S

_BLOCK_S = 0.25
_WINDOW_BLOCKS = 5
_UNBROKEN = 0.45
_SMOOTH = 0.3
_LEAST_MV = 0.04
_FUNDAMENTAL_HZ = 4.0


def with_flutter(channels: Channels, samples: Floats) -> Floats:
    """The beats, but in flutter one for each swing of the largest lead."""
    blocks = _blocks(channels)
    fluttering, broad_mv = _fluttering(blocks), np.split(blocks.values, 2)[1]
    if not fluttering.any():
        return samples
    swings = channels.bands.holding(np.split(channels.bands.values, 2)[1]).low_pass(_FUNDAMENTAL_HZ)
    lead = np.zeros(len(blocks), np.int64)
    for start, stop in zip(*runs(fluttering), strict=True):
        lead[start:stop] = broad_mv[..., start:stop].sum(axis=(1, 2)).argmax()
    swing_mv = swings.values[lead[blocks.nearest(swings.samples())], np.arange(len(swings))]
    peaks = peaks_of(swing_mv, 0, swings.count(REFRACTORY_S) - 1)
    crests = swings.sample(peaks)
    merged = np.union1d(
        crests[fluttering[blocks.nearest(crests)]], samples[~fluttering[blocks.nearest(samples)]]
    )
    return merged[np.diff(merged, prepend=-np.inf) > 0.8 * REFRACTORY_S * swings.ecg_fs_hz]


def in_flutter(channels: Channels, time_s: float) -> bool:
    blocks = _blocks(channels)
    return bool(_fluttering(blocks)[blocks.nearest(time_s * blocks.ecg_fs_hz)])


def _blocks(channels: Channels) -> Series:
    envelopes = channels.envelopes
    return envelopes.holding(envelopes.values * channels.usable).blocks(_BLOCK_S)


def _fluttering(blocks: Series) -> Bools:
    """Which blocks are in a stretch where the leads swing widely and smoothly, with no lull."""
    bands = np.split(np.ascontiguousarray(blocks.values), 2)
    sharp_mv, broad_mv = (np.linalg.norm(band, axis=0) for band in bands)
    highest, lowest = scipy.ndimage.maximum_filter1d, scipy.ndimage.minimum_filter1d
    most_mv = highest(broad_mv.max(axis=0), _WINDOW_BLOCKS)
    least_mv = lowest(broad_mv.min(axis=0), _WINDOW_BLOCKS)
    smooth = highest(sharp_mv.max(axis=0), _WINDOW_BLOCKS) < _SMOOTH * most_mv
    return highest(smooth & (least_mv > np.maximum(_UNBROKEN * most_mv, _LEAST_MV)), _WINDOW_BLOCKS)
