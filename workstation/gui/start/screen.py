"""What the window shows while no recording is open."""

from pathlib import Path

from PyQt6.QtCore import Qt, pyqtSignal
from PyQt6.QtGui import QDragEnterEvent, QDropEvent, QFont, QShowEvent
from PyQt6.QtWidgets import QFrame, QHBoxLayout, QLabel, QPushButton, QVBoxLayout, QWidget

from workstation import shipped, wording
from workstation.gui.start.choosing import ask_for_file, ask_for_folder, dropped_path
from workstation.gui.start.physionet_dialog import ask_physionet
from workstation.gui.start.recent_list import RecentList
from workstation.gui.start.work_list import WorkList

_FORMATS = "WFDB, EDF, ISHNE, DICOM, SCP, XML, CSV and more. You can also drop a file here."
_SAMPLES = {
    "holter": ("Synthetic Ho&lter", "2 hours, 3 leads: ST episodes, AF, a V run and a pause."),
    "stress": ("Synthetic &Exercise Test", "12 leads, Bruce protocol: ST depression at the peak."),
}
_NOTHING_YET = "The recordings that you open are listed here,\nwith how far each review has come."


class StartScreen(QWidget):
    chosen = pyqtSignal(Path)

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setAcceptDrops(True)
        self.open_button = _button("&Open a Recording…")
        self.open_button.setProperty("role", "primary")
        self.physionet_button = _button("Open from &PhysioNet…")
        self.sample_buttons = {kind: _button(title) for kind, (title, _) in _SAMPLES.items()}
        self.folder_button, self.work_list = _button("Open a Fol&der…"), WorkList()
        self.recent, self._list_heading = RecentList(self.work_list), _heading("Recent")
        self._list_heading.setTextFormat(Qt.TextFormat.PlainText)
        self.close_list_button = QPushButton("&Close the List")
        self._nothing_yet = _note(_NOTHING_YET)
        self._lay_out()

        self.open_button.clicked.connect(lambda: self._choose(ask_for_file(self)))
        self.folder_button.clicked.connect(lambda: self._choose(ask_for_folder(self)))
        self.physionet_button.clicked.connect(lambda: self._choose(ask_physionet(self)))
        for kind, button in self.sample_buttons.items():
            button.clicked.connect(lambda _, kind=kind: self._choose(shipped.samples()[kind]))
        self.close_list_button.clicked.connect(self.work_list.close)
        self.recent.chosen.connect(self.chosen)
        self.recent.refreshed.connect(self._recent_refreshed)

    def showEvent(self, event: QShowEvent | None) -> None:
        if event and not event.spontaneous():
            self.recent.refresh()

    def dragEnterEvent(self, event: QDragEnterEvent | None) -> None:
        if event and dropped_path(event.mimeData()):
            # Never a move, after which the file manager would delete the recording.
            event.setDropAction(Qt.DropAction.CopyAction)
            event.accept()

    def dropEvent(self, event: QDropEvent | None) -> None:
        if event:
            event.setDropAction(Qt.DropAction.CopyAction)
            event.accept()
            self._choose(dropped_path(event.mimeData()))

    def _choose(self, path: Path | None) -> None:
        if path:
            self.chosen.emit(path)

    def _recent_refreshed(self) -> None:
        folder, waiting = self.work_list.folder, self.work_list.waiting_count
        left = f" · {waiting:,} still to analyse" * bool(waiting)
        self._list_heading.setText(f"Work list: {folder.name}{left}" if folder else "Recent")
        self.close_list_button.setVisible(folder is not None)
        any_recent = self.recent.topLevelItemCount() > 0
        self.recent.setVisible(any_recent)
        self._nothing_yet.setVisible(not any_recent)
        (self.recent if any_recent else self.open_button).setFocus()

    def _lay_out(self) -> None:
        line = self.fontMetrics().height()
        self._nothing_yet.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._nothing_yet.setFrameShape(QFrame.Shape.StyledPanel)
        listed = QVBoxLayout()
        heading = QHBoxLayout()
        heading.addWidget(self._list_heading, 1)
        heading.addWidget(self.close_list_button)
        listed.addLayout(heading)
        listed.addWidget(self.recent, 1)
        listed.addWidget(self._nothing_yet, 1)
        columns = QHBoxLayout()
        columns.setSpacing(2 * line)
        columns.addWidget(self._ways_in(line))
        columns.addLayout(listed, 1)
        listed.setSpacing(line // 3)
        page = QWidget()
        page.setMaximumSize(90 * line, 46 * line)
        column = QVBoxLayout(page)
        column.addWidget(_heading("ECG Workstation", 2.2))
        column.addWidget(_note("Review Holter and exercise ECG."))
        column.addSpacing(line)
        column.addLayout(columns, 1)
        column.addSpacing(line // 2)
        column.addWidget(_note(f"{wording.DISCLAIMER} Patient data stays on this computer."))
        centred = QHBoxLayout(self)
        centred.setContentsMargins(line, line, line, line)
        centred.addWidget(page)

    def _ways_in(self, line: int) -> QWidget:
        ways = QWidget()
        ways.setFixedWidth(18 * line)
        column = QVBoxLayout(ways)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(line // 3)

        def offer(button: QPushButton, about: str) -> None:
            column.addWidget(button)
            column.addWidget(_note(about))
            column.addSpacing(line // 2)

        column.addWidget(_heading("Open"))
        offer(self.open_button, _FORMATS)
        offer(self.folder_button, "A work list of its recordings, the most urgent first.")
        offer(self.physionet_button, "Public recordings with cardiologists' annotations.")
        column.addSpacing(line // 2)
        column.addWidget(_heading("Samples"))
        column.addWidget(_note("Synthetic: no person was recorded."))
        for kind, (_, about) in _SAMPLES.items():
            offer(self.sample_buttons[kind], about)
        column.addStretch()
        return ways


def _button(title: str) -> QPushButton:
    button = QPushButton(title)
    button.setMinimumHeight(2 * button.fontMetrics().height())
    button.setAutoDefault(True)  # so that Enter presses it
    return button


def _heading(text: str, size: float = 1.2) -> QLabel:
    label = QLabel(text)
    font = label.font()
    font.setPointSizeF(font.pointSizeF() * size)
    font.setWeight(QFont.Weight.DemiBold)
    label.setFont(font)
    return label


def _note(text: str) -> QLabel:
    label = QLabel(text)
    label.setWordWrap(True)
    label.setProperty("role", "muted")
    return label
