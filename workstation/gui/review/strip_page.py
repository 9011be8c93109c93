"""Many findings of a kind at once, so that the odd ones stand out."""

from functools import partial

from PyQt6.QtCore import QPointF, QRectF, QSize, Qt
from PyQt6.QtGui import (
    QColor,
    QImage,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPen,
    QResizeEvent,
    QStaticText,
    QWheelEvent,
)

from workstation import wording
from workstation.errors import WorkstationError
from workstation.gui.canvas import Canvas, Gesture
from workstation.gui.paper.lettering import draw_centred, laid_out
from workstation.gui.plotting import CENTRE, LINE_PX, RIGHT, write
from workstation.gui.review.judge import Judge
from workstation.gui.review.queue import Queue
from workstation.gui.review.strip_pictures import StripPictures
from workstation.gui.session import Session
from workstation.gui.theme import STATUS_SIGNS, colours, pen, plot_font, tint
from workstation.model.analysis import Analysis
from workstation.model.findings import ST, Finding

_LEAST_TILE_PX = (330, 122)
_GAP_PX = 5
_FOOT_PX = 20
_BUTTON_PX = 22
_SIGN_PX = 18
_CHANGED = "Changed or gone since this page opened"
_RUN_HINT = "N S V label its beats   "
_HINT = "R reject one   Return confirm the rest   Shift+Del reject the rest   P paper"


class StripPage(Canvas):
    def __init__(self, session: Session, queue: Queue, judge: Judge) -> None:
        super().__init__()
        self._session, self._queue, self._judge = session, queue, judge
        self._pictures = StripPictures()
        for signal in queue.changed, session.cursor.moved, session.display_changed:
            signal.connect(self.update)

    def box(self, index: int) -> QRectF:
        (row, column), tile = divmod(index, self._grid[0]), self._tile
        left, top = column * (tile.width() + _GAP_PX), row * (tile.height() + _GAP_PX)
        return QRectF(left + _GAP_PX, top + _GAP_PX, tile.width(), tile.height())

    def button(self, index: int, *, rejecting: bool) -> QRectF:
        """The ✓ or the ✕ in a strip's corner."""
        box = self.box(index)
        left = box.right() - _BUTTON_PX * (1 if rejecting else 2)
        return QRectF(left, box.top(), _BUTTON_PX, LINE_PX + 4)

    def fit(self) -> None:
        columns, rows = self._grid
        self._queue.fit_page(columns * rows)

    def prepare(self, analysis: Analysis, finding: Finding) -> None:
        """Draws a strip that is not yet on the page, and keeps it."""
        self._picture(analysis, finding)
        self._heading(finding)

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
        with QPainter(self) as painter:
            self._draw_tiles(painter)
            if self._queue.page:
                painter.setPen(QPen(QColor(colours().accent), 2))
                painter.drawRect(self.box(self._queue.chosen))

    @property
    def _grid(self) -> tuple[int, int]:
        width, height = _LEAST_TILE_PX
        return max(self.width() // width, 1), max((self.height() - _FOOT_PX) // height, 1)

    @property
    def _tile(self) -> QSize:
        columns, rows = self._grid
        width, height = self.width() - _GAP_PX, self.height() - _FOOT_PX - _GAP_PX
        return QSize(width // columns - _GAP_PX, height // rows - _GAP_PX)

    def _decide(self, strip: int, *, rejecting: bool) -> None:
        self._queue.choose(strip)
        if not rejecting:
            self._judge.confirm_this()
        elif self._queue.page[strip].status != "rejected":
            self._judge.reject("")

    def _picture(self, analysis: Analysis, finding: Finding) -> QImage:
        return self._pictures.of(analysis, finding, self._tile, self.devicePixelRatioF())

    def _heading(self, finding: Finding) -> tuple[QStaticText, float, float]:
        text = f"{self._session.clock.text(finding.start_s)}  {wording.finding(finding)}"
        return laid_out(text, plot_font(), self._tile.width() - _SIGN_PX - 2 * _BUTTON_PX)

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
            try:
                painter.drawImage(box.topLeft(), self._picture(analysis, finding))
            except WorkstationError as error:
                self._session.fail(error)
            if finding.status == "rejected":
                painter.fillRect(box, tint(colours().window, 0.7))
            self._draw_heading(painter, box, finding)
        painter.setClipping(False)
        foot = QRectF(8, self.height() - _FOOT_PX, self.width() - 16, _FOOT_PX)
        write(painter, foot, self._queue.page_title, colours().text, bold=True)
        hint = _RUN_HINT * bool(analysis.kinds.get(page[0].kind, ST).beat_label) + _HINT
        write(painter, foot, hint, colours().muted, RIGHT)

    def _draw_heading(self, painter: QPainter, box: QRectF, finding: Finding) -> None:
        theme, left, y = colours(), box.left(), box.top() + LINE_PX / 2 + 2
        sign, colour = STATUS_SIGNS[finding.status], theme.statuses[finding.status]
        draw_centred(painter, left + _SIGN_PX / 2, y, sign, colour, bold=True)
        for sign, place in ("✓", 1.5), ("✕", 0.5):
            draw_centred(painter, box.right() - place * _BUTTON_PX, y, sign, theme.muted)
        laid, _, height = self._heading(finding)
        painter.setPen(pen(theme.text))
        painter.drawStaticText(QPointF(left + _SIGN_PX, y - height / 2), laid)
