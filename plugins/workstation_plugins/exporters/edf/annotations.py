"""Findings and notes as EDF+ annotations, spread over the data records so that none is lost."""

import math
import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from workstation import Analysis, Episode, Finding
from workstation_plugins.exporters.edf.layout import Layout

_LONGEST_TEXT_BYTES = 500
"""EDFlib, which pyedflib and EDFbrowser use, cuts a text off at 512."""
_CONTROL_CHARACTERS = re.compile(r"[\x00-\x1f]+")


class _Annotation(NamedTuple):
    onset_s: float
    text: str
    duration_s: float | None = None


class AnnotationSignal:
    """An onset need not lie in the record that holds it, so each record takes an equal share."""

    def __init__(self, analysis: Analysis, layout: Layout) -> None:
        self._layout = layout
        ordered = sorted(_annotations(analysis, layout), key=lambda found: found.onset_s)
        lists = [part for annotation in ordered for part in _encoded(annotation, layout.offset_s)]
        self._bytes = b"".join(lists)
        starts = np.cumsum([0, *map(len, lists)])
        shares = np.linspace(0, len(self._bytes), layout.record_count + 1)
        self._cuts = starts[np.searchsorted(starts, shares)]
        longest_time = len(self._time_of(layout.record_count)) + len(".123456")
        self.record_bytes = 2 * math.ceil((longest_time + np.diff(self._cuts).max()) / 2)

    def records(self, first: int, stop: int) -> NDArray[np.int16]:
        """(records, words)"""
        texts = [
            self._time_of(n) + self._bytes[self._cuts[n] : self._cuts[n + 1]]
            for n in range(first, stop)
        ]
        return np.array(texts, f"S{self.record_bytes}").view("<i2").reshape(len(texts), -1)

    def _time_of(self, record: int) -> bytes:
        onset_s = self._layout.offset_s + record * self._layout.record_s
        return f"+{_seconds(onset_s)}\x14\x14\0".encode()


def _annotations(analysis: Analysis, layout: Layout) -> Iterator[_Annotation]:
    recording, spans = analysis.recording, analysis.unreadable
    names, fs_hz = recording.lead_names, recording.fs_hz
    yield from map(_Annotation, analysis.beat_times_s.tolist(), analysis.beats.label.tolist())
    for episode in analysis.episodes:
        if episode.status != "rejected":
            text = _episode(episode, names[episode.lead])
            yield _Annotation(episode.start_s, text, episode.duration_s)
    for finding in analysis.findings:
        if finding.counts and not finding.episodes:
            yield _Annotation(finding.start_s, _finding(finding), finding.duration_s)
    for shift in analysis.shifts:
        yield _Annotation(shift.time_s, f"Axis shift {names[shift.lead]} {shift.step_uv:+.0f} uV")
    for lead, start, stop, why in zip(*spans.arrays().values(), strict=True):
        yield _Annotation(start / fs_hz, f"Unreadable {names[lead]}: {why}", (stop - start) / fs_hz)
    for note in analysis.write_up.notes:
        yield _Annotation(note.time_s, f"{note.kind.capitalize()}: {note.text}")
    if recording.sample_count % layout.record_samples:
        yield _Annotation(recording.duration_s, "Recording ends")


def _finding(finding: Finding) -> str:
    text = f"{finding.text} ({finding.kind}, {finding.urgency}, {finding.status})"
    return f"{text}: {finding.note}" if finding.note else text


def _episode(episode: Episode, lead_name: str) -> str:
    text = f"ST episode {lead_name}"
    if math.isfinite(episode.peak_uv):
        text += f" {episode.peak_uv:+.0f} uV"
    text += f" ({', '.join(filter(None, [episode.shape, episode.status]))})"
    return f"{text}: {episode.note}" if episode.note else text


def _encoded(annotation: _Annotation, offset_s: float) -> Iterator[bytes]:
    """A long text goes on in further annotations at the same time."""
    when = f"+{_seconds(max(annotation.onset_s, 0) + offset_s)}"
    if annotation.duration_s is not None:
        when += f"\x15{_seconds(annotation.duration_s)}"
    rest = _CONTROL_CHARACTERS.sub(" ", annotation.text).encode(errors="replace")
    while rest:
        part = rest[:_LONGEST_TEXT_BYTES].decode(errors="ignore").encode()
        yield b"%b\x14%b\x14\0" % (when.encode(), part)
        rest = rest[len(part) :]


def _seconds(time_s: float) -> str:
    return f"{time_s:.6f}".rstrip("0").rstrip(".")
