"""One lead on ECG paper: as recorded under each side's baseline, and as each side has left it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from PyQt6.QtCore import QPointF, QRectF
from PyQt6.QtGui import QColor, QPainter, QPaintEvent

from workstation.comparison.sides import Comparison
from workstation.errors import WorkstationError
from workstation.gui.compare import paper_marks
from workstation.gui.compare.docket import Docket
from workstation.gui.paper import marks
from workstation.gui.paper.grid import AXIS_PX, draw_grid, draw_time_axis
from workstation.gui.paper.marks import ROW_PX
from workstation.gui.paper.sheet import Sheet
from workstation.gui.paper.traces import Excerpt, draw_line, draw_trace
from workstation.gui.paper.view import EcgPaper, PaperView
from workstation.gui.review.selection import draw_cursor
from workstation.gui.stress.plot import CENTRE, RIGHT, write
from workstation.gui.theme import colours, tint
from workstation.model.arrays import known_median, nearest
from workstation.model.beats import SAME_BEAT_S
from workstation.model.recording import Signal

_GUTTER_PX = 34
_SLOWEST_MM_S = 6.25
_GAINS_MM_MV = (40.0, 20.0, 10.0, 5.0, 2.5, 1.25)
_SNAP_PX = 12


class SidesPaper(EcgPaper):
    def __init__(self, docket: Docket) -> None:
        super().__init__(docket.session)
        self._docket = docket
        self.is_overlaid = False
        self._extra_gain = 0
        self.clicked.connect(self._go)
        self.session.cursor.moved.connect(self._follow_cursor)
        docket.listed.connect(self._follow_cursor)

    @property
    def px_per_mm(self) -> float:
        ratio = self.devicePixelRatioF()
        return round((5 if self.width() > 900 else 4) * ratio) / ratio

    def overlay(self, is_overlaid: bool) -> None:
        self.is_overlaid = is_overlaid
        self.update()

    def change_gain(self, doublings: int) -> None:
        self._extra_gain = min(max(self._extra_gain + doublings, -2), 3)
        self.update()

    def show_view(self, view: PaperView) -> None:
        super().show_view(replace(view, speed_mm_s=max(view.speed_mm_s, _SLOWEST_MM_S)))

    def zoom_to(self, speed_mm_s: float, about_s: float) -> None:
        super().zoom_to(max(speed_mm_s, _SLOWEST_MM_S), about_s)

    def sheets(self) -> list[Sheet]:
        """The recorded signal's lane, then the others. Over each is room for its rows of beats."""
        rows = [1, *map(len, self._lanes())]
        lane_px = max((self.height() - AXIS_PX - ROW_PX * sum(rows)) // len(rows), 1)
        tops = np.cumsum(rows) * ROW_PX + np.arange(len(rows)) * lane_px
        px_per_s = self.view.speed_mm_s * self.px_per_mm
        return [
            Sheet(
                box=QRectF(_GUTTER_PX, top, max(self.width() - _GUTTER_PX, 1), lane_px),
                leads=(self.session.cursor.lead,),
                start_s=round(self.view.start_s * px_per_s) / px_per_s,
                px_per_s=px_per_s,
            )
            for top in tops.tolist()
        ]

    def paintEvent(self, event: QPaintEvent | None) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(colours().panel))
            try:
                if comparison := self._docket.comparison:
                    self._draw(painter, comparison)
            except WorkstationError as error:
                self.session.fail(error)

    def _lanes(self) -> list[list[int]]:
        comparison = self._docket.comparison
        sides = [*range(len(comparison.sides) if comparison else 1)]
        return [sides] if self.is_overlaid else [[side] for side in sides]

    def _gain_mm_mv(self, comparison: Comparison, lane_px: float) -> float:
        """The largest at which a usual beat fits, unless the user has asked for another."""
        beats_uv = comparison.analyses[0].trend.stack.uv[self.session.cursor.lead]
        height_mv = np.nan_to_num(known_median(np.ptp(beats_uv, axis=0)) / 1000, nan=1.5)
        room_mm = lane_px / self.px_per_mm
        fitting = next((g for g in _GAINS_MM_MV[1:] if g * height_mv <= room_mm), _GAINS_MM_MV[-1])
        return fitting * 2.0**self._extra_gain

    def _draw(self, painter: QPainter, comparison: Comparison) -> None:
        sheets = self.sheets()
        gain_mm_mv = self._gain_mm_mv(comparison, sheets[0].box.height())
        recorded, *lanes = (replace(s, px_per_mv=gain_mm_mv * self.px_per_mm) for s in sheets)
        whole = replace(recorded, box=QRectF(recorded.box.left(), 0, 1, 1).united(lanes[-1].box))
        for sheet in recorded, *lanes:
            origin = QPointF(round(sheet.x(0.0)), round(sheet.box.center().y()))
            draw_grid(painter, sheet.box, self.px_per_mm, origin)
        draw_time_axis(painter, lanes[-1], self.session.clock)
        painter.setClipRect(whole.box)
        if one := self._docket.current:
            span = whole.span(one.time_s - SAME_BEAT_S, one.time_s + 2 * SAME_BEAT_S)
            painter.fillRect(span, tint(colours().accent, 0.1))
        else:
            draw_cursor(painter, whole, self.session.cursor, opacity=0.55)
        self._draw_recorded(painter, recorded, comparison)
        for sheet, sides in zip(lanes, self._lanes(), strict=True):
            self._draw_sides(painter, sheet, comparison, sides)
        is_calibrated = self.session.recording.leads[self.session.cursor.lead].calibrated
        gain = f"{gain_mm_mv:g} mm/mV" if is_calibrated else "scale unknown"
        scale_box = lanes[-1].box.adjusted(0, lanes[-1].box.height() - ROW_PX, -4, 0)
        write(
            painter, scale_box, f"{self.view.speed_mm_s:.3g} mm/s, {gain}", colours().muted, RIGHT
        )

    def _draw_recorded(self, painter: QPainter, sheet: Sheet, comparison: Comparison) -> None:
        recording, lead, theme = comparison.recording, sheet.leads[0], colours()
        zero_y = self._draw_traces(painter, sheet, [(recording.signal, theme.trace)])
        start, stop = recording.sample_at(sheet.start_s), recording.sample_at(sheet.end_s) + 2
        recorded_mv = recording.signal.read(start, stop)[lead]
        drawn = slice(None, None, max(int(recording.fs_hz / sheet.px_per_s), 1))
        x = sheet.x((start + np.arange(len(recorded_mv))[drawn]) / recording.fs_hz)
        for side, colour in zip(comparison.sides, theme.series, strict=False):
            wander_mv = (recorded_mv - side.analysis.levelled.read(start, stop)[lead])[drawn]
            y = np.clip(zero_y - wander_mv * sheet.px_per_mv, -self.height(), 2 * self.height())
            draw_line(painter, x, y, colour, bold=True)
        title = f"{recording.lead_names[lead]} as recorded, with each side's baseline"
        marks.draw_caption(painter, sheet.box.topLeft(), title, theme.text)
        painter.setClipping(False)
        if (reference := comparison.reference) and len(reference.beat_times_s):
            write(
                painter,
                QRectF(0, 0, _GUTTER_PX, ROW_PX),
                f".{reference.annotator}",
                theme.muted,
                CENTRE,
            )
            marks.draw_beat_labels(painter, sheet, 0, reference.beat_times_s, reference.beat_labels)

    def _draw_sides(
        self, painter: QPainter, sheet: Sheet, comparison: Comparison, sides: Sequence[int]
    ) -> None:
        theme, analyses = colours(), comparison.analyses
        painter.setClipRect(sheet.box)
        for side in sides:
            marks.draw_unreadable(
                painter, sheet, analyses[side].unreadable, comparison.recording.fs_hz
            )
        zero_y = self._draw_traces(
            painter, sheet, [(analyses[n].filtered, theme.series[n]) for n in sides]
        )
        at = sheet.box.topLeft()
        for side in sides:
            title, colour = comparison.sides[side].title, theme.series[side]
            at = marks.draw_caption(painter, at, title, colour, bold=True).topRight()
            if comparison.stages != ("qrs",):
                paper_marks.draw_st_marks(painter, sheet, analyses[side], zero_y)
        painter.setClipping(False)
        for row, side in enumerate(sides, -len(sides)):
            box = QRectF(0, sheet.box.top() + row * ROW_PX, _GUTTER_PX, ROW_PX)
            write(
                painter, box, comparison.sides[side].letter, theme.series[side], CENTRE, bold=True
            )
            paper_marks.draw_beat_row(painter, sheet, box.top(), self._docket, side)

    def _draw_traces(
        self, painter: QPainter, sheet: Sheet, traces: Sequence[tuple[Signal, str]]
    ) -> float:
        """Gives where 0 mV lies: the first trace is centred, to the nearest line of the grid."""
        recording, lead, ratio = self.session.recording, sheet.leads[0], self.devicePixelRatioF()
        excerpts = [Excerpt.of(signal, recording, sheet, ratio) for signal, _ in traces]
        middle_mm = np.nan_to_num(excerpts[0].middle_mv()[lead]) * sheet.px_per_mv / self.px_per_mm
        zero_y = round(sheet.box.center().y()) + round(middle_mm) * self.px_per_mm + 0.5
        painter.setClipRect(sheet.box)
        for excerpt, (_, colour) in zip(excerpts, traces, strict=True):
            draw_trace(painter, sheet, excerpt, lead, zero_y, colour)
        return zero_y

    def _go(self, time_s: float) -> None:
        comparison = self._docket.comparison
        if comparison and len(times_s := comparison.beats.time_s):
            beat_s = float(times_s[nearest(times_s, np.array([time_s]))[0]])
            is_near = abs(beat_s - time_s) * self.sheets()[0].px_per_s <= _SNAP_PX
            time_s = beat_s if is_near else time_s
        self.session.cursor.move(time_s)

    def _follow_cursor(self) -> None:
        time_s = self.session.cursor.time_s
        if not 0.2 < (time_s - self.view.start_s) / self.shown_s < 0.8:
            self.centre_on(time_s)
        self.update()
