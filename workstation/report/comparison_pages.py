"""The pages of a comparison: the sides, the scoreboard, the charts and some disagreements."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from workstation.comparison.disagreements import Disagreement
from workstation.comparison.listing import KINDS, Disagreements
from workstation.comparison.scoreboard import scoreboard
from workstation.comparison.sides import Comparison
from workstation.comparison.truth import Truth
from workstation.model.recording import Recording
from workstation.pipeline.stages import stage_of
from workstation.presentation.timeline import moment
from workstation.report import comparison_charts as charts
from workstation.report.flow import Flow
from workstation.report.style import SMALL, SMALL_STRONG
from workstation.report.table import Cell, Column, add_table

_MOST_LEADS = 3
_MOST_STRIPS = 3


def add_comparison(
    flow: Flow, recording: Recording, listed: Disagreements, reviewed: Truth | None
) -> None:
    """Names and times come from `recording`, which may be an anonymous copy."""
    comparison = listed.comparison
    flow.paragraph(
        "Each side is analysed without the reviewer's corrections, so its figures can differ from "
        "the reviewed ones."
    )
    _add_sides(flow, comparison)
    _add_scoreboard(flow, comparison, reviewed)
    flow.heading("Disagreements", needs_mm=28)
    titles = KINDS | {"st": f"Runs of beats with ST more than {listed.st_apart_uv:g} µV apart"}
    counts = [(titles[kind], f"{count:,}") for kind, count in listed.counts().items()]
    add_table(flow, [Column("", 5), Column("", 1, "right")], counts)
    if any(pair.st for pair in comparison.agreements.values()):
        flow.heading("Bland–Altman plot of the ST level", needs_mm=charts.BLAND_ALTMAN_MM + 8)
        flow.block(charts.BLAND_ALTMAN_MM, partial(charts.draw_bland_altman, comparison))
        flow.caption(
            "Trusted beats of all leads. Solid line: bias. Dashed: 95% limits of agreement."
        )
    if leads := most_disputed_leads(listed):
        flow.heading("ST trends and episodes", needs_mm=charts.TREND_MM + 8)
        for lead in leads:
            flow.block(charts.TREND_MM, partial(charts.draw_trend, comparison, recording, lead))
        some = f" These {len(leads)} leads differ most." * (len(leads) < len(recording.leads))
        flow.caption(f"Under each plot, a bar marks each side's episodes.{some}")
    for one in _examples(listed):
        height_mm = charts.strips_mm(comparison)
        title = f"{KINDS[one.kind]}: an example, at {moment(recording, one.time_s)}"
        flow.heading(title, needs_mm=height_mm + 10)
        flow.block(height_mm, partial(charts.draw_strips, recording, one))
        flow.caption(_caption(one, reviewed))


def most_disputed_leads(listed: Disagreements) -> list[int]:
    """The leads in which the sides' ST levels differ most, in their usual order."""
    spread_uv = listed.comparison.beats.spread_uv
    total_uv = np.nansum(spread_uv, axis=1)
    measured = np.flatnonzero(np.isfinite(spread_uv).any(axis=1)).tolist()
    return sorted(sorted(measured, key=lambda lead: -total_uv[lead])[:_MOST_LEADS])


def _add_sides(flow: Flow, comparison: Comparison) -> None:
    rows: list[list[Cell]] = []
    for side, colour in zip(comparison.sides, charts.COLOURS, strict=False):
        runs = (
            run for run in side.analysis.methods if run.stage.partition(".")[0] in comparison.stages
        )
        methods = "; ".join(
            f"{stage_of(run.stage).title}: {run.name}, version {run.version}" for run in runs
        )
        rows.append([(side.title, SMALL_STRONG.coloured(colour)), methods])
    add_table(flow, [Column("Side"), Column("The stages that differ", 2)], rows)


def _add_scoreboard(flow: Flow, comparison: Comparison, reviewed: Truth | None) -> None:
    letters = [Column(side.letter, 1, "right") for side in comparison.sides]
    for group in scoreboard(comparison, reviewed):
        rows: list[list[Cell]] = [
            [
                figure.title,
                *(
                    (t, SMALL_STRONG if best else SMALL)
                    for t, best in zip(figure.texts, figure.best, strict=True)
                ),
            ]
            for figure in group.figures
        ]
        flow.space(2)
        flow.keep_together((len(rows) + 3) * (SMALL.line_mm + 1.2))
        add_table(flow, [Column(group.title, 3), *letters], rows)
        if group.note:
            flow.caption(group.note)


def _examples(listed: Disagreements) -> Iterator[Disagreement]:
    """One of each kind. It is the middle one in time, so that none is picked for how it looks."""
    for kind in [kind for kind, count in listed.counts().items() if count][:_MOST_STRIPS]:
        found = np.flatnonzero(listed.places.kind == kind)
        yield listed[int(found[len(found) // 2])]


def _caption(one: Disagreement, reviewed: Truth | None) -> str:
    answers = zip(one.comparison.sides, one.answers, strict=True)
    said = [f"{side.letter}: {answer}" for side, answer in answers]
    for judge, truth in ("the annotations", one.comparison.annotated), ("the reviewer", reviewed):
        if truth and (ruling := one.ruling(truth)):
            said.append(f"{judge}: {ruling.answer}")
    return f"At the arrow, {'; '.join(said)}. Each trace is filtered as that side measures it."
