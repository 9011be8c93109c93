"""The stage table, into which blood pressure and symptoms are typed."""

from PyQt6.QtCore import QEvent, QModelIndex, Qt
from PyQt6.QtGui import QKeyEvent, QResizeEvent
from PyQt6.QtWidgets import QTableView

from workstation.gui.stress.exercise import Exercise
from workstation.gui.stress.stage_model import FIRST_LEAD, Figures, StageModel

_SYMPTOM_DIGITS = 24
_SCROLL_BAR_PX = 10


class StageTable(QTableView):
    """The current cell is the place that the tab looks at."""

    def __init__(self, exercise: Exercise) -> None:
        super().__init__()
        self._exercise = exercise
        self.stages = StageModel(exercise)
        self.setModel(self.stages)
        self.setAccessibleName("Stage table")
        self.setSelectionMode(self.SelectionMode.SingleSelection)
        self.setHorizontalScrollMode(self.ScrollMode.ScrollPerPixel)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        across, down = self.horizontalHeader(), self.verticalHeader()
        assert across is not None
        assert down is not None
        across.setStretchLastSection(True)
        across.setHighlightSections(False)
        across.setSectionsClickable(False)
        down.hide()
        down.setMinimumSectionSize(1)
        down.setDefaultSectionSize(self.fontMetrics().height() + 5)
        self._following = False
        self.clicked.connect(self._clicked)
        self.doubleClicked.connect(self._entered)
        exercise.changed.connect(self._refresh)
        exercise.looked.connect(self._follow)

    def show_figures(self, figures: Figures) -> None:
        self.stages.figures = figures
        self._refresh()

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        self._fit()

    def currentChanged(self, current: QModelIndex, previous: QModelIndex) -> None:
        super().currentChanged(current, previous)
        if current.isValid() and not self._following:
            self._look_at(current)

    def event(self, event: QEvent | None) -> bool:
        # The first character of a symptom must not be taken for a menu's key.
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride:
            plain = not event.modifiers() & ~Qt.KeyboardModifier.ShiftModifier
            is_text = bool(event.text().strip()) and event.text().isprintable()
            if plain and is_text and self._is_typed(self.currentIndex()):
                event.accept()
                return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent | None) -> None:
        assert event
        index, editing = self.currentIndex(), self.state() == self.State.EditingState
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and not editing:
            self._entered(index)
        elif event.key() == Qt.Key.Key_Delete and self._is_typed(index):
            self.stages.setData(index, "")
        else:
            super().keyPressEvent(event)

    def _is_typed(self, index: QModelIndex) -> bool:
        return index.column() >= self.stages.pressure_column

    def _look_at(self, index: QModelIndex) -> None:
        if measured := self._exercise.measured:
            self._exercise.look_at(measured.rows[index.row()], self.stages.lead_in(index.column()))

    def _clicked(self, index: QModelIndex) -> None:
        self._look_at(index)
        if self._is_typed(index):
            self._entered(index)

    def _entered(self, index: QModelIndex) -> None:
        if not self._is_typed(index):
            self._exercise.open_in_review()
        elif self.state() != self.State.EditingState:
            self.edit(index)

    def _refresh(self) -> None:
        self.stages.refresh()
        self._fit()
        self._follow()

    def _fit(self) -> None:
        """Each column as wide as it needs, and then a share of what the symptoms can spare."""
        digit_px = self.fontMetrics().horizontalAdvance("0")
        header, measures = self.horizontalHeader(), range(self.stages.pressure_column)
        assert header is not None
        needed = (max(self.sizeHintForColumn(n), header.sectionSizeHint(n)) for n in measures)
        widths = [*(max(width, 6 * digit_px) for width in needed), 9 * digit_px]
        spare_px = (self.width() - sum(widths) - _SYMPTOM_DIGITS * digit_px) // len(widths)
        for column, width in enumerate(widths):
            self.setColumnWidth(column, width + min(max(spare_px, 0), 5 * digit_px))
        rows_px = self.stages.rowCount() * self.rowHeight(0)
        self.setMaximumHeight(header.sizeHint().height() + rows_px + _SCROLL_BAR_PX)

    def _follow(self) -> None:
        at, column = self._exercise, self.currentIndex().column()
        if column < 0 or self.stages.lead_in(column) is not None:
            column = FIRST_LEAD + at.lead
        self._following = True
        self.setCurrentIndex(self.stages.index(at.row_index, column))
        self._following = False
        if viewport := self.viewport():
            viewport.update()
