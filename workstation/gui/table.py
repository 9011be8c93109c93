"""A flat list with headings, which makes the text of only the rows that are on screen."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from html import escape
from typing import Any, Generic, TypeVar

from PyQt6.QtCore import QAbstractTableModel, QModelIndex, QPointF, QRect, Qt
from PyQt6.QtGui import QColor, QPainter, QPaintEvent
from PyQt6.QtWidgets import QHeaderView, QTableView

from workstation.gui.paper.lettering import laid_out
from workstation.gui.plotting import LEFT, RIGHT
from workstation.gui.theme import colours, pen

_Row = TypeVar("_Row")
_Role = Qt.ItemDataRole
_PADDING_PX = 3


@dataclass(frozen=True)
class Column(Generic[_Row]):
    title: str
    text: Callable[[_Row], str]
    widest: str = ""
    """Text to size it by. A column without it takes the room that is left."""
    is_number: bool = False
    colour: Callable[[_Row], str | None] = lambda row: None


class RowModel(QAbstractTableModel):
    def __init__(self, columns: Sequence[Column[Any]], tip: Callable[[Any], str]) -> None:
        super().__init__()
        self.columns, self._tip = columns, tip
        self.rows: Sequence[Any] = ()

    def show_rows(self, rows: Sequence[Any]) -> None:
        self.beginResetModel()
        self.rows = rows
        self.endResetModel()

    def change_rows(self, rows: Sequence[Any]) -> None:
        """Unlike a reset, it leaves the headings, the selection and the scroll bar alone."""
        before, after = len(self.rows), len(rows)
        if after > before:
            self.beginInsertRows(QModelIndex(), before, after - 1)
            self.rows = rows
            self.endInsertRows()
        elif after < before:
            self.beginRemoveRows(QModelIndex(), after, before - 1)
            self.rows = rows
            self.endRemoveRows()
        self.rows = rows

    def rowCount(self, parent: QModelIndex | None = None) -> int:
        return len(self.rows)

    def columnCount(self, parent: QModelIndex | None = None) -> int:
        return len(self.columns)

    def data(self, index: QModelIndex, role: int = _Role.DisplayRole) -> object:
        row, column = self.rows[index.row()], self.columns[index.column()]
        if role == _Role.DisplayRole:
            return column.text(row)
        if role == _Role.ForegroundRole:
            return QColor(colour) if (colour := column.colour(row)) else None
        if role == _Role.ToolTipRole:
            return f"<qt>{escape(self._tip(row))}</qt>"
        return _alignment(column) if role == _Role.TextAlignmentRole else None

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole
    ) -> object:
        if orientation == Qt.Orientation.Vertical:
            return None
        if role == _Role.TextAlignmentRole:
            return _alignment(self.columns[section])
        return self.columns[section].title if role == _Role.DisplayRole else None


class Table(QTableView):
    def __init__(self, columns: Sequence[Column[Any]], tip: Callable[[Any], str]) -> None:
        super().__init__()
        self.rows = RowModel(columns, tip)
        self.setModel(self.rows)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        across, down, metrics = self.horizontalHeader(), self.verticalHeader(), self.fontMetrics()
        assert across is not None
        assert down is not None
        self.headings = across
        down.hide()
        down.setDefaultSectionSize(metrics.height() + 7)
        across.setHighlightSections(False)
        across.setMinimumSectionSize(8)
        for n, column in enumerate(columns):
            if column.widest:
                widths = map(metrics.horizontalAdvance, (column.widest, column.title))
                across.resizeSection(n, max(widths) + 11)
            else:
                across.setSectionResizeMode(n, QHeaderView.ResizeMode.Stretch)

    def change_rows(self, rows: Sequence[Any]) -> None:
        """Paints again only those on screen that are other objects than before."""
        old, viewport, height = self.rows.rows, self.viewport(), self.rowHeight(0)
        assert viewport
        self.rows.change_rows(rows)
        first = max(self.rowAt(0), 0)
        for n in range(first, min(first + viewport.height() // max(height, 1) + 2, len(rows))):
            if n >= len(old) or rows[n] is not old[n]:
                viewport.update(0, self.rowViewportPosition(n), self.width(), self.rowHeight(n))

    def update_rows(self) -> None:
        viewport = self.viewport()
        assert viewport
        viewport.update()

    def paintEvent(self, event: QPaintEvent | None) -> None:
        """Qt's own asks a dozen questions of Python for each cell, which takes most of a frame."""
        assert event
        theme, area, selected = colours(), event.rect(), {i.row() for i in self.selectedIndexes()}
        first, height, font = self.rowAt(area.top()), self.rowHeight(0), self.font()
        places = [
            (column, self.columnViewportPosition(n) + _PADDING_PX, width - 2 * _PADDING_PX)
            for n, column in enumerate(self.rows.columns)
            if (width := self.columnWidth(n))
        ]
        with QPainter(self.viewport()) as painter:
            painter.setFont(font)
            for number in range(first, len(self.rows.rows)) if first >= 0 else ():
                if (top := self.rowViewportPosition(number)) > area.bottom():
                    break
                if not event.region().intersects(QRect(0, top, self.width(), height)):
                    continue
                if number in selected:
                    painter.fillRect(0, top, self.width(), height, QColor(theme.selected))
                row, is_selected = self.rows.rows[number], number in selected
                for column, left, width in places:
                    painter.setPen(pen((not is_selected and column.colour(row)) or theme.text))
                    text, wide, high = laid_out(column.text(row).replace("\n", " "), font, width)
                    x = left + width - wide if column.is_number else left
                    painter.drawStaticText(QPointF(x, top + (height - high) // 2), text)


def _alignment(column: Column[Any]) -> Qt.AlignmentFlag:
    return RIGHT if column.is_number else LEFT
