"""Ventricular rhythms so fast and wide that the beats run together, and their envelope is level."""

import numpy as np

from workstation import Bools, Floats, runs
from workstation_plugins.bands import Series
from workstation_plugins.qrs.multilead.channels import Channels
from workstation_plugins.qrs.multilead.peaks import peaks_of
from workstation_plugins.qrs.multilead.rhythm import REFRACTORY_S
from workstation_plugins.running import running_maximum, widened

_BLOCK_S = 0.25
_REACH_BLOCKS = 2
_UNBROKEN, _UNBROKEN_IN_DIP = 0.45, 0.25
_LONGEST_DIP_S, _GAP_S = 3.0, 0.7
_SMOOTH = 0.3
_LEAST_MV = 0.04
_FUNDAMENTAL_HZ = 4.0


def with_flutter(channels: Channels, samples: Floats) -> Floats:
    """The beats, but in flutter one for each swing of the largest lead.

    In a dip the swings only fill gaps, since a slower wide beat can swing twice.
    """
    blocks = _fluttering(channels)
    fluttering, with_dips = blocks.values.astype(bool)
    if not fluttering.any():
        return samples
    crests = _crests(channels, blocks, with_dips)
    gaps_s = np.diff(samples, prepend=-np.inf, append=np.inf) / blocks.ecg_fs_hz
    is_in_gap, block = gaps_s[samples.searchsorted(crests)] > _GAP_S, blocks.nearest(crests)
    merged = np.union1d(
        crests[fluttering[block] | (with_dips[block] & is_in_gap)],
        samples[~fluttering[blocks.nearest(samples)]],
    )
    return merged[np.diff(merged, prepend=-np.inf) > 0.8 * REFRACTORY_S * blocks.ecg_fs_hz]


def in_flutter(channels: Channels, time_s: float) -> bool:
    blocks = _fluttering(channels)
    return bool(blocks.values[0, blocks.nearest(time_s * blocks.ecg_fs_hz)])


def _crests(channels: Channels, blocks: Series, swinging: Bools) -> Floats:
    """The sample of each crest, in the lead that is largest in each stretch of `swinging`."""
    broad_mv = channels.envelopes.holding(_readable_mv(channels)[1]).blocks(_BLOCK_S).values
    lead = np.zeros(len(blocks), np.int64)
    for start, stop in zip(*runs(swinging), strict=True):
        lead[start:stop] = broad_mv[..., start:stop].sum(axis=(1, 2)).argmax()
    broad = channels.bands.holding(channels.bands.values[channels.lead_count :])
    swings = broad.low_pass(_FUNDAMENTAL_HZ)
    swing_mv = swings.values[lead[blocks.nearest(swings.samples())], np.arange(len(swings))]
    return swings.sample(peaks_of(swing_mv, 0, swings.count(REFRACTORY_S) - 1))


def _readable_mv(channels: Channels) -> Floats:
    """(2, leads, columns): the sharp and the broad envelopes, and zero where unreadable."""
    mv = channels.envelopes.values.reshape(2, channels.lead_count, -1)
    return mv if channels.usable.all() else mv * channels.usable


def _fluttering(channels: Channels) -> Series:
    """The blocks where the leads swing widely and smoothly with no lull, and those with the dips.

    A rhythm that twists about its axis has such dips.
    """
    mv = _readable_mv(channels)
    power = channels.envelopes.holding(np.einsum("blt,blt->bt", mv, mv))
    blocks = power.block_maxima(_BLOCK_S)
    sharp_mv, most_mv = np.sqrt(running_maximum(blocks.values, _REACH_BLOCKS))
    troughs = power.holding(-power.values[1:]).block_maxima(_BLOCK_S)
    least_mv = np.sqrt(-running_maximum(troughs.values, _REACH_BLOCKS))
    is_smooth = (sharp_mv < _SMOOTH * most_mv) & (least_mv > _LEAST_MV)
    is_sure = is_smooth & (least_mv > _UNBROKEN * most_mv)
    is_near = widened(is_sure, blocks.count(_LONGEST_DIP_S))
    goes_on = is_smooth & is_near & (least_mv > _UNBROKEN_IN_DIP * most_mv)
    return blocks.holding(widened(np.vstack([is_sure, goes_on]), _REACH_BLOCKS).astype(np.float32))
