"""Findings as boxes on a sheet, whose edges can be dragged."""

from collections.abc import Callable, Iterator, Sequence

from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QPainter

from workstation.gui.canvas import GRIP_PX, Gesture
from workstation.gui.paper.sheet import Sheet
from workstation.gui.paper.strokes import painted_s
from workstation.gui.review.finding_editor import FindingEditor
from workstation.gui.session import Session
from workstation.gui.theme import colours, pen, tint
from workstation.model.episodes import Episode
from workstation.review.corrections import FindingSpan

_GRIPS_FROM_PX = 14


def draw_episodes(
    painter: QPainter, sheet: Sheet, episodes: Sequence[Episode], *, opacity: float, bar_px: int
) -> None:
    """Tinted under a bar, which is thin for a rejected one."""
    for episode, box in boxes_of(painter, sheet, episodes):
        colour = colours().statuses[episode.status]
        painter.fillRect(box, tint(colour, opacity))
        if bar_px:
            box.setHeight(1 if episode.status == "rejected" else bar_px)
            painter.fillRect(box, QColor(colour))


def boxes_of(
    painter: QPainter, sheet: Sheet, episodes: Sequence[Episode]
) -> Iterator[tuple[Episode, QRectF]]:
    """Of those that can be seen."""
    start_s, end_s = painted_s(painter, sheet)
    rows = {lead: (sheet.lane(lead).top(), sheet.lane_px) for lead in sheet.leads}
    for episode in episodes:
        if episode.start_s <= end_s and episode.end_s >= start_s and episode.lead in rows:
            left = max(sheet.x(episode.start_s), sheet.left - 2)
            right, (top, height) = min(sheet.x(episode.end_s), sheet.right + 2), rows[episode.lead]
            yield episode, QRectF(left, top, max(right - left, 3), height)


class FindingBounds:
    def __init__(self, session: Session, repaint: Callable[[], object]) -> None:
        self._session, self._repaint, self._editor = session, repaint, FindingEditor(session)
        self._dragged: tuple[FindingSpan, float, float] | None = None

    def draw(self, painter: QPainter, sheet: Sheet) -> None:
        """The grips of the finding at the cursor, or of the one being dragged."""
        current = self._editor.span
        if not (held := self._dragged or (current and (current, current.start_s, current.end_s))):
            return
        span, bounds_s = held[0], held[1:]
        lead = None if span.channel is None else self._session.recording.lead_on(span.channel)
        if lead is not None and lead not in sheet.leads:
            return
        lane, colour = sheet.box if lead is None else sheet.lane(lead), QColor(colours().text)
        if not self._dragged and span.duration_s * sheet.px_per_s < _GRIPS_FROM_PX:
            # Grips would hide it, so it gets a frame, and is zoomed in on to be dragged.
            if sheet.shows(*bounds_s):
                painter.setPen(pen(colour))
                painter.drawRect(sheet.span(*bounds_s, lead).adjusted(-4, 0, 4, -1))
            return
        for time_s in bounds_s:
            if sheet.shows(time_s, time_s):
                x, half = round(sheet.x(time_s)), min(lane.height() / 4, 8)
                # A rhythm's bounds lie on beats, which a solid line would hide.
                line = colour if lead is not None else tint(colours().text, 0.25)
                painter.fillRect(QRectF(x, lane.top(), 1, lane.height()), line)
                painter.fillRect(QRectF(x - 1, lane.center().y() - half, 3, 2 * half), colour)

    def gesture_at(
        self,
        sheet: Sheet,
        point: QPointF,
        click: Callable[[], object],
        *,
        of_st: bool,
        of_rhythm: bool,
    ) -> Gesture | None:
        """Any ST episode of the lane has grips; of the rhythm findings, the one at the cursor."""
        session, current = self._session, self._editor.span
        episodes = session.analysis.episodes if session.analysis and of_st else ()
        lead = sheet.lead_at(point.y())
        spans = [FindingSpan.of(one, session.recording) for one in episodes if one.lead == lead]
        if current and (
            of_rhythm if current.channel is None else of_st and lead == session.cursor.lead
        ):
            spans.append(current)
        edges = [
            (distance, span != current, n, side)
            for n, span in enumerate(spans)
            if span.duration_s * sheet.px_per_s >= _GRIPS_FROM_PX
            for side, time_s in enumerate((span.start_s, span.end_s))
            if (distance := abs(sheet.x(time_s) - point.x())) <= GRIP_PX
        ]
        if not edges:
            return None
        *_, n, side = min(edges)
        span = spans[n]
        first_s, last_s = self._editor.room(span)

        def bounds_s(at: QPointF) -> tuple[float, float]:
            time_s = min(max(sheet.time_at(at.x()), first_s), last_s)
            return (span.start_s, time_s) if side else (time_s, span.end_s)

        def drag(to: QPointF) -> None:
            self._dragged = (span, *bounds_s(to))
            session.say(" to ".join(map(session.clock.text, bounds_s(to))))
            self._repaint()

        def drop(at: QPointF) -> None:
            self._dragged = None
            self._editor.resize(span, *bounds_s(at))
            self._repaint()

        return Gesture(click=click, drag=drag, drop=drop, pointer=Qt.CursorShape.SplitHCursor)
