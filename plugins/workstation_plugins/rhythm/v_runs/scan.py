"""What `v-runs` takes from the signal, once, on the beats as they were first labelled."""

import numpy as np

from workstation import Beats, Bools, Ecg, Floats, Ints
from workstation_plugins.rhythm.v_runs import triplets
from workstation_plugins.rhythm.vf import evidence, network
from workstation_plugins.running import widened
from workstation_plugins.shortcuts import mirrored

SHARES, TRIPLET, WAS_V = slice(0, 3), 3, 4
"""The columns: the network's shares, the score of a triplet (or NaN), and the next beat's label."""
_FAST_RR_S, _SUDDEN = 0.6, 1.25
_RUN_BEATS, _USUAL_BEATS = 3, 8


def scanned(ecg: Ecg, beats: Beats, sample: Ints) -> Floats:
    scan = np.full((len(sample), 5), np.nan, np.float32)
    following = beats.sample.searchsorted(sample)
    sudden = np.append(_suddenly_fast(beats), False)[following]
    scan[:, SHARES] = evidence.shares_at(ecg, sample, sudden)
    scan[:, WAS_V] = np.append(beats.label == "V", False)[following]

    if not len(rows := triplets.middles(beats)):
        return scan
    half = network.STEP_S * ecg.fs_hz / 2
    first = sample.searchsorted(beats.sample[rows] - half - 1)
    inside = np.append(sample, np.inf)[first] <= beats.sample[rows] + half + 1
    if inside.any():
        odds = sum(triplets.votes(triplets.features(ecg, beats, rows[inside])).values())
        np.fmax.at(scan[:, TRIPLET], first[inside], 0.5 + 0.5 * np.tanh(odds / 2))
    return scan


def _suddenly_fast(beats: Beats) -> Bools:
    """The beats of a few short intervals in a row, much shorter than those before."""
    rr_s = np.where(np.isnan(beats.rr_s), np.inf, beats.rr_s)
    onset = ~widened(rr_s >= _FAST_RR_S, _RUN_BEATS // 2)
    if not len(rows := onset.nonzero()[0]):
        return onset
    longest_s = rr_s.take(rows + np.arange(_RUN_BEATS)[:, None] - _RUN_BEATS // 2, mode="clip").max(
        axis=0
    )
    before_s = np.sort(rr_s[mirrored(rows[:, None] - np.arange(_USUAL_BEATS), len(rr_s))])
    onset[rows] = before_s[:, _USUAL_BEATS // 2] > _SUDDEN * longest_s
    return widened(onset, _RUN_BEATS)
