"""The hourly table: rates, ectopy, each kind of finding, and the extremes of ST."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from workstation import wording
from workstation.model.analysis import Analysis
from workstation.model.episodes import Episode
from workstation.model.findings import ST, Finding
from workstation.model.spans import time_inside_s
from workstation.presentation import findings, timeline
from workstation.report import typeface
from workstation.report.flow import Flow
from workstation.report.style import CAPTION, CAPTION_STRONG, INK
from workstation.report.table import Cell, Column, add_table
from workstation.report.trends import without_rejected_uv

Span = tuple[float, float]

_WIDTHS = {
    "Analysable": 16, "Beats": 12, "Min bpm": 8, "Mean bpm": 9.5, "Max bpm": 8, "V beats": 10.5,
    "S beats": 10.5, "Lowest ST, mm": 15.5, "Highest ST, mm": 15.5,
}  # fmt: skip
_FROM_WIDTH, _KIND_WIDTH = 16, 11.5
_MOST_KINDS_BESIDE, _MOST_KINDS_A_TABLE = 5, 10


def add_hourly_table(flow: Flow, analysis: Analysis) -> None:
    recording = analysis.recording
    if not len(analysis.beats) or recording.duration_s <= timeline.HOUR_S:
        return
    flow.section("Hour by hour", needs_mm=45)
    spans_s = [*hours_s(analysis), (0, recording.duration_s)]
    rows = [figures(analysis, *span_s) for span_s in spans_s]
    times = [timeline.moment(recording, start_s, seconds=False) for start_s, _ in spans_s[:-1]]
    tables = [list(rows[0])]
    if len(kinds := [title for title in rows[0] if title not in _WIDTHS]) > _MOST_KINDS_BESIDE:
        firsts = range(0, len(kinds), _MOST_KINDS_A_TABLE)
        tables = [list(_WIDTHS), *(kinds[n : n + _MOST_KINDS_A_TABLE] for n in firsts)]
    for titles in tables:
        flow.space(2 * (titles is not tables[0]))
        columns = [Column(title, _WIDTHS.get(title) or _width(title), "right") for title in titles]
        cells: list[list[Cell]] = [
            [time, *(row[title] * (title in _WIDTHS or row[title] != "0") for title in titles)]
            for time, row in zip(times, rows[:-1], strict=True)
        ]
        totals = ["All", *map(rows[-1].__getitem__, titles)]
        cells.append([(text, CAPTION_STRONG.coloured(INK)) for text in totals])
        add_table(flow, [Column("From", _FROM_WIDTH), *columns], cells, CAPTION.coloured(INK))
    flow.caption(
        f"V is ventricular and S supraventricular; {wording.DASH} is not measured, and an "
        "empty cell is none. The extremes of rate "
        "and ST are those of the trend, outside rejected episodes."
    )


def hours_s(analysis: Analysis) -> list[Span]:
    """Hours by the clock, so the first and the last may be short."""
    recording = analysis.recording
    inner_s = timeline.round_times_s(recording, 1, recording.duration_s - 1, timeline.HOUR_S)
    return list(pairwise([0, *inner_s, recording.duration_s]))


def figures(analysis: Analysis, start_s: float, end_s: float) -> dict[str, str]:
    """One row of the table, by the columns' titles."""
    recording, span_s = analysis.recording, (start_s, end_s)
    beats = analysis.beats[slice(*np.searchsorted(analysis.beat_times_s, span_s))]
    starts, stops = np.clip(
        np.divide(analysis.unreadable.covered_in_all(len(recording.leads)), recording.fs_hz),
        *span_s,
    )
    analysable_s = round(end_s - start_s - (stops - starts).sum())
    points = slice(*np.searchsorted(analysis.trend.time_s, span_s))
    rate_bpm, rr_s = analysis.trend.rate_bpm[points], beats.rr_s[np.isfinite(beats.rr_s)]
    deviation_mm = without_rejected_uv(analysis, points) / wording.UV_PER_MM
    numbers = {
        "Beats": len(beats),
        "Min bpm": np.fmin.reduce(rate_bpm, initial=np.nan),
        "Mean bpm": 60 / rr_s.mean() if len(rr_s) else None,
        "Max bpm": np.fmax.reduce(rate_bpm, initial=np.nan),
        "V beats": int((beats.label == "V").sum()),
        "S beats": int((beats.label == "S").sum()),
    }
    row = {"Analysable": wording.duration(analysable_s)}
    row |= {title: wording.number(n if len(beats) else None) for title, n in numbers.items()}
    for name, alike in findings.by_kind(findings.counted(analysis)).items():
        is_measured = not np.isnan(deviation_mm).all() if name == ST.name else len(beats) > 0
        title, amount = _amount(analysis, alike, span_s)
        row[title] = amount if is_measured or amount != "0" else wording.DASH
    for title, extreme in ("Lowest ST, mm", np.nanargmin), ("Highest ST, mm", np.nanargmax):
        row[title] = wording.DASH
        if not np.isnan(deviation_mm).all():
            lead, point = np.unravel_index(extreme(deviation_mm), deviation_mm.shape)
            name = f"{recording.lead_names[lead]} " * (len(recording.leads) > 1)
            row[title] = name + wording.number(deviation_mm[lead, point], decimals=1, signed=True)
    return row


def _amount(analysis: Analysis, alike: Sequence[Finding], span_s: Span) -> tuple[str, str]:
    """A column's title, and the minutes inside a lasting kind or the count of any other."""
    kind = analysis.kinds[alike[0].kind]
    if "paced_count" in alike[0].values:  # A stretch of pacing on demand may hold idle hours.
        paced_s = analysis.beat_times_s[analysis.beats.paced]
        bounds_s = np.clip([(one.start_s, one.end_s) for one in alike], *span_s)
        return "Paced beats", wording.number(int(np.diff(np.searchsorted(paced_s, bounds_s)).sum()))
    if not findings.is_lasting(alike):
        count = sum(span_s[0] <= one.start_s < span_s[1] for one in alike)
        return kind.plural or kind.title, wording.number(count)
    spans: Sequence[Finding | Episode] = alike
    if kind.name == ST.name:
        spans = [episode for episode in analysis.episodes if episode.status != "rejected"]
    minutes = time_inside_s(spans, *span_s) / 60
    title = f"{kind.title}{' on and off' * findings.is_intermittent(alike)}, min"
    return title, "<1" if 0 < minutes < 1 else wording.number(minutes)


def _width(title: str) -> float:
    """Enough for its longest word."""
    longest_mm = max(typeface.width_mm(word, CAPTION_STRONG) for word in title.split())
    return max(_KIND_WIDTH, longest_mm + 4)
