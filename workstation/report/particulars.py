"""The top of page one: the title, the clinic, the patient and the recording."""

from contextlib import suppress
from datetime import date, datetime, time
from functools import partial

from workstation import wording
from workstation.model.analysis import Analysis
from workstation.presentation.timeline import HOUR_S
from workstation.report import typeface
from workstation.report.flow import Flow
from workstation.report.letterhead import Letterhead
from workstation.report.sheet import Box, Sheet
from workstation.report.style import LABEL, SMALL, STRONG, TITLE
from workstation.report.table import Cell, Column, add_table

_TITLE_MM, _LOGO_WIDTH_MM = 11, 33
_LABEL_MM = 21
_MOST_LINES = 3
_LONGEST_TEST_S = 2 * HOUR_S
_SEXES = {"F": "female", "M": "male"}


def is_exercise_test(analysis: Analysis) -> bool:
    """False for a Holter recording, even if an exercise test lies within it."""
    return bool(analysis.write_up.exercise) and analysis.recording.duration_s < _LONGEST_TEST_S


def title_of(analysis: Analysis) -> str:
    if is_exercise_test(analysis):
        return "Exercise ECG report"
    return "Ambulatory ECG report" if analysis.recording.duration_s >= HOUR_S else "ECG report"


def add_particulars(flow: Flow, analysis: Analysis, letterhead: Letterhead) -> None:
    flow.block(_TITLE_MM, partial(_draw_title, title_of(analysis), letterhead))
    recording, patient, summary = analysis.recording, analysis.write_up.patient, analysis.summary
    age = "" if patient.age_years is None else wording.counted(patient.age_years, "year")
    analysable = wording.percent(summary.analysable_s, summary.duration_s)
    started = wording.date_and_time(recording.started)
    if recording.started is None:
        started = "not known; times count from the start"
    left = {
        "Patient": patient.name,
        "Identifier": patient.identifier,
        "Date of birth": birth_date(patient.born),
        "Age, sex": ", ".join(filter(None, [age, _SEXES.get(patient.sex, patient.sex)])),
    }
    right = {
        "Recording": recording.name,
        "Started": started,
        "Duration": f"{wording.duration(summary.duration_s)}, {analysable} analysable",
        "Leads": ", ".join(recording.lead_names),
    }

    def cells(label: str, text: str) -> list[Cell]:
        return [(label, LABEL), (text or wording.DASH, STRONG if label == "Patient" else SMALL)]

    rows = [[*cells(*a), *cells(*b)] for a, b in zip(left.items(), right.items(), strict=True)]
    add_table(flow, [Column("", mm) for mm in (_LABEL_MM, 69, 18, 72)], rows)
    flow.space(-1)
    rows = [
        cells(label, "Follows the conclusion." if _is_long(text, flow) else _on_one_line(text))
        for label, text in _clinical(analysis).items()
    ]
    add_table(flow, [Column("", _LABEL_MM), Column("", flow.width_mm - _LABEL_MM)], rows)


def add_long_particulars(flow: Flow, analysis: Analysis) -> None:
    """The clinical details that were too long for the top of page one."""
    for label, text in _clinical(analysis).items():
        if _is_long(text, flow):
            flow.heading(label)
            flow.paragraph(text, SMALL)


def birth_date(born: str) -> str:
    """As in "6 Mar 1960"."""
    with suppress(ValueError):
        midnight = datetime.combine(date.fromisoformat(born), time())
        return wording.date_and_time(midnight).partition(",")[0]
    return born


def _clinical(analysis: Analysis) -> dict[str, str]:
    patient = analysis.write_up.patient
    texts = {
        "Referrer": patient.referrer,
        "Indication": patient.indication,
        "Medication": patient.medication,
        "History": patient.history,
    }
    return {label: text.strip() for label, text in texts.items() if text.strip()}


def _on_one_line(text: str) -> str:
    """A line that starts with a small letter goes on with the sentence before it."""
    first, *rest = filter(None, map(str.strip, text.splitlines()))
    return first + "".join(f" {line}" if line[0].islower() else f" · {line}" for line in rest)


def _is_long(text: str, flow: Flow) -> bool:
    return (
        len(typeface.wrapped(_on_one_line(text), SMALL, flow.width_mm - _LABEL_MM - 3))
        > _MOST_LINES
    )


def _draw_title(title: str, letterhead: Letterhead, sheet: Sheet, box: Box) -> None:
    left, right = box.left + sheet.text(box.left, box.top, title, TITLE) + 6, box.right
    if letterhead.logo:
        place = Box(right - _LOGO_WIDTH_MM, box.top - 1.5, _LOGO_WIDTH_MM, box.height)
        right -= sheet.picture(place, letterhead.logo) + 3
    first, *rest = typeface.wrapped(letterhead.clinic, STRONG, right - left)
    top = box.top - 0.5 + 2.5 * (not rest)
    sheet.text(right, top, first, STRONG, "right")
    second = typeface.shortened(" ".join(rest), SMALL, right - left)
    sheet.text(right, top + STRONG.line_mm, second, SMALL, "right")
