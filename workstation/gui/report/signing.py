"""Signing the report off, whether it is a draft, and the reports that were signed before."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from PyQt6.QtCore import Qt, pyqtSignal
from PyQt6.QtWidgets import (
    QCheckBox,
    QGridLayout,
    QLineEdit,
    QMenu,
    QMessageBox,
    QPushButton,
    QWidget,
)

from workstation import wording
from workstation.gui import preferences
from workstation.gui.commands import command
from workstation.gui.dialogs.patient import edit_patient
from workstation.gui.labels import label
from workstation.gui.report.choices import Choices
from workstation.gui.report.conclusion import Conclusion
from workstation.gui.report.saving import Writing
from workstation.gui.report.signed import open_signed
from workstation.gui.session import Session
from workstation.model.analysis import Analysis
from workstation.model.findings import Finding
from workstation.report.jobs import ReportInput, signed_report
from workstation.review.corrections import (
    SignOff,
)
from workstation.review.decisions import decide

_MOST_NAMED = 5
_OUTDATED = (
    "The findings or figures may have changed since the conclusion was written: read it again."
)
_CHANGED_MEANWHILE = "Not signed: the review changed meanwhile. Read the report, and sign again."
_Buttons = tuple[QPushButton | None, QPushButton | None]
"""A question's button that goes to the finding, and its button that signs."""


class Signing(QWidget):
    signed = pyqtSignal()

    def __init__(self, session: Session, conclusion: Conclusion, choices: Choices) -> None:
        super().__init__()
        self._session, self._conclusion, self._choices = session, conclusion, choices
        self.name = QLineEdit(preferences.recall("report/signer", ""))
        self.name.setPlaceholderText("Your name")
        self.name.setAccessibleName("Name to sign with")
        self.button, self.stored = QPushButton("Sign Off"), QPushButton("Open a Signed Report")
        self._stored_menu = QMenu(self)
        self._stored_menu.aboutToShow.connect(self._list_stored)
        self.stored.setMenu(self._stored_menu)
        self.state, self.earlier, self.unreviewed = label(), label(), label(role="caution")
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.addWidget(self.name, 0, 0)
        grid.addWidget(self.button, 0, 1)
        for row, line in enumerate((self.state, self.unreviewed, self.earlier), 1):
            line.setWordWrap(True)
            grid.addWidget(line, row, 0, 1, 2)
        self.name_patient = QPushButton("The Report Names No Patient: Add Details…")
        self.name_patient.clicked.connect(lambda: edit_patient(self, session))
        for row, button in enumerate((self.name_patient, self.stored), 4):
            grid.addWidget(button, row, 0, 1, 2, Qt.AlignmentFlag.AlignLeft)
        self.button.clicked.connect(self.sign)
        self.name.returnPressed.connect(self.sign)
        for signal in self.name.textChanged, conclusion.textChanged, session.analysis_changed:
            signal.connect(self._show_state)
        self._show_state()

    def sign(self) -> None:
        session, name = self._session, self.name.text().strip()
        if not name:
            self.name.setFocus()
            session.say("Type your name to sign the report.")
        elif not self._conclusion.save():
            return
        elif not (analysis := session.analysis) or not analysis.settled:
            session.say("The report can be signed once the analysis has finished.")
        elif self._signer != name and self._may_sign(analysis) and (analysis := session.analysis):
            sign_off = SignOff.of(analysis, name)
            report_input = ReportInput(analysis, self._choices.options, self._choices.extra)
            done = partial(self._store, analysis, sign_off)
            job = session.jobs.run("Signing", signed_report, report_input, sign_off, done=done)
            Writing(self, session.jobs, job)

    def _may_sign(self, analysis: Analysis) -> bool:
        """Asks once about all that the signer may have overlooked."""
        unseen, is_draft = analysis.unseen_critical, self._conclusion.is_draft
        if not unseen and not is_draft and not self._is_outdated:
            return True
        box = QMessageBox(self)
        box.setTextFormat(Qt.TextFormat.PlainText)
        accepts = QCheckBox("&Accept the drafted conclusion", box)
        accepts.setChecked(is_draft)
        if is_draft:
            box.setCheckBox(accepts)
        accepts.setVisible(is_draft)
        look, sign = (
            self._ask_about_critical(box, unseen) if unseen else self._ask_about_conclusion(box)
        )
        box.addButton(QMessageBox.StandardButton.Cancel)
        box.exec()
        box.deleteLater()
        if look and box.clickedButton() is look:
            self._session.show_finding(unseen[0])
        if box.clickedButton() is not sign:
            return False
        if self._session.analysis is not analysis:
            self._session.say(_CHANGED_MEANWHILE)
            return False
        return not accepts.isChecked() or self._conclusion.accept()

    def _ask_about_critical(self, box: QMessageBox, unseen: Sequence[Finding]) -> _Buttons:
        count = wording.counted(len(unseen), "critical finding")
        named = [f"{self._session.clock.text(one.start_s)}  {one.text}" for one in unseen]
        box.setIcon(QMessageBox.Icon.Warning)
        box.setWindowTitle("Sign anyway?")
        box.setText(f"{count} {'has' if len(unseen) == 1 else 'have'} not been reviewed.")
        remarks = ["The report will say so.", *[_OUTDATED] * self._is_outdated]
        box.setInformativeText("\n".join([*named[:_MOST_NAMED], "", *remarks]))
        look = box.addButton("&Review It", QMessageBox.ButtonRole.AcceptRole)
        box.setDefaultButton(look)
        return look, box.addButton("&Sign Anyway", QMessageBox.ButtonRole.DestructiveRole)

    def _ask_about_conclusion(self, box: QMessageBox) -> _Buttons:
        box.setWindowTitle("Sign with this conclusion?")
        doubt = _OUTDATED if self._is_outdated else "The conclusion is still a draft."
        box.setText(f"{doubt}\n\n{self._conclusion.toPlainText()}")
        sign = box.addButton("&Sign", QMessageBox.ButtonRole.AcceptRole)
        box.setDefaultButton(sign)
        return None, sign

    def _store(self, analysis: Analysis, sign_off: SignOff, pdf: bytes) -> None:
        session = self._session
        if session.analysis is not analysis:
            session.say(_CHANGED_MEANWHILE)
        elif session.correct(replace(sign_off, report=pdf)):
            preferences.remember("report/signer", sign_off.name)
            self.name.clearFocus()
            self.signed.emit()

    @property
    def _is_outdated(self) -> bool:
        review, analysis = self._session.review, self._session.analysis
        if not (review and analysis):
            return False
        return decide(review.corrections).is_conclusion_outdated(analysis.automatic.key)

    @property
    def _signer(self) -> str | None:
        analysis = self._session.analysis
        signature = analysis.write_up.signature if analysis else None
        return signature.name if signature and self._conclusion.is_saved else None

    @property
    def _stored_sign_offs(self) -> list[SignOff]:
        review = self._session.review
        return [one for one in review.sign_offs if one.report] if review else []

    def _list_stored(self) -> None:
        self._stored_menu.clear()
        for one in reversed(self._stored_sign_offs):
            title = f"{wording.date_and_time(one.at)}, {one.name}".replace("&", "&&")
            command(self._stored_menu, title, "", partial(open_signed, self._session, one))

    def _show_state(self) -> None:
        analysis, name = self._session.analysis, self.name.text().strip()
        settled = bool(analysis and analysis.settled)
        self.button.setEnabled(settled and self._signer != name)
        if analysis and self._signer:
            signed = wording.signed(analysis.write_up.signature)
            self.state.setText(f"✓ {signed} Any further change makes a new draft beside it.")
        else:
            self.state.setText(wording.signed(None) if settled else "Waiting for the analysis…")
        left = analysis.summary.unreviewed_finding_count if analysis else 0
        critical = len(analysis.unseen_critical) if analysis else 0
        of_which = f", {critical:,} critical" * bool(critical)
        cautions = [f"Not reviewed: {wording.counted(left, 'finding')}{of_which}."] * bool(left)
        cautions += [_OUTDATED] * self._is_outdated
        self.unreviewed.setText(" ".join(cautions))
        self.unreviewed.setVisible(bool(cautions))
        earlier = analysis.write_up.earlier_signatures if analysis else ()
        self.earlier.setText(" ".join(map(wording.signed, earlier[-2:])))
        self.earlier.setVisible(bool(earlier))
        patient = analysis.write_up.patient if analysis else None
        self.name_patient.setVisible(bool(patient and not (patient.name or patient.identifier)))
        self.stored.setVisible(bool(self._stored_sign_offs))
