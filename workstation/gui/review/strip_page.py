"""Many findings of a kind at once, so that the odd ones stand out."""

from functools import partial

import numpy as np
from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QPen, QResizeEvent, QWheelEvent

from workstation import wording
from workstation.errors import WorkstationError
from workstation.gui.canvas import Backdrop, Canvas, Gesture
from workstation.gui.paper.marks import ROW_PX, draw_beat_labels
from workstation.gui.paper.sheet import Sheet
from workstation.gui.paper.strokes import draw_line, pixel_ratio
from workstation.gui.paper.traces import Excerpt, draw_trace
from workstation.gui.plotting import CENTRE, LINE_PX, RIGHT, write
from workstation.gui.review import trend_lanes
from workstation.gui.review.judge import Judge
from workstation.gui.review.queue import Queue
from workstation.gui.session import Session
from workstation.gui.theme import STATUS_SIGNS, colours, plot_font, tint
from workstation.model.analysis import Analysis
from workstation.model.findings import ST, Finding
from workstation.presentation.medians import beat_and_reference
from workstation.presentation.strips import finding_leads

_LEAST_TILE_PX = (330, 122)
_GAP_PX = 5
_FOOT_PX = 20
_BUTTON_PX = 22
_STRIP_S = 7.0
_MOST_LEADS = 2
_LEAST_RANGE_MV = 1.0
_CHANGED = "Changed or gone since this page opened"
_RUN_HINT = "N S V label its beats   "
_HINT = "R reject one   Return confirm the rest   Shift+Del reject the rest   P paper"


class StripPage(Canvas):
    def __init__(self, session: Session, queue: Queue, judge: Judge) -> None:
        super().__init__()
        self._session, self._queue, self._judge = session, queue, judge
        self._backdrop = Backdrop(self, self._draw_tiles)
        for signal in queue.changed, session.cursor.moved, session.display_changed:
            signal.connect(self.update)

    def box(self, index: int) -> QRectF:
        columns, rows = self._grid
        width = (self.width() - _GAP_PX) // columns
        height = (self.height() - _FOOT_PX - _GAP_PX) // rows
        row, column = divmod(index, columns)
        return QRectF(column * width, row * height, width, height).adjusted(_GAP_PX, _GAP_PX, 0, 0)

    def button(self, index: int, *, rejecting: bool) -> QRectF:
        """The ✓ or the ✕ in a strip's corner."""
        box = self.box(index)
        left = box.right() - _BUTTON_PX * (1 if rejecting else 2)
        return QRectF(left, box.top(), _BUTTON_PX, LINE_PX + 4)

    def fit(self) -> None:
        columns, rows = self._grid
        self._queue.fit_page(columns * rows)

    def gesture_at(self, point: QPointF, keys: Qt.KeyboardModifier) -> Gesture | None:
        for n in range(len(self._queue.page)):
            for rejecting in True, False:
                if self.button(n, rejecting=rejecting).contains(point):
                    click = partial(self._decide, n, rejecting=rejecting)
                    return Gesture(click=click, pointer=Qt.CursorShape.PointingHandCursor)
            if self.box(n).contains(point):
                return Gesture(click=partial(self._queue.choose, n))
        return None

    def tip_at(self, point: QPointF) -> str:
        at = (f for n, f in enumerate(self._queue.page) if self.box(n).contains(point))
        return wording.finding(finding) if (finding := next(at, None)) else ""

    def mouseDoubleClickEvent(self, event: QMouseEvent | None) -> None:
        self._queue.toggle_page()

    def wheelEvent(self, event: QWheelEvent | None) -> None:
        assert event
        if notches := self.whole_notches(event):
            self._queue.turn_page(-1 if notches > 0 else 1)

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        self.fit()

    def paintEvent(self, event: QPaintEvent | None) -> None:
        session, page = self._session, self._queue.page
        picture = self._backdrop.picture(session.analysis, session.clock, *map(id, page))
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, picture)
            if page:
                painter.setPen(QPen(QColor(colours().accent), 2))
                painter.drawRect(self.box(self._queue.chosen))

    @property
    def _grid(self) -> tuple[int, int]:
        width, height = _LEAST_TILE_PX
        return max(self.width() // width, 1), max((self.height() - _FOOT_PX) // height, 1)

    def _decide(self, strip: int, *, rejecting: bool) -> None:
        self._queue.choose(strip)
        if not rejecting:
            self._judge.confirm_this()
        elif self._queue.page[strip].status != "rejected":
            self._judge.reject("")

    def _draw_tiles(self, painter: QPainter) -> None:
        analysis, page = self._session.analysis, self._queue.page
        painter.fillRect(self.rect(), QColor(colours().window))
        if not (analysis and page):
            return
        for n, finding in enumerate(page):
            box = self.box(n)
            painter.setClipRect(box)
            if not self._queue.is_listed(finding):
                write(painter, box, _CHANGED, colours().muted, CENTRE)
                continue
            painter.fillRect(box, QColor(colours().paper))
            try:
                draw = _draw_st if finding.episodes else _draw_strip
                draw(painter, box.adjusted(0, LINE_PX + 2, 0, -2), analysis, finding)
            except WorkstationError as error:
                self._session.fail(error)
            if finding.status == "rejected":
                painter.fillRect(box, tint(colours().window, 0.7))
            self._draw_heading(painter, n, finding)
        painter.setClipping(False)
        foot = QRectF(8, self.height() - _FOOT_PX, self.width() - 16, _FOOT_PX)
        write(painter, foot, self._queue.page_title, colours().text, bold=True)
        hint = _RUN_HINT * bool(analysis.kinds.get(page[0].kind, ST).beat_label) + _HINT
        write(painter, foot, hint, colours().muted, RIGHT)

    def _draw_heading(self, painter: QPainter, index: int, finding: Finding) -> None:
        theme, tick = colours(), self.button(index, rejecting=False)
        line = QRectF(self.box(index).left() + 5, tick.top(), 0, tick.height())
        line.setRight(tick.left())
        sign = STATUS_SIGNS[finding.status]
        line.adjust(
            write(painter, line, f"{sign} ", theme.statuses[finding.status], bold=True), 0, 0, 0
        )
        text = f"{self._session.clock.text(finding.start_s)}  {wording.finding(finding)}"
        painter.setFont(plot_font())
        text = painter.fontMetrics().elidedText(
            text, Qt.TextElideMode.ElideRight, int(line.width())
        )
        write(painter, line, text, theme.text)
        write(painter, tick, "✓", theme.muted, CENTRE)
        write(painter, self.button(index, rejecting=True), "✕", theme.muted, CENTRE)


def _draw_strip(painter: QPainter, box: QRectF, analysis: Analysis, finding: Finding) -> None:
    start_s, px_per_s = finding.peak_s - _STRIP_S / 2, box.width() / _STRIP_S
    lanes, leads = box.adjusted(0, ROW_PX - 3, 0, 0), finding_leads(analysis, finding, _MOST_LEADS)
    sheet = Sheet(box=lanes, leads=leads, start_s=start_s, px_per_s=px_per_s)
    colour = analysis.kinds[finding.kind].colour
    painter.fillRect(sheet.span(finding.start_s, finding.end_s), tint(colour, 0.1))
    draw_beat_labels(painter, sheet, box.top() - 2, analysis.beat_times_s, analysis.beats.label)
    excerpt = Excerpt.of(analysis.filtered, analysis.recording, sheet, pixel_ratio(painter))
    for lead in leads if len(excerpt.time_s) else ():
        low, high = np.fmin.reduce(excerpt.low_mv[lead]), np.fmax.reduce(excerpt.high_mv[lead])
        px_per_mv = float(sheet.lane_px / np.fmax(high - low, _LEAST_RANGE_MV))
        lane = Sheet(
            box=sheet.lane(lead),
            leads=(lead,),
            start_s=start_s,
            px_per_s=px_per_s,
            px_per_mv=px_per_mv,
        )
        zero_y = lane.box.center().y() + float(low + high) / 2 * px_per_mv
        draw_trace(painter, lane, excerpt, lead, zero_y, colours().trace)


def _draw_st(painter: QPainter, box: QRectF, analysis: Analysis, finding: Finding) -> None:
    """The median beat at the peak over the reference beat, beside the deviation's course."""
    episode, theme = finding.episodes[0], colours()
    lead, plot = episode.lead, box.adjusted(4, 0, -0.6 * box.width(), 0)
    peak, reference = beat_and_reference(analysis, lead, episode.peak_s)
    # The QRS may run off the tile: it is the ST segment that is to be judged.
    for colour, beat in (theme.reference, reference), (theme.trace, peak):
        if beat is not None:
            x = np.interp(beat.time_s, (-0.25, 0.45), (plot.left(), plot.right()), np.nan, np.nan)
            y = plot.center().y() - beat.mv * plot.height() / 1.5
            draw_line(painter, x, np.where(np.isnan(x), np.nan, y), colour)
    shown_s = max(3 * episode.duration_s, 600.0)
    lane = box.adjusted(0.4 * box.width() + 44, 0, -4, 0)
    start_s = (episode.start_s + episode.end_s - shown_s) / 2
    sheet = Sheet(box=lane, leads=(lead,), start_s=start_s, px_per_s=lane.width() / shown_s)
    painter.fillRect(sheet.span(episode.start_s, episode.end_s), tint(theme.muted, 0.1))
    range_uv = 50 * np.ceil(np.fmax(abs(episode.peak_uv), 150) / 50)
    trend_lanes.draw_deviation(painter, sheet, analysis, float(range_uv))
