"""The report's pages, one below the other. Those in view are drawn by a worker process."""

from PyQt6.QtCore import QRect, Qt, pyqtSignal
from PyQt6.QtGui import QColor, QImage, QPainter, QPaintEvent, QResizeEvent, QShowEvent, QWheelEvent
from PyQt6.QtWidgets import QAbstractScrollArea, QFrame, QScrollBar

from workstation.gui import theme
from workstation.gui.session import Session
from workstation.gui.timers import timer
from workstation.report.jobs import Preview, ReportInput, draw_pages
from workstation.report.options import PAPERS_MM

_GAP_PX = 14
_FITTED_PX = (300, 880)
_ZOOMS = (0.4, 3.0)
_QUIET_MS = 80
_KEPT_PAGES = 3
"""How many pictures are kept to either side of the pages in view."""


class Pages(QAbstractScrollArea):
    moved = pyqtSignal()
    """Another page has come into view, or the pages are new."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.page_count = 1
        self.contents: dict[str, int] = {}
        self._session = session
        self._input: ReportInput | None = None
        self._paper_mm = PAPERS_MM["A4"]
        self._zoom = 1.0
        self._pictures: dict[int, QImage] = {}
        self._revision = 0
        self._drawn_for: dict[int, tuple[int, int]] = {}
        """The revision and the width of each picture."""
        self._is_drawing = self._has_failed = False
        self._quiet = timer(self, self._draw_missing)
        self._down, self._across = QScrollBar(), QScrollBar(Qt.Orientation.Horizontal)
        self.setVerticalScrollBar(self._down)
        self.setHorizontalScrollBar(self._across)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setAccessibleName("Pages of the report")
        self._pitch_px = 1

    @property
    def page(self) -> int:
        """The index of the one being read."""
        reading_px = self._down.value() + min(self.height(), self._pitch_px) // 2
        return min(reading_px // self._pitch_px, self.page_count - 1)

    @property
    def is_current(self) -> bool:
        """Whether every page in view shows the report as it now stands."""
        return not any(map(self._is_stale, self._in_view))

    def show_report(self, report_input: ReportInput | None) -> None:
        """With None, the pages are veiled until there is a report again."""
        self._input, self._revision = report_input, self._revision + 1
        if report_input:
            self._paper_mm = PAPERS_MM[report_input.options.paper]
        self._arrange()

    def go_to(self, page: int) -> None:
        self._down.setValue(page * self._pitch_px)

    def zoom(self, factor: float | None) -> None:
        """None fits a page to the width."""
        self._zoom = min(max(self._zoom * factor, _ZOOMS[0]), _ZOOMS[1]) if factor else 1.0
        self._arrange()
        self._across.setValue(self._across.maximum() // 2)

    def paintEvent(self, event: QPaintEvent | None) -> None:
        colours = theme.colours()
        with QPainter(self.viewport()) as painter:
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            painter.fillRect(self.rect(), QColor(colours.rule))
            for index in self._in_view:
                place = self._place(index)
                painter.fillRect(place, Qt.GlobalColor.white)
                if picture := self._pictures.get(index):
                    painter.drawImage(place, picture)
                # A page that is about to be replaced stays clear, or typing would make it blink.
                if self._is_stale(index) and (not picture or not self._input or self._has_failed):
                    painter.fillRect(place, theme.tint("white", 0.75))
                    painter.setPen(QColor(theme.LIGHT.text))
                    painter.drawText(place & self.rect(), Qt.AlignmentFlag.AlignCenter, self._why)

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        self._arrange()

    def showEvent(self, event: QShowEvent | None) -> None:
        self._arrange()

    def scrollContentsBy(self, dx: int, dy: int) -> None:
        self._refresh()

    def wheelEvent(self, event: QWheelEvent | None) -> None:
        if event and event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.zoom(1.2 ** (event.angleDelta().y() / 120))
        else:
            super().wheelEvent(event)

    @property
    def _why(self) -> str:
        if self._input is None:
            return "Waiting for the analysis…"
        return "This page was not drawn. Scroll to try again." if self._has_failed else "Drawing…"

    @property
    def _width_px(self) -> int:
        room_px = self.maximumViewportSize().width() - 2 * _GAP_PX
        return round(self._zoom * min(max(room_px, _FITTED_PX[0]), _FITTED_PX[1]))

    @property
    def _in_view(self) -> range:
        top_px = self._down.value()
        stop = min((top_px + self.height()) // self._pitch_px + 1, self.page_count)
        return range(top_px // self._pitch_px, stop)

    def _place(self, index: int) -> QRect:
        spare_px = self.maximumViewportSize().width() - self._width_px
        left = max(spare_px // 2, _GAP_PX) - self._across.value()
        top = _GAP_PX + index * self._pitch_px - self._down.value()
        return QRect(left, top, self._width_px, self._pitch_px - _GAP_PX)

    def _is_stale(self, index: int) -> bool:
        return index not in self._drawn_for or self._drawn_for[index][0] != self._revision

    def _arrange(self) -> None:
        pages_above, room = self._down.value() / self._pitch_px, self.maximumViewportSize()
        self._pitch_px = round(self._width_px * self._paper_mm[1] / self._paper_mm[0]) + _GAP_PX
        for bar, whole_px, shown_px in (
            (self._across, self._width_px + 2 * _GAP_PX, room.width()),
            (self._down, self.page_count * self._pitch_px + _GAP_PX, room.height()),
        ):
            bar.setRange(0, max(whole_px - shown_px, 0))
            bar.setPageStep(shown_px)
            bar.setSingleStep(40)
        self._down.setValue(round(pages_above * self._pitch_px))
        self._refresh()

    def _refresh(self) -> None:
        self._has_failed = False
        self._quiet.start(_QUIET_MS)
        self._repaint()
        self.moved.emit()

    def _repaint(self) -> None:
        if viewport := self.viewport():
            viewport.update()

    def _draw_missing(self) -> None:
        """Those in view first, and then the next one, ahead of the reader."""
        report_input, in_view = self._input, self._in_view
        if report_input is None or self._is_drawing or not self.isVisible():
            return
        wanted = self._revision, round(self._width_px * self.devicePixelRatioF())
        near = range(in_view.start, min(in_view.stop + 1, self.page_count))
        missing = [index for index in near if self._drawn_for.get(index) != wanted]
        if indices := [index for index in missing if index in in_view] or missing:
            self._is_drawing = True
            self._session.jobs.run(
                "Drawing the report",
                draw_pages,
                *(report_input, indices, wanted[1]),
                done=lambda preview: self._take(preview, wanted),
                failed=self._fail,
            )

    def _take(self, preview: Preview, drawn_for: tuple[int, int]) -> None:
        self._is_drawing = False
        self.page_count, self.contents = preview.page_count, preview.contents
        for index, rgba in preview.pictures.items():
            height, width, _ = rgba.shape
            borrowed = QImage(rgba.tobytes(), width, height, QImage.Format.Format_RGBA8888)
            self._pictures[index] = borrowed.convertToFormat(QImage.Format.Format_RGB32)
            self._drawn_for[index] = drawn_for
        kept = range(self._in_view.start - _KEPT_PAGES, self._in_view.stop + _KEPT_PAGES)
        for index in self._pictures.keys() - set(kept):
            del self._pictures[index], self._drawn_for[index]
        self._arrange()

    def _fail(self, error: BaseException) -> None:
        self._is_drawing, self._has_failed = False, True
        self._quiet.stop()
        self._repaint()
        self._session.fail(error)
