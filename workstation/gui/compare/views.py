"""The Compare tab's views of the sides, and moving about in them."""

from workstation.gui.compare.bland_altman import BlandAltmanPlot
from workstation.gui.compare.board import Board
from workstation.gui.compare.close_up import CloseUp
from workstation.gui.compare.list_pane import ListPane
from workstation.gui.compare.paper import SidesPaper
from workstation.gui.compare.queue import DisagreementQueue
from workstation.gui.compare.trends import Trends
from workstation.gui.methods.why import step_beat


class Views:
    def __init__(self, queue: DisagreementQueue) -> None:
        self._queue, self._session, self._cursor = queue, queue.session, queue.session.cursor
        self.trends, self.paper = Trends(queue), SidesPaper(queue)
        self.bland_altman, self.close_up = BlandAltmanPlot(queue.runner), CloseUp(queue)
        self.list, self.board = ListPane(queue), Board(queue)

    def overlay(self, is_overlaid: bool) -> None:
        self.trends.overlay(is_overlaid)
        self.paper.overlay(is_overlaid)

    def show_in_review(self) -> None:
        self._session.show_ecg(self._cursor.time_s)

    def step_beat(self, direction: int) -> None:
        if comparison := self._queue.comparison:
            step_beat(self._cursor, comparison.beats.time_s, direction)

    def step_page(self, direction: int) -> None:
        self._cursor.move(self._cursor.time_s + direction * self.paper.shown_s)

    def step_lead(self, direction: int) -> None:
        self._cursor.move(lead=(self._cursor.lead + direction) % len(self._session.recording.leads))

    def zoom(self, doublings: int) -> None:
        self.paper.zoom_by(doublings, self._cursor.time_s)
