"""The voltage of each beat in each lead: a moving heart vector, projected."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from workstation.model.arrays import Floats
from workstation.synthetic.leads import spread
from workstation.synthetic.repolarisation import NORMAL_T, PLATEAU, SHAPES, T_END, VENTRICULAR_T
from workstation.synthetic.rhythm import BREATH_HZ, Rhythm
from workstation.synthetic.scenario import PostureShift, StDrift, StEpisode, smooth_step, value_at

# Vectors are in mV; X points left, Y down and Z backwards.
# Each part of the QRS lasts from one share of its width to another.
_QRS_PARTS = ((0.0, 0.32), (0.17, 0.6), (0.3, 0.76), (0.52, 1.0))
_QRS_VECTORS = np.array(
    [
        [[-0.11, -0.04, -0.14], [0.86, 0.36, -0.22], [0.66, 0.46, 0.66], [-0.22, -0.14, 0.32]],
        [[0.08, 0.3, 0.1], [0.3, 0.95, 0.6], [0.5, 1.15, 0.9], [0.3, 0.6, 0.35]],
        [[0.05, -0.1, -0.35], [-0.25, -0.6, -0.6], [-0.85, -0.9, -0.3], [-0.6, -0.35, -0.3]],
    ]
)
"""(kinds, parts, 3): a conducted beat, then the two ventricular forms."""
_T_VECTORS = np.array([[0.3, 0.15, -0.18], [-0.28, -0.5, -0.36], [0.4, 0.36, 0.22]])
_ST_VECTOR = np.array([0.0, 0.0, -0.025])
_P_PARTS = ((0.0, 0.46), (0.18, 0.66))
"""The right and the left atrium, in shares of the PR interval."""
_P_VECTORS = {
    "N": [[0.03, 0.085, -0.05], [0.065, 0.055, 0.025]],
    "S": [[0.02, -0.07, -0.05], [0.03, -0.06, 0.0]],
}
_S_WAVE_LIFT_MV = 0.5
_SLUR_MV = 0.09
_BEATS_AT_ONCE = 256

_Wave = tuple[Floats, Floats]
"""Its size as (leads, beats), and its course as (beats, times)."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Heart:
    lead_vectors: Floats
    t_scale: float
    breathing: float
    """The share by which the QRS swells with each breath."""
    episodes: Sequence[StEpisode]
    shifts: Sequence[PostureShift]
    drifts: Sequence[StDrift]

    def signal_mv(
        self, rhythm: Rhythm, sample_count: int, fs_hz: float, *, is_conducted: bool = True
    ) -> Floats:
        mv = np.zeros((len(self.lead_vectors), sample_count), np.float32)
        for first in range(0, len(rhythm), _BEATS_AT_ONCE):
            beats = rhythm[first : first + _BEATS_AT_ONCE]
            from_s = (beats.onset_s - beats.pr_s - np.nan_to_num(beats.pr_delay_s)).min()
            to_s = (beats.j_s + T_END * beats.j_to_t_peak_s).max()
            steps = np.arange(int(from_s * fs_hz) - 1, int(to_s * fs_hz) + 2)
            sample = np.rint(beats.time_s * fs_hz).astype(np.int64)[:, None] + steps
            offset_s = sample / fs_hz - beats.time_s[:, None]
            beats_mv = self.beats_mv(beats, offset_s, is_conducted=is_conducted)
            inside = (sample >= 0) & (sample < sample_count)
            for lead_mv, values in zip(mv, beats_mv.astype(np.float32), strict=True):
                np.add.at(lead_mv, sample[inside], values[inside])
        return mv

    def beats_mv(self, beats: Rhythm, offset_s: Floats, *, is_conducted: bool = True) -> Floats:
        """(leads, beats, times): each beat on its own, at (beats, times) offsets from R."""
        waves = list(self._p_waves(beats, offset_s))
        if is_conducted:
            waves += self._ventricular_waves(beats, offset_s)
        sizes, courses = zip(*waves, strict=True)
        return (np.stack(sizes).T @ np.stack(courses, axis=1)).swapaxes(0, 1)

    def _p_waves(self, beats: Rhythm, offset_s: Floats) -> Iterator[_Wave]:
        pr_end_s = beats.onset_s - np.nan_to_num(beats.pr_delay_s)
        share = 1 + (offset_s - pr_end_s[:, None]) / beats.pr_s[:, None]
        has_p = ~np.isnan(beats.pr_delay_s)
        for part, bounds in enumerate(_P_PARTS):
            vectors = sum(np.outer(v[part], beats.label == name) for name, v in _P_VECTORS.items())
            yield self.lead_vectors @ vectors * has_p, _bump(share, *bounds)

    def _ventricular_waves(self, beats: Rhythm, offset_s: Floats) -> Iterator[_Wave]:
        conducted = beats.label != "V"
        kind = np.where(conducted, 0, 1 + beats.form)
        share = (offset_s - beats.onset_s[:, None]) / beats.qrs_s[:, None]
        qrs_mv = self.lead_vectors @ self._turned(_QRS_VECTORS[kind], beats.time_s)
        qrs = [_bump(share, *bounds) for bounds in _QRS_PARTS]
        yield from zip(qrs_mv, qrs, strict=True)

        def phase_at(offset_s: Floats) -> Floats:
            return (offset_s - beats.j_s[:, None]) / beats.j_to_t_peak_s[:, None]

        # The ST level builds up under the second half of the QRS.
        phase, begun = phase_at(offset_s), smooth_step((share - 0.4) / 0.45)
        t_mv = self.t_scale * self.lead_vectors @ _T_VECTORS[kind].T
        st_mv = np.outer(self.lead_vectors @ _ST_VECTOR, conducted)
        yield t_mv, begun * np.where(conducted[:, None], NORMAL_T(phase), VENTRICULAR_T(phase))
        yield st_mv + self._level_changes_mv(beats.time_s), begun * PLATEAU(phase)

        for episode in self.episodes:
            strength = episode.strength(beats.time_s) * conducted
            if not strength.any():
                continue
            # The last column is where the episode has its size.
            at_s = beats.st_point_s if episode.after_j_s is None else beats.j_s + episode.after_j_s
            phase = phase_at(np.hstack([np.broadcast_to(offset_s, share.shape), at_s[:, None]]))
            lead, shape = episode.lead, SHAPES[episode.shape]
            size = np.outer(spread(self.lead_vectors, lead), strength)
            normal = t_mv[lead, :, None] * NORMAL_T(phase) + st_mv[lead, :, None] * PLATEAU(phase)
            change, level = shape.relief_mv(phase) - normal, shape.level(phase)
            change += level * (episode.peak_uv / 1000 - change[:, -1:]) / level[:, -1:]
            yield size, begun * change[:, :-1]
            if not shape.has_s_wave:
                yield size * np.clip(_SLUR_MV - qrs_mv[-1, lead], 0, _S_WAVE_LIFT_MV), qrs[-1]

    def _turned(self, vectors: Floats, time_s: Floats) -> Floats:
        """(beats, parts, 3) QRS vectors as (parts, 3, beats), after posture and breathing."""
        breath = self.breathing * np.sin(2 * np.pi * BREATH_HZ * time_s)
        turn = breath + sum(np.radians(s.turn_deg) * s.strength(time_s) for s in self.shifts)
        x, y, z = vectors.T
        cos, sin = np.cos(turn), np.sin(turn)
        return (1 + breath) * np.stack([x * cos - y * sin, x * sin + y * cos, z], axis=1)

    def _level_changes_mv(self, time_s: Floats) -> Floats:
        changes = [(s.lead, s.step_uv * s.strength(time_s)) for s in self.shifts]
        changes += [(drift.lead, value_at(drift.level_uv, time_s)) for drift in self.drifts]
        total_uv = np.zeros((len(self.lead_vectors), len(time_s)))
        for lead, change_uv in changes:
            total_uv += np.outer(spread(self.lead_vectors, lead), change_uv)
        return total_uv / 1000


def _bump(share: Floats, start: float, end: float) -> Floats:
    """A wave of height one that is exactly zero outside its bounds, so that they are known."""
    x = np.clip((share - start) / (end - start), 0, 1)
    parabola = 4 * x * (1 - x)
    return parabola * (0.25 + 0.75 * parabola)
