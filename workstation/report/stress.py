"""The pages of an exercise test."""

from functools import partial

from workstation import wording
from workstation.model.analysis import Analysis
from workstation.presentation.timeline import moment
from workstation.report.flow import Flow
from workstation.report.stress_charts import CHARTS_MM, draw_charts
from workstation.report.stress_medians import add_median_beats
from workstation.report.strip import add_strip
from workstation.report.style import ALERT, BODY, CAUTION, LABEL, SMALL, SMALL_STRONG
from workstation.report.table import Cell, Column, add_table
from workstation.stress import table
from workstation.stress.cautions import cautions
from workstation.stress.changes import missed, significant, telling_lead
from workstation.stress.findings import Finding, findings
from workstation.stress.measurements import Measurements, measure

_PROPOSED = (
    "The protocol is assumed and the times are only proposed: until a reviewer accepts them, the "
    "stages are a guide and no index is given."
)
_MOST_LEADS_A_TABLE, _MOST_LEADS_ON_A_LINE = 12, 6
_CAUTION = SMALL_STRONG.coloured(CAUTION)


def headline(analysis: Analysis) -> list[str]:
    """For page one."""
    if (test := analysis.write_up.exercise) is None:
        return []
    if test.proposed:
        return [f"Exercise test. {_PROPOSED}"]
    measured = measure(analysis, test)
    found = findings(measured)
    effort = ("Exercise time", "Peak rate")
    indices = [
        f"{each.name} {each.value}{' (abnormal)' * each.abnormal}"
        for name, each in found.items()
        if each.value and name not in (*effort, "ST response")
    ]
    if test.angina_index is not None:
        indices.append(f"Angina: {table.ANGINA[test.angina_index].lower()}")
    response = _sentence(found["ST response"])
    symptoms = "; ".join(
        f"{row.observation.symptoms} ({row.phase.name.lower()})"
        for row in measured.rows
        if row.observation.symptoms
    )
    return [
        " ".join(_sentence(found[name]) for name in effort),
        " ".join([response, *(each for each in cautions(measured) if each not in response)]),
        *([f"{'. '.join(indices)}."] if indices else []),
        *([f"Symptoms: {symptoms}."] if symptoms else []),
    ]


def stress_pages(flow: Flow, analysis: Analysis) -> None:
    if (test := analysis.write_up.exercise) is None:
        return
    measured = measure(analysis, test)
    response = findings(measured)["ST response"]
    lead = telling_lead(measured) if response.lead is None else response.lead
    flow.section("Exercise test")
    _add_findings(flow, analysis, measured)
    flow.space(3)
    flow.block(CHARTS_MM, partial(draw_charts, analysis, measured, lead))
    _add_stages(flow, measured)
    _add_st_table(flow, measured)
    add_median_beats(flow, measured)
    for row in measured.rows:
        if row in (measured.rest, measured.peak, response.row):
            add_strip(flow, analysis, row.phase.time_s, table.title(row.phase), [lead])
    if between := missed(measured):
        add_strip(flow, analysis, between.time_s, between.sentence, [between.lead])


def _sentence(finding: Finding) -> str:
    value = finding.value[:1].lower() + finding.value[1:]
    return f"{finding.name}: {value or 'not given'}. {finding.detail}"


def _add_findings(flow: Flow, analysis: Analysis, measured: Measurements) -> None:
    test = measured.test
    start, peak = (moment(analysis.recording, time_s) for time_s in (test.start_s, test.peak_s))
    angina = "not recorded" if test.angina_index is None else table.ANGINA[test.angina_index]
    flow.paragraph(
        f"{test.protocol.name} protocol from {start} to {peak}, then "
        f"{wording.duration(test.end_s - test.peak_s)} of recovery. Angina: {angina.lower()}.",
        BODY,
    )
    for caution in (*[_PROPOSED] * test.proposed, *cautions(measured)):
        flow.paragraph(caution, _CAUTION)
    if test.proposed:
        return
    rows: list[list[Cell]] = [
        [
            each.name,
            (f"▲ {each.value}", SMALL_STRONG.coloured(ALERT))
            if each.abnormal
            else (each.value or wording.DASH, SMALL_STRONG),
            (each.detail, LABEL),
        ]
        for each in findings(measured).values()
    ]
    add_table(flow, [Column("", 28), Column("", 36), Column("", 116)], rows)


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

    flow.heading(f"ST level in mm, with its slope in mV/s {slope}", needs_mm=70)
    for first in range(0, len(names), _MOST_LEADS_A_TABLE):
        leads = range(first, min(first + _MOST_LEADS_A_TABLE, len(names)))
        columns = [Column("Stage", 1.1), *(Column(names[n], 12 / len(leads)) for n in leads)]
        rows = (
            [table.short_title(row.phase), *(cell(index, lead) for lead in leads)]
            for index, row in enumerate(measured.rows)
        )
        add_table(flow, columns, rows)
    flow.caption(f"{table.SIGNS_LEGEND}   {table.BOLD_LEGEND}")
