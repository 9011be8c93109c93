"""The Compare menu: every command of the tab, with its key."""

from functools import partial
from typing import TYPE_CHECKING

from PyQt6.QtGui import QAction
from PyQt6.QtWidgets import QMenu

from workstation.comparison.naming import LETTERS
from workstation.gui.commands import command, exclusive, once, submenu, toggle
from workstation.gui.compare.choices import PAIRS

if TYPE_CHECKING:
    from workstation.gui.compare.tab import CompareTab


class CompareMenu(QMenu):
    def __init__(self, tab: "CompareTab") -> None:
        super().__init__("&Compare", tab)
        self._contest, self._docket, self._choices = tab.contest, tab.docket, tab.choices
        self.pairs = [
            command(self, title, str(key), partial(tab.choices.compare_pair, title))
            for key, title in enumerate(PAIRS, 1)
        ]
        self.addMenu(tab.choices.add_menu)
        self._add_annotators()
        before = set(self.actions())
        command(self, "&End the Comparison", "", tab.contest.clear)
        self.addSeparator()
        command(self, "&Next Disagreement", ("Down", "J"), partial(tab.docket.step, 1))
        command(self, "&Previous Disagreement", ("Up", "K"), partial(tab.docket.step, -1))
        command(self, "Next &Kind of Disagreement", "Ctrl+F", tab.list.next_filter)
        self.takes = [
            once(command(self, f"Take {letter}'s Answer", letter, partial(tab.docket.take, side)))
            for side, letter in enumerate(LETTERS)
        ]
        self.adopts: list[QAction] = []
        self.sides = [self._side_menu(tab, side) for side in range(len(LETTERS))]
        self.addSeparator()
        self.review = command(self, "Show This ECG in &Review", "Ctrl+R", tab.show_in_review)
        self.overlaid = toggle(self, "&Overlay the Sides", "O", tab.overlay)
        self._add_view(tab, submenu(self, "&View"))
        self._of_a_comparison = [action for action in self.actions() if action not in before]
        for signal in tab.contest.advanced, tab.docket.stepped, tab.session.pipeline_changed:
            signal.connect(self._enable)
        self._enable()

    def _side_menu(self, tab: "CompareTab", side: int) -> QMenu:
        menu = submenu(self, f"Side &{LETTERS[side]}")
        adopt = command(menu, "&Adopt Its Methods", "", partial(tab.adopt, side))
        adopt.setToolTip("Analyse this recording with these methods. Every correction is kept.")
        self.adopts.append(adopt)
        command(menu, "&Why?", "", partial(tab.why, side))
        command(menu, "&Edit Its Methods…", "", partial(tab.choices.edit, side))
        command(menu, "&Remove It", "", partial(tab.choices.remove, side))
        return menu

    def _add_annotators(self) -> None:
        if annotators := self._contest.annotators:
            menu, use = submenu(self, "Score &Against"), self._contest.use_annotator
            names = [*annotators, None]
            actions = [command(menu, f".{n}" if n else "None", "", partial(use, n)) for n in names]
            exclusive(actions)
            actions[names.index(self._contest.annotator)].setChecked(True)

    def _add_view(self, tab: "CompareTab", menu: QMenu) -> None:
        for what, forward, back, move in (
            ("Beat", "Right", "Left", tab.step_beat),
            ("Page", "PgDown", "PgUp", tab.step_page),
            ("Lead", "L", "Shift+L", tab.step_lead),
        ):
            command(menu, f"Next {what}", forward, partial(move, 1))
            command(menu, f"Previous {what}", back, partial(move, -1))
        command(menu, "Zoom In", ("+", "="), partial(tab.zoom, 1))
        command(menu, "Zoom Out", "-", partial(tab.zoom, -1))
        command(menu, "More Gain", "G", partial(tab.paper.change_gain, 1))
        command(menu, "Less Gain", "Shift+G", partial(tab.paper.change_gain, -1))
        command(menu, "Next Pair in the Bland–Altman Plot", "P", tab.bland_altman.next_pair)

    def _enable(self) -> None:
        comparison = self._contest.comparison
        count = len(comparison.sides) if comparison else 0
        for action in self._of_a_comparison:
            action.setEnabled(comparison is not None)
        self._choices.add_menu.setEnabled(len(self._contest.pipelines) < len(LETTERS))
        for side, (take, menu) in enumerate(zip(self.takes, self.sides, strict=True)):
            take.setVisible(side < max(count, 2))
            take.setEnabled(side < count and self._docket.index is not None)
            if entry := menu.menuAction():
                entry.setVisible(side < count)
            # While others are run, a side's letter no longer names one of them.
            menu.setEnabled(not self._contest.activity)
