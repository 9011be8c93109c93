"""The Compare tab's parts, and when they are brought up to date."""

from functools import partial

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QHideEvent, QShowEvent
from PyQt6.QtWidgets import QComboBox, QMenu, QStackedLayout, QToolButton, QWidget

from workstation.gui.commands import button, menu_button
from workstation.gui.compare.cards import Card, Cards
from workstation.gui.compare.choices import Choices
from workstation.gui.compare.menu import CompareMenu
from workstation.gui.compare.queue import DisagreementQueue
from workstation.gui.compare.runner import ComparisonRunner
from workstation.gui.compare.start_page import StartPage
from workstation.gui.compare.views import Views
from workstation.gui.labels import ElidedLabel
from workstation.gui.methods.why import Subject, WhyWindow, ask_why, in_use
from workstation.gui.panes import column, panes, row
from workstation.gui.report.extras import Extras
from workstation.gui.session import Session
from workstation.report.comparison import TITLE, comparison_pages

_ACROSS, _DOWN = Qt.Orientation.Horizontal, Qt.Orientation.Vertical


class CompareTab(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session, self.runner = session, ComparisonRunner(session, self)
        self.queue, self.choices = DisagreementQueue(self.runner), Choices(self.runner, self)
        self.views = Views(self.queue)
        self.menu = menu = CompareMenu(self.queue, self.choices, self.views, self.why, self)
        self.cards = Cards(self.queue, [*map(Card, menu.takes, menu.adopts, menu.sides)])
        self.start_page = StartPage(menu.ready_made, self.choices.add_menu)
        self.lead, self.activity = QComboBox(), ElidedLabel("heading")
        self.arrangement, self.why_button = QComboBox(), QToolButton()
        self._why: WhyWindow | None = None
        self._pages = QStackedLayout(self)
        self._lay_out()
        self.runner.advanced.connect(self._show_state)
        self.runner.changed.connect(self._present)
        self.queue.listed.connect(self._offer_pages)
        self.lead.activated.connect(lambda lead: session.cursor.move(lead=lead))
        self.arrangement.activated.connect(lambda index: menu.overlaid.setChecked(bool(index)))
        menu.overlaid.toggled.connect(self.arrangement.setCurrentIndex)
        self.why_button.clicked.connect(lambda: self.why())
        session.cursor.moved.connect(self._show_lead)
        session.analysis_changed.connect(self._follow_review)
        # The recording is read again when its cache was lost, and with it the sides' signals.
        session.recording_changed.connect(self.runner.run_again)

    def menus(self) -> list[QMenu]:
        return [self.menu]

    def why(self, side: int | None = None) -> WhyWindow:
        """Opens the working of one side, or of all sides next to each other."""
        self._why = ask_why(self.session, self, self.cards.stage, partial(self._subjects, side))
        return self._why

    def showEvent(self, event: QShowEvent | None) -> None:
        self._follow_review()

    def hideEvent(self, event: QHideEvent | None) -> None:
        self.cards.requests.ask([])

    def _subjects(self, only: int | None) -> list[Subject]:
        sides = self.runner.comparison.sides if self.runner.comparison else ()
        chosen = (side for n, side in enumerate(sides) if only in (None, n))
        subjects = [Subject(side.letter, side.pipeline, self.runner.setting) for side in chosen]
        return subjects or in_use(self.session)

    def _follow_review(self) -> None:
        """Judging takes a moment, which a correction in another tab should not pay for."""
        if not self.isVisible():
            self._offer_pages()
            return
        self.runner.restore()
        if self.runner.is_stale and not self.runner.activity:
            self.runner.run_again()
        self.queue.judge()

    def _offer_pages(self) -> None:
        comparison, review, section = self.runner.comparison, self.session.review, None
        if comparison and review and not self.runner.is_stale:
            section = comparison_pages(comparison, self.queue.st_apart_uv, review.corrections)
        if section or TITLE in Extras.of(self.session).sections:
            Extras.of(self.session).offer(TITLE, section)

    def _show_state(self) -> None:
        for text in self.activity, self.start_page.activity:
            text.setText(self.runner.activity)
        self._pages.setCurrentIndex(int(self.runner.comparison is not None))
        self.cards.refresh()
        if self._why:
            self._why.ask()

    def _present(self) -> None:
        # Moving the cursor unseen would make the next key in another tab correct the wrong beat.
        if self.isVisible():
            self.queue.go_to_one()
        if len(self.runner.pipelines) > 2 and self.views.paper.is_crowded:
            self.menu.overlaid.setChecked(True)

    def _show_lead(self) -> None:
        self.lead.setCurrentIndex(self.session.cursor.lead)

    def _lay_out(self) -> None:
        self.lead.addItems(self.session.recording.lead_names)
        self.arrangement.addItems(["Stacked", "Overlaid"])
        self._show_lead()
        self.why_button.setText("Why? (W)")
        self.why_button.setProperty("role", "primary")
        for widget in self.lead, self.arrangement, self.why_button:
            widget.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        choosing = [
            button(action, action.iconText(), "outlined") for action in self.menu.ready_made
        ]
        choosing.append(menu_button(self.choices.add_menu, "Add a Side", "outlined"))
        review = button(self.menu.review, "Show in Review", "outlined")
        looking = self.lead, self.arrangement, review, self.why_button
        bar = row(*choosing, self.activity, *looking, stretching=len(choosing))
        self.activity.setAlignment(Qt.AlignmentFlag.AlignCenter)
        signals = panes(
            "compare/signals", _DOWN, [(self.views.trends, 0.34), (self.views.paper, 0.66)]
        )
        plots = panes(
            "compare/plots", _DOWN, [(self.views.bland_altman, 0.34), (self.views.close_up, 0.66)]
        )
        charts = panes("compare/charts", _ACROSS, [(signals, 0.73), (plots, 0.27)])
        tables = panes("compare/tables", _DOWN, [(self.views.list, 0.42), (self.views.board, 0.58)])
        left = column(charts, self.cards, stretching=0)
        self._pages.addWidget(self.start_page)
        self._pages.addWidget(
            column(bar, panes("compare", _ACROSS, [(left, 0.71), (tables, 0.29)]))
        )
