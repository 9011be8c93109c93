"""The slow part of ECG paper: its grid, the traces, and what lies between the two."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from PyQt6.QtCore import QPointF
from PyQt6.QtGui import QColor, QImage, QPainter
from PyQt6.QtWidgets import QWidget

from workstation.errors import WorkstationError
from workstation.gui.backdrop import Backdrop
from workstation.gui.canvas import draw_remark
from workstation.gui.clock import Clock
from workstation.gui.paper.grid import draw_calibration, draw_grid, draw_time_axis
from workstation.gui.paper.marks import draw_unreadable
from workstation.gui.paper.sheet import Sheet
from workstation.gui.paper.strokes import pixel_ratio
from workstation.gui.paper.traces import Excerpt, draw_traces
from workstation.gui.theme import colours
from workstation.model.arrays import Floats
from workstation.model.recording import Recording, Signal
from workstation.model.spans import Spans

Layer = Callable[[QPainter, Sheet], None]

GUTTER_PX = 36
_GRID_FROM_MM_S = 5.0


@dataclass(frozen=True, kw_only=True)
class Content:
    """All that the picture depends on."""

    sheets: Sequence[Sheet]
    px_per_mm: float
    traces: Sequence[tuple[Signal, str]]
    under: Layer | None
    unreadable: Spans
    recording: Recording
    clock: Clock


class PaperPicture:
    def __init__(
        self, widget: QWidget, middle_mv: Floats, fail: Callable[[WorkstationError], object]
    ) -> None:
        self.middle_mv = middle_mv
        """The level at the middle of each lead's lane."""
        self.content: Content | None = None
        self._backdrop, self._fail = Backdrop(widget), fail

    def of(self, content: Content) -> QImage:
        self.content = content
        return self._backdrop.picture(self._draw, content)

    def zero_y(self, sheet: Sheet, lead: int, px_per_mm: float) -> float:
        """Where 0 mV lies: on a line of the grid."""
        y = sheet.lane(lead).center().y() + float(self.middle_mv[lead]) * sheet.px_per_mv
        return round(y / px_per_mm) * px_per_mm

    def _draw(self, painter: QPainter) -> None:
        content = self.content
        assert content
        excerpts, recording = self._excerpts(content, pixel_ratio(painter)), content.recording
        is_preview = not recording.fingerprint
        is_unread = is_preview and all(np.isnan(excerpt.low_mv).all() for excerpt, _ in excerpts)
        for sheet in content.sheets:
            _draw_paper(painter, sheet, content)
            painter.setClipRect(sheet.box)
            if content.under:
                content.under(painter, sheet)
            draw_unreadable(painter, sheet, content.unreadable, recording.fs_hz)
            zeros_y = {n: self.zero_y(sheet, n, content.px_per_mm) + 0.5 for n in sheet.leads}
            for excerpt, colour in excerpts:
                draw_traces(painter, sheet, excerpt, zeros_y, colour)
            if is_unread:
                draw_remark(painter, sheet.box, "This stretch appears once the file is read.")
            painter.setClipping(False)

    def _excerpts(self, content: Content, ratio: float) -> list[tuple[Excerpt, str]]:
        sheet, recording = content.sheets[0], content.recording
        try:
            found = [(Excerpt.of(s, recording, sheet, ratio), c) for s, c in content.traces]
        except WorkstationError as error:
            self._backdrop.give_up()
            self._fail(error)
            return []
        if found:
            # A trace keeps its place while it scrolls, until it strays from its lane.
            middle_mv = found[0][0].usual_range_mv().mean(axis=0)
            strayed = np.abs(middle_mv - self.middle_mv) * sheet.px_per_mv > sheet.lane_px / 6
            self.middle_mv = np.where(strayed, middle_mv, self.middle_mv)
        return found


def _draw_paper(painter: QPainter, sheet: Sheet, content: Content) -> None:
    box, px_per_mm = sheet.box.adjusted(-GUTTER_PX, 0, 0, 0), content.px_per_mm
    if sheet.px_per_s >= _GRID_FROM_MM_S * px_per_mm:
        draw_grid(painter, sheet.box, px_per_mm, QPointF(round(sheet.x(0.0)), 0))
    else:
        painter.fillRect(sheet.box, QColor(colours().paper))
    calibrated = [n for n in sheet.leads if content.recording.leads[n].calibrated]
    # Pulses that are taller than their lanes would run into each other.
    for lead in calibrated[:: math.ceil((sheet.px_per_mv + 6) / sheet.lane_px)]:
        foot_y = max(
            sheet.lane(lead).center().y() + sheet.px_per_mv / 2, box.top() + sheet.px_per_mv
        )
        foot_y = math.ceil(foot_y / px_per_mm) * px_per_mm
        if foot_y <= box.bottom():
            left = box.left() + (GUTTER_PX - 7 * px_per_mm) // 2
            draw_calibration(painter, left, foot_y, px_per_mm, sheet.px_per_mv)
    draw_time_axis(painter, sheet, content.clock)
