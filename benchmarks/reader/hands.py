"""Real keys and clicks on a window, counted."""

from collections import Counter

from PyQt6.QtCore import QPoint, QPointF, Qt, QTimer
from PyQt6.QtGui import QKeySequence, QWheelEvent
from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import QApplication, QScrollBar, QWidget

from workstation import Analysis
from workstation.gui.window import MainWindow

_LEFT, _NO_KEYS = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
_TAB_KEYS = {"Review": "Ctrl+1", "Templates": "Ctrl+2", "Report": "Ctrl+6"}


class Hands:
    """A chord is one key, and a drag or a notch of the wheel is one click."""

    def __init__(self, window: MainWindow) -> None:
        self._window = window
        self.task = ""
        self.keys, self.clicks = Counter[str](), Counter[str]()

    def press(self, *keys: str) -> None:
        for key in keys:
            self.keys[self.task] += 1
            popup = QApplication.activePopupWidget()
            QTest.keySequence(
                popup or QApplication.focusWidget() or self._window, QKeySequence(key)
            )
            if popup and not QApplication.activePopupWidget():
                self._activate(self._window)

    def answer(self, key: str, *typed: str) -> None:
        """Presses a key that opens a dialog, and types in it."""

        def type_in_dialog() -> None:
            self._activate(QApplication.activeModalWidget())
            self.press(*typed)

        QTimer.singleShot(0, type_in_dialog)
        self.press(key)
        self._activate(self._window)

    def click(self, widget: QWidget, at: QPointF, keys: Qt.KeyboardModifier = _NO_KEYS) -> None:
        self.clicks[self.task] += 1
        QTest.mouseClick(widget, _LEFT, keys, at.toPoint())

    def drag(
        self, widget: QWidget, start: QPointF, end: QPointF, keys: Qt.KeyboardModifier = _NO_KEYS
    ) -> None:
        self.clicks[self.task] += 1
        QTest.mousePress(widget, _LEFT, keys, start.toPoint())
        QTest.mouseMove(widget, end.toPoint())
        QTest.mouseRelease(widget, _LEFT, keys, end.toPoint())

    def drag_bar(self, bar: QScrollBar, by_px: int) -> None:
        self.clicks[self.task] += 1
        bar.setValue(bar.value() + by_px)

    def turn_wheel(self, widget: QWidget, at: QPointF, notches: int) -> None:
        self.clicks[self.task] += abs(notches)
        turn, phase = QPoint(0, 120 * notches), Qt.ScrollPhase.NoScrollPhase
        event = QWheelEvent(at, at, QPoint(), turn, Qt.MouseButton.NoButton, _NO_KEYS, phase, False)
        QApplication.sendEvent(widget, event)

    def show_tab(self, name: str) -> None:
        if self._window.workspace.tab_name != name:
            self.press(_TAB_KEYS[name])

    def settled(self) -> Analysis:
        session = self._window.session
        QApplication.processEvents()
        while session.is_working or session.jobs.running:
            QTest.qWait(5)
        return session.analysis

    @staticmethod
    def _activate(window: QWidget) -> None:
        QApplication.processEvents()
        window.activateWindow()
        QApplication.processEvents()
