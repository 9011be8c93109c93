"""The diary and the bookmarks, beside what the heart was doing at the time."""

import numpy as np

from workstation import wording
from workstation.model.analysis import Analysis
from workstation.model.source import Note
from workstation.report.flow import Flow
from workstation.report.strip import add_strip
from workstation.report.table import Column, add_table
from workstation.report.timeline import moment

NEAR_S = 120
"""Patients note a time only roughly."""
_COLUMNS = (
    Column("Time", 22),
    Column("Kind", 17),
    Column("Text", 85),
    Column("bpm", 10, "right"),
    Column(f"Within {wording.duration(NEAR_S)}", 46),
)


def add_diary(flow: Flow, analysis: Analysis) -> None:
    recording = analysis.recording
    notes = sorted(analysis.write_up.notes, key=lambda note: note.time_s)
    if not notes:
        return
    flow.section("Diary and bookmarks", needs_mm=40)
    add_table(flow, _COLUMNS, (_row(analysis, note) for note in notes))
    for note in notes:
        if note.kind != "note":
            title = f"{note.kind.capitalize()} at {moment(recording, note.time_s)}"
            add_strip(flow, analysis, note.time_s, f"{title}: {note.text}" if note.text else title)


def episodes_near(analysis: Analysis, note: Note) -> list[int]:
    """Their numbers in the report."""
    return [
        number
        for number, episode in enumerate(analysis.episodes, 1)
        if episode.status != "rejected"
        and episode.start_s - NEAR_S <= note.time_s <= episode.end_s + NEAR_S
    ]


def _row(analysis: Analysis, note: Note) -> list[str]:
    trend = analysis.trend
    away_s = np.abs(trend.time_s - note.time_s)
    rate_bpm = trend.rate_bpm[np.argmin(away_s)] if np.any(away_s <= trend.STEP_S) else None
    kinds = {
        e.kind for e in analysis.events if e.start_s - NEAR_S <= note.time_s <= e.end_s + NEAR_S
    }
    numbers = episodes_near(analysis, note)
    findings = [
        f"ST episode {', '.join(map(str, numbers))}" if numbers else "",
        "pause" if "pause" in kinds else "",
        "ventricular run" if "v-run" in kinds else "",
    ]
    st_known = np.isfinite(analysis.deviation_uv[:, away_s <= NEAR_S]).any()
    judged = st_known and analysis.summary.episode_count is not None
    nothing = "no episode, pause or run" if judged else f"ST {wording.NOT_MEASURED}"
    return [
        moment(analysis.recording, note.time_s),
        note.kind.capitalize(),
        note.text,
        wording.number(rate_bpm),
        "; ".join(filter(None, findings)) or nothing,
    ]
