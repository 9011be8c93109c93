"""Real recordings with their beats and their true rhythm, for fitting and for scoring."""

import csv
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import numpy as np
import wfdb

from benchmarks.data import data_folder, patients
from workstation import Beats, Bools, Ecg, Floats, Rhythm, RhythmMethod
from workstation.model.spans import Spans
from workstation.pipeline.config import Pipeline
from workstation.pipeline.runner import Runner
from workstation.recording.importer import ImportOptions, open_recording

WITH_SIGNALS = ("mitdb", "vfdb", "svdb", "nsrdb", "cinc2017")
INTERVALS_ONLY = ("afdb", "ltafdb")
AF_NOTES = ("(AFIB", "(AFL")
UNSCORED_NOTES = ("(VF", "(VFL", "(VFIB", "(NOISE", "(ASYS")
"""These say nothing about the atria."""
_LABELS = {"N": "N", "A": "S", "V": "V", "Q": "Q"}
_LONGEST_TRUE_INTERVAL_S = 10.0

Note = tuple[float, str]
"""A rhythm's start, and its name as in MIT-BIH."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Case:
    database: str
    name: str
    ecg: Ecg | None
    beats: Beats
    fs_hz: float
    duration_s: float
    notes: Sequence[Note]

    def rhythm(self, method: RhythmMethod) -> Rhythm:
        """As the method would be given it. Without signals, no lead is readable to its `scan`."""
        ecg = self.ecg or replace(Ecg.from_array([0], self.fs_hz), usable=np.zeros((1, 1), bool))
        scan_s = np.arange(method.step_s / 2, self.duration_s, method.step_s)
        beats = self.beats if self.ecg else self.beats[:0]

        def between(start_s: float, end_s: float) -> Ecg:
            part = slice(max(round(start_s * self.fs_hz), 0), round(end_s * self.fs_hz))
            return replace(ecg, mv=ecg.mv[:, part], usable=ecg.usable[:, part], start=part.start)

        return Rhythm(
            beats=self.beats,
            fs_hz=self.fs_hz,
            duration_s=self.duration_s,
            lead_names=ecg.lead_names,
            unreadable=Spans.from_mask(~ecg.usable, 0, "unreadable"),
            ecg=between,
            scan=method.scan(ecg, beats, (scan_s * self.fs_hz).astype(np.int64)),
            scan_s=scan_s,
        )


def is_noted(notes: Sequence[Note], names: Sequence[str], time_s: Floats) -> Bools:
    """Whether the true rhythm at each time has one of these names."""
    is_named = np.array([False, *(name in names for _, name in notes)])
    return is_named[np.searchsorted([start_s for start_s, _ in notes], time_s, "right")]


def cases(database: str, *, locked: bool = False) -> Iterator[Case]:
    for path in patients(database, locked=locked):
        yield _annotated(path) if database in INTERVALS_ONLY else _detected(path)


def notes_of(path: Path) -> list[Note]:
    if path.parent.name == "cinc2017":
        return [(0.0, "(AFIB" if _strip_labels()[path.stem] == "af" else "(N")]
    if not path.with_suffix(".atr").exists():
        return []
    return _notes(wfdb.rdann(str(path.with_suffix("")), "atr"))


def _detected(path: Path) -> Case:
    """With the beats and labels that the workstation itself finds."""
    recording = open_recording(path, ImportOptions())
    stages = Runner(recording, Pipeline.load())
    return Case(
        database=path.parent.name,
        name=path.stem,
        ecg=stages.feed("labels").between(0, recording.sample_count),
        beats=stages.labelled,
        fs_hz=recording.fs_hz,
        duration_s=recording.duration_s,
        notes=notes_of(path),
    )


def _annotated(path: Path) -> Case:
    name = str(path.with_suffix(""))
    truth = wfdb.rdann(name, "atr")
    marks = wfdb.rdann(name, "qrs") if path.with_suffix(".qrs").exists() else truth
    is_beat = np.isin(marks.symbol, list(_LABELS))
    sample = marks.sample[is_beat]
    label = np.array([_LABELS[symbol] for symbol in marks.symbol if symbol in _LABELS])
    rr_s = np.diff(sample, prepend=np.nan) / truth.fs
    rr_s[rr_s > _LONGEST_TRUE_INTERVAL_S] = np.nan
    return Case(
        database=path.parent.name,
        name=path.stem,
        ecg=None,
        beats=Beats(sample, label, np.zeros(len(sample), np.int64), rr_s),
        fs_hz=truth.fs,
        duration_s=sample[-1] / truth.fs,
        notes=_notes(truth),
    )


def _notes(marks: wfdb.Annotation) -> list[Note]:
    return [
        (sample / marks.fs, text.partition("\0")[0].strip())
        for sample, text in zip(marks.sample.tolist(), marks.aux_note, strict=True)
        if text.startswith("(")
    ]


@cache
def _strip_labels() -> dict[str, str]:
    with (data_folder() / "cinc2017" / "labels.csv").open() as file:
        return {row["record"]: row["label"] for row in csv.DictReader(file)}
