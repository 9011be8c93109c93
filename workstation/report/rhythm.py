"""The findings kind by kind, each with its worst strips. ST has pages of its own."""

from collections.abc import Hashable, Sequence

from workstation import wording
from workstation.model.analysis import Analysis
from workstation.model.events import rate_extremes
from workstation.model.findings import Finding
from workstation.model.measurements import Measurement
from workstation.presentation import findings
from workstation.presentation.strips import finding_leads, rhythm_leads
from workstation.presentation.timeline import moment
from workstation.report.flow import Flow
from workstation.report.particulars import is_exercise_test
from workstation.report.review_account import lapse
from workstation.report.strip import (
    HALF_MM,
    Strip,
    add_strips_abreast,
    add_titled_strip,
)
from workstation.report.style import ALERT, SMALL, SMALL_STRONG, STRONG
from workstation.report.table import Cell, Column, add_table

_MOST_LISTED, _MOST_CRITICAL_LISTED = 6, 12
_MOST_CRITICAL_SHOWN = 2
_STRIP_LEADS = 2
_ROW_MM = 5
_SAME_STRIP_S = 4
_STRIP_MM = 60
"""What a heading usually needs below it."""


def add_rhythm(flow: Flow, analysis: Analysis) -> None:
    groups = findings.by_kind(one for one in findings.counted(analysis) if not one.episodes)
    if any(
        len(alike) > 1 or alike[0].note or _strip_key(analysis, alike[0]) not in flow.printed
        for alike in groups.values()
    ):
        flow.section("Rhythm findings", needs_mm=_STRIP_MM)
    for kind, alike in groups.items():
        if len(alike) > 1 or alike[0].note:
            _add_list(flow, analysis, wording.several(analysis.kinds[kind], len(alike)), alike)
        critical = (one for one in alike[1:_MOST_CRITICAL_SHOWN] if one.urgency == "critical")
        for finding in (shown := [*findings.varieties(alike), *critical]):
            add_finding_strip(flow, analysis, finding)
        if (fastest := findings.fastest(alike)) and fastest not in shown:
            add_finding_strip(flow, analysis, fastest, why="The fastest: ")


def add_uncounted(flow: Flow, analysis: Analysis) -> None:
    """What is in doubt, or was rejected. A doubt never hides what would be critical."""
    possible = findings.possible(analysis)
    rejected = [one for one in analysis.findings if one.status == "rejected"]
    lapsed = [one for one in analysis.findings if one.lapsed]
    if lapsed or possible or rejected:
        flow.section("Doubts and rejections", needs_mm=20)
    if lapsed:
        flow.heading("Decisions that no longer hold")
        rows = [(findings.placed(analysis, one), lapse(one)) for one in lapsed]
        add_table(flow, [Column("", 2), Column("", 3)], rows)
    if possible:
        _add_list(flow, analysis, f"Possible findings, not counted ({len(possible):,})", possible)
    for alike in findings.by_kind(findings.possibly_critical(analysis)).values():
        add_finding_strip(flow, analysis, alike[0])
    if rejected:
        _add_list(flow, analysis, f"Rejected by the reviewer ({len(rejected):,})", rejected)


def add_examples(flow: Flow, analysis: Analysis) -> None:
    """One lead at the extremes of the rate, and at each count and headline that has a moment."""
    # An exercise test has its strips at rest and at the peak already.
    extremes = [] if is_exercise_test(analysis) else rate_extremes(analysis.trend)
    shown = [alike[0] for alike in findings.by_kind(findings.counted(analysis)).values()]
    examples = [
        (one.at_s, _example_title(one))
        for one in analysis.measurements
        if one.value
        and one.at_s is not None
        and (not one.unit or (one.is_headline and not flow.is_compact))
        if all(abs(one.at_s - finding.peak_s) > _SAME_STRIP_S for finding in shown)
    ]
    if extremes or examples:
        flow.section("Example strips", needs_mm=35)

    def strip(time_s: float, width_mm: float) -> Strip:
        return Strip(analysis, time_s, rhythm_leads(analysis, time_s, most=1), width_mm)

    abreast = []
    for event in extremes:
        time_s = (event.start_s + event.end_s) / 2
        title = f"{wording.event(event)}, at {moment(analysis.recording, time_s)}"
        if flow.is_compact:
            abreast.append((time_s, title))
        else:
            add_titled_strip(flow, strip(time_s, flow.width_mm), title)
    abreast += examples
    for first in range(0, len(abreast), 2):
        pair = abreast[first : first + 2]
        add_strips_abreast(flow, [(title, strip(at_s, HALF_MM)) for at_s, title in pair])


def add_finding_strip(
    flow: Flow, analysis: Analysis, finding: Finding, most_leads: int = _STRIP_LEADS, why: str = ""
) -> None:
    if (key := _strip_key(analysis, finding, most_leads)) in flow.printed:
        return
    flow.printed.add(key)
    leads = finding_leads(analysis, finding, most_leads)
    strip = Strip(analysis, finding.peak_s, leads, flow.width_mm, marked=finding)
    style = STRONG.coloured(ALERT) if finding.urgency == "critical" else STRONG
    add_titled_strip(flow, strip, why + findings.titled(analysis, finding), style)


def _strip_key(analysis: Analysis, finding: Finding, most_leads: int = _STRIP_LEADS) -> Hashable:
    return finding.kind, finding.peak_s, finding_leads(analysis, finding, most_leads)


def _add_list(flow: Flow, analysis: Analysis, title: str, some: Sequence[Finding]) -> None:
    """The first few, more if they are critical, the first of each variety, and all with a note."""
    firsts = [one for alike in findings.by_kind(some).values() for one in findings.varieties(alike)]
    most = _MOST_LISTED // (1 + flow.is_compact)
    listed = [
        one
        for place, one in enumerate(some)
        if place < most
        or one.note
        or one in firsts
        or (one.urgency == "critical" and place < _MOST_CRITICAL_LISTED)
    ]
    title += f": the worst {len(listed)}" * (len(listed) < len(some))
    flow.heading(title, needs_mm=_ROW_MM * min(len(listed), _MOST_LISTED))
    columns = [Column("", 23), Column("", 85), Column("", 72)]
    add_table(flow, columns, (_row(analysis, one) for one in listed))


def _row(analysis: Analysis, finding: Finding) -> list[Cell]:
    is_critical, is_possible = finding.urgency_if_true == "critical", finding.urgency == "possible"
    remarks = [
        ("critical" if finding.counts else "critical if true") * is_critical,
        finding.doubt if is_possible and not finding.is_reviewed else wording.status(finding),
        finding.note and f"note: {finding.note}",
    ]
    style = SMALL_STRONG.coloured(ALERT) if is_critical and finding.counts else SMALL
    start = moment(analysis.recording, finding.start_s)
    return [start, (finding.text, style), " · ".join(r[:1].upper() + r[1:] for r in remarks if r)]


def _example_title(measurement: Measurement) -> str:
    figure = wording.measurement(measurement)
    if measurement.unit:
        return f"{measurement.title} {figure}: an example"
    return (
        f"{measurement.title}: {'one of ' + figure if measurement.value != 1 else 'the only one'}"
    )
