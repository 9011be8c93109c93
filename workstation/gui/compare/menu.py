"""The Compare menu: every command of the tab, with its key."""

from collections.abc import Callable
from functools import partial

from PyQt6.QtGui import QAction
from PyQt6.QtWidgets import QMenu, QWidget

from workstation.comparison.naming import LETTERS
from workstation.gui.commands import command, exclusive, once, submenu, toggle
from workstation.gui.compare.choices import READY_MADE, Choices
from workstation.gui.compare.queue import DisagreementQueue
from workstation.gui.compare.views import Views


class CompareMenu(QMenu):
    def __init__(
        self,
        queue: DisagreementQueue,
        choices: Choices,
        views: Views,
        why: Callable[[int], object],
        parent: QWidget,
    ) -> None:
        super().__init__("&Compare", parent)
        runner = queue.runner
        self._runner, self._queue, self._choices = runner, queue, choices
        self.ready_made = [
            command(self, title, str(key), partial(choices.compare_ready_made, title))
            for key, title in enumerate(READY_MADE, 1)
        ]
        self.addMenu(choices.add_menu)
        self._add_annotators()
        before = set(self.actions())
        command(self, "&End the Comparison", "", runner.clear)
        self.addSeparator()
        command(self, "&Next Disagreement", ("Down", "J"), partial(queue.step, 1))
        command(self, "&Previous Disagreement", ("Up", "K"), partial(queue.step, -1))
        command(self, "Next &Kind of Disagreement", "Ctrl+F", views.list.next_filter)
        self.takes = [
            once(command(self, f"Take {letter}'s Answer", letter, partial(queue.take, side)))
            for side, letter in enumerate(LETTERS)
        ]
        self.adopts: list[QAction] = []
        self.sides = [self._side_menu(side, why) for side in range(len(LETTERS))]
        self.addSeparator()
        self.review = command(self, "Show This ECG in &Review", "Ctrl+R", views.show_in_review)
        self.overlaid = toggle(self, "&Overlay the Sides", "O", views.overlay)
        self._add_view(views, submenu(self, "&View"))
        self._of_a_comparison = [action for action in self.actions() if action not in before]
        for signal in runner.advanced, queue.stepped, queue.session.pipeline_changed:
            signal.connect(self._enable)
        self._enable()

    def _side_menu(self, side: int, why: Callable[[int], object]) -> QMenu:
        menu = submenu(self, f"Side &{LETTERS[side]}")
        adopt = command(menu, "&Adopt Its Methods", "", partial(self._choices.adopt, side))
        adopt.setToolTip("Analyse this recording with these methods. Every correction is kept.")
        self.adopts.append(adopt)
        command(menu, "&Why?", "", partial(why, side))
        command(menu, "&Edit Its Methods…", "", partial(self._choices.edit, side))
        command(menu, "&Remove It", "", partial(self._choices.remove, side))
        return menu

    def _add_annotators(self) -> None:
        if annotators := self._runner.annotators:
            menu, use = submenu(self, "Score &Against"), self._runner.use_annotator
            names = [*annotators, None]
            actions = [command(menu, f".{n}" if n else "None", "", partial(use, n)) for n in names]
            exclusive(actions)
            actions[names.index(self._runner.annotator)].setChecked(True)

    def _add_view(self, views: Views, menu: QMenu) -> None:
        for what, forward, back, move in (
            ("Beat", "Right", "Left", views.step_beat),
            ("Page", "PgDown", "PgUp", views.step_page),
            ("Lead", "L", "Shift+L", views.step_lead),
        ):
            command(menu, f"Next {what}", forward, partial(move, 1))
            command(menu, f"Previous {what}", back, partial(move, -1))
        command(menu, "Zoom In", ("+", "="), partial(views.zoom, 1))
        command(menu, "Zoom Out", "-", partial(views.zoom, -1))
        command(menu, "More Gain", "G", partial(views.paper.change_gain, 1))
        command(menu, "Less Gain", "Shift+G", partial(views.paper.change_gain, -1))
        command(menu, "Next Pair in the Bland–Altman Plot", "P", views.bland_altman.next_pair)

    def _enable(self) -> None:
        comparison = self._runner.comparison
        count = len(comparison.sides) if comparison else 0
        for action in self._of_a_comparison:
            action.setEnabled(comparison is not None)
        self._choices.add_menu.setEnabled(len(self._runner.pipelines) < len(LETTERS))
        for side, (take, menu) in enumerate(zip(self.takes, self.sides, strict=True)):
            take.setVisible(side < max(count, 2))
            take.setEnabled(side < count and self._queue.index is not None)
            if entry := menu.menuAction():
                entry.setVisible(side < count)
            # While new sides are being run, the letters may be about to change.
            menu.setEnabled(not self._runner.activity)
