"""A form made from a method's description of its parameters."""

import math
from collections.abc import Mapping
from functools import partial

from PyQt6.QtCore import pyqtSignal
from PyQt6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QFileDialog,
    QGridLayout,
    QLineEdit,
    QPushButton,
    QWidget,
)

from workstation.gui.labels import label
from workstation.model.parameters import Parameter, Value

_FIELD_DIGITS = 14


class ParameterForm(QWidget):
    """Numbers are typed: a spin box would round or clamp a value without a word."""

    edited = pyqtSignal(str, object)
    """A parameter's name, and its value as given, not yet checked."""

    def __init__(self, parameters: Mapping[str, Parameter], values: Mapping[str, object]) -> None:
        super().__init__()
        self.fields: dict[str, QWidget] = {}
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setHorizontalSpacing(10)
        grid.setVerticalSpacing(9)
        grid.setColumnStretch(0, 3)
        grid.setColumnStretch(2, 2)
        for row, (name, parameter) in enumerate(parameters.items()):
            field = self.fields[name] = self._field(parameter, values[name])
            field.setFixedWidth(self.fontMetrics().horizontalAdvance("0") * _FIELD_DIGITS)
            title = label(parameter.help or name.replace("_", " "))
            limits = label(_limits(parameter), "muted")
            field.setAccessibleName(title.text())
            field.setToolTip(f"In a pipeline file, and for --set: {name}")
            for text in title, limits:
                text.setWordWrap(True)
            for place, widget in enumerate((title, field, limits)):
                grid.addWidget(widget, row, place)
            if isinstance(field, QLineEdit) and parameter.is_file:
                browse = QPushButton("Choose…")
                browse.setAutoDefault(False)
                browse.clicked.connect(partial(self._browse, field))
                grid.addWidget(browse, row, 3)

    def _field(self, parameter: Parameter, value: object) -> QWidget:
        tell = partial(self.edited.emit, parameter.name)
        if parameter.choices:
            choice = QComboBox()
            choice.addItems(map(_text, parameter.choices))
            choice.setCurrentText(_text(value))
            choice.currentIndexChanged.connect(lambda index: tell(parameter.choices[index]))
            return choice
        if parameter.kind is bool:
            box = QCheckBox()
            box.setChecked(bool(value))
            box.toggled.connect(tell)
            return box
        line = QLineEdit(_text(value))
        line.textChanged.connect(tell)
        return line

    def _browse(self, field: QLineEdit) -> None:
        if name := QFileDialog.getOpenFileName(self, "Choose a File", field.text())[0]:
            field.setText(name)


def _limits(parameter: Parameter) -> str:
    """As in "s; usually 2; from 1 up to 10"."""
    usual = f"usually {_usual(parameter.default)}" * (parameter.default != "")
    low = f"from {parameter.low:g}" * math.isfinite(parameter.low)
    high = f"up to {parameter.high:g}" * math.isfinite(parameter.high)
    return "; ".join(filter(None, [parameter.unit, usual, f"{low} {high}".strip()]))


def _usual(default: Value) -> str:
    return ("on" if default else "off") if isinstance(default, bool) else _text(default)


def _text(value: object) -> str:
    return str(value).removesuffix(".0") if isinstance(value, float) else str(value)
