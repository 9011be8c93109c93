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

    @property
    def waiting(self) -> list[Finding]:
        """What Return would confirm. One press too many changes no decision."""
        shown = self._queue.page or filter(None, [self._session.finding])
        return [finding for finding in shown if not finding.is_reviewed]

    def confirm(self) -> None:
        self._decide(self.waiting)

    def confirm_all_alike(self) -> None:
        """The rest of the entry, also those on later pages. The worst must have been seen."""
        entry = self._queue.entry
        if entry and entry.rest and self._queue.page and all(f.is_reviewed for f in entry.leading):
            self._decide([finding for finding in entry.rest if not finding.is_reviewed])
        else:
            self.confirm()

    def confirm_this(self) -> None:
        """Just the one at the cursor, even if it was rejected."""
        finding = self._session.finding
        if finding and finding.status in ("detected", "rejected"):
            self._decide([finding], going_on=bool(self._queue.page))
        else:
            self._session.say("There is nothing to confirm at the cursor.")

    def reject(self, reason: str) -> None:
        if finding := self._session.finding:
            self._decide([finding], reason)

    def reject_shown(self, reason: str = "") -> None:
        """The counterpart of `confirm`."""
        self._decide(self.waiting, reason)

    def reject_lead(self, reason: str) -> None:
        """One lead of an ST finding. The others are still to be decided."""
        finding, episode = self._session.finding, self._session.episode
        if finding and episode and len(finding.episodes) > 1:
            other = next(one for one in finding.episodes if one is not episode)
            self._decide([replace(finding, episodes=(episode,))], reason, going_on=False)
            self._session.show_ecg(other.peak_s, other.lead)
        else:
            self.reject(reason)

    def _decide(
        self, findings: Sequence[Finding], rejection: str | None = None, *, going_on: bool = True
    ) -> None:
        session, queue = self._session, self._queue
        if (analysis := session.analysis) and findings:
            entry, was_paging = queue.entry, bool(queue.page)
            if rejection is None:
                saved = session.correct(confirming(analysis, findings))
            else:
                saved = session.correct(rejecting(analysis, findings, rejection))
            if not saved:
                return
            if going_on and entry and entry.rest and not was_paging and queue.go_to_leading():
                return
        if going_on:
            queue.go_to_unreviewed()
