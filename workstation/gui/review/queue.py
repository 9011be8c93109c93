"""Where the reader is in the queue of findings, and going on from there."""

from collections.abc import Sequence

from PyQt6.QtCore import QObject, pyqtSignal

from workstation import wording
from workstation.gui.session import Session
from workstation.model.findings import Finding
from workstation.review.queue import QueueEntry, queue_of


class Queue(QObject):
    changed = pyqtSignal()
    """The entries have changed, or the page of strips has opened, turned or closed."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.entries: list[QueueEntry] = []
        self.page: tuple[Finding, ...] = ()
        """The findings on the page of strips, while that is open."""
        self._page_size = 12
        self._entry_of: dict[int, QueueEntry] = {}
        self._paged_at: tuple[str, float] | None = None
        """The kind and the cursor's time for which the page was opened."""
        session.analysis_changed.connect(self._take_analysis)
        session.cursor.moved.connect(self._turn_page)
        self._take_analysis()

    @property
    def entry(self) -> QueueEntry | None:
        """That of the finding at the cursor."""
        return self._entry_of.get(id(self._session.finding))

    def fit_page(self, size: int) -> None:
        self._page_size = size
        self._turn_page()

    def show(self, finding: Finding, *, on_page: bool | None = None) -> None:
        """By default on a page if it is one of the rest of its entry, and else on the paper."""
        rest = self._entry_of[id(finding)].rest
        if on_page is None:
            on_page = len(rest) > 1 and index_of(finding, rest) is not None
        self._paged_at = (finding.kind, finding.peak_s) if on_page else None
        self._session.show_finding(finding)

    def toggle_page(self) -> None:
        finding, entry = self._session.finding, self.entry
        if finding and self.page:
            self.show(finding, on_page=False)
        elif finding and entry and entry.rest:
            is_paged = index_of(finding, entry.rest) is not None
            self.show(finding if is_paged else entry.rest[0], on_page=True)
        else:
            self._session.say("Only a kind with many findings has a page of strips.")

    def step_on_page(self, strips: int) -> None:
        if (entry := self.entry) and (
            at := index_of(self._session.finding, entry.rest)
        ) is not None:
            self.show(entry.rest[min(max(at + strips, 0), len(entry.rest) - 1)], on_page=True)

    def go_to_unreviewed(self, direction: int = 1) -> None:
        """The next or previous in the queue, coming round at its end."""
        session = self._session
        order = [finding for entry in self.entries for finding in entry.findings][::direction]
        here = index_of(session.finding, order)
        order = order if here is None else order[here + 1 :] + order[: here + 1]
        if target := next((one for one in order if not one.is_reviewed), None):
            self.show(target)
        elif session.analysis and session.analysis.settled:
            done = f"{wording.counted(len(order), 'finding')} reviewed: none is left."
            session.say(done if order else "There is no finding to review.")

    def go_to_leading(self) -> bool:
        """The entry's next longest or fastest, which may be a new one after a rejection."""
        leading = self.entry.leading if self.entry else ()
        if first := next((one for one in leading if not one.is_reviewed), None):
            self.show(first)
        return first is not None

    def go_to_worst(self) -> bool:
        """The first that is still to be reviewed, if there is one."""
        waiting = (f for entry in self.entries for f in entry.findings if not f.is_reviewed)
        if first := next(waiting, None):
            self.show(first)
        return first is not None

    def _take_analysis(self) -> None:
        analysis = self._session.analysis
        self.entries = queue_of(analysis) if analysis else []
        self._entry_of = {id(one): entry for entry in self.entries for one in entry.findings}
        self.page = self._page_here()
        self.changed.emit()

    def _turn_page(self) -> None:
        if [*map(id, page := self._page_here())] != [*map(id, self.page)]:
            self.page = page
            self.changed.emit()

    def _page_here(self) -> tuple[Finding, ...]:
        finding, entry = self._session.finding, self.entry
        if (
            not finding
            or not entry
            or self._paged_at != (finding.kind, self._session.cursor.time_s)
        ):
            return ()
        if (at := index_of(finding, entry.rest)) is None:
            return ()
        return entry.rest[at - at % self._page_size :][: self._page_size]


def index_of(finding: Finding | None, findings: Sequence[Finding]) -> int | None:
    return next((n for n, one in enumerate(findings) if one is finding), None)
