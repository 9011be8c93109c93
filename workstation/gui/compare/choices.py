"""Choosing what to compare: the ready-made sides, and adding, changing or removing a side."""

from collections.abc import Callable
from functools import partial

from PyQt6.QtWidgets import QMenu, QWidget

from workstation.comparison.naming import LETTERS
from workstation.errors import WorkstationError
from workstation.gui.commands import command, submenu
from workstation.gui.compare.runner import ComparisonRunner
from workstation.gui.failures import explained
from workstation.gui.methods.editor import PipelineEditor
from workstation.pipeline.config import Pipeline, presets
from workstation.pipeline.method_set import WITHOUT
from workstation.pipeline.stages import STAGES
from workstation.registry import registry

READY_MADE = {
    "Baseline Filters": ("baseline", ("waf", "morphology-pair")),
    "Beat Detectors": ("qrs", ("summed-wavelet", "phase-portrait")),
}


class Choices:
    def __init__(self, runner: ComparisonRunner, parent: QWidget) -> None:
        self._runner, self._session, self._parent = runner, runner.session, parent
        self.add_menu = menu = QMenu("Add a &Side", parent)
        for stage in STAGES:
            methods = submenu(menu, STAGES[stage].title)
            methods.setToolTipsVisible(True)
            for name, method in registry().methods(stage).items():
                choice = WITHOUT + name if STAGES[stage].side_by_side else name
                title = f"Without {name}" if STAGES[stage].side_by_side else name
                action = command(methods, title, "", partial(self._add_method, stage, choice))
                action.setToolTip(method.description())
        menu.addSeparator()
        named = submenu(menu, "Preset")
        for name in presets():
            command(named, name, "", partial(self._add_preset, name))
        command(menu, "The Methods in Use", "", self._add_in_use)
        command(menu, "From the Editor…", "", lambda: self.edit(len(self._sides)))

    def compare_ready_made(self, title: str) -> None:
        """The methods in use come first, and the others differ from them in one stage."""
        (stage, names), in_use = READY_MADE[title], self._session.pipeline
        self._run(lambda: [*dict.fromkeys([in_use, *(in_use.using(stage, n) for n in names)])])

    def adopt(self, side: int) -> None:
        if comparison := self._runner.comparison:
            self._session.adopt(comparison.sides[side].pipeline)

    def edit(self, side: int) -> PipelineEditor | None:
        """Editing the side after the last one adds a side."""
        sides = self._sides
        if side >= len(LETTERS):
            return None

        def use(pipeline: Pipeline) -> bool:
            self._runner.run([*sides[:side], pipeline, *sides[side + 1 :]])
            return True

        start = sides[side] if side < len(sides) else sides[0]
        editor = PipelineEditor(self._parent, f"Methods of Side {LETTERS[side]}", start, use)
        editor.open()
        return editor

    def remove(self, side: int) -> None:
        if len(sides := self._sides) > 2:
            self._run(lambda: [*sides[:side], *sides[side + 1 :]])
        else:
            self._runner.clear()

    @property
    def _sides(self) -> list[Pipeline]:
        """The first side of a new comparison is the pipeline in use."""
        return self._runner.pipelines or [self._session.pipeline]

    def _add_method(self, stage: str, name: str) -> None:
        self._run(lambda: [*self._sides, self._sides[0].using(stage, name)])

    def _add_preset(self, name: str) -> None:
        self._run(lambda: [*self._sides, Pipeline.load(name)])

    def _add_in_use(self) -> None:
        self._run(lambda: [*self._sides, self._session.pipeline])

    def _run(self, pipelines: Callable[[], list[Pipeline]]) -> None:
        try:
            self._runner.run(pipelines())
        except WorkstationError as error:
            self._session.say(explained(error))
