"""The reviewer's conclusion, saved as it is typed."""

from PyQt6.QtCore import QTimer
from PyQt6.QtGui import QFocusEvent, QHideEvent, QTextCursor
from PyQt6.QtWidgets import QPlainTextEdit

from workstation.gui.session import Session
from workstation.review.corrections import SetConclusion

_PAUSE_MS = 1500


class Conclusion(QPlainTextEdit):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._saved = ""
        self._pause = QTimer(self)
        self._pause.setSingleShot(True)
        self._pause.timeout.connect(self.save)
        self.setAccessibleName("Conclusion")
        self.setPlaceholderText("What the referring doctor should know")
        self.setTabChangesFocus(True)
        self.textChanged.connect(lambda: self._pause.start(_PAUSE_MS))
        session.analysis_changed.connect(self._follow)
        self._follow()

    @property
    def is_saved(self) -> bool:
        return self.toPlainText() == self._saved

    def save(self) -> bool:
        """False if it could not. The text then stays here, for the next try."""
        self._pause.stop()
        return self.is_saved or self._session.correct(SetConclusion(text=self.toPlainText()))

    def focusOutEvent(self, event: QFocusEvent | None) -> None:
        super().focusOutEvent(event)
        self.save()

    def hideEvent(self, event: QHideEvent | None) -> None:
        self.save()

    def _follow(self) -> None:
        """An undo changes the text, but nothing takes away what has just been typed."""
        analysis = self._session.analysis
        self.setEnabled(analysis is not None)
        stored = analysis.write_up.conclusion if analysis else ""
        if self.is_saved and stored != self._saved:
            self.setPlainText(stored)
            self.moveCursor(QTextCursor.MoveOperation.End)
            stored = self.toPlainText()  # Qt changes some spaces, which is no edit.
        if self.toPlainText() == stored:
            self._saved = stored
