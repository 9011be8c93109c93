"""The foot of the window: where the cursor is, what was just done, and work under way."""

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QHBoxLayout, QProgressBar, QToolButton, QWidget

from workstation import wording
from workstation.gui.labels import ElidedLabel, label
from workstation.gui.review.beat_editor import selected_beats
from workstation.gui.session import Session
from workstation.gui.timers import timer
from workstation.model.beats import LABELS
from workstation.model.trend import Trend

_MESSAGE_MS = 8000
_STEPS = 1000


class StatusLine(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.place, self.message = ElidedLabel(), ElidedLabel("heading")
        self.step, self.progress = label("", "muted"), QProgressBar()
        self.cancel, self.saved = QToolButton(), label("", "muted")
        self._forget = timer(self, lambda: self.message.setText(""))
        self._lay_out()
        self.cancel.clicked.connect(self.cancel_work)
        session.said.connect(self._say)
        session.jobs.changed.connect(self._show_work)
        session.review_changed.connect(self._show_work)
        for signal in session.cursor.moved, session.analysis_changed, session.display_changed:
            signal.connect(self._show_place)
        self._show_place()
        self._show_work()

    def cancel_work(self) -> None:
        for job in self._session.jobs.running[-1:]:
            job.cancel()

    def _say(self, text: str) -> None:
        self.message.setText(text)
        self._forget.start(_MESSAGE_MS)

    def _show_place(self) -> None:
        session, cursor, analysis = self._session, self._session.cursor, self._session.analysis
        parts = [session.clock.text(cursor.time_s), session.recording.lead_names[cursor.lead]]
        if span_s := cursor.span_s:
            beats = wording.counted(len(selected_beats(session)), "beat")
            parts.append(f"selected {wording.duration(span_s[1] - span_s[0])}, {beats}")
        elif analysis:
            rates_bpm = analysis.trend.rate_bpm
            rate_bpm = rates_bpm[min(int(cursor.time_s / Trend.STEP_S), len(rates_bpm) - 1)]
            parts += [wording.rate(rate_bpm)] if wording.is_known(rate_bpm) else []
            if (beat := session.beat) is not None:
                parts.append(f"{LABELS[analysis.beats.label[beat]]} beat")
        self.place.setText(" · ".join(parts))

    def _show_work(self) -> None:
        jobs, review = self._session.jobs.running, self._session.review
        for widget in self.step, self.progress, self.cancel:
            widget.setVisible(bool(jobs))
        if jobs:
            self.step.setText(f"{jobs[-1].step}…")
            # Left to itself, the bar paints at once, along with all else that waits to be painted.
            self.progress.setUpdatesEnabled(False)
            self.progress.setValue(round(jobs[-1].share * _STEPS))
            self.progress.setUpdatesEnabled(True)
        count = len(review.corrections) if review else 0
        self.saved.setText(f"✓ {wording.counted(count, 'change')} saved" if count else "")

    def _lay_out(self) -> None:
        self.setFixedHeight(self.fontMetrics().height() + 12)
        self.progress.setRange(0, _STEPS)
        self.progress.setTextVisible(False)
        self.progress.setFixedWidth(120)
        self.cancel.setText("Cancel")
        self.cancel.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(8, 1, 8, 0)
        layout.addWidget(self.place, 2)
        layout.addWidget(self.message, 5)
        for widget in self.step, self.progress, self.cancel, self.saved:
            layout.addWidget(widget)
