"""Stretches of real leads for `training.vf`, changed in rate, size, polarity and noise."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
import scipy
import wfdb

from benchmarks.data import data_folder, patients
from benchmarks.ventricular_truth import ALARM_S, alarms, rhythm_spans
from workstation import Ecg, Floats, Ints, runs
from workstation_plugins.bands import Series
from workstation_plugins.rhythm.smooth import low_passed
from workstation_plugins.rhythm.vf import evidence, network

# A step's truth is the set of classes that it may be, as bits.
OTHER, VT, VF = (1 << n for n in (network.OTHER, network.TACHYCARDIA, network.FIBRILLATION))
ANY = OTHER | VT | VF
SOMEWHERE = 1 << 3
"""Within a true alarm: at least one of the steps so marked is ventricular."""

DATABASES = ("vfdb", "cudb", "mitdb", "svdb", "nsrdb", "stdb", "ltst", "cinc2015", "cinc2017")
STEPS = 22
_LONGEST_S = 7200
_SLOWEST_RR_S = 0.6
_PLENTY_STEPS = 200
_OFFSETS_S = np.arange(STEPS * network.STEP_SAMPLES) / network.RATE_HZ - STEPS * network.STEP_S / 2


@dataclass(frozen=True, eq=False)
class Patient:
    header: Path
    signal: Series
    truth: Ints
    restless: Ints
    """The steps without a ventricular rhythm that the screen lets through all the same."""

    @property
    def is_malignant(self) -> bool:
        """Such records give the ventricular examples, so their other rhythms must weigh too."""
        return self.header.parent.name in ("vfdb", "cudb")


_KINDS: list[tuple[float, Callable[[Patient], Ints]]] = [
    (0.22, lambda patient: np.flatnonzero(patient.truth == VF)),
    (0.14, lambda patient: np.flatnonzero(patient.truth == VT)),
    (0.06, lambda patient: np.flatnonzero(patient.truth & SOMEWHERE)),
    (0.33, lambda patient: patient.restless),
    (0.12, lambda patient: patient.restless if patient.is_malignant else patient.restless[:0]),
    (0.13, lambda patient: np.flatnonzero(patient.truth == OTHER)),
]
"""Each kind of stretch: its share of the examples, and where a patient has it."""


def development_patients() -> Iterator[Patient]:
    verdicts = alarms()
    for database in DATABASES:
        for header in patients(database, locked=False)[:: 3 if database == "cinc2017" else 1]:
            signal = _read(header)
            middle_s = np.arange(network.STEP_S / 2, signal.times_s()[-1], network.STEP_S)
            truth = _truth(header, middle_s, verdicts.get(header.stem))
            evenness, live = evidence.restlessness(signal, np.arange(len(middle_s)))
            restless = (live & (evenness > evidence.RESTLESS)).any(axis=0) & (truth & OTHER > 0)
            yield Patient(header, signal, truth, np.flatnonzero(restless & (truth & VF == 0)))


@cache
def electrode_noise() -> Series:
    """At unit size. nstdb is record 118 with this noise added, in bursts of two minutes."""
    noisy, clean = (_read(data_folder() / name) for name in ("nstdb/118e06.hea", "mitdb/118.hea"))
    bursts = (noisy.times_s() > 300) & ((noisy.times_s() - 300) % 240 < 120)
    noise = (noisy.values - clean.values)[:, bursts]
    return noisy.holding((noise - noise.mean(axis=1, keepdims=True)) / noise.std(axis=1).mean())


def _read(header: Path) -> Series:
    name = str(header.with_suffix(""))
    described = wfdb.rdheader(name)
    record = wfdb.rdrecord(name, sampto=min(described.sig_len - 1, int(_LONGEST_S * described.fs)))
    mv = record.p_signal.T
    for lead in mv:
        known = np.flatnonzero(np.isfinite(lead))
        lead[:] = np.interp(np.arange(len(lead)), known, lead[known]) if len(known) else 0
    return low_passed(Ecg.from_array(mv, record.fs))


def _truth(header: Path, middle_s: Floats, alarm: tuple[str, bool] | None) -> Ints:
    # cudb leaves tachycardia unmarked.
    truth = np.full(len(middle_s), OTHER | VT if header.parent.name == "cudb" else OTHER)

    def mark(start_s: float, end_s: float, classes: int) -> None:
        truth[(middle_s > start_s - network.STEP_S) & (middle_s < end_s + network.STEP_S)] |= (
            classes
        )
        truth[(middle_s >= start_s) & (middle_s <= end_s)] = classes

    if header.parent.name in ("mitdb", "svdb"):
        notes = wfdb.rdann(str(header.with_suffix("")), "atr")
        symbol = np.array(notes.symbol)
        beat = np.isin(symbol, list("NLRBejAaJSnVrEFQ/f?"))
        time_s = notes.sample[beat] / notes.fs
        for first, stop in zip(*runs(symbol[beat] == "V"), strict=True):
            if stop - first >= 3:
                fast = np.diff(time_s[first:stop]).mean() < _SLOWEST_RR_S
                mark(time_s[first] - 0.1, time_s[stop - 1] + 0.2, VT if fast else VT | OTHER)
    for span in rhythm_spans(header):
        if classes := {"vf": VF, "vt": VT}.get(span.kind):
            mark(span.start_s, span.end_s, classes)
    if alarm and alarm[1] and alarm[0].startswith("ventricular"):
        truth[:] = ANY
        truth[(middle_s > ALARM_S[0]) & (middle_s < ALARM_S[1])] |= SOMEWHERE
    return truth


class Examples:
    """Draws a kind of stretch first and then a patient, so that long records do not dominate."""

    def __init__(self, cohort: list[Patient], rng: np.random.Generator) -> None:
        self.rng = rng
        self.places: list[tuple[Patient, Ints]] = []
        chances = []
        for share, steps_of in _KINDS:
            found = [(patient, steps) for patient in cohort if len(steps := steps_of(patient))]
            weights = np.sqrt([min(len(steps), _PLENTY_STEPS) for _, steps in found])
            self.places += found
            chances.append(share * weights / weights.sum())
        self.chances = np.concatenate(chances) / sum(share for share, _ in _KINDS)
        self.noise = electrode_noise()

    def batch(self, count: int) -> tuple[Floats, Ints]:
        """(count, samples) signals and their (count, STEPS) truth."""
        chosen = self.rng.choice(len(self.places), count, p=self.chances)
        mv, truth = zip(*(self._example(*self.places[n]) for n in chosen), strict=True)
        return np.array(mv, np.float32), np.array(truth)

    def _example(self, patient: Patient, steps: Ints) -> tuple[Floats, Ints]:
        rng, step = self.rng, steps[self.rng.integers(len(steps))]
        middle_s = (step + rng.uniform(-3, 4)) * network.STEP_S
        if alarm := patient.truth[step] & SOMEWHERE:
            middle_s = np.mean(ALARM_S) + rng.uniform(0, 1)
        # Rate is part of what tells flutter from tachycardia, so theirs changes little.
        speed = rng.uniform(0.8, 1.35) if patient.truth[step] == OTHER else rng.uniform(0.9, 1.12)
        time_s = middle_s + _OFFSETS_S * speed
        truth = patient.truth.take((time_s / network.STEP_S).astype(int), mode="clip")
        leads = patient.signal.at(time_s * patient.signal.ecg_fs_hz)
        mix = np.eye(len(leads))[rng.integers(len(leads))]
        if rng.random() < 0.3:
            mix = mix + rng.normal(0, 0.4, len(leads))
        mv = mix @ leads * rng.choice([-1, 1]) * np.exp(rng.normal(0, 0.4))
        if rng.random() < 0.3:
            mv = scipy.ndimage.gaussian_filter1d(mv, rng.uniform(0.3, 1.0))
        ordinary = not alarm and (truth & OTHER > 0).all()
        return self._disturbed(mv, 4.0 if ordinary else 0.5), truth[:: network.STEP_SAMPLES]

    def _disturbed(self, mv: Floats, loudest: float) -> Floats:
        """With electrode noise of up to `loudest` times its size, muscle noise or pacing spikes."""
        rng, size_mv = self.rng, np.std(mv - scipy.ndimage.uniform_filter1d(mv, network.RATE_HZ))
        if rng.random() < 0.3:
            at_s = rng.uniform(
                20, len(self.noise) / self.noise.fs_hz - 20
            ) + _OFFSETS_S * rng.uniform(0.7, 2)
            noise = self.noise.at(at_s * self.noise.ecg_fs_hz)[rng.integers(2)]
            mv = mv + noise * size_mv * loudest * rng.uniform(0.1, 1)
        if rng.random() < 0.2:
            noise = scipy.ndimage.gaussian_filter1d(rng.normal(size=len(mv)), rng.uniform(0.3, 1.2))
            mv = mv + noise * size_mv * loudest * rng.uniform(0.1, 1.5)
        if rng.random() < 0.05:
            mv[rng.integers(network.RATE_HZ) :: rng.integers(40, 70)] += rng.normal(0, 2 * size_mv)
        return mv
