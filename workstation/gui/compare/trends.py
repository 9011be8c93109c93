"""The whole recording: where the sides differ, who is wrong, and their ST trends and episodes."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QPainter, QPaintEvent, QWheelEvent

from workstation import wording
from workstation.comparison.sides import Comparison
from workstation.gui.backdrop import Backdrop
from workstation.gui.canvas import Canvas, Gesture, draw_remark
from workstation.gui.compare.queue import DisagreementQueue
from workstation.gui.compare.signs import verdict_colour
from workstation.gui.paper.grid import AXIS_PX, draw_time_axis
from workstation.gui.paper.marks import visible
from workstation.gui.paper.sheet import Sheet
from workstation.gui.paper.strokes import draw_strokes
from workstation.gui.plotting import LINE_PX, RIGHT, write
from workstation.gui.review.selection import draw_cursor
from workstation.gui.review.trend_lanes import Lane
from workstation.gui.theme import colours, tint
from workstation.gui.trend_zoom import TrendZoom
from workstation.model.episodes import Episode
from workstation.presentation.scales import common_limits_uv

_GUTTER_PX = 76
_STRIP_PX = 13
_BAR_PX = 4
_LOWEST_LANE_PX = 32
_SNAP_PX = 4


class Trends(Canvas):
    """A click goes there, and the wheel zooms."""

    def __init__(self, queue: DisagreementQueue) -> None:
        super().__init__()
        self._queue, self._session = queue, queue.session
        self.is_overlaid = False
        self._zoom = TrendZoom(self._session.recording.duration_s, self.update)
        self._backdrop = Backdrop(self)
        self.setMinimumSize(260, 150)
        self._session.cursor.moved.connect(self._follow_cursor)
        for signal in queue.listed, self._session.display_changed:
            signal.connect(self.update)

    def overlay(self, is_overlaid: bool) -> None:
        self.is_overlaid = is_overlaid
        self.update()

    def sheet(self) -> Sheet:
        box = QRectF(self.rect()).adjusted(_GUTTER_PX, LINE_PX + 2, -8, -AXIS_PX)
        lead, px_per_s = self._session.cursor.lead, box.width() / self._zoom.shown_s
        return Sheet(box=box, leads=(lead,), start_s=self._zoom.start_s, px_per_s=px_per_s)

    def gesture_at(self, point: QPointF, keys: Qt.KeyboardModifier) -> Gesture | None:
        sheet, shown = self.sheet(), self._queue.shown

        def go(to: QPointF) -> None:
            self._session.cursor.move(sheet.time_at(max(to.x(), sheet.box.left())))

        def click() -> None:
            off_px = np.abs(sheet.x(shown.places.time_s) - point.x()) if shown else np.empty(0)
            if off_px.min(initial=np.inf) <= _SNAP_PX:
                self._queue.go(int(off_px.argmin()))
            else:
                go(point)

        return Gesture(click=click, drag=go, pointer=Qt.CursorShape.PointingHandCursor)

    def wheelEvent(self, event: QWheelEvent | None) -> None:
        assert event
        self._zoom.turn(event, self.sheet().time_at(event.position().x()))

    def paintEvent(self, event: QPaintEvent | None) -> None:
        sheet, session = self.sheet(), self._session
        listed = self._queue.shown, self._queue.verdicts.tobytes()
        picture = self._backdrop.picture(
            self._draw, sheet, listed, self._queue.comparison, self.is_overlaid, session.clock
        )
        with QPainter(self) as painter:
            painter.drawImage(0, 0, picture)
            draw_cursor(painter, sheet, session.cursor)

    def _follow_cursor(self) -> None:
        if not self.is_held:
            self._zoom.reveal(self._session.cursor.time_s)
        self.update()

    def _draw(self, painter: QPainter) -> None:
        if not (comparison := self._queue.comparison):
            return
        sheet, theme = self.sheet(), colours()
        draw_time_axis(painter, sheet, self._session.clock)
        name = comparison.recording.lead_names[sheet.leads[0]]
        heading = QRectF(sheet.box.left(), 2, sheet.box.width(), LINE_PX)
        taken_px = write(painter, heading, f"ST level in {name} (µV)", theme.text, bold=True)
        key = "dashed: reference level; bars: episodes"
        write(painter, heading.adjusted(taken_px + 12, 0, 0, 0), key, theme.muted)
        top = self._draw_strips(painter, sheet, comparison)
        sides = [*range(len(comparison.sides))]
        is_crowded = (sheet.box.bottom() - top) / len(sides) < _LOWEST_LANE_PX
        lanes = [sides] if self.is_overlaid or is_crowded else [[side] for side in sides]
        edges = np.rint(np.linspace(top, sheet.box.bottom(), len(lanes) + 1)).tolist()
        range_uv = common_limits_uv(comparison.analyses, sheet.leads[0])
        for own, above, below in zip(lanes, edges, edges[1:], strict=False):
            box = QRectF(sheet.box.left(), above, sheet.box.width(), below - above)
            painter.fillRect(QRectF(0, above, self.width(), 1), QColor(theme.rule))
            _draw_lane(painter, replace(sheet, box=box), comparison, own, range_uv)

    def _draw_strips(self, painter: QPainter, sheet: Sheet, comparison: Comparison) -> float:
        """Gives the y of their bottom edge."""
        queue, theme, top = self._queue, colours(), sheet.box.top()
        assert queue.shown is not None
        times_s = queue.shown.places.time_s
        strips = [("Differ", times_s, theme.text)]
        for side, verdicts in zip(comparison.sides, queue.verdicts, strict=True):
            if (verdicts < 0).any():
                strips.append(
                    (f"{side.letter} wrong", times_s[verdicts < 0], verdict_colour(False))
                )
        for title, own_s, colour in strips:
            write(painter, QRectF(0, top, _GUTTER_PX - 6, _STRIP_PX), title, theme.muted, RIGHT)
            painter.fillRect(
                QRectF(sheet.box.left(), top + 6, sheet.box.width(), 1), tint(theme.muted, 0.15)
            )
            x = np.unique(np.rint(sheet.x(own_s[visible(sheet, own_s)])))
            draw_strokes(painter, x, top + 2, top + _STRIP_PX - 3, colour)
            top += _STRIP_PX
        if (reference := comparison.reference) and reference.episodes:
            gutter = QRectF(0, top, _GUTTER_PX - 6, _STRIP_PX)
            write(painter, gutter, f".{reference.annotator}", theme.muted, RIGHT)
            _draw_bars(painter, sheet, reference.episodes, top + 4, theme.text)
            top += _STRIP_PX
        return top + 1


def _draw_lane(
    painter: QPainter,
    sheet: Sheet,
    comparison: Comparison,
    sides: Sequence[int],
    range_uv: tuple[int, int] | None,
) -> None:
    theme, lead = colours(), sheet.leads[0]
    for place, side in enumerate(sides):
        gutter = QRectF(6 + 10 * place, sheet.box.center().y() - 8, 12, LINE_PX)
        write(painter, gutter, comparison.sides[side].letter, theme.series[side], bold=True)
    if range_uv is None:
        draw_remark(painter, sheet.box, "ST is not measured in this lead.")
        return
    bars_px = _BAR_PX * len(sides)
    lane = Lane(painter, replace(sheet, box=sheet.box.adjusted(0, 1, 0, -bars_px)), *range_uv)
    lane.scale(*(wording.number(level_uv, signed=True) for level_uv in range_uv))
    for place, side in enumerate(sides):
        analysis, colour = comparison.analyses[side], theme.series[side]
        for episode in _shown(sheet, analysis.episodes):
            painter.fillRect(
                sheet.span(episode.start_s, episode.end_s), tint(colour, 0.14 / len(sides))
            )
        _draw_bars(
            painter,
            sheet,
            analysis.episodes,
            sheet.box.bottom() - bars_px + place * _BAR_PX,
            colour,
        )
        lane.curve(analysis.trend.time_s, analysis.reference_uv[lead], colour, Qt.PenStyle.DashLine)
        lane.curve(analysis.trend.time_s, analysis.trend.st_uv[lead], colour)


def _draw_bars(
    painter: QPainter, sheet: Sheet, episodes: Sequence[Episode], top: float, colour: str
) -> None:
    for episode in _shown(sheet, episodes):
        span = sheet.span(episode.start_s, episode.end_s)
        painter.fillRect(QRectF(span.left(), top, max(span.width(), 2), _BAR_PX), QColor(colour))


def _shown(sheet: Sheet, episodes: Sequence[Episode]) -> list[Episode]:
    return [e for e in episodes if e.lead in sheet.leads and sheet.shows(e.start_s, e.end_s)]
