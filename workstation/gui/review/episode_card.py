"""The episode at the cursor in words, with the buttons that decide on it."""

from textwrap import wrap

from PyQt6.QtWidgets import QFrame, QHBoxLayout, QSizePolicy, QVBoxLayout

from workstation import wording
from workstation.gui.commands import button, menu_button
from workstation.gui.labels import ElidedLabel
from workstation.gui.review.episode_menu import EpisodeMenu
from workstation.gui.session import Session
from workstation.gui.theme import ASIDE_SIGN, STATUS_SIGNS
from workstation.model.episodes import Episode

_LINE_LETTERS = 56


class EpisodeCard(QFrame):
    def __init__(self, session: Session, menu: EpisodeMenu) -> None:
        super().__init__()
        self._session, self._menu = session, menu
        self._shown: object = None
        self.lines = [ElidedLabel("heading"), ElidedLabel(), ElidedLabel(), ElidedLabel()]
        self.confirm_button = button(menu.confirm, "", "primary")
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
        for signal in session.analysis_changed, session.display_changed, session.cursor.rested:
            signal.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        session, episode = self._session, self._session.episode
        change = episode or session.set_aside
        if (shown := (session.analysis, id(change), session.clock)) == self._shown:
            return
        self._shown = shown
        if episode:
            texts = self._described(episode)
        else:
            texts = self._set_aside(change) if change else self._totals()
        for line, text in zip(self.lines, texts, strict=True):
            line.setText(text)
        is_waiting = episode and episode.status == "detected"
        self._menu.confirm.setIconText("Confirm  ↵" if is_waiting else "Next to Review  ↵")
        episodes = session.analysis.episodes if session.analysis else ()
        self.confirm_button.setEnabled(any(e.status == "detected" for e in episodes))
        self.reject_button.setEnabled(episode is not None)

    def _described(self, episode: Episode) -> list[str]:
        clock, lead = self._session.clock, self._session.recording.lead_names[episode.lead]
        is_measured = wording.is_known(episode.peak_uv)
        peak = wording.millimetres(episode.peak_uv) if is_measured else wording.NOT_MEASURED
        rates = f"{wording.number(episode.onset_rate_bpm)} → {wording.rate(episode.peak_rate_bpm)}"
        when = f"{clock.text(episode.start_s)} for {wording.duration(episode.duration_s)}"
        shapes = wording.shape_shares(episode.shape_shares)
        if episode.shape != next(iter(episode.shape_shares), ""):
            shapes = f"{wording.shape(episode.shape)}, by the reviewer · measured: {shapes}"
        remarks = (
            f"{STATUS_SIGNS[episode.status]} {wording.status(episode)}",
            "may be rate-related" if episode.rate_related else "",
            episode.note,
        )
        return [
            f"{wording.direction(episode)} in {lead}, {peak}",
            f"{when} · {rates}" if wording.is_known(episode.peak_rate_bpm) else when,
            shapes,
            " · ".join(filter(None, remarks)),
        ]

    def _set_aside(self, change: Episode) -> list[str]:
        what, when, *_ = self._described(change)
        first, *rest = wrap(f"Because {change.reason}.", _LINE_LETTERS)
        return [
            f"{ASIDE_SIGN} Set aside: {what}",
            f"{when} · E makes it an episode",
            first,
            " ".join(rest),
        ]

    def _totals(self) -> list[str]:
        if not (analysis := self._session.analysis):
            return ["ST episodes", "They appear when the analysis is done.", "", ""]
        summary = analysis.summary
        if summary.episode_count is None:
            return ["ST is not measured", "Episodes are neither found nor ruled out.", "", ""]
        found = wording.counted(summary.episode_count, "ST episode")
        burden = (
            f", {wording.duration(summary.st_burden_s)} in all" if summary.episode_count else ""
        )
        rejected = f" · {summary.rejected_count} rejected" if summary.rejected_count else ""
        aside = f" · {len(analysis.set_aside)} set aside" if analysis.set_aside else ""
        share = wording.percent(max(summary.st_measured_s), summary.duration_s)
        measured = f"ST is measured for {share} of the time"
        if len(summary.st_measured_s) > 1:
            measured += " in the best lead"
        is_done = analysis.episodes and not summary.unreviewed_count
        next_step = "All are reviewed: Ctrl+5 opens the report." if is_done else ""
        return [
            "No episode at the cursor",
            f"{found}{burden}{rejected}{aside}",
            measured,
            next_step,
        ]
