"""A record's reference annotations, read from a WFDB annotation file."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from workstation.errors import InputError, reason_for
from workstation.model.arrays import Floats, Texts
from workstation.model.episodes import AxisShift, Episode
from workstation.model.findings import Finding
from workstation.model.recording import Recording
from workstation.scoring.annotation_file import read_marks
from workstation.scoring.marks import (
    Mark,
    Stretch,
    axis_shifts,
    flutter_spans,
    marks_st,
    st_episodes,
    unreadable_stretches,
)
from workstation.scoring.rhythms import noted_rhythms

_SYMBOLS = {"N": "NLRBej", "S": "AaJSn", "V": "VrE", "F": "F", "Q": "Q/f?"}
AAMI_CLASS = {symbol: label for label, symbols in _SYMBOLS.items() for symbol in symbols}
_END_OF_FILE = b"\0\0"
_OTHER_FORMATS = {".bdf", ".dat", ".docx", ".edf", ".gz", ".h5", ".mat", ".npz", ".xlsx", ".zip"}


@dataclass(frozen=True, kw_only=True, eq=False)
class Reference:
    """Times are seconds from the recording's start, in order."""

    annotator: str
    beat_times_s: Floats
    beat_labels: Texts
    """AAMI classes: N, S, V, F or Q."""
    flutter_s: tuple[tuple[float, float], ...]
    """Ventricular flutter and fibrillation, where beats are not scored."""
    marks_st: bool
    """False when the file has no ST or T mark: a lack of episodes may then mean nothing."""
    episodes: tuple[Episode, ...]
    """The extremum is NaN where it was not marked."""
    shifts: tuple[AxisShift, ...]
    unreadable: tuple[Stretch, ...]
    rhythms: Sequence[Finding] | None = None
    """None when the file has no rhythm note."""


def annotators(recording: Recording) -> list[str]:
    """The suffixes of the annotation files beside a recording, `atr` first."""
    try:
        beside = [path for path in recording.path.parent.iterdir() if path.stem == recording.name]
    except OSError:
        return []
    found = [
        path.suffix[1:]
        for path in beside
        if path not in recording.files
        and path.suffix.lower() not in {"", *_OTHER_FORMATS}
        and _ends_as_annotations(path)
    ]
    return sorted(found, key=lambda annotator: (annotator != "atr", annotator))


def load_reference(recording: Recording, annotator: str = "atr") -> Reference:
    """The annotations in a recording's own leads. Those of other channels are left out."""
    path = recording.path.with_name(f"{recording.name}.{annotator}")
    if not path.exists():
        known = ", ".join(annotators(recording)) or "none"
        raise InputError(f"{path} does not exist; annotators of this record: {known}")
    marks = _read_marks(path, recording.fs_hz, _time_scale(recording))
    whole = _reference(annotator, marks, recording.duration_s)
    lead = {source.channel: n for n, source in enumerate(recording.leads)}
    return replace(
        whole,
        episodes=tuple(replace(e, lead=lead[e.lead]) for e in whole.episodes if e.lead in lead),
        shifts=tuple(replace(s, lead=lead[s.lead]) for s in whole.shifts if s.lead in lead),
        unreadable=tuple(
            stretch if stretch.lead is None else stretch._replace(lead=lead[stretch.lead])
            for stretch in whole.unreadable
            if stretch.lead is None or stretch.lead in lead
        ),
    )


def read_reference(path: Path, *, fs_hz: float, duration_s: float) -> Reference:
    """An annotation file up to `duration_s`, with the file's channels for leads.

    `fs_hz` counts only when neither the file nor a readable header gives the rate.
    """
    return _reference(path.suffix[1:], _read_marks(path, fs_hz), duration_s)


def _reference(annotator: str, marks: list[Mark], duration_s: float) -> Reference:
    marks = [mark for mark in marks if mark.time_s <= duration_s]
    beats = [mark for mark in marks if mark.symbol in AAMI_CLASS]
    others = [mark for mark in marks if mark.symbol not in AAMI_CLASS]
    return Reference(
        annotator=annotator,
        beat_times_s=np.array([beat.time_s for beat in beats], np.float64),
        beat_labels=np.array([AAMI_CLASS[beat.symbol] for beat in beats], "U1"),
        flutter_s=tuple(flutter_spans(others, duration_s)),
        marks_st=marks_st(others),
        episodes=tuple(sorted(st_episodes(others, duration_s), key=lambda e: (e.start_s, e.lead))),
        shifts=tuple(sorted(axis_shifts(others), key=lambda shift: shift.time_s)),
        unreadable=tuple(sorted(unreadable_stretches(others, duration_s), key=lambda s: s.start_s)),
        rhythms=noted_rhythms(others, duration_s),
    )


def _time_scale(recording: Recording) -> float:
    """Marks are timed by the header's rate, which the user may have overruled."""
    import wfdb

    if recording.path.suffix != ".hea":
        return 1.0
    try:
        header = wfdb.rdheader(str(recording.path.absolute().with_suffix("")))
        return header.fs * header.samps_per_frame[recording.leads[0].channel] / recording.fs_hz
    except Exception:  # A header that wfdb rejects, or one of segments, whose frames are unknown.
        return 1.0


def _read_marks(path: Path, fs_hz: float, time_scale: float = 1.0) -> list[Mark]:
    if not _ends_as_annotations(path):
        raise InputError(f"{path} is unreadable, cut short, or not a WFDB annotation file")
    try:
        return read_marks(path, fs_hz, time_scale)
    except Exception as error:  # wfdb has no error type of its own
        raise InputError(f"{path} is not a WFDB annotation file: {reason_for(error)}") from error


def _ends_as_annotations(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            whole_words = file.seek(-len(_END_OF_FILE), os.SEEK_END) % 2 == 0
            return whole_words and file.read() == _END_OF_FILE
    except OSError:
        return False
