"""What was weighed in a stretch without beats, for "Why?"."""

import numpy as np

from workstation import Curve, Focus, Panel, Rhythm
from workstation_plugins.rhythm.pauses.silence import BEAT_LIKE, BEFORE_S, INTO_S, Silence
from workstation_plugins.rhythm.vf.panels import ecg_panel


def silence_panels(rhythm: Rhythm, focus: Focus, start_s: float) -> tuple[Panel, ...]:
    shown = ecg_panel(rhythm.ecg(focus.time_s - INTO_S, focus.time_s + INTO_S), focus.lead)
    ecg = rhythm.ecg(start_s - BEFORE_S, start_s + INTO_S)
    beat = rhythm.beats.sample[rhythm.rows(start_s - BEFORE_S, start_s)] - ecg.start
    beat = beat[beat >= 0]
    if not len(beat) or ecg.sample_count - beat[-1] < ecg.fs_hz:
        return (shown,)
    steepness = Silence.of(ecg, beat, int(beat[-1]), ecg.sample_count).steepness
    time_s = steepness.times_s()
    curves = [
        Curve(name, time_s, row) for name, row in zip(ecg.lead_names, steepness.values, strict=True)
    ]
    limit = Curve("As steep as a beat", time_s, np.full(len(time_s), BEAT_LIKE), "dashed")
    return shown, Panel("Slope, over that of the lead's QRS", (*curves, limit))
