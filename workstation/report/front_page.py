"""Page one, which a referring doctor can read alone."""

from functools import partial

from workstation import wording
from workstation.model.analysis import Analysis
from workstation.report import typeface
from workstation.report.findings import main_findings, size_uv
from workstation.report.flow import Flow, Section
from workstation.report.review_account import review_account
from workstation.report.sheet import Box, Sheet
from workstation.report.strip import add_strip
from workstation.report.style import (
    BODY,
    CAPTION,
    CAUTION,
    CAUTION_TINT,
    LABEL,
    MUTED,
    SMALL,
    SMALL_STRONG,
    STRONG,
    TITLE,
)
from workstation.report.table import Cell, Column, add_table
from workstation.report.tiles import add_tiles
from workstation.report.timeline import HOUR_S, moment
from workstation.report.trends import add_overview

_SHORT_HISTORY_LINES = 6
_NOT_SOUGHT = (
    "The analysis does not look for atrial fibrillation, supraventricular runs or AV block."
)
_SEXES = {"F": "female", "M": "male"}


def title_of(analysis: Analysis) -> str:
    if analysis.write_up.exercise:
        return "Exercise ECG report"
    return "Ambulatory ECG report" if analysis.recording.duration_s >= HOUR_S else "ECG report"


def add_front_page(flow: Flow, analysis: Analysis, signed: str) -> None:
    """The pictures give way, the last one first, when the words need their room."""
    pictures: list[Section] = [add_overview, _add_largest_episode]
    while pictures and not _fits_one_page(flow, analysis, signed, pictures):
        pictures.pop()
    _lay_out(flow, analysis, signed, pictures)
    if _is_long(history := analysis.write_up.patient.history, flow):
        flow.heading("History")
        flow.paragraph(history)


def _fits_one_page(flow: Flow, analysis: Analysis, signed: str, pictures: list[Section]) -> bool:
    trial = Flow(flow.area, "")
    _lay_out(trial, analysis, signed, pictures)
    return len(trial.pages) == 1


def _lay_out(flow: Flow, analysis: Analysis, signed: str, pictures: list[Section]) -> None:
    flow.paragraph(title_of(analysis), TITLE)
    _add_particulars(flow, analysis)
    _add_warnings(flow, analysis)
    flow.space(2)
    add_tiles(flow, analysis)
    for add_picture in pictures:
        add_picture(flow, analysis)
    flow.heading("Main findings")
    for finding in main_findings(analysis):
        flow.paragraph(finding, bullet=True)
    flow.paragraph(_NOT_SOUGHT, CAPTION)
    flow.heading("Review")
    flow.paragraph(" ".join(review_account(analysis)))
    flow.heading("Conclusion", needs_mm=BODY.line_mm)
    conclusion = analysis.write_up.conclusion.strip("\n")
    flow.paragraph(conclusion or "None written.", BODY if conclusion else BODY.coloured(MUTED))
    flow.space(2.5)
    flow.paragraph(signed, STRONG if analysis.write_up.signature else STRONG.coloured(CAUTION))


def _add_largest_episode(flow: Flow, analysis: Analysis) -> None:
    standing = [e for e in analysis.episodes if e.status != "rejected" and size_uv(e)]
    if standing:
        episode = max(standing, key=size_uv)
        title = (
            f"Largest ST deviation: {wording.millimetres(episode.peak_uv)} at "
            f"{moment(analysis.recording, episode.peak_s)} "
            f"(episode {analysis.episodes.index(episode) + 1}, {wording.status(episode).lower()})"
        )
        add_strip(flow, analysis, episode.peak_s, title, [episode.lead])


def _add_particulars(flow: Flow, analysis: Analysis) -> None:
    recording, patient, summary = analysis.recording, analysis.write_up.patient, analysis.summary
    age = "" if patient.age_years is None else wording.counted(patient.age_years, "year")
    analysable = wording.percent(summary.analysable_s, summary.duration_s)
    started = wording.date_and_time(recording.started)
    if recording.started is None:
        started = "unknown: times are h:min:s from the start"
    left = {
        "Patient": patient.name,
        "Identifier": patient.identifier,
        "Age, sex": ", ".join(filter(None, [age, _SEXES.get(patient.sex, patient.sex)])),
        "Leads": ", ".join(recording.lead_names),
    }
    right = {
        "Recording": recording.name,
        "Started": started,
        "Duration": wording.duration(summary.duration_s),
        "Analysable": f"{wording.duration(summary.analysable_s)} ({analysable})",
    }

    def cells(label: str, text: str) -> list[Cell]:
        return [(label, LABEL), (text or wording.DASH, STRONG if label == "Patient" else BODY)]

    rows = [[*cells(*a), *cells(*b)] for a, b in zip(left.items(), right.items(), strict=True)]
    add_table(flow, [Column("", weight) for weight in (18, 72, 18, 72)], rows)
    if history := patient.history:
        text = "Follows the conclusion." if _is_long(history, flow) else history
        flow.space(-1)
        add_table(flow, [Column("", 18), Column("", 162)], [[("History", LABEL), text]])


def _is_long(history: str, flow: Flow) -> bool:
    return len(typeface.wrapped(history, SMALL, flow.width_mm - 21)) > _SHORT_HISTORY_LINES


def _add_warnings(flow: Flow, analysis: Analysis) -> None:
    warnings = list(analysis.summary.warnings)
    if not analysis.settled:
        warnings.append("The measurements do not yet take in the latest corrections.")
    style = SMALL_STRONG.coloured(CAUTION)

    def draw(line: str, sheet: Sheet, box: Box) -> None:
        sheet.rectangle(box, CAUTION_TINT, CAUTION_TINT)
        sheet.rectangle(Box(box.left, box.top, 0.8, box.height), CAUTION, CAUTION)
        sheet.text(box.left + 3, box.top + 0.4, line, style)

    flow.space(1.5 * bool(warnings))
    for warning in warnings:
        for line in typeface.wrapped(warning, style, flow.width_mm - 5):
            flow.block(style.line_mm + 0.8, partial(draw, line))
