"""A bar along the top of a sheet for each finding but ST, in its kind's colour."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from itertools import groupby, islice
from operator import attrgetter

import numpy as np
from PyQt6.QtGui import QPainter

from workstation.gui.paper.lettering import draw_centred, laid_out
from workstation.gui.paper.sheet import Sheet
from workstation.gui.paper.strokes import draw_strokes, painted_s, painted_x
from workstation.gui.theme import plot_font, tint
from workstation.model.analysis import Analysis
from workstation.model.findings import ST, Finding, Kind
from workstation.presentation.memo import last_result

_MOST_NAMED = 6
_WIDE_FROM_PX = 3
_Name = tuple[float, float, str, str]
"""Its left, its right, its text and its colour."""


def draw_rhythms(
    painter: QPainter,
    sheet: Sheet,
    findings: Sequence[Finding],
    kinds: Mapping[str, Kind],
    *,
    named: bool = False,
) -> None:
    """A finding that is only possible has a thin bar."""
    start_s, end_s = painted_s(painter, sheet)
    wide_s, top = _WIDE_FROM_PX / sheet.px_per_s, sheet.box.top()
    wide, narrow = defaultdict[str, list[Finding]](list), defaultdict[str, list[Finding]](list)
    for one in [one for one in findings if one.start_s <= end_s and one.end_s >= start_s]:
        if _has_bar(one):
            (wide if one.duration_s >= wide_s else narrow)[one.kind].append(one)
    for kind in kinds.values():
        for one in sorted(wide[kind.name], key=attrgetter("start_s")):
            box = sheet.span(one.start_s, one.end_s)
            if one.counts:
                painter.fillRect(box, tint(kind.colour, 0.16 if named else 0.05))
            box.setHeight(3 if one.counts else 1)
            painter.fillRect(box, tint(kind.colour, 1))
    for kind in kinds.values():
        if ticks := narrow[kind.name]:
            x = sheet.x(np.maximum([one.start_s for one in ticks], sheet.start_s))
            foot = top + np.where([one.counts for one in ticks], 9, 3)
            draw_strokes(painter, x, top, foot, kind.colour)
    if named:
        start_x, end_x = painted_x(painter, sheet.left, sheet.right)
        for left, right, text, colour in _names(findings, kinds, sheet):
            if left < end_x and right > start_x:
                draw_centred(painter, (left + right) / 2 - 3, top + 8, text, colour)


def bars_drawn(findings: Iterable[Finding]) -> set[tuple[float, float, object]]:
    """The start and end of each, with what decides its look."""
    return {(one.start_s, one.end_s, (one.kind, one.counts)) for one in findings if _has_bar(one)}


def names_drawn(sheet: Sheet, analysis: Analysis) -> set[tuple[float, float, object]]:
    names = _names(analysis.findings, analysis.kinds, sheet)
    return {(sheet.time_at(left), sheet.time_at(right), text) for left, right, text, _ in names}


def _has_bar(finding: Finding) -> bool:
    return finding.kind != ST.name and finding.status != "rejected"


@last_result
def _names(findings: Sequence[Finding], kinds: Mapping[str, Kind], sheet: Sheet) -> list[_Name]:
    """The worst few of each kind are named."""
    starts_s, first_s, last_s = defaultdict[str, list[float]](list), sheet.start_s, sheet.end_s
    # The findings of a kind and urgency lie together, and those that do not count come last.
    for name, alike in groupby(findings, attrgetter("kind")):
        shown = (one for one in alike if one.start_s <= last_s and one.end_s >= first_s)
        starts_s[name] += [one.start_s for one in islice(shown, _MOST_NAMED) if one.counts]
    wanted = tuple(
        (max(sheet.x(start_s), sheet.left) + 3, kind.title, kind.colour)
        for kind in kinds.values()
        if kind.name != ST.name
        for start_s in starts_s[kind.name][:_MOST_NAMED]
    )
    return _placed(wanted, sheet.right)


@lru_cache(maxsize=4)
def _placed(wanted: tuple[tuple[float, str, str], ...], end_x: float) -> list[_Name]:
    """Those that fit, and cover no earlier one."""
    names: list[_Name] = []
    for left, text, colour in wanted:
        right = left + laid_out(text, plot_font())[1] + 6
        if right <= end_x and all(right <= other[0] or left >= other[1] for other in names):
            names.append((left, right, text, colour))
    return names
