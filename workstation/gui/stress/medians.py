"""Median beats over the resting beat: one lead through the stages, and one stage in every lead."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QPainter

from workstation import wording
from workstation.gui.canvas import Gesture
from workstation.gui.paper.grid import draw_grid
from workstation.gui.paper.strokes import draw_line
from workstation.gui.plotting import CENTRE, LINE_PX, RIGHT, write
from workstation.gui.stress.exercise import Exercise
from workstation.gui.stress.plot import ExerciseCanvas
from workstation.gui.theme import colours, pen, tint
from workstation.stress import table
from workstation.stress.measurements import Measurements

_MM_PER_S, _MM_PER_MV = 25, 10
_CELL_MM = (14, 23)
"""The least paper that shows a P wave, a QRS and a T wave."""
_PX_PER_MM = (3, 8)
_NARROWEST_PX, _LOWEST_PX = 48, 105
_GAP_PX = 3


@dataclass(frozen=True)
class Cell:
    row_index: int
    lead: int
    name: str
    paper: QRectF


class MedianBeats(ExerciseCanvas):
    def __init__(self, exercise: Exercise) -> None:
        super().__init__(exercise, self._paint)
        self.setMinimumSize(420, 190)
        self.setAccessibleName("Median beats over the resting beat")

    def lines(self, measured: Measurements) -> Iterator[tuple[str, list[Cell]]]:
        """Each with its title. Leads that are few enough are all shown through the stages."""
        at, names = self.exercise, measured.lead_names
        stages = [table.short_title(row.phase) for row in measured.rows]
        all_fit = len(names) <= max(self.height() // _LOWEST_PX, 2)
        leads = range(len(names)) if all_fit else [at.lead]
        lines = [
            (f"{names[lead]} by stage", [(n, lead, s) for n, s in enumerate(stages)], at.row_index)
            for lead in leads
        ]
        if not all_fit:
            title = f"{measured.rows[at.row_index].phase.name} by lead"
            lines.append((title, [(at.row_index, n, s) for n, s in enumerate(names)], at.lead))
        height, room = self.height() // len(lines), self.width() - 6
        for line, (title, cells, current) in enumerate(lines):
            # Those that do not fit come into view as the choice nears the edge.
            count = min(len(cells), room // _NARROWEST_PX)
            first = min(max(current - count // 2, 0), len(cells) - count)
            paper = QRectF(4, line * height, room // count - _GAP_PX, height)
            paper.adjust(0, LINE_PX + 3, 0, -2)
            placed = (
                Cell(*cell, paper.translated(n * (room // count), 0))
                for n, cell in enumerate(cells[first : first + count])
            )
            yield title + f" ({count} of {len(cells)})" * (count < len(cells)), list(placed)

    def gesture_at(self, point: QPointF, keys: Qt.KeyboardModifier) -> Gesture | None:
        if (measured := self.exercise.measured) is None:
            return None
        cells = (cell for _, line in self.lines(measured) for cell in line)
        if (cell := next((cell for cell in cells if cell.paper.contains(point)), None)) is None:
            return None
        return Gesture(
            click=lambda: self.exercise.look_at(measured.rows[cell.row_index], cell.lead),
            pointer=Qt.CursorShape.PointingHandCursor,
        )

    def _paint(self, painter: QPainter, measured: Measurements) -> None:
        theme, lines = colours(), list(self.lines(measured))
        papers = [cells[0].paper for _, cells in lines]
        fits = min(min(p.width() / _CELL_MM[0], p.height() / _CELL_MM[1]) for p in papers)
        px_per_mm = int(np.clip(fits, *_PX_PER_MM))
        for line, (title, cells) in enumerate(lines):
            heading = QRectF(6, cells[0].paper.top() - LINE_PX - 1, self.width() - 12, LINE_PX)
            write(painter, heading, title, theme.text, bold=True)
            if line == 0:
                scale = f" · {_MM_PER_S} mm/s · {_MM_PER_MV} mm/mV"
                for text, colour in (
                    (scale, theme.muted),
                    ("resting beat", theme.reference),
                    ("median beat over the ", theme.muted),
                ):
                    heading.adjust(0, 0, -write(painter, heading, text, colour, RIGHT), 0)
            for cell in cells:
                painter.setClipRect(cell.paper)
                self._draw_beats(painter, measured, cell, px_per_mm)
                self._draw_captions(painter, measured, cell)
            painter.setClipping(False)

    def _draw_beats(
        self, painter: QPainter, measured: Measurements, cell: Cell, px_per_mm: int
    ) -> None:
        theme, paper, lead = colours(), cell.paper, cell.lead
        reading, rest = measured.rows[cell.row_index].reading, measured.rest.reading
        px_per_s, px_per_uv = _MM_PER_S * px_per_mm, _MM_PER_MV * px_per_mm / 1000
        # A QRS that is too tall is cut off, so that the ST segment stays in view.
        middle_px, reach_px = sum(rest.extremes_uv(lead)) / 2 * px_per_uv, paper.height() / 6
        zero_y = round(paper.center().y() + min(max(middle_px, -reach_px), reach_px))
        mark_x = round(paper.left() + 0.37 * paper.width())
        draw_grid(painter, paper, px_per_mm, QPointF(mark_x, zero_y))
        if np.isnan(reading.beat_uv[lead]).all():
            write(painter, paper, "not\nmeasured", theme.muted, CENTRE)
            return
        for shown, colour in ((rest, theme.reference), (reading, theme.trace)):
            x, y = mark_x + shown.offset_s * px_per_s, zero_y - shown.beat_uv[lead] * px_per_uv
            draw_line(painter, x + 0.5, y + 0.5, colour, bold=shown is reading)
        if wording.is_known(point_s := float(reading.point_s[lead])):
            at_x = round(mark_x + point_s * px_per_s)
            at_y = round(zero_y - reading.st_uv[lead] * px_per_uv)
            painter.setPen(pen(theme.elevation))
            painter.drawLine(at_x, at_y - px_per_mm - 2, at_x, at_y + px_per_mm + 2)

    def _draw_captions(self, painter: QPainter, measured: Measurements, cell: Cell) -> None:
        theme, paper, at = colours(), cell.paper, self.exercise
        inside = paper.adjusted(3, 0, -3, 0)
        top = QRectF(inside.left(), inside.top() + 1, inside.width(), LINE_PX - 2)
        bottom = top.translated(0, paper.height() - LINE_PX)
        for band in (top, bottom):
            painter.fillRect(band.adjusted(-3, -1, 3, 1), tint(theme.paper, 0.85))
        chosen = (cell.row_index, cell.lead) == (at.row_index, at.lead)
        write(painter, top, cell.name, theme.accent if chosen else theme.muted, bold=chosen)
        marked = bool(at.significant[cell.row_index, cell.lead])
        level = table.st_level(measured.rows[cell.row_index], cell.lead)
        write(painter, bottom, level, theme.caution if marked else theme.text, RIGHT, bold=marked)
        painter.setPen(pen(theme.accent if chosen else theme.rule))
        for inset in range(1 + chosen):
            painter.drawRect(paper.adjusted(inset, inset, -1 - inset, -1 - inset))
