"""Runs of supraventricular tachycardia that outlast what the network sees at once."""

from statistics import median

import numpy as np

from workstation import Bools, Floats, Texts, runs
from workstation_plugins.labels.timing import smoothed

_SLOWEST_RR_S = 0.55
_FEWEST_BEATS, _EDGE_BEATS = 12, 6
_SUDDEN = 1.25
_REGULAR = 0.04
_SURE = 0.5


def in_tachycardia(rr_s: Floats, label: Texts, s_chance: Floats) -> Bools:
    """Fast and regular stretches that begin at a stroke, with beats that the network calls S.

    Sinus tachycardia builds up over many beats, and atrial fibrillation is not regular.
    """
    inside = np.zeros(len(rr_s), bool)
    steady_s = smoothed(rr_s, 5)
    starts, stops = runs(steady_s < _SLOWEST_RR_S)
    long = (stops - starts >= _FEWEST_BEATS) & (starts >= _EDGE_BEATS)
    for start, stop in zip(starts[long].tolist(), stops[long].tolist(), strict=True):
        onset = slice(start, start + _EDGE_BEATS)
        first_s = median(rr_s[onset])
        before_s = median(rr_s[start - _EDGE_BEATS : start])
        if before_s < _SUDDEN * first_s or s_chance[onset].mean() < _SURE:
            continue
        # It is over once the rate has drifted away, though the sinus rhythm may stay fast.
        slowed = np.append(steady_s[onset.stop : stop] > _SUDDEN * first_s, True)
        run_s = rr_s[start : onset.stop + np.argmax(slowed)]
        if len(run_s) >= _FEWEST_BEATS and np.median(np.abs(np.diff(np.log(run_s)))) < _REGULAR:
            inside[start : start + len(run_s)] = True
    return inside & (label == "N")
