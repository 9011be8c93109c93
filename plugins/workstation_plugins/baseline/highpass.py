"""The standard filter that Lee and Park compare theirs with."""

import numpy as np
import scipy

from workstation import BaselineMethod, Beats, Ecg, Explanation, Floats, Focus, parameter
from workstation_plugins import papers
from workstation_plugins.baseline.panels import before_and_after

_SETTLED_TIME_CONSTANTS = 14


class Highpass(BaselineMethod):
    """A Butterworth high-pass filter. It distorts the ST segment unless it is zero-phase.

    Departures: the paper names no design. First order at 0.8 Hz reproduces its Table 2.
    `zero_phase` is an addition.
    """

    name = "highpass"
    citation = papers.LEE_PARK

    cutoff_hz: float = parameter(0.8, "Slower changes are removed", unit="Hz", low=0.05, high=2.0)
    order: int = parameter(1, "Steepness of the filter", low=1, high=4)
    zero_phase: bool = parameter(False, "Filter forwards, then backwards")

    @property
    def margin_s(self) -> float:
        slowest_decay_hz = 2 * np.pi * self.cutoff_hz * np.sin(np.pi / (2 * self.order))
        return float(_SETTLED_TIME_CONSTANTS / slowest_decay_hz)

    def estimate(self, ecg: Ecg, beats: Beats) -> Floats:
        sos = scipy.signal.butter(self.order, self.cutoff_hz, "high", fs=ecg.fs_hz, output="sos")
        if self.zero_phase:
            mirrored = min(ecg.samples(self.margin_s), ecg.sample_count - 1)
            kept = scipy.signal.sosfiltfilt(sos, ecg.mv, padtype="even", padlen=mirrored)
        else:
            kept = scipy.signal.sosfilt(sos, ecg.mv - ecg.mv[:, :1])
        return (ecg.mv - kept).astype(np.float32)

    def explain(self, ecg: Ecg, beats: Beats, focus: Focus) -> Explanation:
        effect = (
            "The filter runs both ways, so it tilts PR and ST alike."
            if self.zero_phase
            else "The filter runs forwards only, so each QRS leaves a tail in its ST segment."
        )
        return Explanation(
            f"Everything slower than {self.cutoff_hz:g} Hz counts as wander. {effect}",
            before_and_after(ecg, self.estimate(ecg, beats), focus),
        )
