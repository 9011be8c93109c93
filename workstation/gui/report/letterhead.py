"""The clinic's name and logo, which every later report keeps."""

from dataclasses import replace
from pathlib import Path

from PyQt6.QtCore import pyqtSignal
from PyQt6.QtWidgets import QFileDialog, QHBoxLayout, QLineEdit, QPushButton, QWidget

from workstation.errors import WorkstationError
from workstation.gui.session import Session
from workstation.report.letterhead import Letterhead, read_logo


class LetterheadEditor(QWidget):
    changed = pyqtSignal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.letterhead = Letterhead.saved()
        self.clinic = QLineEdit(self.letterhead.clinic)
        self.clinic.setPlaceholderText("Its name, for page one")
        self.logo_button = QPushButton()
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self.clinic, 1)
        row.addWidget(self.logo_button)
        self.setFocusProxy(self.clinic)
        self.clinic.editingFinished.connect(self._name_typed)
        self.logo_button.clicked.connect(self._change_logo)
        self._name_button()

    def _name_typed(self) -> None:
        self._keep(replace(self.letterhead, clinic=self.clinic.text().strip()))

    def _change_logo(self) -> None:
        if self.letterhead.logo:
            self._keep(replace(self.letterhead, logo=b""))
        elif name := QFileDialog.getOpenFileName(self, "Logo", "", "*.png *.jpg *.jpeg")[0]:
            try:
                self._keep(replace(self.letterhead, logo=read_logo(Path(name))))
            except WorkstationError as error:
                self._session.fail(error)

    def _keep(self, letterhead: Letterhead) -> None:
        if letterhead == self.letterhead:
            return
        self.letterhead = letterhead
        self._name_button()
        self.changed.emit()
        try:
            letterhead.save()
        except WorkstationError as error:
            self._session.fail(error)

    def _name_button(self) -> None:
        self.logo_button.setText("Remove Logo" if self.letterhead.logo else "Logo…")
