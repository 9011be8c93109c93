"""Lee and Park's ST point, which needs no J point."""

import numpy as np

from workstation import Beats, Ecg, Explanation, Floats, Focus, StLevels, StMethod, Waves, parameter
from workstation_plugins import papers
from workstation_plugins.st.reading import explain_reading, rate_bpm, read_at

_QRS_REACH_S = 0.08


class RateAdaptive(StMethod):
    """Reads ST 80 to 100 ms after the main peak of the QRS, sooner as the rate rises.

    The point is `R + 64 ms + max(4, (200 − HR) / 16) × t` for an upright QRS, and the same from S
    for a negative one.

    Departures: `t` is one sample in the paper, and here 4 ms at every rate. The heart rate is the
    median of eight intervals, and each level is a mean over 20 ms.
    """

    name = "rate-adaptive"
    citation = papers.LEE_PARK

    delay_s: float = parameter(
        0.064, "The part of the delay that is fixed", unit="s", low=0.02, high=0.16
    )
    step_s: float = parameter(
        0.004, "t, added for every 16 bpm under 200", unit="s", low=0.0, high=0.01
    )

    def measure(self, ecg: Ecg, beats: Beats, waves: Waves) -> StLevels:
        steps = np.maximum(4, (200 - rate_bpm(ecg, beats)) / 16)
        point_s = _main_peak_s(ecg, beats, waves) + self.delay_s + steps * self.step_s
        return read_at(ecg, beats, waves, point_s)

    def explain(self, ecg: Ecg, beats: Beats, waves: Waves, focus: Focus) -> Explanation | None:
        peak_s, st = _main_peak_s(ecg, beats, waves), self.measure(ecg, beats, waves)
        return explain_reading(ecg, beats, waves, focus, "R or S", peak_s, st)


def _main_peak_s(ecg: Ecg, beats: Beats, waves: Waves) -> Floats:
    """(leads, beats): R or S, whichever lies farther from the isoelectric level."""
    reach = ecg.samples(_QRS_REACH_S)
    offset_s = np.arange(-reach, reach + 1) / ecg.fs_hz
    iso_mv = ecg.level_uv(beats.sample, waves.iso_s) / 1000
    height_mv = np.abs(ecg.around(beats.sample, _QRS_REACH_S, _QRS_REACH_S) - iso_mv[..., None])
    # A greatly raised ST segment can stand taller than the R wave.
    peak = np.where(offset_s > waves.j_s[..., None], 0, height_mv).argmax(axis=-1)
    return np.where(np.isnan(iso_mv), np.nan, offset_s[peak])
