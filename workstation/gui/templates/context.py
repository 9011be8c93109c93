"""The ECG around the beat that is picked."""

from dataclasses import replace

from PyQt6.QtGui import QPainter, QResizeEvent

from workstation.gui.paper import marks
from workstation.gui.paper.sheet import Sheet
from workstation.gui.paper.view import EcgPaper
from workstation.gui.session import Session
from workstation.gui.theme import colours

_LANE_PX = 110


class Context(EcgPaper):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.beat_s: float | None = None
        self.traces = lambda: [
            (
                session.analysis.filtered if session.analysis else session.recording.signal,
                colours().trace,
            )
        ]
        self.over.append(self._draw_marks)

    def show_beat(self, time_s: float) -> None:
        self.beat_s = time_s
        self.centre_on(time_s)

    def show_lead(self) -> None:
        """The cursor's lead, with as many of its neighbours as there is room for."""
        count = len(self.session.recording.leads)
        shown = min(max(self.height() // _LANE_PX, 1), count)
        first = min(self.session.cursor.lead, count - shown)
        self.show_view(replace(self.view, leads=tuple(range(first, first + shown))))

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        self.show_lead()
        self.centre_on(self.beat_s or 0.0)

    def _draw_marks(self, painter: QPainter, sheet: Sheet) -> None:
        if analysis := self.session.analysis:
            marks.draw_beats(painter, sheet, analysis)
        if self.beat_s is not None:
            marks.highlight_beat(painter, sheet, self.beat_s)
