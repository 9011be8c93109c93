"""Open from PhysioNet."""

from functools import partial
from pathlib import Path

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QHBoxLayout,
    QLabel,
    QProgressBar,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from workstation import wording
from workstation.gui.start import physionet
from workstation.gui.start.background_task import BackgroundTask

_STEPS = 1000
_ABOUT = (
    "The record and its reference annotations are kept on this computer, so it opens offline next "
    "time. Nothing of yours is sent. For another database, type its short name, such as incartdb."
)


def ask_physionet(parent: QWidget | None) -> Path | None:
    """The header of the record that the user has downloaded."""
    dialog = PhysioNetDialog(parent)
    dialog.exec()
    dialog.deleteLater()
    return dialog.path


class PhysioNetDialog(QDialog):
    """It stays off the network until a button is pressed."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Open from PhysioNet")
        self.path: Path | None = None
        self.database, self.record = _typed_or_picked(), _typed_or_picked()
        self.list_button, self.open_button = QPushButton("&List Records"), QPushButton("&Open")
        self.cancel_button = QPushButton("Cancel")
        self.bar = QProgressBar()
        self.message = QLabel()
        self._task = BackgroundTask(self)
        self._lay_out()

        self.database.currentIndexChanged.connect(self._suggest_a_record)
        for database in physionet.DATABASES:
            self.database.addItem(database.title)
        self.list_button.clicked.connect(self._list)
        self.open_button.clicked.connect(self._download)
        self.cancel_button.clicked.connect(self.reject)
        self._task.progressed.connect(self._show_progress)
        self._task.done.connect(self._arrived)
        self._task.failed.connect(self._failed)
        self.finished.connect(self._task.abandon)
        self._show("", busy=False)

    def _lay_out(self) -> None:
        about = QLabel(_ABOUT)
        for label in (about, self.message):
            label.setWordWrap(True)
            label.setTextFormat(Qt.TextFormat.PlainText)
        self.message.setMinimumHeight(2 * self.fontMetrics().lineSpacing())
        self.message.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.bar.setTextVisible(False)
        policy = self.bar.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        self.bar.setSizePolicy(policy)
        record_row = QHBoxLayout()
        record_row.addWidget(self.record, 1)
        record_row.addWidget(self.list_button)
        form = QFormLayout()
        form.addRow("Database", self.database)
        form.addRow("Record", record_row)
        buttons = QDialogButtonBox()
        buttons.addButton(self.open_button, QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.addButton(self.cancel_button, QDialogButtonBox.ButtonRole.RejectRole)
        column = QVBoxLayout(self)
        column.setSpacing(10)
        column.addWidget(about)
        column.addLayout(form)
        for widget in (self.bar, self.message, buttons):
            column.addWidget(widget)
        self.open_button.setDefault(True)
        self.setMinimumWidth(40 * self.fontMetrics().height())

    @property
    def _address(self) -> str:
        typed = self.database.currentText()
        return next((known.address for known in physionet.DATABASES if known.title == typed), typed)

    def _suggest_a_record(self, index: int) -> None:
        self.record.clear()
        self.record.setEditText(physionet.DATABASES[index].example)

    def _list(self) -> None:
        address = self._address
        self._show("Asking PhysioNet…", busy=True)
        self._task.start(lambda _: physionet.record_names(address))

    def _download(self) -> None:
        self._show("Asking PhysioNet…", busy=True)
        self._task.start(partial(physionet.download, self._address, self.record.currentText()))

    def _show_progress(self, step: str, share: float) -> None:
        self.bar.setRange(0, _STEPS if share else 0)
        self.bar.setValue(round(share * _STEPS))
        self.message.setText(f"Downloading {step}")

    def _arrived(self, answer: Path | list[str]) -> None:
        if isinstance(answer, Path):
            self.path = answer
            self.accept()
            return
        typed = self.record.currentText()
        self.record.clear()
        self.record.addItems(answer)
        self.record.setCurrentIndex(max(self.record.findText(typed), 0))
        self._show(f"{wording.counted(len(answer), 'record')} to choose from.", busy=False)
        self.record.showPopup()

    def _failed(self, reason: str) -> None:
        self._show(f"⚠ {reason}", busy=False)

    def _show(self, message: str, *, busy: bool) -> None:
        for widget in (self.database, self.record, self.list_button, self.open_button):
            widget.setEnabled(not busy)
        self.bar.setRange(0, 0)
        self.bar.setVisible(busy)
        self.message.setText(message)
        if not busy:
            self.record.setFocus()


def _typed_or_picked() -> QComboBox:
    box = QComboBox()
    box.setEditable(True)
    box.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
    return box
