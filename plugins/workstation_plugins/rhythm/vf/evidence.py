"""How much the signal looks like ventricular tachycardia or fibrillation, step by step."""

import numpy as np
import scipy

from workstation import Bools, Ecg, Floats, Ints
from workstation_plugins.bands import Series
from workstation_plugins.rhythm.vf import network

RESTLESS = 0.7
"""The mean slope over its RMS: 0.9 for a sine wave, and near 0.5 for beats with rests between."""
_HIGH_HZ, _LOW_RATE_HZ = 18.0, 125.0
_SCREEN_BLOCK_S, _SCREEN_BLOCKS = 1.0, 3
_LIVE_MV_S = 0.4
_SUREST = -7.0
"""No lead's log share counts for less, so that one lead cannot overrule all the others."""


def smoothed(ecg: Ecg) -> Series:
    return Series.of(ecg).low_pass(_HIGH_HZ, _LOW_RATE_HZ)


def restlessness(signal: Series, sample: Ints) -> tuple[Floats, Bools]:
    """(leads, steps): how evenly each lead moves, and whether it moves at all."""
    blocks = signal.blocks(_SCREEN_BLOCK_S)
    slopes = np.abs(np.diff(blocks.values.swapaxes(1, 2)))
    total = slopes @ np.ones(slopes.shape[2], np.float32)
    energy = np.einsum("lbt,lbt->lb", slopes, slopes)
    evenness = total / np.sqrt(slopes.shape[2] * energy + 1e-12)
    around = [scipy.ndimage.uniform_filter1d(row, _SCREEN_BLOCKS) for row in (evenness, total)]
    evenness, mv_s = (row[:, blocks.nearest(sample)] for row in around)
    return evenness, mv_s > _LIVE_MV_S


def screened_shares(signal: Series, sample: Ints, wanted: Bools | bool = False) -> Floats:
    """(steps, 3) shares. The network runs only where wanted, or where half the leads never rest."""
    evenness, live = restlessness(signal, sample)
    suspect = 2 * (live & (evenness > RESTLESS)).sum(axis=0) >= np.maximum(live.sum(axis=0), 1)
    suspect |= wanted
    shares = np.zeros((len(sample), 3), np.float32)
    shares[:, network.OTHER] = 1
    if suspect.any():
        by_lead = lead_log_shares(signal, sample[suspect])
        shares[suspect] = pooled(by_lead, live[:, suspect])
    return shares


def lead_log_shares(signal: Series, sample: Ints) -> Floats:
    """(leads, steps, 3) at the steps that hold these samples of the recording."""
    steps = (sample / signal.ecg_fs_hz / network.STEP_S).astype(np.int64)
    # The steps and their surroundings are laid end to end, and go through the network at once.
    needed = np.unique(steps[:, None] + np.arange(-network.REACH_STEPS, network.REACH_STEPS + 1))
    within_s = np.arange(network.STEP_SAMPLES) / network.RATE_HZ
    time_s = ((needed[:, None] + 0.5) * network.STEP_S + within_s).ravel()
    return network.log_shares(signal.at(time_s * signal.ecg_fs_hz))[:, needed.searchsorted(steps)]


def pooled(log_shares: Floats, live: Bools) -> Floats:
    """(steps, 3): the geometric mean of the leads that show anything."""
    total = (np.maximum(log_shares, _SUREST) * live[..., None]).sum(axis=0)
    shares = scipy.special.softmax(total / np.maximum(live.sum(axis=0), 1)[:, None], axis=1)
    shares[~live.any(axis=0)] = np.eye(3)[network.OTHER]
    return shares
