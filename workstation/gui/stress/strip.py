"""The ECG behind the figure that was clicked."""

from dataclasses import replace

from PyQt6.QtCore import QPointF
from PyQt6.QtGui import QMouseEvent, QPainter, QResizeEvent

from workstation.gui.paper.marks import ROW_PX, draw_beat_labels, draw_caption
from workstation.gui.paper.sheet import Sheet
from workstation.gui.paper.view import EcgPaper
from workstation.gui.stress.exercise import Exercise
from workstation.gui.theme import colours

_GAIN_MM_MV = 10.0
_OFF_CENTRE_SHARE = 0.6


class Strip(EcgPaper):
    """As recorded, since it is there to check the medians. A double click opens it in Review."""

    def __init__(self, exercise: Exercise) -> None:
        super().__init__(exercise.session)
        self._exercise = exercise
        self.view = replace(self.view, leads=(0,))
        self.over += [self._draw_beats, self._draw_gain]
        exercise.looked.connect(self._follow)

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        self._follow()

    def mouseDoubleClickEvent(self, event: QMouseEvent | None) -> None:
        assert event
        self.session.show_ecg(self.sheets()[0].time_at(event.position().x()), self._exercise.lead)

    def _follow(self) -> None:
        """A QRS that is much too tall would push the ST segment out of sight."""
        measured, lead, gain = self._exercise.measured, self._exercise.lead, _GAIN_MM_MV
        self.view = replace(self.view, leads=(lead,))
        if measured:
            low_uv, high_uv = measured.rows[self._exercise.row_index].reading.extremes_uv(lead)
            room_mm = self.sheets()[0].lane_px / self.px_per_mm
            if abs(low_uv + high_uv) / 1000 * gain > _OFF_CENTRE_SHARE * room_mm:
                gain /= 2
        self.view = replace(self.view, gain_mm_mv=gain)
        self.centre_on(self._exercise.time_s)

    def _draw_gain(self, painter: QPainter, sheet: Sheet) -> None:
        if (gain := self.view.gain_mm_mv) != _GAIN_MM_MV:
            at = sheet.box.bottomLeft() + QPointF(2, -ROW_PX - 1)
            draw_caption(painter, at, f"Half gain: {gain:g} mm/mV", colours().caution, bold=True)

    def _draw_beats(self, painter: QPainter, sheet: Sheet) -> None:
        if analysis := self.session.analysis:
            draw_beat_labels(painter, sheet, 1, analysis.beat_times_s, analysis.beats.label)
