"""The finding at the cursor in words, with the buttons that decide on it."""

from dataclasses import replace

from PyQt6.QtWidgets import QFrame, QHBoxLayout, QSizePolicy, QVBoxLayout

from workstation import wording
from workstation.gui.commands import button, menu_button
from workstation.gui.labels import ElidedLabel, label
from workstation.gui.review.finding_menu import FindingMenu
from workstation.gui.review.judge import would_turn_critical
from workstation.gui.review.queue import Queue
from workstation.gui.session import Session
from workstation.gui.theme import NOTE_SIGNS, STATUS_SIGNS
from workstation.model.analysis import Analysis
from workstation.model.episodes import Episode
from workstation.model.findings import Finding
from workstation.presentation import moments
from workstation.presentation.findings import chosen_shape, rates

_SYMPTOM_REACH_S = 10.0
_OF_BEATS = ("beat_count", "rate_bpm")


class FindingCard(QFrame):
    def __init__(self, session: Session, queue: Queue, menu: FindingMenu) -> None:
        super().__init__()
        self._session, self._queue, self._menu = session, queue, menu
        self.lines = [ElidedLabel("heading"), ElidedLabel(), ElidedLabel(), ElidedLabel()]
        self.caution = label(role="caution")
        """Why it is only possible, or why a decision on it has lapsed."""
        self.symptom = label()
        """The diary entry at the cursor, with the rhythm and ST at that moment."""
        for wrapped in self.caution, self.symptom:
            wrapped.setWordWrap(True)
        self.confirm_button = button(menu.confirm, "", "primary")
        menu.confirm_this.setIconText("Confirm as Critical")
        self.reject_button = menu_button(menu.reasons, "Reject", "outlined")
        self.reject_button.setToolTip("Reject with a reason (R)")
        menu.pops_up_at = self.reject_button
        buttons = QHBoxLayout()
        buttons.setContentsMargins(0, 3, 0, 0)
        buttons.setSpacing(6)
        buttons.addWidget(self.confirm_button)
        buttons.addWidget(self.reject_button)
        buttons.addWidget(menu_button(menu.changes, "Change", "outlined"))
        buttons.addStretch()
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(8, 6, 8, 6)
        layout.setSpacing(2)
        for line in self.lines:
            layout.addWidget(line)
        layout.addLayout(buttons)
        layout.addWidget(self.caution)
        layout.addWidget(self.symptom)
        session.refreshed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        analysis, finding = self._session.analysis, self._session.finding
        texts = ["Findings", "They appear when the analysis is done.", "", ""]
        if analysis:
            texts = self._described(finding) if finding else _totals(analysis)
        for line, text in zip(self.lines, texts, strict=True):
            line.setText(text)
        self.caution.setText(_caution(finding) if finding else "")
        self.caution.setVisible(bool(self.caution.text()))
        self.symptom.setText(_symptom(analysis, self._session.cursor.time_s) if analysis else "")
        self.symptom.setVisible(bool(self.symptom.text()))
        self._offer_confirmation()
        self.confirm_button.setEnabled(bool(analysis and analysis.summary.unreviewed_finding_count))
        self.reject_button.setEnabled(finding is not None)

    def _offer_confirmation(self) -> None:
        menu, finding = self._menu, self._queue.finding
        count = len(menu.judge.confirmable)
        verb = f"Confirm These {count}" if count > 1 else "Confirm" if count else "Next to Review"
        menu.confirm.setIconText(f"{verb}  ↵")
        is_grave = not count and finding is not None and would_turn_critical(finding)
        action, offered = menu.confirm_this if is_grave else menu.confirm, self.confirm_button
        if (before := offered.defaultAction()) is not action:
            offered.removeAction(before)
            offered.setDefaultAction(action)

    def _described(self, finding: Finding) -> list[str]:
        episode = self._session.episode
        part = episode or finding
        remarks = (
            f"{STATUS_SIGNS[finding.status]} {wording.status(finding)}",
            "critical" if finding.urgency == "critical" else "",
            "may be rate-related" if episode and episode.rate_related else "",
            part.note,
        )
        lines = [
            finding.text,
            " · ".join(filter(None, [self._when(finding), rates(episode) if episode else ""])),
            self._in_lead(finding, episode) if episode else _values(finding),
            " · ".join(filter(None, remarks)),
        ]
        return sorted(lines, key=lambda line: not line)

    def _when(self, part: Finding | Episode) -> str:
        return f"{self._session.clock.text(part.start_s)} for {wording.duration(part.duration_s)}"

    def _in_lead(self, finding: Finding, episode: Episode) -> str:
        shapes = wording.shape_shares(episode.shape_shares)
        if chosen := chosen_shape(episode):
            shapes = f"{chosen} · measured: {shapes}"
        if len(finding.episodes) == 1:
            return shapes
        lead = self._session.recording.lead_names[episode.lead]
        own = "" if self._when(episode) == self._when(finding) else f", {self._when(episode)}"
        return f"{lead} {wording.millimetres(episode.peak_uv)}{own}: {shapes}"


def _values(finding: Finding) -> str:
    """Without the count and the rate where the heading has them, or where two beats give none."""
    values = dict(finding.values)
    if values.get("beat_count", 0) <= 2 or ("beats" in finding.text and "bpm" in finding.text):
        values = {name: one for name, one in values.items() if name not in _OF_BEATS}
    return wording.values(replace(finding, values=values))


def _caution(finding: Finding) -> str:
    if finding.lapsed or finding.urgency != "possible" or finding.is_reviewed:
        return finding.lapsed
    if would_turn_critical(finding):
        return f"Only possible: {finding.doubt}. If true it is critical: Ctrl+Return confirms it."
    return f"Only possible: {finding.doubt}. It counts once you confirm it."


def _symptom(analysis: Analysis, time_s: float) -> str:
    symptoms = (note for note in analysis.write_up.notes if note.kind == "symptom")
    note = min(symptoms, key=lambda note: abs(note.time_s - time_s), default=None)
    if note is None or abs(note.time_s - time_s) > _SYMPTOM_REACH_S:
        return ""
    facts = (
        moments.rhythm_at(analysis, note.time_s),
        f"ST {moments.st_at(analysis, note.time_s)}",
        moments.said_near(analysis, note.time_s) or "no finding near it",
    )
    return f"{NOTE_SIGNS['symptom']} {note.text}: {' · '.join(facts)}"


def _totals(analysis: Analysis) -> list[str]:
    summary = analysis.summary
    counts = (
        wording.several(analysis.kinds[kind], count)
        for kind, count in summary.finding_counts.items()
    )
    share = wording.percent(max(summary.st_measured_s), summary.duration_s)
    measured = f"ST is measured for {share} of the time"
    measured += " in the best lead" * (len(summary.st_measured_s) > 1)
    if analysis.recording.is_resting:
        measured = "ST levels are given for each lead, and not judged."
    elif summary.episode_count is None:
        measured = "ST is not measured: episodes are not ruled out."
    is_done = analysis.settled and not summary.unreviewed_finding_count
    return [
        "No finding at the cursor",
        " · ".join(counts) or "No finding counts in this recording.",
        measured,
        "Nothing is left to review: Ctrl+6 opens the report." if is_done else "",
    ]
