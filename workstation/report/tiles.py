"""The rhythm summary on page one: rate, ectopy, ST, and the plugins' headline measurements."""

from dataclasses import dataclass
from functools import partial

from workstation import wording
from workstation.model.analysis import Analysis
from workstation.model.events import rate_extremes
from workstation.presentation.timeline import moment
from workstation.report.flow import Flow
from workstation.report.measurements import cautions, draw_figure, figure
from workstation.report.sheet import Box, Sheet
from workstation.report.style import ACCENT, CAPTION_STRONG, FIGURE, LABEL, TINT

_HEIGHT_MM, _ROW_MM = 26.5, 4
_ROWS = 5
"""How many rows fit in a tile that has no large figure."""


@dataclass(frozen=True)
class _Tile:
    title: str
    details: list[tuple[str, str]]
    figure: str = ""
    unit: str = ""


def add_tiles(flow: Flow, analysis: Analysis) -> None:
    headlines = [one for one in analysis.measurements if one.is_headline]
    rows = [
        (one.title, figure(one) if one.value is not None else wording.DASH) for one in headlines
    ]
    tiles = [_rate(analysis), _ectopy(analysis), _st(analysis)]
    tiles += [_Tile("MEASUREMENTS", rows[:_ROWS])] * bool(rows)
    flow.block(_HEIGHT_MM, partial(_draw_tiles, tiles))
    more = " · ".join(f"{title} {text}" for title, text in rows[_ROWS:])
    for text in filter(None, [more, cautions(one for one in headlines if one.value is not None)]):
        flow.caption(text)


def _rate(analysis: Analysis) -> _Tile:
    summary, extremes = analysis.summary, dict.fromkeys(["slowest", "fastest"], wording.DASH)
    for event in rate_extremes(analysis.trend):
        at = moment(analysis.recording, (event.start_s + event.end_s) / 2)
        extremes[event.kind] = f"{wording.number(event.rate_bpm)} at {at}"
    details = [
        ("Lowest", extremes["slowest"]),
        ("Highest", extremes["fastest"]),
        ("Beats", wording.number(summary.beat_count or None)),
    ]
    return _Tile("HEART RATE", details, wording.number(summary.mean_rate_bpm), "bpm, mean")


def _ectopy(analysis: Analysis) -> _Tile:
    summary = analysis.summary

    def count(label: str) -> str:
        return wording.number(summary.label_counts[label] if summary.beat_count else None)

    def share(label: str) -> str:
        number = summary.label_counts[label]
        return f" ({wording.percent(number, summary.beat_count)})" * bool(number)

    details = [
        ("S beats", count("S") + share("S")),
        ("Paced, unclassified", count("Q")),
        ("QRS width", wording.milliseconds(summary.qrs_duration_s)),
    ]
    unit = f"V beat{'s' * (summary.label_counts['V'] != 1)}{share('V')}"
    return _Tile("BEATS", details, count("V"), unit)


def _st(analysis: Analysis) -> _Tile:
    summary = analysis.summary
    standing = [episode for episode in analysis.episodes if episode.status != "rejected"]

    def peak(sign: int) -> str:
        peaks_uv = [episode.peak_uv for episode in standing if sign * episode.peak_uv > 0]
        if peaks_uv:
            return wording.millimetres(max(peaks_uv, key=abs))
        return wording.DASH if summary.episode_count is None else "none"

    burden = wording.duration(summary.st_burden_s)
    if summary.st_burden_s:
        whole_s = max(summary.analysable_s, summary.st_burden_s)
        burden += f" ({wording.percent(summary.st_burden_s, whole_s)})"
    details = [("Burden", burden), ("Deepest depression", peak(-1)), ("Highest elevation", peak(1))]
    if summary.episode_count is None:
        return _Tile("ST", details, wording.DASH, wording.NOT_MEASURED)
    count = sum(one.counts and bool(one.episodes) for one in analysis.findings)
    by_lead = f" ({summary.episode_count:,} by lead)" * (summary.episode_count != count)
    return _Tile("ST", details, wording.number(count), f"episode{'s' * (count != 1)}{by_lead}")


def _draw_tiles(tiles: list[_Tile], sheet: Sheet, box: Box) -> None:
    for tile, outer in zip(tiles, box.columns([1] * len(tiles), gap=2), strict=True):
        sheet.rectangle(outer, TINT)
        inner = outer.inset(2.2, 1.6, 2.2)
        sheet.text(inner.left, inner.top, tile.title, CAPTION_STRONG.coloured(ACCENT))
        width_mm = sheet.text(inner.left, inner.top + 3.6, tile.figure, FIGURE)
        unit_top = inner.top + 3.6 + FIGURE.baseline_mm - LABEL.baseline_mm
        sheet.text(inner.left + width_mm + 1.3, unit_top, tile.unit, LABEL)
        for row, (label, text) in enumerate(tile.details, 3 if tile.figure else 1):
            draw_figure(label, text, sheet, inner.inset(top=_ROW_MM * row))
