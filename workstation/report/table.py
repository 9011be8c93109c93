"""Tables whose cells wrap, and whose heading is repeated on every page."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import partial

from workstation.report import typeface
from workstation.report.flow import Flow
from workstation.report.sheet import Align, Box, Sheet
from workstation.report.style import CAPTION_STRONG, RULE, SMALL, TINT, TextStyle

_SIDE_MM = 1.2
_PAD_MM = 0.45
_SPLIT_FROM_MM = 40
"""A taller row goes on over the page, where a lower one would move there whole."""

Cell = str | tuple[str, TextStyle]


@dataclass(frozen=True)
class Column:
    title: str
    weight: float = 1.0
    align: Align = "left"


@dataclass(frozen=True)
class _Cell:
    lines: list[str]
    style: TextStyle
    align: Align
    box: Box


def add_table(
    flow: Flow, columns: Sequence[Column], rows: Iterable[Sequence[Cell]], style: TextStyle = SMALL
) -> None:
    """A cell is text, or text with a style of its own. Columns without titles get no heading."""
    boxes = flow.area.columns([column.weight for column in columns])

    def laid_out(row: Sequence[Cell]) -> list[_Cell]:
        cells = []
        for cell, column, box in zip(row, columns, boxes, strict=True):
            text, own = (cell, style) if isinstance(cell, str) else cell
            inner = box.inset(left=_SIDE_MM, right=_SIDE_MM)
            cells.append(_Cell(typeface.wrapped(text, own, inner.width), own, column.align, inner))
        return cells

    titles = laid_out([(column.title, CAPTION_STRONG) for column in columns])
    titles_mm = _height_mm(titles) + _PAD_MM if any(column.title for column in columns) else 0
    for index, cells in enumerate(map(laid_out, rows)):
        line_mm = max(cell.style.line_mm for cell in cells)
        first, line_count = 0, max(len(cell.lines) for cell in cells)
        while first < line_count:
            opening = index == first == 0
            needs_mm = min((line_count - first) * line_mm + 2 * _PAD_MM, _SPLIT_FROM_MM)
            if (flow.keep_together(needs_mm + opening * titles_mm) or opening) and titles_mm:
                flow.block(titles_mm, partial(_draw_titles, titles))
            count = min(line_count - first, int((flow.room_mm - 2 * _PAD_MM) / line_mm + 1e-6))
            part = slice(first, first + count)
            flow.block(count * line_mm + 2 * _PAD_MM, partial(_draw_row, cells, part))
            first += count
    flow.space(1)


def _height_mm(cells: list[_Cell]) -> float:
    return max(len(cell.lines) * cell.style.line_mm for cell in cells) + 2 * _PAD_MM


def _draw_titles(cells: list[_Cell], sheet: Sheet, box: Box) -> None:
    sheet.rectangle(box, TINT)
    _draw_row(cells, slice(None), sheet, box.inset(top=_PAD_MM / 2))


def _draw_row(cells: list[_Cell], part: slice, sheet: Sheet, box: Box) -> None:
    for cell in cells:
        for index, line in enumerate(cell.lines[part]):
            top = box.top + _PAD_MM + index * cell.style.line_mm
            sheet.text(cell.box.x(cell.align), top, line, cell.style, cell.align)
    sheet.line([box.left, box.right], box.bottom, RULE, 0.3)
