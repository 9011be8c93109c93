"""Episodes as boxes on a sheet, whose edges can be dragged."""

from collections.abc import Callable, Iterator, Sequence

from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QPainter

from workstation.gui.canvas import GRIP_PX, Gesture
from workstation.gui.paper.sheet import Sheet
from workstation.gui.review.episode_editor import EpisodeEditor
from workstation.gui.session import Session
from workstation.gui.theme import colours, pen, tint
from workstation.model.episodes import Episode

_GRIPS_FROM_PX = 14


def draw_episodes(
    painter: QPainter, sheet: Sheet, episodes: Sequence[Episode], *, opacity: float, bar_px: int
) -> None:
    """Tinted under a bar, which is thin for a rejected one."""
    for episode, box in boxes_of(sheet, episodes):
        colour = colours().statuses[episode.status]
        painter.fillRect(box, tint(colour, opacity))
        if bar_px:
            box.setHeight(1 if episode.status == "rejected" else bar_px)
            painter.fillRect(box, QColor(colour))


def boxes_of(sheet: Sheet, episodes: Sequence[Episode]) -> Iterator[tuple[Episode, QRectF]]:
    """Of those that can be seen."""
    start_s, end_s = sheet.start_s, sheet.end_s
    for episode in episodes:
        if episode.start_s <= end_s and episode.end_s >= start_s and episode.lead in sheet.leads:
            box = sheet.span(episode.start_s, episode.end_s, episode.lead)
            box.setWidth(max(box.width(), 3))
            yield episode, box


class EpisodeBounds:
    def __init__(self, session: Session, repaint: Callable[[], object]) -> None:
        self._session, self._repaint = session, repaint
        self._dragged: tuple[int, float, float] | None = None

    def draw(self, painter: QPainter, sheet: Sheet) -> None:
        """The grips of the episode at the cursor, or of the one being dragged."""
        episode = self._session.episode
        held = self._dragged or (episode and (episode.lead, episode.start_s, episode.end_s))
        if not held or held[0] not in sheet.leads:
            return
        lane, colour = sheet.lane(held[0]), QColor(colours().text)
        if not self._dragged and (held[2] - held[1]) * sheet.px_per_s < _GRIPS_FROM_PX:
            # Grips would hide it, so it gets a frame, and is zoomed in on to be dragged.
            if sheet.shows(*held[1:]):
                painter.setPen(pen(colour))
                painter.drawRect(sheet.span(*held[1:], held[0]).adjusted(-4, 0, 4, -1))
            return
        for time_s in held[1:]:
            if sheet.shows(time_s, time_s):
                x, half = round(sheet.x(time_s)), min(lane.height() / 4, 8)
                painter.fillRect(QRectF(x, lane.top(), 1, lane.height()), colour)
                painter.fillRect(QRectF(x - 1, lane.center().y() - half, 3, 2 * half), colour)

    def gesture_at(
        self, sheet: Sheet, point: QPointF, click: Callable[[], object]
    ) -> Gesture | None:
        lead = sheet.lead_at(point.y())
        episodes = self._session.analysis.episodes if self._session.analysis else ()
        edges = [
            (distance, episode is not self._session.episode, n, side)
            for n, episode in enumerate(episodes)
            if episode.lead == lead and episode.duration_s * sheet.px_per_s >= _GRIPS_FROM_PX
            for side, time_s in enumerate((episode.start_s, episode.end_s))
            if (distance := abs(sheet.x(time_s) - point.x())) <= GRIP_PX
        ]
        if not edges:
            return None
        *_, n, side = min(edges)
        episode, editor = episodes[n], EpisodeEditor(self._session)
        first_s, last_s = editor.room(lead, episode.start_s, episode.end_s)

        def bounds_s(at: QPointF) -> tuple[float, float]:
            time_s = min(max(sheet.time_at(at.x()), first_s), last_s)
            return (episode.start_s, time_s) if side else (time_s, episode.end_s)

        def drag(to: QPointF) -> None:
            self._dragged = (lead, *bounds_s(to))
            self._session.say(" to ".join(map(self._session.clock.text, bounds_s(to))))
            self._repaint()

        def drop(at: QPointF) -> None:
            self._dragged = None
            editor.resize(episode, *bounds_s(at))
            self._repaint()

        return Gesture(click=click, drag=drag, drop=drop, pointer=Qt.CursorShape.SplitHCursor)
