"""Where the reader is in the queue of findings, and going on from there."""

from collections.abc import Sequence

from PyQt6.QtCore import QObject, pyqtSignal

from workstation import wording
from workstation.gui.session import Session
from workstation.model.analysis import Analysis
from workstation.model.findings import Finding
from workstation.review.queue import QueueEntry, queue_of


class Queue(QObject):
    """An open page of strips holds still: no strip moves, joins or leaves until it is turned.

    One key decides the whole page, so it must hold only what the reader has had time to see.
    """

    changed = pyqtSignal()
    """The entries have changed, or the page of strips has opened, turned or closed."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.entries: list[QueueEntry] = []
        self.page: tuple[Finding, ...] = ()
        """The findings on the page of strips, while that is open."""
        self.page_title = ""
        self.chosen = 0
        """The strip that has the cursor."""
        self.page_size = 12
        self._paged: QueueEntry | None = None
        """The entry that the page is from, as it was when the page opened."""
        self._paged_at_s = 0.0
        self._findings: tuple[Finding, ...] = ()
        self._prepared: tuple[object, list[QueueEntry]] = None, []
        self._entry_of: dict[int, QueueEntry] = {}
        session.analysis_changed.connect(self._take_analysis)
        session.cursor.moved.connect(self._follow_cursor)
        self._take_analysis()
        self.changed.connect(session.refresh)

    @property
    def finding(self) -> Finding | None:
        """That of the chosen strip, or else the one at the cursor."""
        finding = self.page[self.chosen] if self.page else self._session.finding
        return finding if finding and self.is_listed(finding) else None

    @property
    def entry(self) -> QueueEntry | None:
        """That of the page, or else of the finding at the cursor."""
        if self.page and (paged := self._paged):
            alike = (e for e in self.entries if (e.kind, e.urgency) == (paged.kind, paged.urgency))
            return next(alike, None)
        return self._entry_of.get(id(self._session.finding))

    @property
    def waiting(self) -> list[Finding]:
        """Those in view that are still to be decided."""
        shown = self.page or filter(None, [self._session.finding])
        return [one for one in shown if not one.is_reviewed and self.is_listed(one)]

    def entries_under(self, analysis: Analysis) -> list[QueueEntry]:
        """The last answer is kept, so that it can be prepared for an analysis that may come."""
        if analysis.findings is not self._prepared[0]:
            self._prepared = analysis.findings, queue_of(analysis, self.entries)
        return self._prepared[1]

    def is_listed(self, finding: Finding) -> bool:
        """False for a strip whose finding has changed or gone since the page opened."""
        return id(finding) in self._entry_of

    def fit_page(self, size: int) -> None:
        """What no longer fits leaves the page, so that it is not decided unseen."""
        self.page_size = size
        if len(self.page) > size and self._paged:
            first = max(self.chosen + 1 - size, 0)
            self._open(self._paged, self.page[first : first + size], self.chosen - first)
            self.changed.emit()

    def show(self, finding: Finding, *, on_page: bool | None = None) -> None:
        """By default on a page if it is one of the rest of its entry, and else on the paper."""
        entry = self._entry_of[id(finding)]
        if on_page is not False and (at := index_of(finding, self.page)) is not None:
            self.choose(at)
        elif on_page or (
            on_page is None and len(entry.rest) > 1 and index_of(finding, entry.rest) is not None
        ):
            # What a correction has brought up comes on one page, and not one to each old page.
            waiting = [one for one in entry.rest if not one.is_reviewed]
            self._show_among(entry, finding, entry.rest if finding.is_reviewed else waiting)
        else:
            self._close_page()
            self._session.show_finding(finding)

    def choose(self, strip: int) -> None:
        self.chosen, self._paged_at_s = strip, self.page[strip].peak_s
        self._session.show_finding(self.page[strip])

    def toggle_page(self) -> None:
        finding, entry = self._session.finding, self.entry
        if self.page:
            self._close_page()
        elif finding and entry and entry.rest:
            is_paged = index_of(finding, entry.rest) is not None
            self._show_among(entry, finding if is_paged else entry.rest[0], entry.rest)
        else:
            self._session.say("Only a kind with many findings has a page of strips.")

    def step_on_page(self, direction: int) -> None:
        if 0 <= self.chosen + direction < len(self.page):
            self.choose(self.chosen + direction)
        else:
            self.turn_page(direction)

    def turn_page(self, direction: int) -> None:
        entry, shown = self.entry, {id(one) for one in self.page}
        order = entry.rest[::direction] if entry else ()
        last = max((n for n, one in enumerate(order) if id(one) in shown), default=-1)
        if entry and last + 1 < len(order):
            self._show_among(entry, order[last + 1], entry.rest)
        elif self.page:
            self.choose(len(self.page) - 1 if direction > 0 else 0)

    def choose_waiting(self) -> None:
        """The next strip to decide, coming round on this page."""
        undecided = self.waiting
        waiting = [n for n, one in enumerate(self.page) if index_of(one, undecided) is not None]
        self.choose(next((n for n in waiting if n > self.chosen), (*waiting, self.chosen)[0]))

    def go_to_unreviewed(self, direction: int = 1) -> None:
        """The next or previous in the queue, coming round at its end."""
        session = self._session
        order = [finding for entry in self.entries for finding in entry.findings][::direction]
        here = index_of(self.finding, order)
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
        if analysis and analysis.findings is not self._findings:
            self._findings, self.entries = analysis.findings, self.entries_under(analysis)
            self._entry_of = {}
            for entry in self.entries:
                self._entry_of |= dict.fromkeys(entry.ids, entry)
            starts_s = {one.start_s for one in self.page}
            alike = (one for one in self._findings if one.start_s in starts_s) if self.page else ()
            now = {_place(one): one for one in alike}
            self.page = tuple(now.get(_place(one), one) for one in self.page)
        self.changed.emit()

    def _show_among(self, entry: QueueEntry, finding: Finding, pool: Sequence[Finding]) -> None:
        first, strip = divmod(index_of(finding, pool) or 0, self.page_size)
        self._open(entry, pool[first * self.page_size :][: self.page_size], strip)
        self.choose(strip)
        self.changed.emit()

    def _open(self, entry: QueueEntry, page: Sequence[Finding], chosen: int) -> None:
        self._paged, self.page, self.chosen = entry, tuple(page), chosen
        first, last = index_of(page[0], entry.rest), index_of(page[-1], entry.rest)
        count = f"{len(page):,}"
        if first is not None and last == first + len(page) - 1:
            count = f"{first + 1:,} to {first + len(page):,}"
        self.page_title = f"{entry.kind.plural or entry.kind.title}: {count} of {len(entry.rest):,}"

    def _follow_cursor(self) -> None:
        """It leaves the page unless it has gone to one of the strips, as it does after an undo."""
        time_s = self._session.cursor.time_s
        if not self.page or time_s == self._paged_at_s:
            return
        if strips := [n for n, one in enumerate(self.page) if one.peak_s == time_s]:
            self.chosen, self._paged_at_s = strips[0], time_s
        else:
            self._close_page()

    def _close_page(self) -> None:
        if self.page:
            self.page = ()
            self.changed.emit()


def _place(finding: Finding) -> tuple[object, ...]:
    return finding.kind, finding.start_s, finding.end_s, frozenset(finding.leads)


def index_of(finding: Finding | None, findings: Sequence[Finding]) -> int | None:
    return next((n for n, one in enumerate(findings) if one is finding), None)
