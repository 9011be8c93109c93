"""The disagreements before the reviewer: which are listed, which is current, and deciding it."""

import numpy as np
from PyQt6.QtCore import QObject, pyqtSignal

from workstation.comparison.disagreements import Disagreement, Ruling
from workstation.comparison.listing import KINDS, ST_APART_UV, Disagreements
from workstation.comparison.sides import Comparison
from workstation.comparison.truth import Truth, reviewed_truth
from workstation.errors import WorkstationError
from workstation.gui import preferences
from workstation.gui.compare.runner import ComparisonRunner
from workstation.gui.failures import explained
from workstation.model.arrays import Bools, Ints
from workstation.model.beats import SAME_BEAT_S

ALL, UNDECIDED = "all", "undecided"
FILTERS = {ALL: "All disagreements", UNDECIDED: "Not yet decided", **KINDS}
YOU = "You"
_APART = "compare/st_apart_uv"


class DisagreementQueue(QObject):
    listed = pyqtSignal()
    """The list or its rulings have changed."""
    stepped = pyqtSignal()
    """Another disagreement is current, or none."""

    def __init__(self, runner: ComparisonRunner) -> None:
        super().__init__(runner)
        self.runner, self.session = runner, runner.session
        self.st_apart_uv, self.filter = preferences.recall(_APART, ST_APART_UV), ALL
        self.every: Disagreements | None = None
        self.shown: Disagreements | None = None
        self.reviewed: Truth | None = None
        self.decided: Bools = np.zeros(0, bool)
        """For each of `every`."""
        self.verdicts: Ints = np.zeros((0, 0), np.int8)
        """For each of `shown`: by the reviewer, or else by the annotations."""
        self.index: int | None = None
        self._annotated: Ints = self.verdicts
        self._kind = ""
        runner.changed.connect(self._begin)
        self.session.cursor.moved.connect(self._follow_cursor)

    @property
    def comparison(self) -> Comparison | None:
        return self.runner.comparison

    @property
    def current(self) -> Disagreement | None:
        return self.shown[self.index] if self.shown and self.index is not None else None

    def ruling(self, one: Disagreement) -> tuple[str, Ruling] | None:
        """Who has ruled, and how. The reviewer's word goes before the annotations'."""
        if self.reviewed and (ruling := one.ruling(self.reviewed)):
            return YOU, ruling
        reference, annotated = one.comparison.reference, one.comparison.annotated
        if reference and annotated and (ruling := one.ruling(annotated)):
            return f".{reference.annotator}", ruling
        return None

    def set_st_apart(self, apart_uv: float) -> None:
        self.st_apart_uv = float(apart_uv)
        preferences.remember(_APART, self.st_apart_uv)
        self._find()

    def set_filter(self, name: str) -> None:
        self.filter = name
        self.judge()

    def go(self, index: int) -> None:
        assert self.shown
        one = self.shown[index]
        self._kind = one.kind
        self.session.cursor.move(one.time_s, one.lead)

    def go_to_one(self) -> None:
        """Goes to the next disagreement, or else the last, unless the cursor is already at one."""
        if self.shown and self.index is None:
            ahead = int(self.shown.places.time_s.searchsorted(self.session.cursor.time_s))
            self.go(min(ahead, len(self.shown) - 1))

    def step(self, direction: int) -> None:
        if not self.shown:
            self.session.say("No disagreement is listed.")
            return
        ahead = int(self.shown.places.time_s.searchsorted(self.session.cursor.time_s))
        target = ahead - (direction < 0) if self.index is None else self.index + direction
        if 0 <= target < len(self.shown):
            self.go(target)
        else:
            self.session.say(f"There is no {'next' if direction > 0 else 'previous'} disagreement.")

    def take(self, side: int) -> None:
        """Makes a side's answer a correction, and goes on to the next disagreement."""
        one, reviewed = self.current, self.session.analysis
        if not (one and reviewed and self.shown and self.index is not None):
            self.session.say("Go to a disagreement first: Down steps to the next.")
            return
        try:
            corrections = one.corrections(side, reviewed)
        except WorkstationError as error:
            self.session.say(explained(error))
            return
        following = self.shown[self.index + 1 : self.index + 2]
        if self.session.correct(*corrections) and following:
            self._kind = following[0].kind
            self.session.cursor.move(following[0].time_s, following[0].lead)

    def judge(self) -> None:
        """Takes in the corrections as they now stand."""
        session, every = self.session, self.every
        self.shown = self.reviewed = None
        if every is not None:
            if session.analysis and session.review:
                sides = every.comparison.beats, every.comparison.analyses
                self.reviewed = reviewed_truth(*sides, session.analysis, session.review.corrections)
            own = every.verdicts(self.reviewed)
            self.decided = np.count_nonzero(own, axis=0) > 0
            wanted = {ALL: np.ones(len(every), bool), UNDECIDED: ~self.decided}.get(
                self.filter, every.places.kind == self.filter
            )
            self.shown = every.only(wanted)
            self.verdicts = np.where(self.decided, own, self._annotated)[:, wanted]
        self.index = self._at_cursor()
        self.listed.emit()
        self.stepped.emit()

    def _begin(self) -> None:
        self.filter = ALL
        self._find()

    def _find(self) -> None:
        self.every = None
        if comparison := self.comparison:
            self.every = Disagreements.of(comparison, self.st_apart_uv)
            self._annotated = self.every.verdicts(comparison.annotated)
        self.judge()

    def _follow_cursor(self) -> None:
        self.index = self._at_cursor()
        self.stepped.emit()

    def _at_cursor(self) -> int | None:
        """The disagreement's index. Of several there, it prefers the kind that was last gone to."""
        if not self.shown:
            return None
        cursor, places = self.session.cursor, self.shown.places
        off_s = np.abs(places.time_s - cursor.time_s)
        here = np.flatnonzero((off_s <= SAME_BEAT_S) & np.isin(places.lead, (-1, cursor.lead)))
        return min(
            here.tolist(), key=lambda n: (off_s[n], places.kind[n] != self._kind), default=None
        )
