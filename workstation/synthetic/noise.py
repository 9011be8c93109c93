"""What the electrodes add to the heart's signal."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy

from workstation.model.arrays import Floats
from workstation.synthetic.rhythm import BREATH_HZ
from workstation.synthetic.scenario import Artefact, Course, smooth_step, value_at

_WANDER_WAVES = ((0.04, 0.35), (0.13, 0.3), (BREATH_HZ, 0.45))
"""The frequency in Hz and the share of each."""
_WANDER_GRID_HZ = 25
_MUSCLE_HZ = (15.0, 150.0)
_MOTION_HZ = (0.7, 7.0)


@dataclass(frozen=True, kw_only=True, eq=False)
class Noise:
    """Each source has its own stream of random numbers, so that one does not alter another."""

    mixing: Floats
    time_s: Floats
    fs_hz: float
    seed: int

    def wander_mv(self, peak_mv: Course) -> Floats:
        random = np.random.default_rng([self.seed, 1])
        grid_s = np.arange(len(self.time_s) / self.fs_hz * _WANDER_GRID_HZ + 2) / _WANDER_GRID_HZ
        knots_s = np.arange(0, grid_s[-1] + 20, 10)
        sources = np.zeros((self.mixing.shape[1], len(grid_s)))
        for source in sources:
            for frequency_hz, share in _WANDER_WAVES:
                slips = np.cumsum(random.normal(0, 0.8, len(knots_s))) + random.uniform(0, 7)
                slip = np.interp(grid_s, knots_s, slips)
                source += share * np.sin(2 * np.pi * frequency_hz * grid_s + slip)
        coarse = self.mixing @ sources * value_at(peak_mv, grid_s)
        return np.array([np.interp(self.time_s, grid_s, lead) for lead in coarse], np.float32)

    def muscle_mv(self, rms_uv: Course) -> Floats:
        random = np.random.default_rng([self.seed, 2])
        noise = self._band(_MUSCLE_HZ, len(self.time_s), random)
        return noise * value_at(rms_uv, self.time_s) / 1000

    def mains_mv(self, peak_uv: Course, mains_hz: float) -> Floats:
        random = np.random.default_rng([self.seed, 3])
        phases = random.uniform(0, 2 * np.pi, (self.mixing.shape[1], 1))
        hum = self.mixing @ np.sin(2 * np.pi * mains_hz * self.time_s + phases)
        return hum * value_at(peak_uv, self.time_s) / 1000

    def add_artefacts(self, mv: Floats, artefacts: Sequence[Artefact]) -> None:
        random = np.random.default_rng([self.seed, 4])
        for artefact in artefacts:
            span = slice(*np.searchsorted(self.time_s, [artefact.start_s, artefact.end_s]))
            time_s = self.time_s[span]
            burst = self._band(_MOTION_HZ, len(time_s), random)
            burst += 0.3 * self._band(_MUSCLE_HZ, len(time_s), random)
            burst *= smooth_step(np.minimum(time_s - artefact.start_s, artefact.end_s - time_s) * 2)
            leads = slice(None) if artefact.lead is None else artefact.lead
            mv[leads, span] += artefact.rms_mv * burst[leads]

    def _band(
        self, band_hz: tuple[float, float], count: int, random: np.random.Generator
    ) -> Floats:
        """(leads, count) noise with an RMS of one."""
        edges_hz = np.minimum(band_hz, 0.45 * self.fs_hz)
        sections = scipy.signal.butter(2, edges_hz, "bandpass", fs=self.fs_hz, output="sos")
        white = random.standard_normal((self.mixing.shape[1], count + round(self.fs_hz)))
        sources = scipy.signal.sosfilt(sections, white)
        return self.mixing @ (sources / sources.std(axis=1, keepdims=True))[:, :count]
