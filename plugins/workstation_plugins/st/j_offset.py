"""The ST level at a fixed time after the J point."""

import numpy as np

from workstation import Beats, Ecg, StLevels, StMethod, Waves


class JOffset(StMethod):
    """Reads ST against the PR level at J + 80 ms, or at J + 60 ms above 120 bpm."""

    name = "j-offset"

    def measure(self, ecg: Ecg, beats: Beats, waves: Waves) -> StLevels:
        point_s = waves.j_s + np.where(beats.rr_s < 0.5, 0.06, 0.08)
        level_uv = ecg.level_uv(beats.sample, point_s) - ecg.level_uv(beats.sample, waves.iso_s)
        return StLevels(level_uv, point_s)
