"""The methods of one stage to choose from, and the chosen one's citation and parameters."""

from dataclasses import asdict
from functools import partial

from PyQt6.QtCore import Qt, pyqtSignal
from PyQt6.QtWidgets import QCheckBox, QGridLayout, QPushButton, QRadioButton, QVBoxLayout, QWidget

from workstation.gui.labels import label
from workstation.gui.methods.form import ParameterForm
from workstation.hookspecs import StageMethod
from workstation.model.parameters import parameters_of
from workstation.pipeline.method_set import ALL, WITHOUT, MethodSet
from workstation.pipeline.stages import STAGES
from workstation.registry import BUILT_IN, registry


class StagePage(QWidget):
    changed = pyqtSignal()

    def __init__(self, stage: str, method: StageMethod | MethodSet) -> None:
        super().__init__()
        self._stage, self._methods = stage, registry().methods(stage)
        self.name = next(iter(self._methods), "")
        """The method whose parameters are shown."""
        self.switches: dict[str, QCheckBox] = {}
        """Where several methods run side by side, whether each does."""
        if STAGES[stage].side_by_side:
            self.switches = {name: QCheckBox("runs") for name in self._methods}
        self._values: dict[str, dict[str, object]] = {}
        self.choices = {name: QRadioButton(name) for name in self._methods}
        self.heading, self.citation = label(role="heading"), label(role="muted")
        self.form, self.reset = ParameterForm({}, {}), QPushButton("&Usual Values")
        self._column = QVBoxLayout(self)
        self._lay_out(stage)
        self.show_method(method)
        for name, button in self.choices.items():
            button.clicked.connect(partial(self._choose, name))
        for switch in self.switches.values():
            switch.clicked.connect(self.changed)
        self.reset.clicked.connect(self._reset)

    @property
    def values(self) -> dict[str, object]:
        """Each method keeps what was typed for it while another is looked at."""
        parameters = parameters_of(self._methods[self.name])
        return self._values.setdefault(self.name, {n: p.default for n, p in parameters.items()})

    @property
    def choice(self) -> str:
        """As `Pipeline.using` takes it."""
        if not STAGES[self._stage].side_by_side:
            return self.name
        off = [WITHOUT + name for name, switch in self.switches.items() if not switch.isChecked()]
        return "+".join(off) or ALL

    @property
    def settings(self) -> dict[str, object]:
        """As `Pipeline.with_settings` takes them."""
        if not STAGES[self._stage].side_by_side:
            return {f"{self._stage}.{name}": value for name, value in self.values.items()}
        return {
            f"{self._stage}.{method}.{name}": value
            for method, values in self._values.items()
            for name, value in values.items()
        }

    def show_method(self, method: StageMethod | MethodSet) -> None:
        if isinstance(method, MethodSet):
            self._values |= {one.name: asdict(one) for one in method}
            for name, switch in self.switches.items():
                switch.setChecked(name not in method.off)
        else:
            self._values[method.name], self.name = asdict(method), method.name
        if self.name:
            self._choose(self.name)

    def _choose(self, name: str) -> None:
        self.name, method = name, self._methods[name]
        self.choices[name].setChecked(True)
        self.heading.setText(f"{name}, version {method.version}")
        self.citation.setText(method.citation)
        self.citation.setVisible(bool(method.citation))
        old, self.form = self.form, ParameterForm(parameters_of(method), self.values)
        self._column.replaceWidget(old, self.form)
        old.hide()
        self.form.show()
        old.deleteLater()
        self.form.edited.connect(self._edited)
        self.reset.setVisible(bool(self.values))
        last: QWidget = [*self.choices.values()][-1]
        for field in (*self.form.fields.values(), self.reset):
            self.setTabOrder(last, last := field)
        self.changed.emit()

    def _edited(self, name: str, value: object) -> None:
        self.values[name] = value
        self.changed.emit()

    def _reset(self) -> None:
        del self._values[self.name]
        self._choose(self.name)

    def _lay_out(self, stage: str) -> None:
        plugins = {method: plugin for plugin in registry().plugins for method in plugin.methods}
        grid = QGridLayout()
        grid.setHorizontalSpacing(14)
        grid.setColumnStretch(1, 1)
        for row, (name, method) in enumerate(self._methods.items()):
            origin = plugins[stage, name].origin
            outside = "" if origin == BUILT_IN else f" From {origin}."
            description = label(f"{method.description()}{outside}")
            description.setWordWrap(True)
            grid.addWidget(self.choices[name], row, 0)
            grid.addWidget(description, row, 1)
            if name in self.switches:
                grid.addWidget(self.switches[name], row, 2)
        self.citation.setWordWrap(True)
        self.citation.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.reset.setAutoDefault(False)
        self._column.addLayout(grid)
        self._column.addSpacing(14)
        for widget in self.heading, self.citation, self.form:
            self._column.addWidget(widget)
        self._column.addWidget(self.reset, alignment=Qt.AlignmentFlag.AlignLeft)
        self._column.addStretch()
