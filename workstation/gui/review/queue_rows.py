"""The rows of the list: the queue of findings, and then what else is worth a look."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache

from workstation import wording
from workstation.gui.theme import NOTE_SIGNS, SHIFT_SIGN, STATUS_SIGNS, URGENCY_SIGNS
from workstation.model.analysis import Analysis
from workstation.model.episodes import AxisShift
from workstation.model.events import Event, rate_extremes
from workstation.model.findings import Finding
from workstation.model.source import Note
from workstation.review.queue import QueueEntry

_INDENT = "    "


@dataclass(frozen=True, kw_only=True, eq=False)
class Row:
    kind: str
    start_s: float
    name: str
    sign: str = ""
    lead: int | None = None
    length_s: float = math.nan
    details: str = ""
    findings: tuple[Finding, ...] = ()
    """One, or all that the row stands for."""
    is_heading: bool = False

    @cached_property
    def is_reviewed(self) -> bool:
        return all(finding.is_reviewed for finding in self.findings)

    @cached_property
    def counts(self) -> bool:
        return any(finding.counts for finding in self.findings)

    @cached_property
    def is_critical(self) -> bool:
        standing = (one.urgency for one in self.findings if one.status != "rejected")
        return next(standing, None) == "critical"


def finding_row(finding: Finding, indent: str = "") -> Row:
    details = finding.text, finding.lapsed or finding.doubt, wording.status(finding), finding.note
    return Row(
        kind=finding.kind,
        start_s=finding.start_s,
        name=indent + finding.text,
        sign=_sign((finding,)),
        length_s=finding.duration_s,
        details=" · ".join(filter(None, details)),
        findings=(finding,),
    )


@lru_cache(maxsize=256)
def entry_rows(entry: QueueEntry, *, is_open: bool) -> tuple[Row, ...]:
    """Many of a kind are one row, which opens while the reader is at it."""
    return tuple(_entry_rows(entry, is_open=is_open))


def _entry_rows(entry: QueueEntry, *, is_open: bool) -> Iterator[Row]:
    if not entry.rest:
        yield finding_row(entry.leading[0])
        return
    findings, worst = entry.findings, entry.leading[0]
    left = sum(not finding.is_reviewed for finding in findings)
    name = wording.several(entry.kind, len(findings))
    brief = worst.text.removeprefix(f"{entry.kind.title} ").removeprefix("of ")
    yield Row(
        kind=entry.kind.name,
        start_s=worst.start_s,
        name=f"▾ {name}" if is_open else f"▸ {name}, worst: {brief}",
        sign=_sign(findings),
        length_s=math.nan if is_open else worst.duration_s,
        details=f"{name}: {left:,} to review. The worst: {worst.text}",
        findings=findings,
        is_heading=is_open,
    )
    if is_open:
        yield from (finding_row(finding, _INDENT) for finding in entry.leading)
        yield Row(
            kind=entry.kind.name,
            start_s=math.nan,
            name=f"{_INDENT}The other {len(entry.rest):,}, as strips",
            sign=_sign(entry.rest),
            details="Reject the odd ones with R, and confirm the rest with Return",
            findings=entry.rest,
        )


def other_rows(analysis: Analysis) -> list[Row]:
    """The diary, the extremes of rate and the axis shifts, which need no decision."""
    recording = analysis.recording
    rates = () if recording.is_resting else tuple(rate_extremes(analysis.trend))
    notes = _note_rows(analysis.write_up.notes)
    return [*notes, *_rate_rows(rates), *_shift_rows(recording.lead_names, analysis.shifts)]


@lru_cache(maxsize=1)
def _note_rows(notes: tuple[Note, ...]) -> list[Row]:
    return [
        Row(
            kind=note.kind,
            start_s=note.time_s,
            name=" ".join(note.text.split()) or note.kind.capitalize(),
            sign=NOTE_SIGNS[note.kind],
            details=": ".join(filter(None, [note.kind.capitalize(), note.text])),
        )
        for note in notes
    ]


@lru_cache(maxsize=1)
def _rate_rows(rates: tuple[Event, ...]) -> list[Row]:
    return [
        Row(kind=one.kind, start_s=(one.start_s + one.end_s) / 2, name=wording.event(one))
        for one in rates
    ]


@lru_cache(maxsize=1)
def _shift_rows(names: tuple[str, ...], shifts: tuple[AxisShift, ...]) -> list[Row]:
    return [
        Row(
            kind="shift",
            start_s=shift.time_s,
            name=f"Axis shift {wording.millimetres(shift.step_uv)} in {names[shift.lead]}",
            sign=SHIFT_SIGN,
            lead=shift.lead,
            details="A step of the ST level together with the QRS: posture, not an episode",
        )
        for shift in shifts
    ]


def _sign(findings: tuple[Finding, ...]) -> str:
    statuses = {finding.status for finding in findings}
    waiting = "detected" if "detected" in statuses else "rejected"
    status = STATUS_SIGNS[
        waiting if statuses <= {waiting} or waiting == "detected" else "confirmed"
    ]
    if any(finding.lapsed for finding in findings):
        status = "↺"
    return f"{URGENCY_SIGNS[findings[0].urgency]}{status}"
