"""The evidence for a rhythm finding: every interval in it and around it."""

import numpy as np
from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QPainter, QPaintEvent

from workstation.gui.backdrop import Backdrop
from workstation.gui.canvas import Canvas, Gesture
from workstation.gui.paper.grid import AXIS_PX, draw_time_axis
from workstation.gui.paper.marks import visible
from workstation.gui.paper.sheet import Sheet
from workstation.gui.paper.strokes import draw_dots
from workstation.gui.plotting import LINE_PX, RIGHT, Scale, write
from workstation.gui.review.selection import draw_cursor
from workstation.gui.session import Session
from workstation.gui.theme import colours, tint
from workstation.model.beats import LABELS

_GUTTER_PX = 44
_LEAST_MARGIN_S = 20.0
_MOST_DOTS = 20_000


class IntervalPanel(Canvas):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._backdrop = session, Backdrop(self)
        for signal in session.analysis_changed, session.display_changed, session.cursor.moved:
            signal.connect(self.update)

    def sheet(self) -> Sheet:
        session = self._session
        start_s = end_s = session.cursor.time_s
        if finding := session.finding:
            start_s, end_s = finding.start_s, finding.end_s
        margin_s = max((end_s - start_s) / 4, _LEAST_MARGIN_S)
        start_s, end_s = (
            max(start_s - margin_s, 0),
            min(end_s + margin_s, session.recording.duration_s),
        )
        box = QRectF(self.rect()).adjusted(_GUTTER_PX, LINE_PX + 12, -8, -AXIS_PX)
        px_per_s = max(box.width(), 1) / (end_s - start_s)
        return Sheet(box=box, leads=(0,), start_s=start_s, px_per_s=px_per_s)

    def gesture_at(self, point: QPointF, keys: Qt.KeyboardModifier) -> Gesture | None:
        time_s = self.sheet().time_at(point.x())
        pointer = Qt.CursorShape.PointingHandCursor
        return Gesture(click=lambda: self._session.show_ecg(time_s), pointer=pointer)

    def paintEvent(self, event: QPaintEvent | None) -> None:
        session, sheet = self._session, self.sheet()
        shown = session.analysis, session.finding, session.clock, sheet
        picture = self._backdrop.picture(self._draw, *shown)
        with QPainter(self) as painter:
            painter.drawImage(0, 0, picture)
            draw_cursor(painter, sheet, session.cursor, opacity=0.55)

    def _draw(self, painter: QPainter) -> None:
        analysis, finding, sheet = self._session.analysis, self._session.finding, self.sheet()
        if not (analysis and finding):
            return
        theme, box = colours(), sheet.box
        heading = QRectF(8, 5, self.width() - 16, LINE_PX)
        write(painter, heading, "RR intervals, ms", theme.text, bold=True)
        shown = visible(sheet, analysis.beat_times_s)
        shown = slice(shown.start, shown.stop, (shown.stop - shown.start) // _MOST_DOTS + 1)
        rr_ms, labels = 1000 * analysis.beats.rr_s[shown], analysis.beats.label[shown]
        highest_ms = 1.08 * float(np.fmax.reduce(rr_ms, initial=1000))
        scale = Scale((0, highest_ms), (box.bottom(), box.top()))
        for tick in scale.ticks(36):
            painter.fillRect(QRectF(box.left(), scale(tick), box.width(), 1), tint(theme.rule, 0.6))
            place = QRectF(0, scale(tick) - 8, _GUTTER_PX - 5, 16)
            write(painter, place, f"{tick:.0f}", theme.muted, RIGHT)
        colour = analysis.kinds[finding.kind].colour
        painter.fillRect(sheet.span(finding.start_s, finding.end_s), tint(colour, 0.14))
        x, size_px = sheet.x(analysis.beat_times_s[shown]), 4 if len(rr_ms) < 600 else 2
        for label in LABELS:
            own = (labels == label) & ~np.isnan(rr_ms)
            draw_dots(painter, x[own], scale(rr_ms[own]), theme.labels[label], size_px)
        for label in reversed([label for label in LABELS if (labels == label).any()]):
            heading.adjust(
                0, 0, -8 - write(painter, heading, f"● {label}", theme.labels[label], RIGHT), 0
            )
        draw_time_axis(painter, sheet, self._session.clock)
