"""Confirming and rejecting: the finding at the cursor, or all on the page of strips."""

from collections.abc import Sequence
from dataclasses import replace

from workstation.gui.review.queue import Queue
from workstation.gui.session import Session
from workstation.model.findings import Finding
from workstation.review.judgements import confirming, rejecting


class Judge:
    def __init__(self, session: Session, queue: Queue) -> None:
        self._session, self._queue = session, queue

    def confirm(self) -> None:
        """One press too many changes no decision."""
        self._decide(self._queue.waiting)

    def confirm_all_alike(self) -> None:
        """The rest of the entry, also those on later pages. The worst must have been seen."""
        entry = self._queue.entry
        if entry and entry.rest and self._queue.page and all(f.is_reviewed for f in entry.leading):
            self._decide([finding for finding in entry.rest if not finding.is_reviewed])
        else:
            self.confirm()

    def confirm_this(self) -> None:
        """Just the one at the cursor, even if it was rejected."""
        finding = self._queue.finding
        if not finding or finding.status not in ("detected", "rejected"):
            self._session.say("There is nothing to confirm at the cursor.")
        elif self._saved([finding]) and self._queue.page:
            self._queue.choose_waiting()

    def reject(self, reason: str) -> None:
        """One strip never turns the page: the Return that follows is meant for this page."""
        finding = self._queue.finding
        if finding and not self._queue.page:
            self._decide([finding], reason)
        elif finding and self._saved([finding], reason):
            self._queue.choose_waiting()

    def reject_shown(self, reason: str = "") -> None:
        """The counterpart of `confirm`."""
        self._decide(self._queue.waiting, reason)

    def reject_lead(self, reason: str) -> None:
        """One lead of an ST finding. The others are still to be decided."""
        finding, episode = self._session.finding, self._session.episode
        if finding and episode and len(finding.episodes) > 1:
            other = next(one for one in finding.episodes if one is not episode)
            self._saved([replace(finding, episodes=(episode,))], reason)
            self._session.show_ecg(other.peak_s, other.lead)
        else:
            self.reject(reason)

    def _decide(self, findings: Sequence[Finding], rejection: str | None = None) -> None:
        """And goes on."""
        queue = self._queue
        is_leading = bool(findings and queue.entry and queue.entry.rest and not queue.page)
        if findings and not self._saved(findings, rejection):
            return
        if not (is_leading and queue.go_to_leading()):
            queue.go_to_unreviewed()

    def _saved(self, findings: Sequence[Finding], rejection: str | None = None) -> bool:
        analysis = self._session.analysis
        assert analysis
        if rejection is None:
            return self._session.correct(confirming(analysis, findings))
        return self._session.correct(rejecting(analysis, findings, rejection))
