"""The Review tab's layout."""

from functools import partial

from PyQt6.QtCore import QPoint, QPointF, Qt
from PyQt6.QtWidgets import QMenu, QStackedWidget, QWidget

from workstation.gui.canvas import paint_later
from workstation.gui.commands import command
from workstation.gui.panes import column, panes
from workstation.gui.review.annotations import Annotations
from workstation.gui.review.bars import PaperBar, TrendBar
from workstation.gui.review.beat_menu import beat_menu
from workstation.gui.review.cursor_medians import CursorMedians
from workstation.gui.review.disclosure import Disclosure
from workstation.gui.review.finding_card import FindingCard
from workstation.gui.review.finding_menu import FindingMenu
from workstation.gui.review.go_menu import GoMenu
from workstation.gui.review.interval_panel import IntervalPanel
from workstation.gui.review.lead_medians import LeadMedians
from workstation.gui.review.lead_page import LeadPage
from workstation.gui.review.look_ahead import LookAhead
from workstation.gui.review.mark_menu import MarkMenu
from workstation.gui.review.overview import Overview
from workstation.gui.review.paper_menu import PaperMenu
from workstation.gui.review.queue import Queue
from workstation.gui.review.queue_list import QueueList
from workstation.gui.review.reader import Reader
from workstation.gui.review.st_panel import StPanel
from workstation.gui.review.strip import Strip
from workstation.gui.session import Session

_ACROSS, _DOWN = Qt.Orientation.Horizontal, Qt.Orientation.Vertical


class ReviewTab(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        # First, so that a panel which is about to be hidden is not brought up to date.
        session.refreshed.connect(self._show_evidence)
        self.annotations = Annotations(session)
        self.queue = Queue(session)
        self.finding_menu = FindingMenu(session, self.queue, self)
        judge = self.finding_menu.judge
        self.reader = Reader(session, self.annotations, self.queue, judge)
        self.strip = self.reader.strip
        self.overview = Overview(session, self.strip, self.annotations)
        self.listed = QueueList(session, self.queue)
        medians = CursorMedians(session)
        self.st_panel, self.intervals = StPanel(session, medians), IntervalPanel(session)
        self.evidence = QStackedWidget()
        self.lead_medians = LeadMedians(session, medians)
        self._medians = column(self.lead_medians, self.st_panel)
        self.evidence.addWidget(self._medians)
        self.evidence.addWidget(self.intervals)
        self.look_ahead = LookAhead(session, self.queue, judge, self.reader, self.overview, medians)
        self._paper_menu = PaperMenu(session, self.reader, self.overview, self.annotations, self)
        self._go_menu = GoMenu(session, self.reader, self.listed, self)
        self._beat_menu = beat_menu(session, self.queue, judge, self)
        self._mark_menu = MarkMenu(session, self)
        self.card = FindingCard(session, self.queue, self.finding_menu)
        self.paper_bar = PaperBar(session, self._paper_menu, self._go_menu, self.reader)
        self._lay_out()
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        for view in self.strip, self.reader.disclosure, self.reader.lead_page, self.overview:
            view.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
            view.customContextMenuRequested.connect(partial(self._offer_corrections, view))
        session.analysis_changed.connect(self._begin)

    def menus(self) -> list[QMenu]:
        return [
            self._paper_menu,
            self._go_menu,
            self._beat_menu,
            self.finding_menu,
            self._mark_menu,
        ]

    def _begin(self) -> None:
        """Where the reader left off, or else at the worst finding that is still to review."""
        session = self._session
        session.analysis_changed.disconnect(self._begin)
        paint_later(self.listed, self.evidence)
        if session.cursor.time_s == 0 and not session.resume() and self.isVisible():
            self.queue.go_to_worst()

    def _show_evidence(self) -> None:
        """The intervals for the rhythm finding that was gone to, and else the median beat."""
        finding = self._session.finding
        is_rhythm = finding and not finding.episodes and finding.kind == self._session.kind
        self.evidence.setCurrentWidget(self.intervals if is_rhythm else self._medians)

    def _offer_corrections(
        self, view: Strip | Disclosure | LeadPage | Overview, at: QPoint
    ) -> None:
        cursor, sheet = self._session.cursor, view.sheet_at(QPointF(at))
        time_s, span_s = sheet.time_at(at.x()), cursor.span_s
        in_selection = span_s and span_s[0] <= time_s <= span_s[1]
        cursor.move(None if in_selection else time_s, sheet.lead_at(at.y()))
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        first, *others = self._beat_menu, self.finding_menu, self._mark_menu
        if view is self.overview:
            first, others = self.finding_menu, [self._mark_menu]
        menu.addActions(first.actions())
        menu.addSeparator()
        stage = "episodes" if view is self.overview else "labels"
        command(menu, "&Why?", "", partial(self._ask_why, stage))
        for other in others:
            menu.addMenu(other)
        menu.popup(view.mapToGlobal(at))

    def _ask_why(self, stage: str) -> None:
        from workstation.gui.methods.why import ask_why

        ask_why(self._session, self, stage)

    def _lay_out(self) -> None:
        trends = column(TrendBar(self._paper_menu, self.overview, self.annotations), self.overview)
        if self._session.recording.is_resting:
            trends.hide()
        many = len(self._session.recording.leads) > 4
        left = panes(
            "review-many-leads" if many else "review",
            _DOWN,
            [(trends, 0.42 if many else 0.4), (column(self.paper_bar, self.reader), 0.6)],
        )
        details = column(self.card, self.evidence)
        right = panes("review-side", _DOWN, [(self.listed, 0.34), (details, 0.66)])
        right.setMinimumWidth(self.fontMetrics().horizontalAdvance("0") * 52)
        column(panes("review-across", _ACROSS, [(left, 0.74), (right, 0.26)]), into=self)
