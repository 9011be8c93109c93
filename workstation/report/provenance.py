"""The last page: which samples were analysed, and how."""

from collections.abc import Iterable
from itertools import groupby

import numpy as np

from workstation import wording
from workstation.model.analysis import Analysis, MethodRun
from workstation.model.beats import LABELS
from workstation.pipeline.stages import stage_of
from workstation.report.flow import Flow
from workstation.report.style import CAPTION, FINE, INK
from workstation.report.table import Cell, Column, add_table
from workstation.shipped import program_version

_TEXT = CAPTION.coloured(INK)


def software() -> str:
    return f"ECG Workstation {program_version()}"


def add_provenance(flow: Flow, analysis: Analysis) -> None:
    """Kept on one page where it fits one."""
    trial = Flow(flow.area, "")
    _add_signal_quality(trial, analysis)
    _add_methods(trial, analysis)
    flow.section("Recording and methods", needs_mm=min(flow.area.height - trial.room_mm, 100))
    _add_signal_quality(flow, analysis)
    _add_methods(flow, analysis)


def add_short_provenance(flow: Flow, analysis: Analysis) -> None:
    """A few lines, so that a resting ECG fits on one page."""
    recording = analysis.recording
    methods = ", ".join(f"{run.name} {run.version}" for run in analysis.methods)
    text = f"{recording.path.name}, fingerprint {recording.fingerprint}. Methods: {methods}."
    flow.paragraph(f"{text} Print at 100% for a true scale.", FINE)


def _add_signal_quality(flow: Flow, analysis: Analysis) -> None:
    columns = [
        Column("Beats", 22),
        *(Column(f"{n} {word}", 6 + len(word), "right") for n, word in LABELS.items()),
    ]
    beats = {"Found by the analysis": analysis.automatic.beats, "After review": analysis.beats}
    counts = [
        [title, *(wording.number(int((found.label == label).sum())) for label in LABELS)]
        for title, found in beats.items()
    ]
    add_table(flow, columns, counts[: 1 + (counts[0][1:] != counts[1][1:])], _TEXT)
    columns = [
        Column("Lead", 32),
        Column("ST measured", 34, "right"),
        Column("Axis shifts", 20, "right"),
        Column("", 4),
        Column("Unreadable", 90),
    ]
    alike: dict[tuple[str, ...], list[str]] = {}
    for lead, name in enumerate(analysis.recording.lead_names):
        alike.setdefault(tuple(_lead_row(analysis, lead)), []).append(name)
    add_table(flow, columns, ([", ".join(names), *row] for row, names in alike.items()), _TEXT)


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
        measured if recording.leads[lead].calibrated else "not calibrated",
        wording.number(
            sum(shift.lead == lead for shift in analysis.shifts) if measured_s else None
        ),
        "",
        ", ".join(unreadable) or "none",
    ]


def _add_methods(flow: Flow, analysis: Analysis) -> None:
    recording = analysis.recording
    samples = f"{recording.sample_count:,} samples a lead at {recording.fs_hz:g} Hz"
    facts = {
        "File": recording.path.name,
        "Fingerprint": f"{recording.fingerprint}, of {samples}",
        "Methods": " ".join(
            _stage(stage, runs) for stage, runs in groupby(analysis.methods, _stage_of)
        ),
    }
    rows: list[list[Cell]] = [[label, text] for label, text in facts.items()]
    add_table(flow, [Column("", 16), Column("", 164)], rows, FINE)
    flow.paragraph(
        "The fingerprint is a digest of the samples. Strips are true to scale when the page is "
        "printed at 100%, not fitted.",
        FINE,
    )


def _stage_of(run: MethodRun) -> str:
    return stage_of(run.stage).title


def _stage(title: str, runs: Iterable[MethodRun]) -> str:
    """As in "Rhythm: pauses 5 (shortest 2 s, critical 3 s); af 3."."""
    return f"{title}: {'; '.join(map(_method, runs))}."


def _method(run: MethodRun) -> str:
    settings = ", ".join(wording.setting(name, value) for name, value in run.parameters.items())
    return f"{run.name} {run.version}" + f" ({settings})" * bool(settings)
