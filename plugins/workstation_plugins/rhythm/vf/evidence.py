"""How much the signal looks like ventricular tachycardia or fibrillation, step by step."""

import numpy as np

from workstation import Bools, Ecg, Floats, Ints
from workstation_native import Kernels
from workstation_plugins.bands import Series
from workstation_plugins.rhythm.smooth import once_a_piece, smoothed
from workstation_plugins.rhythm.vf import network
from workstation_plugins.shortcuts import held

_C = Kernels(__file__)
RESTLESS = 0.7
"""The mean slope over its RMS: 0.9 for a sine wave, and near 0.5 for beats with rests between."""
_RESTING = 0.5
_SCREEN_BLOCK_S = 1.0
_LIVE_MV_S = 0.4
_SUREST = -7.0
"""No lead's log share counts for less, so that one lead cannot overrule all the others."""
_ORDINARY = np.eye(3, dtype=np.float32)[network.OTHER]


def shares_at(ecg: Ecg, sample: Ints, wanted: Bools | None = None) -> Floats:
    """(samples, 3). The network runs only where wanted, or where half the leads never rest."""
    steps, live, is_suspect, shares = _screened(ecg)
    rows = steps_of(ecg.start + sample, ecg.fs_hz) - steps[0]
    found = shares[rows]
    if wanted is not None and (more := wanted & ~is_suspect[rows]).any():
        by_lead = lead_log_shares(smoothed(ecg).signal, steps[rows[more]])
        found[more] = pooled(by_lead, live[:, rows[more]])
    return found


def steps_of(sample: Ints, fs_hz: float) -> Ints:
    return (sample / (fs_hz * network.STEP_S)).astype(np.int64)


def steps_in(ecg: Ecg) -> Ints:
    """Counted from the recording's start."""
    first, last = steps_of(np.array([0, ecg.sample_count - 1]) + ecg.start, ecg.fs_hz)
    return np.arange(first, last + 1)


def restlessness(signal: Series, steps: Ints) -> tuple[Floats, Bools]:
    """(leads, steps): how evenly each lead moves over 3 s, and whether it moves at all."""
    size = signal.count(_SCREEN_BLOCK_S)
    lead_in, leads = signal.lead_in(size), len(signal.values)
    measures = np.empty((2, leads, -(-(len(signal) + lead_in) // size)), np.float32)
    _C.measure_steps(signal.values, -lead_in, size, measures)
    both = held(measures.reshape(2 * leads, -1), 1, 1)
    blocks = signal.by_block((both[:, :-2] + both[:, 1:-1] + both[:, 2:]) / 3, size)
    middles = blocks.nearest((steps + 0.5) * network.STEP_S * signal.ecg_fs_hz)
    means = blocks.values.take(middles, axis=1)
    return means[:leads], means[leads:] > _LIVE_MV_S


def lead_log_shares(signal: Series, steps: Ints) -> Floats:
    """(leads, steps, 3)."""
    # The steps and their surroundings are laid end to end, and go through the network at once.
    seen = _around(steps, network.REACH_STEPS)
    read = _around(seen, network.INPUT_REACH_STEPS)
    within_s = np.arange(network.STEP_SAMPLES) / network.RATE_HZ
    time_s = ((read[:, None] + 0.5) * network.STEP_S + within_s).ravel()
    inputs = network.inputs(signal.at(time_s * signal.ecg_fs_hz))
    inputs = inputs.reshape(len(inputs), len(read), -1).take(read.searchsorted(seen), axis=1)
    return network.log_shares(inputs.reshape(len(inputs), -1, 2))[:, seen.searchsorted(steps)]


def pooled(log_shares: Floats, live: Bools) -> Floats:
    """(steps, 3): the geometric mean of the leads that show anything."""
    total = (np.maximum(log_shares, _SUREST) * live[..., None]).sum(axis=0)
    count = live.sum(axis=0)[:, None]
    odds = np.exp(total / np.maximum(count, 1))
    return np.where(count > 0, odds / odds.sum(axis=1, keepdims=True), _ORDINARY)


@once_a_piece
def _screened(ecg: Ecg) -> tuple[Ints, Bools, Bools, Floats]:
    """The piece's steps, the live leads at each, whether the network was asked, the shares."""
    signal, steps = smoothed(ecg).signal, steps_in(ecg)
    evenness, live = restlessness(signal, steps)
    half = np.maximum(live.sum(axis=0), 1) / 2
    is_suspect = (live & (evenness > RESTLESS)).sum(axis=0) >= half
    # Leads that plainly rest between their beats would outvote the others anyway.
    is_suspect &= (live & (evenness < _RESTING)).sum(axis=0) < half
    shares = np.tile(_ORDINARY, (len(steps), 1))
    if is_suspect.any():
        shares[is_suspect] = pooled(lead_log_shares(signal, steps[is_suspect]), live[:, is_suspect])
    return steps, live, is_suspect, shares


def _around(steps: Ints, reach: int) -> Ints:
    """Every step within `reach` of one of these, in order."""
    first = steps.min() - reach
    is_near = np.zeros(steps.max() + reach + 1 - first, bool)
    is_near[steps[:, None] + np.arange(-reach, reach + 1) - first] = True
    return first + np.flatnonzero(is_near)
