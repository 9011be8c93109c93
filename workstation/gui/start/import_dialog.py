"""Asks what a file does not say, beside a preview that shows the effect of each answer."""

from pathlib import Path

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QGridLayout,
    QHBoxLayout,
    QLabel,
    QPushButton,
    QScrollBar,
    QWidget,
)

from workstation.errors import InputError
from workstation.gui.start.background_task import BackgroundTask
from workstation.gui.start.import_form import ImportForm
from workstation.gui.start.preview import Preview, preview
from workstation.gui.start.preview_plot import PreviewPlot
from workstation.model.source import Source
from workstation.recording.answers import remember_options, remembered_options
from workstation.recording.leads import ImportOptions
from workstation.recording.scales import mv_per
from workstation.recording.sources import named_errors, open_source, reader_for

_POSITIONS = 200


def ask_import_options(parent: QWidget | None, path: Path) -> ImportOptions | None:
    """None if the user cancels. The answers are remembered for this file."""
    dialog = ImportDialog(parent, path)
    dialog.exec()
    dialog.deleteLater()
    return dialog.options


class ImportDialog(QDialog):
    def __init__(self, parent: QWidget | None, path: Path) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Import {path.name}")
        self.options: ImportOptions | None = None
        self.form = ImportForm()
        self.question, self.check, self.wanted = QLabel("Reading the file…"), QLabel(), QLabel()
        self.plot = PreviewPlot()
        self.position = QScrollBar(Qt.Orientation.Horizontal)
        self.open_button = QPushButton("&Open")
        self._path = path
        self._source: Source | None = None
        self._lay_out()

        self._reading, self._previewing = BackgroundTask(self), BackgroundTask(self)
        self._reading.done.connect(self._ask)
        self._reading.failed.connect(self.question.setText)
        self._previewing.done.connect(self._draw)
        self._previewing.failed.connect(self.check.setText)
        self.form.changed.connect(self._answered)
        self.position.valueChanged.connect(self._answered)
        self._reading.start(lambda _: _source_of(path))

    def accept(self) -> None:
        if source := self._source:
            self.options = self.form.options(source)
            remember_options(self._path, source, self.options)
            super().accept()

    def _lay_out(self) -> None:
        line = self.fontMetrics().lineSpacing()
        for label in (self.question, self.check, self.wanted):
            label.setWordWrap(True)
            label.setTextFormat(Qt.TextFormat.PlainText)
        self.check.setMinimumHeight(3 * line + 2)
        self.check.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.position.setRange(0, _POSITIONS)
        self.position.setToolTip("Look at another part of the file")
        buttons = QDialogButtonBox()
        buttons.addButton("Cancel", QDialogButtonBox.ButtonRole.RejectRole)
        buttons.addButton(self.open_button, QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        grid = QGridLayout(self)
        grid.setSpacing(10)
        grid.addWidget(self.question, 0, 0, 1, 2)
        grid.addWidget(self.form, 1, 0, 3, 1)
        for row, widget in enumerate((self.plot, self.position, self.check), 1):
            grid.addWidget(widget, row, 1)
        foot = QHBoxLayout()
        foot.addWidget(self.wanted, 1)
        foot.addWidget(buttons)
        grid.addLayout(foot, 4, 0, 1, 2)
        self.wanted.setProperty("role", "heading")
        grid.setColumnStretch(1, 1)
        grid.setRowStretch(1, 1)
        self.form.setEnabled(False)
        self.open_button.setEnabled(False)
        self.open_button.setDefault(True)
        self.resize(62 * line, 32 * line)

    def _ask(self, source: Source) -> None:
        self._source = source
        self.question.setText(_question(self._path, source))
        self.form.setEnabled(True)
        self.form.fill(source, remembered_options(self._path) or ImportOptions())

    def _answered(self) -> None:
        if (source := self._source) is None:
            return
        try:
            self.form.options(source)
            self.wanted.clear()
        except InputError as error:
            self.wanted.setText(str(error))
        self.open_button.setEnabled(not self.wanted.text())
        channel, share = self.form.channels.currentRow(), self.position.value() / _POSITIONS
        rate_hz, mv = self.form.frame_rate_hz(source), self.form.mv_per_unit(source, channel)
        self.check.clear()
        self._previewing.start(lambda _: preview(source, channel, share, rate_hz, mv))

    def _draw(self, seen: Preview) -> None:
        self.plot.show_preview(seen)
        self.check.setText(seen.check)


def _source_of(path: Path) -> Source:
    with named_errors(path):
        source = open_source(reader_for(path), path, None)
        if not source.channels or not source.frame_count:
            raise InputError("the file holds no signal")
        return source


def _question(path: Path, source: Source) -> str:
    leads = [channel for channel in source.channels if channel.is_ecg]
    unknown = {
        "which channels are ECG leads": not leads,
        "its sampling rate": source.frame_rate_hz is None,
        "the unit of its values": any(not mv_per(lead.unit or "") for lead in leads),
    }
    if asked := " or ".join(what for what, missing in unknown.items() if missing):
        return f"{path.name} does not say {asked}. Your answers are remembered for this file."
    return f"What you give here overrides what {path.name} says, and is remembered for this file."
