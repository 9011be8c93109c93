"""The Stress tab's parts, its menu, and when it measures."""

from collections.abc import Callable
from functools import partial

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QAction, QResizeEvent, QShowEvent
from PyQt6.QtWidgets import (
    QComboBox,
    QHBoxLayout,
    QLabel,
    QMenu,
    QStackedLayout,
    QVBoxLayout,
    QWidget,
)

from workstation.gui.commands import button, command
from workstation.gui.session import Session
from workstation.gui.stress.exercise import Exercise
from workstation.gui.stress.findings_panel import FindingsPanel
from workstation.gui.stress.loop import Loop
from workstation.gui.stress.medians import MedianBeats
from workstation.gui.stress.setup_bar import SetupBar
from workstation.gui.stress.stage_model import Figures
from workstation.gui.stress.stage_table import StageTable
from workstation.gui.stress.strip import Strip
from workstation.gui.stress.timeline import Timeline
from workstation.stress import table, times

_FIGURES: dict[Figures, str] = {
    "level": "ST level in mm",
    "slope": "ST slope in mV/s",
    "both": "ST level in mm (slope in mV/s)",
}
_MOST_LEADS_WITH_BOTH = 4
_GAP_PX = 3
_TALL_LINES = 60


class StressTab(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.exercise = exercise = Exercise(session)
        self.setup, self.findings = SetupBar(exercise), FindingsPanel(exercise)
        self.timeline, self.strip = Timeline(exercise), Strip(exercise)
        self.medians, self.loop = MedianBeats(exercise), Loop(exercise)
        self.table, self.figures = StageTable(exercise), QComboBox()
        self.message = QLabel("The exercise test is shown when the analysis has ended.")
        self._is_stale = True
        self._build_menu()
        self._lay_out()
        for figures, title in _FIGURES.items():
            self.figures.addItem(title, figures)
        self.figures.currentIndexChanged.connect(
            lambda: self.table.show_figures(self.figures.currentData())
        )
        if len(session.recording.leads) <= _MOST_LEADS_WITH_BOTH:
            self.figures.setCurrentText(_FIGURES["both"])
        self.setFocusProxy(self.table)
        self.findings.accept_button.clicked.connect(self._accept.trigger)
        self.findings.peak_button.clicked.connect(self._confirm_peak.trigger)
        self.setup.entered.connect(self.table.setFocus)
        session.analysis_changed.connect(self._analysis_changed)
        session.cursor.moved.connect(self._follow_cursor)

    def menus(self) -> list[QMenu]:
        return [self._menu]

    def showEvent(self, event: QShowEvent | None) -> None:
        self._follow_cursor()
        if self._is_stale:
            self._refresh()

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        """Where the findings leave room for it, the loop goes under them."""
        line = self.fontMetrics().height()
        is_tall = self.height() >= _TALL_LINES * line
        self.findings.setFixedWidth(min(max(self.width() // 5, 22 * line), 30 * line))
        old, new = (self._beside_medians, self._side)[:: 1 if is_tall else -1]
        if old.indexOf(self.loop) >= 0:
            old.removeWidget(self.loop)
            new.addWidget(self.loop, 1)

    def _follow_cursor(self) -> None:
        if self.isVisible():
            self.exercise.follow_cursor()

    def _analysis_changed(self) -> None:
        """Measuring takes a moment, which a correction in another tab should not pay for."""
        self._is_stale = True
        if self.isVisible():
            self._refresh()

    def _refresh(self) -> None:
        self._is_stale = False
        self.exercise.refresh()
        measured, analysis = self.exercise.measured, self.exercise.session.analysis
        self._pages.setCurrentIndex(int(measured is not None))
        if analysis and times.placeholder(analysis.recording.duration_s) is None:
            self.message.setText("This recording is too short to be an exercise test.")
        for action in self._menu.actions():
            action.setEnabled(measured is not None)
        self._accept.setEnabled(bool(measured and measured.test.proposed))
        self._confirm_peak.setEnabled(bool(measured and not measured.test.is_peak_confirmed))
        self._remove.setEnabled(bool(analysis and analysis.write_up.exercise))

    def _build_menu(self) -> None:
        self._menu = menu = QMenu("E&xercise", self)
        exercise = self.exercise
        self._accept = self._command("&Accept Protocol and Times", "Ctrl+Return", exercise.accept)
        self._confirm_peak = self._command("&Confirm the Peak", "Ctrl+P", exercise.confirm_peak)
        self._command("Protocol from a &File…", "", self.setup.ask_for_protocol)
        menu.addSeparator()
        for mark, name in times.MARKS.items():
            keys = f"Ctrl+Shift+{name[0]}"
            self._command(f"Put &{name} at the Cursor", keys, partial(self._put_at_cursor, mark))
        menu.addSeparator()
        self._review = self._command("Show This ECG in &Review", "", exercise.open_in_review)
        menu.addSeparator()
        self._remove = self._command("Re&move the Exercise Test", "", exercise.remove)

    def _command(self, text: str, keys: str, slot: Callable[[], object]) -> QAction:
        def after_typing() -> None:
            # A key or a menu leaves the focus where it is, and so a field or a cell unsaved.
            if self.setup.take_typed_time():
                self.table.setFocus()
                slot()

        return command(self._menu, text, keys, after_typing)

    def _put_at_cursor(self, mark: times.Mark) -> None:
        self.setup.place(mark, self.exercise.time_s)

    def _lay_out(self) -> None:
        charts = QVBoxLayout()
        charts.addLayout(_row((self.timeline, 11), (self.strip, 9)), 2)
        self._beside_medians, self._side = _row((self.medians, 4), (self.loop, 1)), QVBoxLayout()
        charts.addLayout(self._beside_medians, 3)
        self._side.addWidget(self.findings, 1)
        upper = QHBoxLayout()
        upper.addLayout(charts, 1)
        upper.addLayout(self._side)
        legend = QLabel(f"{table.SIGNS_LEGEND}   {table.BOLD_LEGEND}")
        legend.setProperty("role", "muted")
        legend.setMinimumWidth(1)
        caption = _row((self.figures, 0), (legend, 1))
        caption.setSpacing(12)
        caption.setContentsMargins(4, 0, 4, 0)
        page = QWidget()
        column = QVBoxLayout(page)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(_GAP_PX)
        review = button(self._review, "Show in Review", "outlined")
        top = _row((self.setup, 1), (review, 0))
        top.setContentsMargins(0, 0, 8, 0)
        column.addLayout(top)
        column.addLayout(upper, 8)
        column.addLayout(caption)
        column.addWidget(self.table, 5)
        self.message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.message.setProperty("role", "muted")
        self._pages = QStackedLayout(self)
        self._pages.addWidget(self.message)
        self._pages.addWidget(page)


def _row(*stretched: tuple[QWidget, int]) -> QHBoxLayout:
    row = QHBoxLayout()
    for widget, stretch in stretched:
        row.addWidget(widget, stretch)
    return row
