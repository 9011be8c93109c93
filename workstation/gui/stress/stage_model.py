"""What each cell of the stage table holds."""

from dataclasses import replace
from typing import Any, Literal

from PyQt6.QtCore import QAbstractTableModel, QModelIndex, Qt
from PyQt6.QtGui import QColor, QFont

from workstation import wording
from workstation.errors import InputError
from workstation.gui.stress.exercise import Exercise
from workstation.gui.theme import colours, tint
from workstation.stress import table
from workstation.stress.measurements import Measurements, Row

Figures = Literal["level", "slope", "both"]
FIRST_LEAD = 1 + len(table.TITLES)
_TYPED = ("BP", "Symptoms")
_PROMPTS = ("Type the blood pressure, as in 140/85", "Type any symptoms")
_SIGN_WIDE = "\N{FIGURE SPACE}\N{HAIR SPACE}"
_TOP = QModelIndex()
_Role = Qt.ItemDataRole


class StageModel(QAbstractTableModel):
    def __init__(self, exercise: Exercise) -> None:
        super().__init__()
        self.figures: Figures = "level"
        self._exercise = exercise
        self._measured: Measurements | None = None
        self._leads = exercise.session.recording.lead_names
        self._titles = ("Stage", *table.TITLES, *self._leads, *_TYPED)
        self.pressure_column = FIRST_LEAD + len(self._leads)

    def refresh(self) -> None:
        """A reset would close a cell that is being typed in, so it is only for other rows."""
        measured = self._exercise.measured
        if _names(measured) != _names(self._measured):
            self.beginResetModel()
            self._measured = measured
            self.endResetModel()
        self._measured = measured

    def lead_in(self, column: int) -> int | None:
        return column - FIRST_LEAD if FIRST_LEAD <= column < self.pressure_column else None

    def rowCount(self, parent: QModelIndex = _TOP) -> int:
        return len(self._measured.rows) if self._measured else 0

    def columnCount(self, parent: QModelIndex = _TOP) -> int:
        return len(self._titles)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if orientation != Qt.Orientation.Horizontal:
            return None
        by_role = {
            _Role.DisplayRole: self._titles[section],
            _Role.TextAlignmentRole: self._side(section),
        }
        return by_role.get(_Role(role))

    def flags(self, index: QModelIndex) -> Qt.ItemFlag:
        flags = super().flags(index)
        return (
            flags | Qt.ItemFlag.ItemIsEditable if index.column() >= self.pressure_column else flags
        )

    def data(self, index: QModelIndex, role: int = 0) -> Any:
        if (measured := self._measured) is None:
            return None
        row, column = measured.rows[index.row()], index.column()
        lead, typed = self.lead_in(column), column >= self.pressure_column
        marked = lead is not None and self._exercise.significant[index.row(), lead]
        match role:
            case _Role.EditRole:
                return self._text(measured, row, column)
            case _Role.DisplayRole:
                return self._text(measured, row, column) or "…" * typed
            case _Role.TextAlignmentRole:
                return self._side(column)
            case _Role.FontRole if marked or (column == 0 and row is measured.peak):
                font = QFont()
                font.setBold(True)
                return font
            case _Role.ForegroundRole if marked:
                return QColor(colours().caution)
            case _Role.BackgroundRole if marked:
                return QColor(colours().caution_tint)
            case _Role.BackgroundRole if index.row() == self._exercise.row_index:
                return tint(colours().accent, 0.07)
            case _Role.ToolTipRole if typed:
                return _PROMPTS[column - self.pressure_column]
            case _Role.ToolTipRole if lead is not None:
                level = wording.st_level(float(row.reading.st_uv[lead]))
                return f"{level}, {table.st_slope(row, lead)} mV/s {row.reading.shapes[lead]}"
        return None

    def setData(self, index: QModelIndex, value: Any, role: int = 0) -> bool:
        if (measured := self._measured) is None:
            return False
        observation = measured.rows[index.row()].observation
        if index.column() > self.pressure_column:
            observation = replace(observation, symptoms=value.strip())
        else:
            try:
                observation = table.with_blood_pressure(observation, value)
            except InputError as error:
                self._exercise.session.fail(error)
                return False
        if observation != measured.rows[index.row()].observation:
            self._exercise.save(table.with_observation(measured.test, observation))
        return True

    def _text(self, measured: Measurements, row: Row, column: int) -> str:
        if (lead := self.lead_in(column)) is not None:
            level, slope = table.st_level(row, lead), table.st_slope(row, lead)
            both = level if slope == wording.DASH else f"{level}   ({slope})"
            text = {"level": level, "slope": slope, "both": both}[self.figures]
            return text if text[0] in "+−" else _SIGN_WIDE + text
        if column < FIRST_LEAD:
            return (table.title(row.phase), *table.cells(measured, row))[column]
        typed = (table.blood_pressure(row.observation), row.observation.symptoms)
        return typed[column - self.pressure_column]

    def _side(self, column: int) -> Qt.AlignmentFlag:
        flag = Qt.AlignmentFlag
        if column == 0 or column >= FIRST_LEAD:
            return flag.AlignLeft | flag.AlignVCenter
        return flag.AlignCenter


def _names(measured: Measurements | None) -> list[str]:
    return [row.phase.name for row in measured.rows] if measured else []
