"""A dialog of labelled fields, which stays open until what was typed has been accepted."""

from collections.abc import Callable

from PyQt6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QVBoxLayout, QWidget

from workstation.errors import WorkstationError
from workstation.gui.labels import label

_Button = QDialogButtonBox.StandardButton


class FormDialog(QDialog):
    def __init__(self, parent: QWidget, title: str, fields: dict[str, QWidget]) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setMinimumWidth(self.fontMetrics().horizontalAdvance("0") * 56)
        self._submit: Callable[[], bool] = lambda: True
        self.problem = label("", "caution")
        self.problem.setWordWrap(True)
        self.problem.hide()
        self.buttons = QDialogButtonBox(_Button.Ok | _Button.Cancel)
        self.buttons.accepted.connect(self._try)
        self.buttons.rejected.connect(self.reject)
        form = QFormLayout()
        for name, field in fields.items():
            form.addRow(name, field)
        layout = QVBoxLayout(self)
        layout.addLayout(form)
        layout.addWidget(self.problem)
        layout.addWidget(self.buttons)

    def ask(self, submit: Callable[[], bool]) -> None:
        """`submit` raises to refuse what was typed, and gives False if it could not be saved."""
        self._submit = submit
        self.exec()
        self.deleteLater()

    def _try(self) -> None:
        try:
            if self._submit():
                self.accept()
                return
            self.problem.setText("This could not be saved. The main window says why.")
        except WorkstationError as error:
            self.problem.setText(f"{error}.")
        self.problem.show()
