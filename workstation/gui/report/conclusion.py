"""The reviewer's conclusion, saved as it is typed. Until there is one, a draft stands in."""

from PyQt6.QtGui import QFocusEvent, QHideEvent, QResizeEvent, QShowEvent, QTextCursor
from PyQt6.QtWidgets import QHBoxLayout, QPlainTextEdit, QPushButton, QWidget

from workstation.gui.labels import label
from workstation.gui.session import Session
from workstation.gui.timers import timer
from workstation.report.conclusion import drafted
from workstation.review.corrections import SetConclusion

_PAUSE_MS = 1500


class Conclusion(QPlainTextEdit):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._unedited = ""
        """What the review holds, or else the draft."""
        self._is_stored = False
        self._pause = timer(self, self.save)
        self.accept_button = QPushButton("Accept")
        self.accept_button.clicked.connect(self.accept)
        self._draft_bar = QWidget(self)
        row = QHBoxLayout(self._draft_bar)
        row.setContentsMargins(4, 2, 4, 2)
        row.addWidget(label("Draft: accept or edit it.", "caution"), 1)
        row.addWidget(self.accept_button)
        self.setAccessibleName("Conclusion")
        self.setPlaceholderText("What the referring doctor should know")
        self.setTabChangesFocus(True)
        self.textChanged.connect(lambda: self._pause.start(_PAUSE_MS))
        self.textChanged.connect(self._place_draft_bar)
        session.analysis_changed.connect(self._follow)
        self._follow()

    @property
    def is_saved(self) -> bool:
        """Whether nothing has been typed that the review lacks."""
        return self.toPlainText() == self._unedited

    @property
    def is_draft(self) -> bool:
        return self.is_saved and not self._is_stored and bool(self._unedited)

    def save(self) -> bool:
        """False if it could not. The text then stays here, for the next try."""
        self._pause.stop()
        if not self._is_stored and not self.toPlainText():
            return True
        return self.is_saved or self._store()

    def accept(self) -> bool:
        """Saves what is shown, even if it is the draft."""
        return self._store() if self.is_draft else self.save()

    def focusOutEvent(self, event: QFocusEvent | None) -> None:
        super().focusOutEvent(event)
        if self.save() and not self.toPlainText():
            self._follow()

    def showEvent(self, event: QShowEvent | None) -> None:
        super().showEvent(event)
        self._follow()

    def hideEvent(self, event: QHideEvent | None) -> None:
        self.save()

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        self._place_draft_bar()

    def _store(self) -> bool:
        key = analysis.automatic.key if (analysis := self._session.analysis) else ""
        return self._session.correct(SetConclusion(text=self.toPlainText(), analysis_key=key))

    def _follow(self) -> None:
        """Shows the stored conclusion or the draft, unless there is typing still to save."""
        # Drafting takes a moment, which a correction in another tab should not pay for.
        if (window := self.window()) and window.isVisible() and not self.isVisible():
            return
        analysis = self._session.analysis
        self.setEnabled(analysis is not None)
        stored = analysis.write_up.conclusion if analysis else ""
        self._is_stored = bool(stored)
        text = stored or (drafted(analysis) if analysis else "")
        # Whoever has cleared the text is about to type their own.
        is_cleared = not stored and not self.toPlainText() and self.hasFocus()
        if self.toPlainText() == stored:
            self._unedited = stored
        if self.is_saved and text != self._unedited and not is_cleared:
            self.setPlainText(text)
            self.moveCursor(QTextCursor.MoveOperation.End)
            self._unedited = self.toPlainText()  # Qt changes some spaces, which is no edit.
        self._place_draft_bar()

    def _place_draft_bar(self) -> None:
        height = self._draft_bar.sizeHint().height() * self.is_draft
        self._draft_bar.setVisible(self.is_draft)
        self._draft_bar.setGeometry(0, self.height() - height, self.width(), height)
        if self.viewportMargins().bottom() != height:
            self.setViewportMargins(0, 0, 0, height)
