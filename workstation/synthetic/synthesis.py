"""A synthetic recording, and the truth about it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from workstation.model.arrays import Floats, runs
from workstation.model.beats import Beats, StLevels, Waves
from workstation.model.ecg import Ecg
from workstation.model.episodes import AxisShift, Episode
from workstation.synthetic.fibrillation import add_fibrillation
from workstation.synthetic.heart import Heart
from workstation.synthetic.leads import lead_vectors, noise_mixing, spread
from workstation.synthetic.noise import Noise
from workstation.synthetic.repolarisation import SHAPES
from workstation.synthetic.rhythm import Rhythm, make_rhythm
from workstation.synthetic.scenario import (
    Arrhythmia,
    Artefact,
    Course,
    Ectopic,
    Pause,
    PostureShift,
    StDrift,
    StEpisode,
)

_BOUND_UV = 50.0
_EPISODE_UV = 100.0
_ISO_BEFORE_ONSET_S = 0.02


@dataclass(frozen=True, kw_only=True, eq=False)
class Synthetic:
    mv: Floats
    """(leads, samples), float32."""
    clean_mv: Floats
    """The same without wander, noise, hum or artefacts. Its isoelectric level is zero."""
    fs_hz: float
    lead_names: tuple[str, ...]
    artefacts: tuple[Artefact, ...]
    arrhythmias: tuple[Arrhythmia, ...]
    _heart: Heart = field(repr=False)
    _rhythm: Rhythm = field(repr=False)

    @property
    def ecg(self) -> Ecg:
        return replace(Ecg.from_array(self.mv, self.fs_hz), lead_names=self.lead_names)

    @property
    def clean_ecg(self) -> Ecg:
        return replace(self.ecg, mv=self.clean_mv)

    @cached_property
    def beats(self) -> Beats:
        """Marked at the R peak. Conducted beats are group 0, and the V forms 1 and 2."""
        rhythm = self._rhythm
        sample = np.rint(rhythm.time_s * self.fs_hz).astype(np.int64)
        group = np.where(rhythm.label == "V", 1 + rhythm.form, 0)
        return Beats(sample, rhythm.label, group, np.diff(sample, prepend=np.nan) / self.fs_hz)

    @property
    def beat_times_s(self) -> Floats:
        return self.beats.sample / self.fs_hz

    @cached_property
    def waves(self) -> Waves:
        rhythm = self._rhythm
        return Waves(
            iso_s=self._from_mark(rhythm.onset_s - _ISO_BEFORE_ONSET_S),
            onset_s=self._from_mark(rhythm.onset_s),
            j_s=self._from_mark(rhythm.j_s),
            t_peak_s=self._from_mark(rhythm.j_s + rhythm.j_to_t_peak_s),
        )

    @cached_property
    def st(self) -> StLevels:
        """At J + 80 ms, or J + 60 ms above 120 bpm. A normal beat's level is not zero."""
        point_s = self._rhythm.st_point_s
        return StLevels(self.st_uv_at(point_s - self._rhythm.j_s), self._from_mark(point_s))

    def st_uv_at(self, after_j_s: float | Floats) -> Floats:
        """(leads, beats): the true level at any time after the J point."""
        offset_s = (self._rhythm.j_s + after_j_s)[:, None]
        return 1000 * self._heart.beats_mv(self._rhythm, offset_s)[..., 0]

    @cached_property
    def episodes(self) -> tuple[Episode, ...]:
        """Those asked for, and what other leads see of them from 100 µV. Bounds are at 50 µV."""
        return tuple(sorted(self._episodes(), key=lambda episode: episode.start_s))

    @property
    def shifts(self) -> tuple[AxisShift, ...]:
        """Those asked for, and what other leads see of them from 100 µV."""
        return tuple(
            AxisShift(lead=lead, time_s=shift.time_s, step_uv=float(share * shift.step_uv))
            for shift in self._heart.shifts
            for lead, share in enumerate(spread(self._heart.lead_vectors, shift.lead))
            if lead == shift.lead or abs(share * shift.step_uv) >= _EPISODE_UV
        )

    def _from_mark(self, from_r_s: Floats) -> Floats:
        """Times from the true R peak, as times from the beat's mark on the nearest sample."""
        from_mark_s = from_r_s + self._rhythm.time_s - self.beat_times_s
        return np.tile(from_mark_s, (len(self.mv), 1))

    def _episodes(self) -> Iterator[Episode]:
        asked = self._heart.episodes
        if not asked:
            return
        time_s = np.arange(0, self.mv.shape[1] / self.fs_hz, 0.5)
        sizes_uv = np.array([e.peak_uv * spread(self._heart.lead_vectors, e.lead) for e in asked])
        strengths = np.array([episode.strength(time_s) for episode in asked])
        for lead, deviation_uv in enumerate(sizes_uv.T @ strengths):
            for start, stop in zip(*runs(np.abs(deviation_uv) >= _BOUND_UV), strict=True):
                size_uv = np.abs(deviation_uv[start:stop])
                highest = start + np.flatnonzero(size_uv == size_uv.max())
                peak = highest[len(highest) // 2]
                cause = asked[int(np.argmax(np.abs(sizes_uv[:, lead] * strengths[:, peak])))]
                if cause.lead == lead or size_uv.max() >= _EPISODE_UV:
                    yield Episode(
                        lead=lead,
                        start_s=float(time_s[start]),
                        peak_s=float(time_s[peak]),
                        end_s=float(time_s[stop - 1]),
                        peak_uv=float(deviation_uv[peak]),
                        shape=cause.shape if deviation_uv[peak] * cause.peak_uv > 0 else "",
                    )


def synthesise(
    duration_s: float,
    *,
    fs_hz: float = 250.0,
    leads: Sequence[str] = ("II", "V5"),
    seed: int = 0,
    rate_bpm: Course = 70.0,
    variability: float = 0.03,
    qrs_s: float = 0.092,
    t_scale: float = 1.0,
    ectopics: Sequence[Ectopic] = (),
    pauses: Sequence[Pause] = (),
    arrhythmias: Sequence[Arrhythmia] = (),
    episodes: Sequence[StEpisode] = (),
    shifts: Sequence[PostureShift] = (),
    drifts: Sequence[StDrift] = (),
    wander_mv: Course = 0.0,
    muscle_uv: Course = 0.0,
    mains_uv: Course = 0.0,
    mains_hz: float = 50.0,
    artefacts: Sequence[Artefact] = (),
) -> Synthetic:
    """Make a recording: noiseless sinus rhythm unless asked for more. One seed, one result.

    A `Course` is a constant or (time_s, value) points. `variability` is the share by which the
    interval and the QRS height swing at rest; with 0, all beats are alike. `muscle_uv` is an RMS,
    and `wander_mv` and `mains_uv` are peaks. Adding noise leaves the beats as they were.
    """
    if unknown := {episode.shape for episode in episodes} - set(SHAPES):
        raise ValueError(f"the shapes are {', '.join(SHAPES)}, not {', '.join(unknown)}")
    random = np.random.default_rng([seed, 0])
    events: list[Ectopic | Pause] = [*ectopics, *pauses]
    rhythm, dropped = make_rhythm(
        duration_s, rate_bpm, variability, qrs_s, events, arrhythmias, random
    )
    heart = Heart(
        lead_vectors=lead_vectors(leads),
        t_scale=t_scale,
        breathing=variability,
        episodes=tuple(episodes),
        shifts=tuple(shifts),
        drifts=tuple(drifts),
    )
    time_s = np.arange(round(duration_s * fs_hz)) / fs_hz
    clean_mv = heart.signal_mv(rhythm, len(time_s), fs_hz)
    if len(dropped):
        clean_mv += heart.signal_mv(dropped, len(time_s), fs_hz, is_conducted=False)
    add_fibrillation(clean_mv, time_s, heart.lead_vectors, arrhythmias, random)
    mv = clean_mv.copy()
    noise = Noise(mixing=noise_mixing(leads), time_s=time_s, fs_hz=fs_hz, seed=seed)
    if wander_mv:
        mv += noise.wander_mv(wander_mv)
    if muscle_uv:
        mv += noise.muscle_mv(muscle_uv)
    if mains_uv:
        mv += noise.mains_mv(mains_uv, mains_hz)
    noise.add_artefacts(mv, artefacts)
    return Synthetic(
        mv=mv,
        clean_mv=clean_mv,
        fs_hz=fs_hz,
        lead_names=tuple(leads),
        artefacts=tuple(artefacts),
        arrhythmias=tuple(arrhythmias),
        _heart=heart,
        _rhythm=rhythm,
    )
