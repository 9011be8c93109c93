"""Confirming and rejecting: the finding at the cursor, or all on the page of strips."""

from collections.abc import Sequence
from dataclasses import replace

from workstation.gui.review.queue import Queue
from workstation.gui.session import Session
from workstation.model.beats import LABELS
from workstation.model.findings import Finding
from workstation.review.corrections import Correction
from workstation.review.judgements import confirming, labelling, rejecting, spans_of


class Judge:
    def __init__(self, session: Session, queue: Queue) -> None:
        self._session, self._queue = session, queue

    @property
    def confirmable(self) -> list[Finding]:
        """What Return would confirm. One press too many changes no decision."""
        return [one for one in self._queue.waiting if not would_turn_critical(one)]

    def confirm(self) -> None:
        self._confirm(self.confirmable)

    def confirm_all_alike(self) -> None:
        """The rest of the entry, also those on later pages. The worst must have been seen."""
        entry = self._queue.entry
        if entry and entry.rest and self._queue.page and all(f.is_reviewed for f in entry.leading):
            self._confirm([f for f in entry.rest if not (f.is_reviewed or would_turn_critical(f))])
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
        if finding := self._queue.finding:
            self._decide_one(finding, reason)

    def relabel(self, label: str) -> None:
        """All the beats of a run. That rejects it, unless the label is its own."""
        analysis, finding = self._session.analysis, self._queue.finding
        if not analysis or not finding or not (own := analysis.kinds[finding.kind].beat_label):
            self._session.say("Only a run is labelled whole. P shows the paper, for single beats.")
            return
        labels = labelling(analysis, spans_of(analysis, finding)[0], label)
        self._decide_one(finding, None if label == own else f"{LABELS[label]} beats", labels)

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

    def _confirm(self, findings: Sequence[Finding]) -> None:
        if not any(map(would_turn_critical, self._queue.waiting)):
            self._decide(findings)
        elif not findings or self._saved(findings):
            if self._queue.page:
                self._queue.choose_waiting()
            self._session.say(
                "This would count as critical: Ctrl+Return confirms it, R rejects it."
            )

    def _decide_one(
        self, finding: Finding, rejection: str | None, also: Sequence[Correction] = ()
    ) -> None:
        """One strip never turns the page: the Return that follows is meant for this page."""
        if not self._queue.page:
            self._decide([finding], rejection, also)
        elif self._saved([finding], rejection, also):
            self._queue.choose_waiting()

    def _decide(
        self,
        findings: Sequence[Finding],
        rejection: str | None = None,
        also: Sequence[Correction] = (),
    ) -> None:
        """And goes on."""
        queue = self._queue
        is_leading = bool(findings and queue.entry and queue.entry.rest and not queue.page)
        with self._session.step():
            if findings and not self._saved(findings, rejection, also):
                return
            if not (is_leading and queue.go_to_leading()):
                queue.go_to_unreviewed()

    def _saved(
        self,
        findings: Sequence[Finding],
        rejection: str | None = None,
        also: Sequence[Correction] = (),
    ) -> bool:
        analysis = self._session.analysis
        assert analysis
        if rejection is None:
            return self._session.correct(confirming(analysis, findings), *also)
        return self._session.correct(rejecting(analysis, findings, rejection), *also)


def would_turn_critical(finding: Finding) -> bool:
    """It is in doubt, so the Return that runs through the queue must not raise the alarm."""
    is_in_doubt = finding.urgency == "possible" and not finding.is_reviewed
    return is_in_doubt and finding.urgency_if_true == "critical"
