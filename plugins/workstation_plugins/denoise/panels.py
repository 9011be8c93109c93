"""The pictures with which every denoiser explains itself."""

import numpy as np

from workstation import Curve, Ecg, Floats, Focus, Panel


def before_and_after(ecg: Ecg, clean_mv: Floats, focus: Focus) -> tuple[Panel, Panel]:
    time_s = ecg.time_s(np.arange(ecg.sample_count))
    before, after = ecg.mv[focus.lead], clean_mv[focus.lead]
    return (
        Panel("ECG", (Curve("Before", time_s, before), Curve("After", time_s, after)), "mV"),
        Panel("Removed", (Curve("Noise", time_s, 1000 * (before - after)),), "µV"),
    )
