"""A file's annotations and its event button, as diary entries."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from workstation import Note, Source

_MOST_OF_ONE_TEXT = 200
_MOST_ENTRIES = 1000
_BEAT_SERIES_COUNT, _BEAT_SERIES_STEP_S = 10, 3.0
_SAME_PRESS_S = 2.0
_PIECE_VALUES = 1 << 21
_MOST_SEARCHED_VALUES = 2e9

_NOT_FOR_THE_DIARY = re.compile(
    r"[NLRBAaJSVrFejnE/fQ?|~+ptu()x!]|(?i:(normal |paced )?beat|qrs|r[ _-]?(peak|wave)"
    r"|recording (starts?|ends?)|sleep stage .*)"
)
_SYMPTOM = re.compile(
    r"button|patient[ _-]?(event|mark)|^event( ?mark(er)?)?[ #\d]*($|\()"
    r"|symptom|\bpain|angina|palpitat"
    r"|dizz|syncop|faint|dyspn|breathless|short(ness)? of breath|nausea|taste\b|schmerz|schwindel",
    re.IGNORECASE,
)
_BUTTON_CHANNEL = re.compile(
    r"(patient[ _-]?)?(events?|(event[ _-]?)?(button|mark|marker))", re.IGNORECASE
)


def entry(time_s: float, text: str) -> Note:
    return Note(kind="symptom" if _SYMPTOM.search(text) else "note", time_s=time_s, text=text)


def is_for_the_diary(text: str) -> bool:
    """Not a beat's label, a sleep stage or the mark of the recording's end."""
    return bool(text) and not _NOT_FOR_THE_DIARY.fullmatch(text)


def with_diary(source: Source, annotations: Iterable[Note] = ()) -> Source:
    """Adds the annotations and each press of the button. A warning names what is left out."""
    if not source.frame_rate_hz:
        return source
    duration_s = source.frame_count / source.frame_rate_hz
    by_text = defaultdict(list)
    for note in dict.fromkeys([*annotations, *_presses(source, source.frame_rate_hz)]):
        by_text[re.sub(r"[\d.]+", "0", note.text)].append(_within(note, duration_s))
    notes: list[Note] = []
    left_out: list[Note] = []
    for series in by_text.values():
        (left_out if _is_automatic(series) else notes).extend(series)
    notes.sort(key=lambda note: note.kind != "symptom")
    left_out += notes[_MOST_ENTRIES:]
    warnings = list(source.warnings)
    if left_out:
        warnings.append(
            f"{len(left_out):,} annotations, such as {left_out[0].text[:40]!r}, are too many for "
            "the diary and are left out."
        )
    kept = sorted(notes[:_MOST_ENTRIES], key=lambda note: note.time_s)
    return replace(source, notes=tuple(kept), warnings=tuple(warnings))


def _within(note: Note, duration_s: float) -> Note:
    if 0 <= note.time_s <= duration_s:
        return note
    time_s, side = (0.0, "before") if note.time_s < 0 else (duration_s, "after")
    return replace(note, time_s=time_s, text=f"{note.text} ({side} the recording)")


def _is_automatic(series: list[Note]) -> bool:
    """Whether one text comes more often than a person would write it."""
    if len(series) < _BEAT_SERIES_COUNT or series[0].kind == "symptom":
        return False
    step_s = np.median(np.diff(sorted(note.time_s for note in series)))
    return len(series) > _MOST_OF_ONE_TEXT or bool(step_s < _BEAT_SERIES_STEP_S)


def _presses(source: Source, frame_rate_hz: float) -> Iterable[Note]:
    """The moments at which an event channel leaves the level at which it rests."""
    per_frame = sum(channel.samples_per_frame for channel in source.channels)
    if source.frame_count * per_frame > _MOST_SEARCHED_VALUES:
        return
    step = max(_PIECE_VALUES // per_frame, 1)
    for number, channel in enumerate(source.channels):
        if not _BUTTON_CHANNEL.fullmatch(channel.name):
            continue
        rest, last_s = None, -np.inf
        for first in range(0, source.frame_count, step):
            values = source.read(first, min(first + step, source.frame_count))[number]
            filled = np.isfinite(values)
            if rest is None:  # a table may leave the cell empty unless the button is pressed
                rest = np.median(values[filled]) if filled.mean() > 0.5 else 0
            frames = first + np.flatnonzero(filled & (values != rest)) / channel.samples_per_frame
            times_s = frames / frame_rate_hz
            for time_s in times_s[np.diff(times_s, prepend=last_s) > _SAME_PRESS_S].tolist():
                yield Note(kind="symptom", time_s=time_s, text="Event button")
            last_s = times_s[-1] if len(times_s) else last_s
