"""The reader's way through a recording: every finding is seen, alone or as a strip."""

from benchmarks.reader.hands import Hands
from benchmarks.reader.labels import mend_counts
from benchmarks.reader.missed import Marker
from benchmarks.reader.truth import Truth
from workstation import Finding
from workstation.gui.review.judge import would_turn_critical
from workstation.gui.window import MainWindow

TASKS = ("beats", "queue", "missed", "signing")
_MOST_STEPS = 2000


class Reader:
    def __init__(self, window: MainWindow, truth: Truth) -> None:
        self._session, self._review = window.session, window.workspace.tab("Review")
        self._truth, self.hands = truth, Hands(window)
        self._marker = Marker(window, self.hands, truth)
        self._workspace = window.workspace

    def read(self) -> list[str]:
        """Gives what is still wrong at the end."""
        hands, marker = self.hands, self._marker
        hands.settled()
        # AF and VF change the beats, and the beats change the runs, so each task comes again.
        for task, work in (
            ("queue", self._go_through_queue),
            ("missed", marker.draw_underlying),
            ("missed", marker.label_runs),
            ("beats", self._mend_counts),
            ("queue", self._go_through_queue),
            ("missed", marker.draw_all),
            ("beats", self._mend_counts),
            ("queue", self._go_through_queue),
            ("signing", self._sign),
        ):
            hands.task = task
            work()
        analysis = hands.settled()
        return [*self._truth.faults(analysis), *["not signed"] * (not analysis.write_up.signature)]

    def _go_through_queue(self) -> None:
        hands, session, queue = self.hands, self._session, self._review.queue
        for _ in range(_MOST_STEPS):
            is_empty = not session.analysis.summary.unreviewed_finding_count
            if is_empty and not hands.settled().summary.unreviewed_finding_count:
                return
            hands.show_tab("Review")
            if not queue.waiting:
                hands.press("Shift+Down")
            elif queue.page:
                self._decide_page()
            elif not self._truth.holds(session.finding):
                hands.press("Shift+Del")
            else:
                hands.press("Ctrl+Return" if would_turn_critical(session.finding) else "Return")

    def _decide_page(self) -> None:
        """The rarer verdict strip by strip, and then the other for the rest."""
        hands, strips, queue = self.hands, self._review.reader.strips, self._review.queue
        waiting: dict[int, Finding] = {
            n: one for n, one in enumerate(queue.page) if any(one is w for w in queue.waiting)
        }
        is_mostly_true = 2 * sum(map(self._truth.holds, waiting.values())) >= len(waiting)
        for n, finding in waiting.items():
            holds = self._truth.holds(finding)
            if holds != is_mostly_true or (holds and would_turn_critical(finding)):
                hands.click(strips, strips.button(n, rejecting=not holds).center())
        hands.press("Return" if is_mostly_true else "Shift+Del")

    def _mend_counts(self) -> None:
        mend_counts(self._workspace, self.hands, self._truth)

    def _sign(self) -> None:
        self.hands.settled()
        self.hands.show_tab("Report")
        self.hands.answer("Ctrl+Return", "Return")
