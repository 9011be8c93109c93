"""The last page: which samples were analysed, and how."""

from importlib import metadata

import numpy as np

from workstation import wording
from workstation.model.analysis import Analysis, MethodRun
from workstation.model.beats import LABELS
from workstation.model.parameters import Value
from workstation.report.flow import Flow
from workstation.report.style import CAPTION, LABEL, SMALL_STRONG
from workstation.report.table import Cell, Column, add_table


def software() -> str:
    return f"ECG Workstation {metadata.version('ecg-workstation')}"


def add_signal_quality(flow: Flow, analysis: Analysis) -> None:
    recording = analysis.recording
    flow.section("Beats and signal quality", needs_mm=60)
    columns = [
        Column("Beats", 1.6),
        *(Column(f"{n} {word}", 1, "right") for n, word in LABELS.items()),
    ]
    beats = {"Found by the analysis": analysis.automatic.beats, "After review": analysis.beats}
    counts = [
        [title, *(wording.number(int((found.label == label).sum())) for label in LABELS)]
        for title, found in beats.items()
    ]
    add_table(flow, columns, counts)
    flow.space(3)
    columns = [
        Column("Lead", 22),
        Column("ST measured", 34, "right"),
        Column("Axis shifts", 20, "right"),
        Column("", 4),
        Column("Unreadable", 100),
    ]
    add_table(flow, columns, (_lead_row(analysis, lead) for lead in range(len(recording.leads))))


def _lead_row(analysis: Analysis, lead: int) -> list[str]:
    recording, spans = analysis.recording, analysis.unreadable
    measured_s = analysis.summary.st_measured_s[lead]
    unreadable = []
    for reason in np.unique(spans.reason[spans.lead == lead]):
        starts, stops = spans[spans.reason == reason].covered(lead)
        unreadable.append(f"{reason} {wording.duration((stops - starts).sum() / recording.fs_hz)}")
    measured = (
        f"{wording.duration(measured_s)} ({wording.percent(measured_s, recording.duration_s)})"
    )
    return [
        recording.lead_names[lead],
        measured if recording.leads[lead].calibrated else "not calibrated",
        wording.number(
            sum(shift.lead == lead for shift in analysis.shifts) if measured_s else None
        ),
        "",
        ", ".join(unreadable) or "none",
    ]


def add_methods(flow: Flow, analysis: Analysis) -> None:
    """Kept on one page where it fits one."""
    trial = Flow(flow.area, "")
    _add_methods(trial, analysis)
    used_mm = flow.area.height - trial.room_mm if len(trial.pages) == 1 else None
    flow.section("Recording and methods", needs_mm=used_mm)
    _add_methods(flow, analysis)


def _add_methods(flow: Flow, analysis: Analysis) -> None:
    recording = analysis.recording
    facts = {
        "File": recording.path.name,
        "Fingerprint": recording.fingerprint,
        "Samples": f"{recording.sample_count:,} in each lead, at {recording.fs_hz:g} Hz",
        "Software": software(),
    }
    rows: list[list[Cell]] = [[(label, LABEL), text] for label, text in facts.items()]
    add_table(flow, [Column("", 20), Column("", 160)], rows)
    flow.space(3)
    columns = [
        Column("Stage", 20),
        Column("Method", 30),
        Column("Version", 14),
        Column("Parameters", 60),
        Column("Source", 56),
    ]
    add_table(flow, columns, map(_method_row, analysis.methods))
    flow.caption(
        "The fingerprint is a digest of the samples: it stays the same when the file is moved or "
        "renamed. Strips are true to scale when the page is printed at 100%, not fitted."
    )


def _method_row(run: MethodRun) -> list[Cell]:
    parameters = "\n".join(f"{name} = {_said(value)}" for name, value in run.parameters.items())
    return [
        run.stage,
        (run.name, SMALL_STRONG),
        run.version,
        parameters or "none",
        (run.citation, CAPTION),
    ]


def _said(value: Value) -> str:
    """As a pipeline file has it."""
    return str(value).lower() if isinstance(value, bool) else str(value) or '""'
