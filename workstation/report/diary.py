"""The diary and the bookmarks, beside what the heart was doing at the time."""

from workstation import wording
from workstation.model.analysis import Analysis
from workstation.model.source import Note
from workstation.presentation import moments
from workstation.presentation.strips import rhythm_leads
from workstation.presentation.timeline import moment
from workstation.report.flow import Flow
from workstation.report.strip import add_strip
from workstation.report.table import Column, add_table

_COLUMNS = (
    Column("Time", 22),
    Column("Kind", 17),
    Column("Text", 45),
    Column("Rhythm", 30),
    Column("ST deviation", 25),
    Column(f"Findings within {wording.duration(moments.NEAR_S)}", 41),
)
_MOST_STRIPS = 24
"""A recorder's event button may have been pressed hundreds of times."""


def add_diary(flow: Flow, analysis: Analysis) -> None:
    notes = sorted(analysis.write_up.notes, key=lambda note: note.time_s)
    if not notes:
        return
    flow.section("Symptoms, diary and bookmarks", needs_mm=40)
    add_table(flow, _COLUMNS, (_row(analysis, note) for note in notes))
    flow.caption(
        "The rhythm counts the beats other than normal in the half minute around that time. "
        "ST is given for the lead that deviates most."
    )
    symptoms = [note for note in notes if note.kind == "symptom"]
    symptoms.sort(key=lambda note: not moments.findings_near(analysis, note.time_s))
    if left_out := symptoms[_MOST_STRIPS:]:
        flow.caption(f"{_MOST_STRIPS} symptoms have a strip: first those that are near a finding.")
    for note in notes:
        if note.kind != "note" and note not in left_out:
            title = f"{note.kind.capitalize()} at {moment(analysis.recording, note.time_s)}"
            leads = rhythm_leads(analysis, note.time_s, most=1 if flow.is_compact else 2)
            add_strip(
                flow, analysis, note.time_s, title + f": {note.text}" * bool(note.text), leads
            )


def _row(analysis: Analysis, note: Note) -> list[str]:
    return [
        moment(analysis.recording, note.time_s),
        note.kind.capitalize(),
        note.text,
        moments.rhythm_at(analysis, note.time_s),
        moments.st_at(analysis, note.time_s),
        moments.said_near(analysis, note.time_s) or "none",
    ]
