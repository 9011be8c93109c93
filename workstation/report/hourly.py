"""The hourly table."""

from itertools import pairwise

import numpy as np

from workstation import wording
from workstation.model.analysis import Analysis
from workstation.model.spans import time_inside_s
from workstation.report import timeline
from workstation.report.flow import Flow
from workstation.report.style import SMALL_STRONG
from workstation.report.table import Cell, Column, add_table
from workstation.report.trends import without_rejected_uv

_COLUMNS = (
    Column("From", 19),
    Column("Analysable", 19, "right"),
    Column("Beats", 15, "right"),
    Column("Min\nbpm", 9, "right"),
    Column("Mean\nbpm", 10, "right"),
    Column("Max\nbpm", 9, "right"),
    Column("V\nbeats", 12, "right"),
    Column("V\nruns", 9, "right"),
    Column("S\nbeats", 12, "right"),
    Column("Pauses", 11, "right"),
    Column("Lowest\nST, mm", 18, "right"),
    Column("Highest\nST, mm", 18, "right"),
    Column("Time in ST\nepisodes", 19, "right"),
)


def add_hourly_table(flow: Flow, analysis: Analysis) -> None:
    recording = analysis.recording
    if not len(analysis.beats):
        return
    flow.section("Hour by hour", needs_mm=45)
    rows: list[list[Cell]] = [
        [timeline.moment(recording, start_s, seconds=False), *figures(analysis, start_s, end_s)]
        for start_s, end_s in hours_s(analysis)
    ]
    if len(rows) > 1:
        totals = ["All", *figures(analysis, 0, recording.duration_s)]
        rows.append([(text, SMALL_STRONG) for text in totals])
    add_table(flow, _COLUMNS, rows)
    flow.caption(
        f"V is ventricular and S supraventricular; {wording.DASH} is not measured. The lowest and "
        "highest rate and ST deviation are those of the trend, also outside episodes, but not "
        "inside rejected ones."
    )


def hours_s(analysis: Analysis) -> list[tuple[float, float]]:
    """Hours by the clock, so the first and the last may be short."""
    recording = analysis.recording
    inner_s = timeline.round_times_s(recording, 1, recording.duration_s - 1, timeline.HOUR_S)
    return list(pairwise([0, *inner_s, recording.duration_s]))


def figures(analysis: Analysis, start_s: float, end_s: float) -> list[str]:
    """One row of the table, without its time."""
    recording, span_s = analysis.recording, (start_s, end_s)
    beats = analysis.beats[slice(*np.searchsorted(analysis.beat_times_s, span_s))]
    starts, stops = np.clip(
        np.divide(analysis.unreadable.covered_in_all(len(recording.leads)), recording.fs_hz),
        *span_s,
    )
    analysable = wording.duration(round(end_s - start_s - (stops - starts).sum()))
    if not len(beats):
        return [analysable, *[wording.DASH] * (len(_COLUMNS) - 2)]
    points = slice(*np.searchsorted(analysis.trend.time_s, span_s))
    rate_bpm, rr_s = analysis.trend.rate_bpm[points], beats.rr_s[np.isfinite(beats.rr_s)]
    kinds = [event.kind for event in analysis.events if start_s <= event.start_s < end_s]
    numbers = [
        len(beats),
        np.fmin.reduce(rate_bpm, initial=np.nan),
        60 / rr_s.mean() if len(rr_s) else None,
        np.fmax.reduce(rate_bpm, initial=np.nan),
        int((beats.label == "V").sum()),
        kinds.count("v-run"),
        int((beats.label == "S").sum()),
        kinds.count("pause"),
    ]
    return [analysable, *map(wording.number, numbers), *_st_figures(analysis, points, span_s)]


def _st_figures(analysis: Analysis, points: slice, span_s: tuple[float, float]) -> list[str]:
    deviation_mm = without_rejected_uv(analysis, points) / wording.UV_PER_MM
    inside_s = time_inside_s((e for e in analysis.episodes if e.status != "rejected"), *span_s)
    if np.isnan(deviation_mm).all():
        return [wording.DASH, wording.DASH, wording.duration(inside_s or None)]

    def at(flat_index: np.intp) -> str:
        lead, point = np.unravel_index(flat_index, deviation_mm.shape)
        level = wording.number(deviation_mm[lead, point], decimals=1, signed=True)
        names = analysis.recording.lead_names
        return f"{names[lead]} {level}" if len(names) > 1 else level

    extremes = np.nanargmin(deviation_mm), np.nanargmax(deviation_mm)
    judged = analysis.summary.episode_count is not None
    return [*map(at, extremes), wording.duration(inside_s if judged else None)]
