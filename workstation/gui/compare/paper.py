"""One lead on ECG paper: as recorded under each side's baseline, and as each side has left it."""

from dataclasses import replace

import numpy as np
from PyQt6.QtCore import QPointF, QRectF
from PyQt6.QtGui import QColor, QPainter, QPaintEvent

from workstation.comparison.sides import Comparison
from workstation.errors import WorkstationError
from workstation.gui.compare.paper_lanes import Lanes
from workstation.gui.compare.queue import DisagreementQueue
from workstation.gui.paper.grid import AXIS_PX, draw_grid, draw_time_axis
from workstation.gui.paper.marks import ROW_PX
from workstation.gui.paper.sheet import Sheet
from workstation.gui.paper.view import EcgPaper, PaperView
from workstation.gui.review.selection import draw_cursor
from workstation.gui.theme import colours, tint
from workstation.model.arrays import nearest
from workstation.model.beats import SAME_BEAT_S

_GUTTER_PX = 34
_SLOWEST_MM_S = 6.25
_ROOMY_LANE_PX = 70
_SNAP_PX = 12


class SidesPaper(EcgPaper):
    def __init__(self, queue: DisagreementQueue) -> None:
        super().__init__(queue.session)
        self._queue = queue
        self.is_overlaid = False
        self._extra_gain = 0
        self.clicked.connect(self._go)
        self.session.cursor.moved.connect(self._follow_cursor)
        queue.listed.connect(self._follow_cursor)

    @property
    def px_per_mm(self) -> float:
        ratio = self.devicePixelRatioF()
        return round((5 if self.width() > 900 else 4) * ratio) / ratio

    @property
    def is_crowded(self) -> bool:
        return self.sheets()[0].box.height() < _ROOMY_LANE_PX

    def overlay(self, is_overlaid: bool) -> None:
        self.is_overlaid = is_overlaid
        self.update()

    def change_gain(self, doublings: int) -> None:
        self._extra_gain = min(max(self._extra_gain + doublings, -2), 3)
        self.update()

    def show_view(self, view: PaperView) -> None:
        super().show_view(replace(view, speed_mm_s=max(view.speed_mm_s, _SLOWEST_MM_S)))

    def zoom_to(self, speed_mm_s: float, about_s: float) -> None:
        super().zoom_to(max(speed_mm_s, _SLOWEST_MM_S), about_s)

    def sheets(self) -> list[Sheet]:
        """The recorded signal's lane, then the others. Over each is room for its rows of beats."""
        rows = [1, *map(len, self._lanes())]
        lane_px = max((self.height() - AXIS_PX - ROW_PX * sum(rows)) // len(rows), 1)
        tops = np.cumsum(rows) * ROW_PX + np.arange(len(rows)) * lane_px
        px_per_s = self.view.speed_mm_s * self.px_per_mm
        return [
            Sheet(
                box=QRectF(_GUTTER_PX, top, max(self.width() - _GUTTER_PX, 1), lane_px),
                leads=(self.session.cursor.lead,),
                start_s=round(self.view.start_s * px_per_s) / px_per_s,
                px_per_s=px_per_s,
            )
            for top in tops.tolist()
        ]

    def paintEvent(self, event: QPaintEvent | None) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(colours().panel))
            try:
                if comparison := self._queue.comparison:
                    self._draw(painter, comparison)
            except WorkstationError as error:
                self.session.fail(error)

    def _lanes(self) -> list[list[int]]:
        comparison = self._queue.comparison
        sides = [*range(len(comparison.sides) if comparison else 1)]
        return [sides] if self.is_overlaid else [[side] for side in sides]

    def _draw(self, painter: QPainter, comparison: Comparison) -> None:
        recorded, *others = self.sheets()
        whole = replace(recorded, box=QRectF(_GUTTER_PX, 0, 1, 1).united(others[-1].box))
        for sheet in recorded, *others:
            origin = QPointF(round(sheet.x(0.0)), round(sheet.box.center().y()))
            draw_grid(painter, sheet.box, self.px_per_mm, origin)
        draw_time_axis(painter, others[-1], self.session.clock)
        painter.setClipRect(whole.box)
        if one := self._queue.current:
            beat_s = one.time_s - SAME_BEAT_S, one.time_s + 2 * SAME_BEAT_S
            span = whole.span(*(one.span_s if one.kind == "finding" else beat_s))
            painter.fillRect(span, tint(colours().accent, 0.1))
        else:
            draw_cursor(painter, whole, self.session.cursor, opacity=0.55)
        lanes = Lanes(painter, self._queue, comparison, self.px_per_mm, 2.0**self._extra_gain)
        lanes.draw_recorded(recorded)
        for sheet, sides in zip(others, self._lanes(), strict=True):
            lanes.draw_sides(sheet, sides)

    def _go(self, time_s: float) -> None:
        comparison = self._queue.comparison
        if comparison and len(times_s := comparison.beats.time_s):
            beat_s = float(times_s[nearest(times_s, np.array([time_s]))[0]])
            is_near = abs(beat_s - time_s) * self.sheets()[0].px_per_s <= _SNAP_PX
            time_s = beat_s if is_near else time_s
        self.session.cursor.move(time_s)

    def _follow_cursor(self) -> None:
        time_s = self.session.cursor.time_s
        is_finding = (one := self._queue.current) and one.kind == "finding"
        if is_finding or not 0.2 < (time_s - self.view.start_s) / self.shown_s < 0.8:
            self.centre_on(time_s)
        self.update()
