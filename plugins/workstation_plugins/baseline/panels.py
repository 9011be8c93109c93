"""The pictures with which every baseline method explains itself."""

import numpy as np

from workstation import Curve, Ecg, Floats, Focus, Panel


def trace(name: str, ecg: Ecg, mv: Floats, focus: Focus) -> Curve:
    """The focused lead of a (leads, samples) signal."""
    return Curve(name, ecg.time_s(np.arange(ecg.sample_count)), mv[focus.lead])


def before_and_after(ecg: Ecg, wander_mv: Floats, focus: Focus, *inner: Curve) -> tuple[Panel, ...]:
    """The estimate and its `inner` signals over the ECG, then what remains."""
    estimate = trace("ECG", ecg, ecg.mv, focus), *inner, trace("Wander", ecg, wander_mv, focus)
    remainder = trace("ECG", ecg, ecg.mv - wander_mv, focus)
    return Panel("Estimated wander", estimate, "mV"), Panel("Wander removed", (remainder,), "mV")
