"""Page one, which a referring doctor can read alone."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

from workstation import wording
from workstation.model.analysis import Analysis
from workstation.presentation import findings, moments
from workstation.report import stress, typeface
from workstation.report.conclusion import drafted
from workstation.report.flow import Flow
from workstation.report.options import ReportOptions
from workstation.report.particulars import add_long_particulars, add_particulars, is_exercise_test
from workstation.report.resting import LATER_LINES, add_resting_ecg, add_rhythm_lines
from workstation.report.review_account import lapses, review_account, unreviewed
from workstation.report.rhythm import add_finding_strip
from workstation.report.sheet import Box, Sheet
from workstation.report.style import (
    ALERT,
    ALERT_TINT,
    BODY,
    CAUTION,
    CAUTION_TINT,
    LABEL,
    MUTED,
    SMALL,
    SMALL_STRONG,
    STRONG,
)
from workstation.report.table import Cell, Column, add_table
from workstation.report.tiles import add_tiles
from workstation.report.trends import add_overview
from workstation.stress.measurements import measure

_RED, _AMBER = (ALERT, ALERT_TINT), (CAUTION, CAUTION_TINT)
_ST_RESPONSE = (
    "An ST episode's size is the whole change from the resting level. The ST response below "
    "counts depression only beneath the PR level, so it can be smaller."
)


@dataclass(frozen=True)
class _Pictures:
    strip_leads: int
    has_overview: bool


_RICHEST_FIRST = (_Pictures(2, True), _Pictures(2, False), _Pictures(1, False))


def add_front_page(flow: Flow, analysis: Analysis, options: ReportOptions) -> None:
    """To keep to one page, it drops the overview and then the strip's second lead."""

    draft = "" if analysis.write_up.conclusion.strip() else drafted(analysis)

    def lay_out(flow: Flow, pictures: _Pictures) -> None:
        add_particulars(flow, analysis, options.letterhead)
        if analysis.recording.is_resting:
            _add_resting(flow, analysis)
        else:
            _add_summary(flow, analysis, pictures)
        _add_conclusion(flow, analysis, draft, dated=not options.anonymous)
        flow.paragraph(" ".join(review_account(analysis)), LABEL)

    def fits(pictures: _Pictures) -> bool:
        lay_out(trial := Flow(flow.area, ""), pictures)
        return len(trial.pages) == 1

    lay_out(flow, next(filter(fits, _RICHEST_FIRST[:-1]), _RICHEST_FIRST[-1]))
    if analysis.recording.is_resting:
        add_rhythm_lines(flow, analysis, findings.leading(analysis), LATER_LINES)
    add_long_particulars(flow, analysis)


def _add_resting(flow: Flow, analysis: Analysis) -> None:
    _add_warnings(flow, analysis)
    if findings.counted(analysis) or findings.possible(analysis) or not len(analysis.beats):
        _add_findings(flow, analysis)
    add_resting_ecg(flow, analysis, findings.leading(analysis))


def _add_summary(flow: Flow, analysis: Analysis, pictures: _Pictures) -> None:
    if leading := findings.leading(analysis):
        add_finding_strip(flow, analysis, leading, pictures.strip_leads)
    _add_warnings(flow, analysis)
    _add_findings(flow, analysis)
    if test := analysis.write_up.exercise:
        stress.add_test_summary(flow, analysis, measure(analysis, test))
    # A test's mean rate and variability mean nothing, unless it is part of a longer recording.
    if not is_exercise_test(analysis):
        flow.space(2)
        add_tiles(flow, analysis)
        # Without a finding there is room for the full trends, which follow at once.
        if leading and pictures.has_overview:
            add_overview(flow, analysis)


def _add_findings(flow: Flow, analysis: Analysis) -> None:
    flow.heading("Findings, the worst first" if findings.counted(analysis) else "Findings")
    rows: list[list[Cell]] = [
        [
            ("CRITICAL", SMALL_STRONG.coloured(ALERT))
            if alike[0].urgency == "critical"
            else ("Abnormal", SMALL_STRONG),
            findings.described(analysis, alike),
            (findings.review_state(alike), LABEL),
        ]
        for alike in findings.by_kind(findings.counted(analysis)).values()
    ]
    rows += ([(label, LABEL), text, ""] for label, text in _uncounted(analysis))
    add_table(flow, [Column("", 18), Column("", 136), Column("", 26, "right")], rows)
    remarks = [
        _ST_RESPONSE * bool(analysis.write_up.exercise and analysis.summary.episode_count),
        moments.symptoms(analysis),
        *findings.st_limits(analysis),
    ]
    if any(remarks):
        flow.paragraph(" ".join(filter(None, remarks)), SMALL)


def _uncounted(analysis: Analysis) -> Iterator[tuple[str, str]]:
    if possible := findings.possible(analysis):
        text = f"Not counted: {findings.amounts(analysis, possible)}."
        if grave := findings.possibly_critical(analysis):
            more = f", and {len(grave) - 1:,} more" * (len(grave) > 1)
            text += f" Critical if true: {findings.placed(analysis, grave[0])}{more}."
        yield "Possible", text
    if not len(analysis.beats):
        yield "", "No beats were found, so nothing was measured."
    elif not analysis.recording.is_resting and (absent := findings.not_found(analysis)):
        yield "", f"Looked for and not found: {', '.join(absent)}."


def _add_conclusion(flow: Flow, analysis: Analysis, draft: str, *, dated: bool) -> None:
    write_up = analysis.write_up
    if not draft:
        flow.heading("Conclusion", needs_mm=BODY.line_mm)
        flow.paragraph(write_up.conclusion.strip("\n"))
    else:
        title = "Draft conclusion, written by the program and not accepted by the reviewer"
        flow.heading(title, needs_mm=SMALL.line_mm)
        flow.paragraph(draft, SMALL.coloured(MUTED))
    flow.space(1.5)
    signed = wording.signed(write_up.signature, dated=dated)
    flow.paragraph(signed, STRONG if write_up.signature else STRONG.coloured(CAUTION))
    for earlier in write_up.earlier_signatures:
        flow.paragraph(f"An earlier report: s{wording.signed(earlier)[1:]}", SMALL)


def _add_warnings(flow: Flow, analysis: Analysis) -> None:
    warnings = [
        *lapses(analysis),
        *analysis.summary.warnings,
        "The measurements do not yet take in the latest corrections." * (not analysis.settled),
    ]
    flow.space(1)
    _add_banner(flow, unreviewed(analysis), *(_RED if analysis.unseen_critical else _AMBER))
    for warning in warnings:
        _add_banner(flow, warning, *_AMBER)


def _add_banner(flow: Flow, text: str, colour: str, tint: str) -> None:
    style = SMALL_STRONG.coloured(colour)

    def draw(line: str, sheet: Sheet, box: Box) -> None:
        sheet.rectangle(box, tint, tint)
        sheet.rectangle(Box(box.left, box.top, 0.8, box.height), colour, colour)
        sheet.text(box.left + 3, box.top + 0.3, line, style)

    for line in typeface.wrapped(text, style, flow.width_mm - 5) if text else ():
        flow.block(style.line_mm + 0.6, partial(draw, line))
