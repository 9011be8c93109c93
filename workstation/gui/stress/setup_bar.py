"""The protocol, the times, the angina index and the reason for stopping."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from PyQt6.QtCore import Qt, pyqtSignal
from PyQt6.QtGui import QWheelEvent
from PyQt6.QtWidgets import (
    QComboBox,
    QCompleter,
    QFileDialog,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QWidget,
)

from workstation.errors import InputError, WorkstationError
from workstation.gui.stress.exercise import Exercise
from workstation.stress import table, times
from workstation.stress.protocols import built_in_protocols, read_protocol


class SetupBar(QWidget):
    entered = pyqtSignal()
    """Return was pressed in a field. It should give up the focus, or it would swallow Undo."""

    def __init__(self, exercise: Exercise) -> None:
        super().__init__()
        self._exercise = exercise
        self.protocol, self.angina = _Choice(), _Choice()
        self.stopped_for = QLineEdit()
        self._reason_shown = ""
        """What the field held before any typing. A completion clears Qt's own flag for that."""
        self.stopped_for.setPlaceholderText("Not recorded")
        self.stopped_for.setCompleter(reasons := QCompleter(table.REASONS_TO_STOP, self))
        reasons.setCompletionMode(QCompleter.CompletionMode.InlineCompletion)
        reasons.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        self.times = {mark: QLineEdit() for mark in times.MARKS}
        self.protocol.setMinimumContentsLength(14)
        self.angina.addItems(("Not recorded", *table.ANGINA))
        row = QHBoxLayout(self)
        row.setContentsMargins(8, 4, 8, 4)
        fields = {times.MARKS[mark]: field for mark, field in self.times.items()}
        facts = {"Angina": self.angina, "Stopped for": self.stopped_for}
        for name, widget in {"Protocol": self.protocol, **fields, **facts}.items():
            label = QLabel(name)
            label.setProperty("role", "muted")
            label.setBuddy(widget)
            row.addWidget(label)
            row.addWidget(widget)
            row.addSpacing(10)
        row.addStretch()
        self.protocol.activated.connect(self._protocol_picked)
        self.angina.activated.connect(self._angina_picked)
        for mark, field in self.times.items():
            field.editingFinished.connect(partial(self._time_typed, mark))
        self.stopped_for.editingFinished.connect(self._reason_typed)
        for field in *self.times.values(), self.stopped_for:
            field.returnPressed.connect(self.entered)
        exercise.changed.connect(self._refresh)
        exercise.session.display_changed.connect(self._refresh)

    def ask_for_protocol(self) -> None:
        name, _ = QFileDialog.getOpenFileName(self, "Open a Protocol", "", "Protocols (*.toml)")
        if name and (measured := self._exercise.measured):
            try:
                self._exercise.save(replace(measured.test, protocol=read_protocol(Path(name))))
            except WorkstationError as error:
                self._exercise.session.fail(error)

    def place(self, mark: times.Mark, time_s: float) -> bool:
        """Moves a mark to a time, or refuses if the marks would then be out of order."""
        if (measured := self._exercise.measured) is None:
            return False
        session = self._exercise.session
        low_s, high_s = times.limits_s(measured.test, mark, session.recording.duration_s)
        if low_s <= time_s <= high_s:
            self._exercise.move(mark, time_s)
            return True
        between = f"between {session.clock.text(low_s)} and {session.clock.text(high_s)}"
        order = "Start, Peak and End keep their order"
        session.fail(InputError(f"{times.MARKS[mark]} must lie {between}: {order}"))
        return False

    def take_typed_time(self) -> bool:
        """False if one was typed and refused."""
        self._reason_typed()
        return all(map(self._time_typed, self.times))

    def _refresh(self) -> None:
        if (measured := self._exercise.measured) is None:
            return
        test, clock = measured.test, self._exercise.session.clock
        protocols = list(dict.fromkeys((*built_in_protocols(), test.protocol)))
        self.protocol.clear()
        for protocol in protocols:
            self.protocol.addItem(protocol.name, protocol)
        self.protocol.addItem("From a File…")
        self.protocol.setCurrentIndex(protocols.index(test.protocol))
        self.angina.setCurrentIndex(0 if test.angina_index is None else test.angina_index + 1)
        if self.stopped_for.text().strip() == self._reason_shown:
            self._reason_shown = test.stopped_for
            self.stopped_for.setText(test.stopped_for)
        for mark, field in self.times.items():
            text = clock.text(getattr(test, mark))
            field.setFixedWidth(field.fontMetrics().horizontalAdvance(text) + 20)
            if not field.isModified():
                field.setText(text)

    def _protocol_picked(self) -> None:
        if (protocol := self.protocol.currentData()) is None:
            self.ask_for_protocol()
        elif measured := self._exercise.measured:
            self._exercise.save(replace(measured.test, protocol=protocol))
        self._refresh()

    def _angina_picked(self, index: int) -> None:
        if measured := self._exercise.measured:
            self._exercise.save(replace(measured.test, angina_index=index - 1 if index else None))
        self._refresh()

    def _reason_typed(self) -> None:
        typed = self.stopped_for.text().strip()
        if typed != self._reason_shown and (measured := self._exercise.measured):
            self._reason_shown = typed
            self._exercise.save(replace(measured.test, stopped_for=typed))

    def _time_typed(self, mark: times.Mark) -> bool:
        field, session = self.times[mark], self._exercise.session
        if not field.isModified():
            return True
        field.setModified(False)
        try:
            return self.place(mark, session.clock.time_of(field.text()))
        except InputError as error:
            session.fail(error)
            return False
        finally:
            self._refresh()


class _Choice(QComboBox):
    def wheelEvent(self, event: QWheelEvent | None) -> None:
        """A wheel that strays over it must not change the patient's record."""
