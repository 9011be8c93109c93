"""The ECG behind the figure that was clicked."""

from dataclasses import replace

from PyQt6.QtGui import QMouseEvent, QPainter, QResizeEvent

from workstation.gui.paper.marks import draw_beat_labels, draw_unreadable
from workstation.gui.paper.sheet import Sheet
from workstation.gui.paper.view import EcgPaper
from workstation.gui.stress.exercise import Exercise


class Strip(EcgPaper):
    """As recorded, since it is there to check the medians. A double click opens it in Review."""

    def __init__(self, exercise: Exercise) -> None:
        super().__init__(exercise.session)
        self._exercise = exercise
        self.view = replace(self.view, leads=(0,))
        self.under.append(self._draw_beats)
        exercise.looked.connect(self._follow)

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        self._follow()

    def mouseDoubleClickEvent(self, event: QMouseEvent | None) -> None:
        assert event
        self.session.show_ecg(self.sheets()[0].time_at(event.position().x()), self._exercise.lead)

    def _follow(self) -> None:
        self.view = replace(self.view, leads=(self._exercise.lead,))
        self.centre_on(self._exercise.time_s)

    def _draw_beats(self, painter: QPainter, sheet: Sheet) -> None:
        if analysis := self.session.analysis:
            draw_unreadable(painter, sheet, analysis.unreadable, analysis.recording.fs_hz)
            draw_beat_labels(painter, sheet, 1, analysis.beat_times_s, analysis.beats.label)
