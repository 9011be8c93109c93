"""The test's findings, each a link to its ECG, under what the reader must know first."""

from html import escape

from PyQt6.QtCore import QUrl
from PyQt6.QtWidgets import QFrame, QLabel, QPushButton, QTextBrowser, QVBoxLayout, QWidget

from workstation import wording
from workstation.gui.stress.exercise import Exercise
from workstation.gui.theme import colours
from workstation.model.exercise import ExerciseTest
from workstation.stress.cautions import cautions
from workstation.stress.findings import ExerciseFinding, findings
from workstation.stress.times import peak_doubt_s

_ORIGINS = {
    "rate": "<b>These times are only proposed</b>, from the heart rate.",
    "guess": "<b>The heart rate does not look like an exercise test.</b>",
    "reviewer": "<b>The protocol and times are not yet accepted.</b>",
}
_TO_DO = (
    "To read it as a test, check the protocol, drag Start, Peak and End into place, and accept."
)


class FindingsPanel(QWidget):
    def __init__(self, exercise: Exercise) -> None:
        super().__init__()
        self._exercise = exercise
        self._findings: list[ExerciseFinding] = []
        self.proposal, self.advice = QFrame(), QLabel()
        self.accept_button = QPushButton("Accept Protocol and Times")
        self.peak_button = QPushButton("Exercise Stopped at This Peak")
        self.text = QTextBrowser()
        self.proposal.setProperty("role", "caution")
        self.accept_button.setProperty("role", "primary")
        self.advice.setWordWrap(True)
        self.text.setOpenLinks(False)
        self.text.setFrameShape(QFrame.Shape.NoFrame)
        self.text.setAccessibleName("Findings")
        asked = QVBoxLayout(self.proposal)
        asked.addWidget(self.advice)
        asked.addWidget(self.accept_button)
        asked.addWidget(self.peak_button)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(self.proposal)
        column.addWidget(self.text, 1)
        self.text.anchorClicked.connect(self._follow_link)
        exercise.changed.connect(self._refresh)
        exercise.session.display_changed.connect(self._refresh)

    def _refresh(self) -> None:
        if (measured := self._exercise.measured) is None:
            return
        theme, proposed = colours(), measured.test.proposed
        is_peak_open = not measured.test.is_peak_confirmed
        self.proposal.setVisible(proposed or is_peak_open)
        self.accept_button.setVisible(proposed)
        self.peak_button.setVisible(is_peak_open)
        advice = f"{_ORIGINS[self._exercise.origin]} {_TO_DO} " * proposed
        self.advice.setText(advice + (self._peak_doubt(measured.test) if is_peak_open else ""))
        self._findings = list(findings(measured).values())
        rows = [
            f'<tr><td colspan=2 bgcolor="{theme.caution_tint}" style="color: {theme.caution}; '
            f'font-size: 11px; padding: 3px 6px">⚠ {escape(caution)}</td></tr>'
            for caution in cautions(measured)
        ]
        rows += (_rows_for(n, each, detailed=not proposed) for n, each in enumerate(self._findings))
        bar = self.text.verticalScrollBar()
        assert bar
        scrolled = bar.value()
        self.text.setHtml(f'<table width="100%" cellspacing=0>{"".join(rows)}</table>')
        bar.setValue(scrolled)

    def _peak_doubt(self, test: ExerciseTest) -> str:
        analysis = self._exercise.session.analysis
        doubt_s = peak_doubt_s(analysis.trend, test) if analysis else None
        sure = f"The fall in rate places the peak to within {wording.duration(doubt_s)}."
        unsure = "The rate does not fall after this peak, so it may be far off."
        return f"{sure if doubt_s else unsure} Recovery is judged once you confirm it."

    def _follow_link(self, link: QUrl) -> None:
        finding = self._findings[int(link.toString())]
        if finding.row:
            self._exercise.look_at(finding.row, finding.lead)
        elif finding.time_s is not None:
            self._exercise.look(finding.time_s, finding.lead)


def _rows_for(number: int, finding: ExerciseFinding, *, detailed: bool) -> str:
    theme, value = colours(), wording.DASH
    if finding.value:
        colour, sign = (theme.elevation, "▲ ") if finding.abnormal else (theme.accent, "")
        style = f"color: {colour}; text-decoration: none"
        value = f'<a href="{number}" style="{style}"><b>{sign}{escape(finding.value)}</b></a>'
    cell = 'td style="padding: 5px 4px 0 4px"'
    head = f"<{cell}>{finding.name}</td><{cell} align=right>{value}</td>"
    small = f"color: {theme.muted}; font-size: 11px; padding: 0 4px"
    detail = f'<tr><td colspan=2 style="{small}">{escape(finding.detail)}</td></tr>'
    return f"<tr>{head}</tr>{detail if detailed else ''}"
