"""The evidence at the cursor, magnified.

For a disputed beat that is the same moment in the other leads. Otherwise it is how each side has
filtered the beat, and where each reads its ST level.
"""

from dataclasses import dataclass

import numpy as np
from PyQt6.QtCore import QRectF
from PyQt6.QtGui import QColor, QPainter, QPaintEvent

from workstation.comparison.sides import Comparison
from workstation.errors import WorkstationError
from workstation.gui.canvas import Canvas, draw_remark
from workstation.gui.compare.queue import DisagreementQueue
from workstation.gui.methods import plot
from workstation.gui.plotting import LINE_PX, write
from workstation.gui.theme import colours, tint
from workstation.model.arrays import Floats, known_median, nearest
from workstation.model.explanation import Curve

_BEFORE_S, _AFTER_S = 0.25, 0.45
_BEAT_REACH_S = 1.0
_NEIGHBOURS_S = 1.1
_MOST_LEADS = 3
_LEVEL_WIDTH_S = 0.02
_LEAST_REACH_UV = 60.0
_PAST_ST_MS = 40


@dataclass(frozen=True, eq=False)
class _Reading:
    """Curves are against their level at the side's isoelectric point; times in ms."""

    colour: str
    filtered_uv: Floats
    removed_uv: Floats
    marks_ms: Floats
    """The isoelectric and the ST point; empty for a beat without an ST level."""


class CloseUp(Canvas):
    def __init__(self, queue: DisagreementQueue) -> None:
        super().__init__()
        self._queue, self._session = queue, queue.session
        self.setMinimumSize(200, 200)
        queue.stepped.connect(self.update)

    def paintEvent(self, event: QPaintEvent | None) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(colours().panel))
            try:
                if (one := self._queue.current) and one.lead is None:
                    self._draw_leads(painter, one.time_s)
                elif comparison := self._queue.comparison:
                    self._draw(painter, comparison)
            except WorkstationError as error:
                self._session.fail(error)

    def _draw_leads(self, painter: QPainter, time_s: float) -> None:
        recording, theme = self._session.recording, colours()
        start, stop = (recording.sample_at(time_s + s * _NEIGHBOURS_S) for s in (-1, 1))
        after_s = np.arange(start, stop) / recording.fs_hz - time_s
        mv, count = recording.signal.read(start, stop), len(recording.leads)
        shown = min(count, _MOST_LEADS)
        leads = [(self._session.cursor.lead + n * count // shown) % count for n in range(shown)]
        area = QRectF(self.rect()).adjusted(plot.GUTTER_PX, 0, -10, -2 * LINE_PX - 2)
        for n, lead in enumerate(leads):
            top, source = area.top() + n * area.height() / shown, recording.leads[lead]
            box = QRectF(area.left(), top, area.width(), area.height() / shown)
            box.setTop(top + LINE_PX + 4)
            title = f"{source.name} as recorded ({'mV' if source.calibrated else 'no unit'})"
            write(painter, QRectF(6, top + 3, self.width(), LINE_PX), title, theme.text, bold=True)
            levelled = mv[lead] - known_median(mv[lead])
            frame = plot.Plot(
                painter, box, (-_NEIGHBOURS_S, _NEIGHBOURS_S), plot.range_of([levelled])
            )
            band = QRectF(box.center().x() - 7, box.top(), 14, box.height())
            painter.fillRect(band, tint(theme.accent, 0.16))
            frame.rule_up()
            frame.draw_in(Curve("", after_s, levelled), theme.trace)
        frame.rule_across("s from the beat in question")

    def _draw(self, painter: QPainter, comparison: Comparison) -> None:
        cursor, recording, times_s = (
            self._session.cursor,
            comparison.recording,
            comparison.beats.time_s,
        )
        row = int(nearest(times_s, np.array([cursor.time_s]))[0]) if len(times_s) else None
        if row is None or abs(times_s[row] - cursor.time_s) > _BEAT_REACH_S:
            draw_remark(painter, QRectF(self.rect()), "No side has a beat here.")
            return
        if not recording.leads[cursor.lead].calibrated:
            draw_remark(painter, QRectF(self.rect()), "No close-up: this lead's unit is unknown.")
            return
        start, stop = (recording.sample_at(times_s[row] + s) for s in (-_BEFORE_S, _AFTER_S))
        ms = 1000 * (np.arange(start, stop) / recording.fs_hz - times_s[row])
        recorded_uv = 1000 * recording.signal.read(start, stop)[cursor.lead]
        readings = []
        for side, analysis in enumerate(comparison.analyses):
            uv = 1000 * analysis.filtered.read(start, stop)[cursor.lead]
            marks_ms = _marks_ms(comparison, side, cursor.lead, row)
            left_uv, removed_uv = (_from_iso(ms, own, marks_ms) for own in (uv, recorded_uv - uv))
            readings.append(_Reading(colours().series[side], left_uv, removed_uv, marks_ms))
        first_ms = next((r.marks_ms for r in readings if len(r.marks_ms)), np.empty(0))
        self._draw_plots(painter, ms, _from_iso(ms, recorded_uv, first_ms), readings)

    def _draw_plots(
        self, painter: QPainter, ms: Floats, recorded_uv: Floats, readings: list[_Reading]
    ) -> None:
        area = QRectF(self.rect()).adjusted(plot.GUTTER_PX, 2, -10, -2 * LINE_PX - 2)
        upper = area.adjusted(0, LINE_PX + 1, 0, -0.42 * area.height())
        lower = area.adjusted(0, upper.bottom() - area.top() + LINE_PX + 6, 0, 0)
        across = -1000 * _BEFORE_S, 1000 * _AFTER_S
        traces = [recorded_uv, *(reading.filtered_uv for reading in readings)]
        beat = plot.Plot(painter, upper, across, _st_range(ms, traces, readings))
        removed = plot.Plot(painter, lower, across, _reaching([r.removed_uv for r in readings]))
        for frame, title in (
            (beat, "This beat (µV); grey as recorded"),
            (removed, "What the filters took off (µV)"),
        ):
            heading = QRectF(6, frame.box.top() - LINE_PX - 1, self.width() - 6, LINE_PX)
            write(painter, heading, title, colours().text, bold=True)
            frame.rule_up()
        removed.rule_across("ms; ● PR and ST points")
        beat.draw_in(Curve("", ms, recorded_uv), colours().muted)
        for reading in readings:
            for frame, uv in (beat, reading.filtered_uv), (removed, reading.removed_uv):
                frame.draw_in(Curve("", ms, uv), reading.colour)
                at_uv = np.array([_level_at(ms, uv, at_ms) for at_ms in reading.marks_ms])
                frame.draw_in(Curve("", reading.marks_ms, at_uv, "points"), reading.colour)


def _marks_ms(comparison: Comparison, side: int, lead: int, row: int) -> Floats:
    analysis, beat = comparison.analyses[side], comparison.beats.beat[side, row]
    if beat < 0 or np.isnan(analysis.st.level_uv[lead, beat]):
        return np.empty(0)
    offsets_s = np.array([analysis.waves.iso_s[lead, beat], analysis.st.point_s[lead, beat]])
    marks_ms = 1000 * (offsets_s + analysis.beat_times_s[beat] - comparison.beats.time_s[row])
    return marks_ms if np.isfinite(marks_ms).all() else np.empty(0)


def _from_iso(ms: Floats, uv: Floats, marks_ms: Floats) -> Floats:
    level_uv = _level_at(ms, uv, marks_ms[0]) if len(marks_ms) else np.nan
    return uv - (known_median(uv) if np.isnan(level_uv) else level_uv)


def _level_at(ms: Floats, uv: Floats, at_ms: float) -> float:
    near = np.abs(ms - at_ms) <= 500 * _LEVEL_WIDTH_S
    return float(uv[near].mean()) if near.any() else np.nan


def _st_range(ms: Floats, traces: list[Floats], readings: list[_Reading]) -> plot.Range:
    """Where ST is read, the QRS may run off the plot."""
    points_ms = [reading.marks_ms[1] for reading in readings if len(reading.marks_ms)]
    if not points_ms:
        return _reaching(traces)
    near = (ms >= min(points_ms) - _PAST_ST_MS) & (ms <= max(points_ms) + _PAST_ST_MS)
    return _reaching([uv[near] for uv in traces], padding=0.5)


def _reaching(traces: list[Floats], padding: float = 0.08) -> plot.Range:
    return plot.range_of([*traces, np.array([-_LEAST_REACH_UV, _LEAST_REACH_UV]) / 2], padding)
