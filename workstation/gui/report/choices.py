"""The paper, and what the PDF holds."""

from typing import TYPE_CHECKING

from PyQt6.QtCore import QLocale, pyqtSignal
from PyQt6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QWidget

from workstation.gui import preferences
from workstation.gui.report.extras import Extras
from workstation.gui.report.letterhead import LetterheadEditor
from workstation.gui.session import Session
from workstation.report.options import MOST_EPISODES_SHOWN, PAPERS_MM, ReportOptions

if TYPE_CHECKING:
    from workstation.report.flow import Section

_LETTER_COUNTRIES = (QLocale.Country.UnitedStates, QLocale.Country.Canada, QLocale.Country.Mexico)


class Choices(QWidget):
    changed = pyqtSignal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._extras = session, Extras.of(session)
        self.paper = QComboBox()
        self.paper.addItems(PAPERS_MM)
        usual = "Letter" if QLocale().territory() in _LETTER_COUNTRIES else "A4"
        self.paper.setCurrentText(preferences.recall("report/paper", usual))
        self.paper.currentTextChanged.connect(self._paper_chosen)
        self.anonymous = QCheckBox("A&nonymous")
        self.anonymous.setToolTip(
            "Leaves out the patient's details, the clinic, dates, file names,\n"
            "and all typed text, the conclusion too."
        )
        self.every_episode = QCheckBox("The ECG of every ST episode")
        self.every_episode.setToolTip(
            f"Otherwise the worst {MOST_EPISODES_SHOWN} in one lead each, and those with a note."
        )
        self.with_extras = QCheckBox()
        self.letterhead = LetterheadEditor(session)
        self.letterhead.changed.connect(self.changed)
        form = QFormLayout(self)
        form.setContentsMargins(0, 0, 0, 0)
        form.addRow("C&linic", self.letterhead)
        form.addRow("&Paper", self.paper)
        for box in self.anonymous, self.every_episode, self.with_extras:
            box.toggled.connect(self.changed)
            form.addRow(box)
        session.analysis_changed.connect(self._show_what_applies)
        self._extras.changed.connect(self._show_what_applies)
        self._extras.changed.connect(self.changed)
        self._show_what_applies()

    @property
    def options(self) -> ReportOptions:
        return ReportOptions(
            paper=list(PAPERS_MM)[self.paper.currentIndex()],
            anonymous=self.anonymous.isChecked(),
            every_episode=self.every_episode.isChecked(),
            letterhead=self.letterhead.letterhead,
        )

    @property
    def extra(self) -> tuple["Section", ...]:
        return tuple(self._extras.sections.values()) if self.with_extras.isChecked() else ()

    def _paper_chosen(self, paper: str) -> None:
        preferences.remember("report/paper", paper)
        self.changed.emit()

    def _show_what_applies(self) -> None:
        analysis = self._session.analysis
        self.every_episode.setVisible(bool(analysis and analysis.episodes))
        self.with_extras.setText(f"Add: {', '.join(self._extras.sections)}")
        self.with_extras.setVisible(bool(self._extras.sections))
