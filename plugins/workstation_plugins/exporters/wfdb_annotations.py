"""A WFDB annotation file, in the MIT format of annot(5).

`wfdb.wrann` is not used: it refuses a recording with no beats and most file names.
"""

import heapq
import math
import struct
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from workstation import Analysis, Episode, Exporter

_BEAT_CODES = {"N": 1, "V": 5, "F": 6, "S": 9, "Q": 13}
_PACED, _NOISE, _ST_CHANGE, _COMMENT, _RHYTHM = 12, 14, 18, 22, 28
_FLUTTER_ON, _FLUTTER_OFF = 32, 33
_RHYTHM_NOTES = {
    "af": "AFIB", "vf": "VF", "v-run": "VT", "s-run": "SVTA", "paced": "P",
    "bigeminy": "B", "trigeminy": "T",
}  # fmt: skip
"""MIT-BIH's name for each kind. Any other kind is written as its own name, in capitals."""
_SKIP, _SUBTYPE, _CHANNEL, _TEXT = 59, 61, 62, 63
_LONGEST_STEP, _LONGEST_SKIP = 2**10 - 1, 2**31 - 1
_ALL_UNREADABLE = 0xFF


class _Mark(NamedTuple):
    sample: int
    code: int
    text: str = ""
    channel: int = 0
    subtype: int = 0


class WfdbAnnotations(Exporter):
    """Beats, rhythms, ST episodes and unreadable stretches as a WFDB annotation file.

    Rhythms are written as in MIT-BIH, and episodes as in the European ST-T Database. Rejected
    and merely possible findings are left out.
    """

    name = "wfdb"
    suffix = ".ann"

    def write(self, analysis: Analysis, path: Path) -> None:
        beats = analysis.beats
        codes = np.where(beats.paced, _PACED, [_BEAT_CODES[one] for one in beats.label.tolist()])
        marks = [
            _Mark(0, _COMMENT, f"## time resolution: {analysis.recording.fs_hz:.12g}"),
            *_rhythms(analysis),
            *map(_Mark, beats.sample.tolist(), codes.tolist()),
            *(m for e in analysis.episodes if e.status != "rejected" for m in _st(analysis, e)),
            *_axis_shifts(analysis),
            *_unreadable(analysis),
        ]
        path.write_bytes(b"".join(_encoded(sorted(marks, key=lambda mark: mark.sample))))


def _rhythms(analysis: Analysis) -> Iterator[_Mark]:
    """The format has one rhythm at a time, so a shorter finding interrupts a longer one."""
    recording = analysis.recording
    waiting = sorted(
        (
            (recording.sample_at(one.start_s), recording.sample_at(one.end_s) + 1, one.kind)
            for one in analysis.findings
            if one.counts and not one.episodes
        ),
        reverse=True,
    )
    if not waiting:
        return
    for start, stop, kind in waiting:
        if not analysis.kinds[kind].has_beats:
            yield _Mark(start, _FLUTTER_ON)
            yield _Mark(min(stop, recording.sample_count) - 1, _FLUTTER_OFF)
    edges = {0, *(edge for start, stop, _ in waiting for edge in (start, stop))}
    begun: list[tuple[int, int, str]] = []
    last_note = ""
    for edge in sorted(edge for edge in edges if edge < recording.sample_count):
        while waiting and waiting[-1][0] <= edge:
            start, stop, kind = waiting.pop()
            heapq.heappush(begun, (stop - start, stop, _RHYTHM_NOTES.get(kind, kind.upper())))
        while begun and begun[0][1] <= edge:
            heapq.heappop(begun)
        if (note := begun[0][2] if begun else "N") != last_note:
            yield _Mark(edge, _RHYTHM, f"({note}")
        last_note = note


def _st(analysis: Analysis, episode: Episode) -> Iterator[_Mark]:
    recording = analysis.recording
    channel, measured = recording.leads[episode.lead].channel, math.isfinite(episode.peak_uv)
    change = f"ST{channel}" + ("-" if episode.peak_uv < 0 else "+") * measured

    def mark(time_s: float, text: str) -> _Mark:
        sample = min(recording.sample_at(time_s), recording.sample_count - 1)
        return _Mark(sample, _ST_CHANGE, text, channel)

    yield mark(episode.start_s, f"({change}")
    if measured:
        yield mark(episode.peak_s, f"A{change}{abs(episode.peak_uv):.0f}")
    yield mark(episode.end_s, f"{change})")


def _axis_shifts(analysis: Analysis) -> Iterator[_Mark]:
    """Plain comments: the European dialect has shifts that end, and ours are steps."""
    recording = analysis.recording
    for shift in analysis.shifts:
        # Readers take a comment at sample 0 for a part of the file's header.
        sample = max(recording.sample_at(shift.time_s), 1)
        text = f"Axis shift {shift.step_uv:+.0f} uV"
        yield _Mark(sample, _COMMENT, text, recording.leads[shift.lead].channel)


def _unreadable(analysis: Analysis) -> Iterator[_Mark]:
    recording = analysis.recording
    starts, stops = analysis.unreadable.covered_in_all(len(recording.leads))
    for start, stop in zip(starts.tolist(), stops.tolist(), strict=True):
        yield _Mark(start, _NOISE, subtype=_ALL_UNREADABLE)
        if stop < recording.sample_count:
            yield _Mark(stop, _NOISE)


def _encoded(marks: Iterable[_Mark]) -> Iterator[bytes]:
    """A mark gives its distance from the one before, and keeps that one's channel."""
    sample, channel = 0, 0
    for mark in marks:
        while mark.sample - sample > _LONGEST_STEP:
            skip = min(mark.sample - sample, _LONGEST_SKIP)
            yield _word(_SKIP) + struct.pack("<HH", *divmod(skip, 2**16))
            sample += skip
        yield _word(mark.code, mark.sample - sample)
        if mark.subtype:
            yield _word(_SUBTYPE, mark.subtype)
        if mark.channel != channel:
            yield _word(_CHANNEL, mark.channel)
        if text := mark.text.encode("ascii", "replace"):
            yield _word(_TEXT, len(text)) + text + b"\0" * (len(text) % 2)
        sample, channel = mark.sample, mark.channel
    yield _word(0)


def _word(code: int, value: int = 0) -> bytes:
    return (code << 10 | value).to_bytes(2, "little")
