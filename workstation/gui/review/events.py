"""Everything in a recording that is worth a look, as rows of one kind."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

from workstation import wording
from workstation.gui.theme import ASIDE_SIGN, NOTE_SIGNS, SHIFT_SIGN, STATUS_SIGNS
from workstation.model.analysis import Analysis
from workstation.model.episodes import Episode
from workstation.model.events import Event
from workstation.model.source import Note


@dataclass(frozen=True, kw_only=True, slots=True)
class Row:
    kind: str
    start_s: float
    look_s: float
    """Where its ECG is best seen."""
    name: str
    sign: str = ""
    lead: int | None = None
    size: float = math.nan
    """To sort by, among rows of one kind."""
    size_text: str = ""
    length_s: float = math.nan
    details: str = ""
    episode: Episode | None = None
    note: Note | None = None


FILTERS = {
    "All events": (),
    "ST episodes": ("episode", "unreviewed"),
    "Left to review": ("unreviewed",),
    "Set aside": ("aside",),
    "Axis shifts": ("shift",),
    "Pauses": ("pause",),
    "V runs": ("v-run",),
    "Fastest and slowest": ("fastest", "slowest"),
    "Symptoms": ("symptom",),
    "Notes and bookmarks": ("note", "bookmark"),
}


def rows_of(analysis: Analysis) -> list[Row]:
    """In order of time."""
    shifts = (
        Row(
            kind="shift",
            start_s=shift.time_s,
            look_s=shift.time_s,
            name="Axis shift",
            sign=SHIFT_SIGN,
            lead=shift.lead,
            size=abs(shift.step_uv),
            size_text=wording.millimetres(shift.step_uv),
            details="A step of the ST level together with the QRS: posture, not an episode",
        )
        for shift in analysis.shifts
    )
    rows = [
        *map(_episode_row, analysis.episodes),
        *map(_aside_row, analysis.set_aside),
        *shifts,
        *map(_rhythm_row, analysis.events),
        *map(_note_row, analysis.write_up.notes),
    ]
    return sorted(rows, key=lambda row: row.start_s)


def _episode_row(episode: Episode) -> Row:
    return Row(
        kind="unreviewed" if episode.status == "detected" else "episode",
        start_s=episode.start_s,
        look_s=episode.peak_s,
        name=wording.direction(episode),
        sign=STATUS_SIGNS[episode.status],
        lead=episode.lead,
        size=abs(episode.peak_uv),
        size_text=wording.millimetres(episode.peak_uv),
        length_s=episode.duration_s,
        details=" · ".join(filter(None, (wording.status(episode), episode.shape, episode.note))),
        episode=episode,
    )


def _aside_row(change: Episode) -> Row:
    details = f"{wording.direction(change)}, not taken for an episode: {change.reason}"
    return replace(
        _episode_row(change), kind="aside", name="Set aside", sign=ASIDE_SIGN, details=details
    )


@lru_cache(maxsize=20_000)
def _rhythm_row(event: Event) -> Row:
    """Kept, since a day can have thousands, and a correction changes few."""
    is_pause, is_run = event.kind == "pause", event.kind == "v-run"
    plain = "Pause" if is_pause else f"{event.kind.capitalize()} rate"
    middle_s = (event.start_s + event.end_s) / 2
    return Row(
        kind=event.kind,
        start_s=event.start_s if is_pause or is_run else middle_s,
        look_s=event.start_s if is_run else middle_s,
        name=f"V run of {event.beat_count}" if is_run else plain,
        size=event.duration_s if is_pause else event.rate_bpm,
        size_text="" if is_pause else wording.rate(event.rate_bpm),
        length_s=event.duration_s if is_pause or is_run else math.nan,
        details=wording.event(event),
    )


def _note_row(note: Note) -> Row:
    return Row(
        kind=note.kind,
        start_s=note.time_s,
        look_s=note.time_s,
        name=" ".join(note.text.split()) or note.kind.capitalize(),
        sign=NOTE_SIGNS[note.kind],
        details=f"{note.kind.capitalize()}: {note.text}" if note.text else note.kind.capitalize(),
        note=note,
    )
