"""The ST level at a fixed time after the J point."""

import numpy as np

from workstation import Beats, Ecg, Explanation, Focus, StLevels, StMethod, Waves, parameter
from workstation_plugins import papers
from workstation_plugins.st.reading import explain_reading, rate_bpm, read_at


class JOffset(StMethod):
    """Reads ST against the PR level at J + 80 ms, or at J + 60 ms above 120 bpm.

    Departures: the rate is the median of eight intervals, and each level is a mean over 20 ms.
    """

    name = "j-offset"
    citation = papers.JEONG_YU

    offset_s: float = parameter(0.08, "Time from J to the ST point", unit="s", low=0.0, high=0.12)
    fast_offset_s: float = parameter(0.06, "The same at a fast rate", unit="s", low=0.0, high=0.12)
    fast_bpm: float = parameter(120.0, "A rate above this is fast", unit="bpm", low=60, high=250)

    def measure(self, ecg: Ecg, beats: Beats, waves: Waves) -> StLevels:
        fast = rate_bpm(ecg, beats) > self.fast_bpm
        point_s = waves.j_s + np.where(fast, self.fast_offset_s, self.offset_s)
        return read_at(ecg, beats, waves, point_s)

    def explain(self, ecg: Ecg, beats: Beats, waves: Waves, focus: Focus) -> Explanation | None:
        st = self.measure(ecg, beats, waves)
        return explain_reading(ecg, beats, waves, focus, "J", waves.j_s, st)
