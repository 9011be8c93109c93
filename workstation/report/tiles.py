"""The key figures on page one: rate, ectopy, pauses and ST."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from workstation import wording
from workstation.model.analysis import Analysis
from workstation.model.arrays import runs
from workstation.model.events import PAUSE_S
from workstation.report import typeface
from workstation.report.flow import Flow
from workstation.report.rhythm import longest_first, time_of
from workstation.report.sheet import Box, Sheet
from workstation.report.style import ACCENT, CAPTION_STRONG, FIGURE, LABEL, SMALL, TINT
from workstation.report.timeline import moment

_HEIGHT_MM = 28.5


@dataclass(frozen=True)
class _Tile:
    title: str
    figure: str
    unit: str
    details: dict[str, str]


def add_tiles(flow: Flow, analysis: Analysis) -> None:
    flow.block(_HEIGHT_MM, partial(_draw_tiles, _tiles(analysis)))


def _tiles(analysis: Analysis) -> list[_Tile]:
    summary = analysis.summary
    standing = [e for e in analysis.episodes if e.status != "rejected"]

    def count(number: int) -> str:
        return wording.number(number if summary.beat_count else None)

    def share(label: str) -> str:
        number = summary.label_counts[label]
        return count(number) + f" ({wording.percent(number, summary.beat_count)})" * bool(number)

    def rate(kind: str) -> str:
        for event in longest_first(analysis, kind):
            at = moment(analysis.recording, time_of(event))
            return f"{wording.number(event.rate_bpm)} at {at}"
        return wording.DASH

    def peak(sign: int) -> str:
        peaks_uv = [episode.peak_uv for episode in standing if sign * episode.peak_uv > 0]
        if peaks_uv:
            return wording.millimetres(max(peaks_uv, key=abs))
        return wording.DASH if summary.episode_count is None else "none"

    rates = {
        "Lowest": rate("slowest"),
        "Highest": rate("fastest"),
        "Beats": count(summary.beat_count),
    }
    ectopy = {
        "Couplets": count(_couplet_count(analysis)),
        "Runs": count(summary.v_run_count),
        "Supraventricular": share("S"),
    }
    no_pause = summary.beat_count and not summary.pause_count
    pauses = {
        "Longest": "none" if no_pause else wording.duration(summary.longest_pause_s),
        "QRS width": wording.milliseconds(summary.qrs_duration_s),
        "Paced, unclassified": count(summary.label_counts["Q"]),
    }
    burden = wording.duration(summary.st_burden_s)
    if summary.st_burden_s:
        whole_s = max(summary.analysable_s, summary.st_burden_s)
        burden += f" ({wording.percent(summary.st_burden_s, whole_s)})"
    st = {"Burden": burden, "Deepest depression": peak(-1), "Highest elevation": peak(1)}
    ventricular = summary.label_counts["V"]
    of_all = f" ({wording.percent(ventricular, summary.beat_count)})" * bool(ventricular)
    return [
        _Tile("HEART RATE", wording.number(summary.mean_rate_bpm), "bpm, mean", rates),
        _Tile("ECTOPY", count(ventricular), f"V beat{'s' * (ventricular != 1)}{of_all}", ectopy),
        _Tile("PAUSES AND QRS", count(summary.pause_count), f"of {PAUSE_S:g} s or more", pauses),
        _Tile("ST EPISODES", wording.number(summary.episode_count), _st_unit(analysis), st),
    ]


def _st_unit(analysis: Analysis) -> str:
    summary = analysis.summary
    if summary.episode_count is None:
        return wording.NOT_MEASURED
    if not summary.episode_count:
        return ""
    if summary.unreviewed_count == summary.episode_count:
        return "not reviewed"
    return f"({summary.unreviewed_count} not reviewed)" if summary.unreviewed_count else "reviewed"


def _couplet_count(analysis: Analysis) -> int:
    ventricular = analysis.beats.label == "V"
    first, last = runs(ventricular[:-1] & ventricular[1:] & ~np.isnan(analysis.beats.rr_s[1:]))
    return int(np.count_nonzero(last - first == 1))


def _draw_tiles(tiles: list[_Tile], sheet: Sheet, box: Box) -> None:
    for tile, outer in zip(tiles, box.columns([1] * len(tiles), gap=2), strict=True):
        sheet.rectangle(outer, TINT)
        inner = outer.inset(2.2, 2, 2.2)
        sheet.text(inner.left, inner.top, tile.title, CAPTION_STRONG.coloured(ACCENT))
        width_mm = sheet.text(inner.left, inner.top + 4, tile.figure, FIGURE)
        unit_top = inner.top + 4 + FIGURE.baseline_mm - LABEL.baseline_mm
        sheet.text(inner.left + width_mm + 1.3, unit_top, tile.unit, LABEL)
        for index, (label, text) in enumerate(tile.details.items()):
            top = inner.top + 12.5 + 4.2 * index
            room_mm = inner.width - sheet.text(inner.right, top, text, SMALL, "right") - 1
            sheet.text(inner.left, top, typeface.shortened(label, LABEL, room_mm), LABEL)
