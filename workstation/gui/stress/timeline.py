"""Heart rate and ST through the test, with its start, peak and end to drag."""

from functools import partial
from itertools import pairwise

from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QFontMetrics, QPainter

from workstation import wording
from workstation.gui.canvas import GRIP_PX, Gesture
from workstation.gui.paper.grid import AXIS_PX, draw_time_axis
from workstation.gui.paper.sheet import Sheet
from workstation.gui.paper.strokes import draw_line
from workstation.gui.plotting import CENTRE, LINE_PX, Scale, write
from workstation.gui.stress.exercise import Exercise
from workstation.gui.stress.plot import ExerciseCanvas, rule_levels
from workstation.gui.theme import colours, pen, plot_font, tint
from workstation.model.exercise import ExerciseTest
from workstation.stress import axes, times
from workstation.stress.measurements import Measurements

_LEFT_PX, _RIGHT_PX, _TOP_PX = 38, 10, LINE_PX + 3


class Timeline(ExerciseCanvas):
    def __init__(self, exercise: Exercise) -> None:
        super().__init__(exercise, self._paint)
        self._dragged: ExerciseTest | None = None
        self.setMinimumSize(300, 130)
        self.setAccessibleName("Heart rate and ST through the test")

    def sheet(self, test: ExerciseTest) -> Sheet:
        start_s, end_s = axes.span_s(test, self.exercise.session.recording.duration_s)
        box = QRectF(self.rect()).adjusted(_LEFT_PX, _TOP_PX, -_RIGHT_PX, -AXIS_PX)
        px_per_s = box.width() / (end_s - start_s)
        return Sheet(box=box, leads=(0, 1), start_s=start_s, px_per_s=px_per_s)

    def gesture_at(self, point: QPointF, keys: Qt.KeyboardModifier) -> Gesture | None:
        if (measured := self.exercise.measured) is None:
            return None
        test, sheet = measured.test, self.sheet(measured.test)
        look = partial(self.exercise.look, min(max(sheet.time_at(point.x()), 0), sheet.end_s))
        away_px = {m: abs(sheet.x(getattr(test, m)) - point.x()) for m in times.MARKS}
        mark = min(away_px, key=away_px.__getitem__)
        if away_px[mark] > GRIP_PX and not self._flags(test, sheet)[mark].contains(point):
            return Gesture(click=look, pointer=Qt.CursorShape.PointingHandCursor)

        def time_s(at: QPointF) -> float:
            return getattr(test, mark) + (at.x() - point.x()) / sheet.px_per_s

        def drag(to: QPointF) -> None:
            duration_s = self.exercise.session.recording.duration_s
            self._dragged = times.moved(test, mark, time_s(to), duration_s)
            self.update()

        def drop(at: QPointF) -> None:
            self._dragged = None
            self.exercise.move(mark, time_s(at))
            self.update()

        return Gesture(click=look, drag=drag, drop=drop, pointer=Qt.CursorShape.SizeHorCursor)

    def _paint(self, painter: QPainter, measured: Measurements) -> None:
        test, sheet = self._dragged or measured.test, self.sheet(measured.test)
        self._draw_stages(painter, sheet, test)
        self._draw_trends(painter, sheet, measured)
        draw_time_axis(painter, sheet, self.exercise.session.clock)
        x, box = round(sheet.x(self.exercise.time_s)), sheet.box
        painter.setPen(pen(colours().accent))
        if sheet.shows(self.exercise.time_s, self.exercise.time_s):
            painter.drawLine(x, round(box.top()), x, round(box.bottom()))
        self._draw_marks(painter, sheet, test)

    def _draw_stages(self, painter: QPainter, sheet: Sheet, test: ExerciseTest) -> None:
        theme = colours()
        for number, span_s in enumerate(pairwise((*test.stage_starts_s, test.end_s)), 1):
            band, exercising = sheet.span(*span_s), span_s[0] < test.peak_s
            if exercising:
                painter.fillRect(band, tint(theme.accent, 0.13 if number % 2 else 0.06))
            names = (f"Stage {number}", f"{number}") if exercising else ("Recovery",)
            width = QFontMetrics(plot_font()).horizontalAdvance
            fitting = next((name for name in names if width(name) + 4 < band.width()), "")
            band.setTop(sheet.lane(0).bottom() - LINE_PX)
            band.setHeight(LINE_PX)
            write(painter, band, fitting, theme.muted, CENTRE)

    def _draw_trends(self, painter: QPainter, sheet: Sheet, measured: Measurements) -> None:
        analysis = self.exercise.session.analysis
        assert analysis
        theme, trend, lead = colours(), analysis.trend, self.exercise.lead
        shown = (trend.time_s >= sheet.start_s) & (trend.time_s <= sheet.end_s)
        rate_bpm, st_mm = trend.rate_bpm[shown], trend.st_uv[lead, shown] / wording.UV_PER_MM
        lanes = (
            ("bpm", rate_bpm, axes.rate_limits_bpm(rate_bpm), theme.text),
            (f"ST {measured.lead_names[lead]}, mm", st_mm, axes.st_limits_mm(st_mm), theme.accent),
        )
        for lane, (title, values, limits, colour) in enumerate(lanes):
            box = sheet.lane(lane)
            scale = Scale(limits, (box.bottom() - 6, box.top() + (LINE_PX if lane else 6)))
            rule_levels(painter, box, scale, signed=lane == 1)
            draw_line(painter, sheet.x(trend.time_s[shown]), scale(values), colour, bold=True)
            write(painter, QRectF(box.left() + 3, box.top(), box.width(), LINE_PX), title, colour)
            painter.setPen(pen(theme.rule))
            painter.drawLine(box.bottomLeft(), box.bottomRight())

    def _draw_marks(self, painter: QPainter, sheet: Sheet, test: ExerciseTest) -> None:
        theme = colours()
        colour = theme.caution if test.proposed else theme.text
        style = Qt.PenStyle.DashLine if test.proposed else Qt.PenStyle.SolidLine
        for mark, flag in self._flags(test, sheet).items():
            x = round(sheet.x(getattr(test, mark)))
            painter.setPen(pen(colour, style))
            painter.drawLine(x, round(flag.bottom()), x, round(sheet.box.bottom()))
            painter.fillRect(flag, QColor(colour))
            write(painter, flag, _caption(test, mark), theme.panel, CENTRE, bold=True)

    def _flags(self, test: ExerciseTest, sheet: Sheet) -> dict[times.Mark, QRectF]:
        """Each mark's flag stands over it, unless the right edge or another flag is in the way."""
        flags, right = {}, float(self.width())
        for mark in reversed(times.MARKS):
            width = QFontMetrics(plot_font(bold=True)).horizontalAdvance(_caption(test, mark)) + 10
            right = min(sheet.x(getattr(test, mark)) + width / 2, right - 1) - width
            flags[mark] = QRectF(round(right), 2, width, LINE_PX)
        return flags


def _caption(test: ExerciseTest, mark: times.Mark) -> str:
    return times.MARKS[mark] + "?" * test.proposed
