"""The pipeline editor: a method for each stage, presets, and pipeline files."""

from collections.abc import Callable
from pathlib import Path

from PyQt6.QtCore import QSize, Qt
from PyQt6.QtWidgets import (
    QComboBox,
    QDialog,
    QFileDialog,
    QFrame,
    QHBoxLayout,
    QPushButton,
    QScrollArea,
    QStackedWidget,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from workstation.comparison.naming import differing_stages, preset_name
from workstation.errors import ConfigError, WorkstationError
from workstation.files import written_whole
from workstation.gui import preferences
from workstation.gui.failures import explained
from workstation.gui.labels import label
from workstation.gui.methods.plugin_list import show_plugins
from workstation.gui.methods.stage_page import StagePage
from workstation.gui.session import Session
from workstation.model.parameters import parameters_of
from workstation.pipeline.config import Pipeline, presets
from workstation.pipeline.stages import STAGES
from workstation.registry import registry
from workstation.wording import counted, listed

_FILES = "Pipelines (*.toml);;All files (*)"
_FOLDER = "methods/folder"
_SIZE_IN_LINES = (72, 40)


def edit_methods(session: Session, parent: QWidget) -> "PipelineEditor":
    def adopt(pipeline: Pipeline) -> bool:
        return pipeline == session.pipeline or session.adopt(pipeline)

    editor = PipelineEditor(parent, "Methods", session.pipeline, adopt)
    editor.open()
    return editor


class PipelineEditor(QDialog):
    def __init__(
        self, parent: QWidget, title: str, pipeline: Pipeline, use: Callable[[Pipeline], bool]
    ) -> None:
        """`use` gets the result. The editor stays open if that returns False, or raises."""
        super().__init__(parent)
        self._before, self._use = pipeline, use
        self.pages = {stage: StagePage(stage, m) for stage, m in pipeline.methods.items()}
        self.stages, self.preset = QTreeWidget(), QComboBox()
        self.problem, self.effect = label(role="caution"), label(role="muted")
        self.load_button = self._button("&Load…", self._load)
        self.save_button = self._button("&Save…", self._save)
        self.apply_button = self._button("&Apply", self._apply)
        self._rows = {
            stage: QTreeWidgetItem(self.stages, [STAGES[stage].title]) for stage in STAGES
        }
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._lay_out()
        self.preset.textActivated.connect(self._take)
        for page in self.pages.values():
            page.changed.connect(self._check)
        self._check()
        self.show_stage("qrs")

    def pipeline(self) -> Pipeline:
        """Raises `ConfigError` for a value that will not do."""
        pipeline = self._before
        for stage, page in self.pages.items():
            pipeline = pipeline.using(stage, page.choice).with_settings(page.settings)
        for slot, method in pipeline.slots.items():
            for name, parameter in parameters_of(method).items():
                file = parameter.is_file and getattr(method, name)
                if file and not Path(file).is_file():
                    raise ConfigError(f"{slot}.{name}: there is no file {file}")
        return pipeline

    def show_stage(self, stage: str) -> None:
        self.stages.setCurrentItem(self._rows[stage])

    def _check(self) -> None:
        pipeline, problem = None, ""
        try:
            pipeline = self.pipeline()
        except ConfigError as error:
            problem = f"{error}."
        self._complain(problem)
        for button in self.apply_button, self.save_button:
            button.setEnabled(pipeline is not None)
        changed = differing_stages([self._before, pipeline]) if pipeline else []
        for stage, row in self._rows.items():
            row.setText(1, self.pages[stage].choice + " •" * (stage in changed))
        self.preset.setCurrentIndex(
            self.preset.findText((pipeline and preset_name(pipeline)) or "")
        )
        self.effect.setText(_effect(changed))

    def _complain(self, problem: str) -> None:
        self.problem.setText(problem)
        self.problem.setVisible(bool(problem))

    def _take(self, source: str | Path) -> None:
        try:
            pipeline = Pipeline.load(source)
        except WorkstationError as error:
            self._complain(explained(error))
            return
        for stage, method in pipeline.methods.items():
            self.pages[stage].show_method(method)

    def _load(self) -> None:
        folder = preferences.recall(_FOLDER, str(Path.home()))
        if name := QFileDialog.getOpenFileName(self, "Load a Pipeline", folder, _FILES)[0]:
            preferences.remember(_FOLDER, str(Path(name).parent))
            self._take(Path(name))

    def _save(self) -> None:
        offered = Path(preferences.recall(_FOLDER, str(Path.home()))) / "pipeline.toml"
        if not (name := QFileDialog.getSaveFileName(self, "Save", str(offered), _FILES)[0]):
            return
        # Whatever is typed or clicked, only a pipeline file is ever replaced.
        path = Path(name if name.lower().endswith(".toml") else f"{name}.toml")
        if str(path) != name and path.exists():
            self._complain(f"{path.name} exists already: choose it by that name to replace it.")
            return
        try:
            with written_whole(path) as temporary:
                temporary.write_text(self.pipeline().to_toml(), encoding="utf-8")
        except WorkstationError as error:
            self._complain(explained(error))
            return
        preferences.remember(_FOLDER, str(path.parent))
        self._complain("")
        self.effect.setText(f"Saved as {path.name}.")

    def _apply(self) -> None:
        try:
            if self._use(self.pipeline()):
                self.accept()
            else:
                self._complain("The change could not be saved in the review: see the main window.")
        except WorkstationError as error:
            self._complain(explained(error))

    def _button(self, text: str, slot: Callable[[], object]) -> QPushButton:
        button = QPushButton(text)
        button.setAutoDefault(False)
        button.clicked.connect(lambda: slot())
        return button

    def _lay_out(self) -> None:
        line_px = self.fontMetrics().height()
        self.preset.addItems(presets())
        self.preset.setPlaceholderText("Your own")
        failed = sum(bool(plugin.error) for plugin in registry().plugins)
        warning = f" ({counted(failed, 'plugin')} failed to load)" * bool(failed)
        top = QHBoxLayout()
        for widget in label("Preset"), self.preset, self.load_button, self.save_button:
            top.addWidget(widget)
        top.addStretch()
        top.addWidget(self._button(f"&Plugins{warning}…", lambda: show_plugins(self)))

        self.stages.setHeaderLabels(["Stage", "Method"])
        self.stages.setRootIsDecorated(False)
        self.stages.setAllColumnsShowFocus(True)
        self.stages.setFixedWidth(17 * line_px)
        self.stages.setColumnWidth(0, 7 * line_px)
        for row in self._rows.values():
            row.setSizeHint(0, QSize(0, 2 * line_px))
        stack = QStackedWidget()
        for page in self.pages.values():
            scrolled = QScrollArea()
            scrolled.setWidgetResizable(True)
            scrolled.setFrameShape(QFrame.Shape.NoFrame)
            scrolled.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            scrolled.setWidget(page)
            stack.addWidget(scrolled)
        self.stages.currentItemChanged.connect(
            lambda row: stack.setCurrentIndex(self.stages.indexOfTopLevelItem(row))
        )
        middle = QHBoxLayout()
        middle.addWidget(self.stages)
        middle.addWidget(stack, 1)

        for wrapped in self.problem, self.effect:
            wrapped.setWordWrap(True)
        self.apply_button.setDefault(True)
        bottom = QHBoxLayout()
        bottom.addWidget(self.effect, 1)
        bottom.addWidget(self._button("Cancel", self.reject))
        bottom.addWidget(self.apply_button)
        layout = QVBoxLayout(self)
        layout.addLayout(top)
        layout.addLayout(middle, 1)
        layout.addWidget(self.problem)
        layout.addLayout(bottom)
        self.resize(QSize(*_SIZE_IN_LINES) * line_px)
        self.stages.setFocus()


def _effect(changed: list[str]) -> str:
    if not changed:
        return ""
    names = listed([STAGES[stage].title for stage in changed])
    return f"Changed: {names}. Only what depends on that is run again; every correction is kept."
