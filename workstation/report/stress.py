"""The pages of an exercise test."""

from functools import partial

from workstation import wording
from workstation.model.analysis import Analysis
from workstation.presentation.timeline import moment
from workstation.report.flow import Flow
from workstation.report.stress_charts import CHARTS_MM, draw_charts
from workstation.report.stress_medians import add_median_beats
from workstation.report.strip import add_strip
from workstation.report.style import ALERT, CAPTION, CAUTION, LABEL, SMALL, SMALL_STRONG
from workstation.report.table import Cell, Column, add_table
from workstation.stress import table
from workstation.stress.cautions import cautions
from workstation.stress.changes import change_between_rows, most_changed_lead, significant
from workstation.stress.conclusion import symptoms
from workstation.stress.findings import findings
from workstation.stress.measurements import Measurements, measure

_PROPOSED = (
    "The protocol is assumed and the times are only proposed: until a reviewer accepts them, the "
    "stages are a guide and no index is given."
)
_MOST_LEADS_A_TABLE, _MOST_LEADS_ON_A_LINE = 12, 6
_CAUTION = SMALL_STRONG.coloured(CAUTION)


def add_test_summary(flow: Flow, analysis: Analysis, measured: Measurements) -> None:
    """For page one. An index that cannot be given is only named."""
    test, found = measured.test, findings(measured).values()
    start, peak = (moment(analysis.recording, time_s) for time_s in (test.start_s, test.peak_s))
    angina = "not recorded" if test.angina_index is None else table.ANGINA[test.angina_index]
    said = symptoms(measured)
    flow.heading("Exercise test")
    flow.paragraph(
        f"{test.protocol.name} protocol from {start} to {peak}, then "
        f"{wording.duration(test.end_s - test.peak_s)} of recovery. Angina: {angina.lower()}."
        + f" Symptoms: {said}."
        * bool(said),
        SMALL,
    )
    if warnings := [*[_PROPOSED] * test.proposed, *cautions(measured)]:
        flow.paragraph(" ".join(warnings), _CAUTION)
    if test.proposed:
        return
    rows: list[list[Cell]] = [
        [
            each.name,
            (f"▲ {each.value}", SMALL_STRONG.coloured(ALERT))
            if each.abnormal
            else (each.value, SMALL_STRONG),
            (each.detail, LABEL),
        ]
        for each in found
        if each.value
    ]
    add_table(flow, [Column("", 33), Column("", 33), Column("", 114)], rows)
    missing: dict[str, list[str]] = {}
    for each in found:
        if not each.value:
            missing.setdefault(each.detail, []).append(each.name)
    for reason, names in missing.items():
        flow.paragraph(f"{', '.join(names)}: not given. {reason}", CAPTION)
        flow.space(-1)


def stress_pages(flow: Flow, analysis: Analysis) -> None:
    if (test := analysis.write_up.exercise) is None:
        return
    measured = measure(analysis, test)
    response = findings(measured)["ST response"]
    lead = most_changed_lead(measured) if response.lead is None else response.lead
    flow.section("Stage by stage", needs_mm=CHARTS_MM)
    flow.block(CHARTS_MM, partial(draw_charts, analysis, measured, lead))
    _add_stages(flow, measured)
    _add_st_table(flow, measured)
    add_median_beats(flow, measured)
    for row in measured.rows:
        if row in (measured.rest, measured.peak, response.row):
            title = f"{table.title(row.phase)}, {wording.rate(row.reading.rate_bpm)}"
            add_strip(flow, analysis, row.phase.time_s, title, [lead])
    if between := change_between_rows(measured):
        add_strip(flow, analysis, between.time_s, between.sentence, [between.lead])


def _add_stages(flow: Flow, measured: Measurements) -> None:
    figures = [Column(title, 13, "right") for title in table.TITLES]
    columns = [Column("Stage", 25), *figures, Column("BP", 20, "center"), Column("Symptoms", 57)]
    rows: list[list[Cell]] = [
        [
            (table.title(row.phase), SMALL_STRONG if row is measured.peak else SMALL),
            *table.cells(measured, row),
            table.blood_pressure(row.observation),
            row.observation.symptoms,
        ]
        for row in measured.rows
    ]
    flow.heading("Stages", needs_mm=30)
    add_table(flow, columns, rows)
    flow.caption(
        "METs are estimated from speed and grade. % max is of 220 less the age. Blood pressure "
        "(mmHg) and symptoms are as typed in."
    )


def _add_st_table(flow: Flow, measured: Measurements) -> None:
    if not any(wording.is_known(uv) for row in measured.rows for uv in row.reading.st_uv):
        return
    marked, names = significant(measured), measured.lead_names
    few = len(names) <= _MOST_LEADS_ON_A_LINE
    form, slope = ("{}   ({})", "in brackets") if few else ("{}\n{}", "beneath")

    def cell(index: int, lead: int) -> Cell:
        row = measured.rows[index]
        text = form.format(table.st_level(row, lead), table.st_slope(row, lead))
        return text, SMALL_STRONG.coloured(ALERT) if marked[index, lead] else SMALL

    flow.heading(f"ST level in mm, with its slope in mV/s {slope}", needs_mm=35)
    for first in range(0, len(names), _MOST_LEADS_A_TABLE):
        leads = range(first, min(first + _MOST_LEADS_A_TABLE, len(names)))
        columns = [Column("Stage", 1.1), *(Column(names[n], 12 / len(leads)) for n in leads)]
        rows = (
            [table.short_title(row.phase), *(cell(index, lead) for lead in leads)]
            for index, row in enumerate(measured.rows)
        )
        add_table(flow, columns, rows)
    flow.caption(f"{table.SIGNS_LEGEND}   {table.BOLD_LEGEND}")
