"""Signing the report off, and whether it is a draft."""

from PyQt6.QtWidgets import QGridLayout, QLineEdit, QPushButton, QWidget

from workstation import wording
from workstation.gui import preferences
from workstation.gui.labels import label
from workstation.gui.report.conclusion import Conclusion
from workstation.gui.session import Session
from workstation.review.corrections import SignOff


class Signing(QWidget):
    def __init__(self, session: Session, conclusion: Conclusion) -> None:
        super().__init__()
        self._session, self._conclusion = session, conclusion
        self.name = QLineEdit(preferences.recall("report/signer", ""))
        self.name.setPlaceholderText("Your name")
        self.name.setAccessibleName("Name to sign with")
        self.button = QPushButton("Sign Off")
        self.state, self.unreviewed = label(), label(role="caution")
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.addWidget(self.name, 0, 0)
        grid.addWidget(self.button, 0, 1)
        for row, line in enumerate((self.state, self.unreviewed), 1):
            line.setWordWrap(True)
            grid.addWidget(line, row, 0, 1, 2)
        self.button.clicked.connect(self.sign)
        self.name.returnPressed.connect(self.sign)
        for signal in self.name.textChanged, conclusion.textChanged, session.analysis_changed:
            signal.connect(self._show_state)
        self._show_state()

    def sign(self) -> None:
        name = self.name.text().strip()
        if not name:
            self.name.setFocus()
            self._session.say("Type your name to sign the report.")
        elif self._conclusion.save():
            analysis = self._session.analysis
            if not analysis or not analysis.settled:
                self._session.say("The report can be signed once the analysis has finished.")
            elif self._signer != name and self._session.correct(SignOff.of(analysis, name)):
                preferences.remember("report/signer", name)
                self.name.clearFocus()

    @property
    def _signer(self) -> str | None:
        analysis = self._session.analysis
        signature = analysis.write_up.signature if analysis else None
        return signature.name if signature and self._conclusion.is_saved else None

    def _show_state(self) -> None:
        analysis, name = self._session.analysis, self.name.text().strip()
        settled = bool(analysis and analysis.settled)
        self.button.setEnabled(settled and self._signer != name)
        if analysis and self._signer:
            signed = wording.signed(analysis.write_up.signature)
            self.state.setText(f"✓ {signed} Any further change makes it a draft again.")
        else:
            self.state.setText(wording.signed(None) if settled else "Waiting for the analysis…")
        left = sum(e.status == "detected" for e in analysis.episodes) if analysis else 0
        self.unreviewed.setText(f"Not reviewed: {wording.counted(left, 'ST episode')}.")
        self.unreviewed.setVisible(left > 0)
