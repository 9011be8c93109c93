"""Many findings of a kind at once, so that the odd ones stand out."""

from functools import partial
from itertools import islice

from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QPen, QResizeEvent, QWheelEvent

from workstation import wording
from workstation.errors import WorkstationError
from workstation.gui.canvas import Backdrop, Canvas, Gesture
from workstation.gui.paper.lettering import draw_centred, laid_out
from workstation.gui.plotting import CENTRE, LINE_PX, RIGHT, write
from workstation.gui.review.judge import Judge
from workstation.gui.review.queue import Queue
from workstation.gui.review.strip_pictures import StripPictures
from workstation.gui.session import Session
from workstation.gui.theme import STATUS_SIGNS, colours, plot_font, tint
from workstation.model.findings import ST, Finding

_LEAST_TILE_PX = (330, 122)
_GAP_PX = 5
_FOOT_PX = 20
_BUTTON_PX = 22
_CHANGED = "Changed or gone since this page opened"
_RUN_HINT = "N S V label its beats   "
_HINT = "R reject one   Return confirm the rest   Shift+Del reject the rest   P paper"


class StripPage(Canvas):
    def __init__(self, session: Session, queue: Queue, judge: Judge) -> None:
        super().__init__()
        self._session, self._queue, self._judge = session, queue, judge
        self._backdrop, self._pictures = Backdrop(self, self._draw_tiles), StripPictures(session)
        for signal in queue.changed, session.cursor.moved, session.display_changed:
            signal.connect(self.update)
        for signal in queue.changed, session.cursor.rested:
            signal.connect(self._draw_ahead)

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

    def _draw_ahead(self) -> None:
        """The page that confirming will bring up, while the reader is among many of a kind."""
        entries, (columns, rows), coming = self._queue.entries, self._grid, []
        if (entry := self._queue.entry) and entry.rest:
            shown = {*map(id, self._queue.page)}
            paged = (one for later in entries[entries.index(entry) :] for one in later.rest)
            waiting = (one for one in paged if not one.is_reviewed and id(one) not in shown)
            coming = [*islice(waiting, columns * rows)]
        self._pictures.draw_ahead(coming, self.box(0).size().toSize(), self.devicePixelRatioF())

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
                picture = self._pictures.of(finding, box.size().toSize(), self.devicePixelRatioF())
                painter.drawPixmap(box.topLeft(), picture)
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
        laid, _, height = laid_out(text, plot_font(), int(line.width()))
        painter.setFont(plot_font())
        painter.setPen(QColor(theme.text))
        painter.drawStaticText(QPointF(line.left(), line.center().y() - height / 2), laid)
        for sign, button in ("✓", tick), ("✕", self.button(index, rejecting=True)):
            draw_centred(painter, button.center().x(), button.center().y(), sign, theme.muted)
