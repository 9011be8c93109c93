"""Beats and their labels, scored as ANSI/AAMI EC57 has it."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from workstation.model.arrays import Bools, Floats, Ints, Texts, nearest
from workstation.model.beats import LABELS, SAME_BEAT_S
from workstation.scoring.tally import Tally, share

CLASSES = (*LABELS, "none")
_NONE = CLASSES.index("none")
_FREE_MISTAKES = {"V": "FQ", "S": "Q"}
_ROUNDING_S = 1e-9


@dataclass(frozen=True, eq=False)
class BeatScore(Tally):
    confusion: Ints = field(default_factory=lambda: np.zeros((len(CLASSES),) * 2, np.int64))
    """Reference class by test class, in the order of `CLASSES`; "none" is the lack of a beat."""

    @property
    def found(self) -> int:
        return int(self.confusion[:_NONE, :_NONE].sum())

    @property
    def missed(self) -> int:
        return int(self.confusion[:, _NONE].sum())

    @property
    def false(self) -> int:
        return int(self.confusion[_NONE].sum())

    @property
    def reference_count(self) -> int:
        return self.found + self.missed

    @property
    def errors(self) -> int:
        return self.false + self.missed

    @property
    def error_rate(self) -> float | None:
        """False and missed beats over reference beats. The papers quote one less this."""
        return share(self.errors, self.reference_count)

    @property
    def sensitivity(self) -> float | None:
        return share(self.found, self.reference_count)

    @property
    def predictivity(self) -> float | None:
        return share(self.found, self.found + self.false)

    def label_count(self, label: str) -> int:
        """How many reference beats have this label."""
        return int(self.confusion[CLASSES.index(label)].sum())

    def label_sensitivity(self, label: str) -> float | None:
        n = CLASSES.index(label)
        return share(self.confusion[n, n], self.label_count(label))

    def label_predictivity(self, label: str) -> float | None:
        """Calling an F or Q beat V costs nothing, nor does calling a Q beat S."""
        n = CLASSES.index(label)
        free = [CLASSES.index(other) for other in _FREE_MISTAKES.get(label, "")]
        return share(self.confusion[n, n], np.delete(self.confusion[:, n], free).sum())


def match_beats(first_s: Floats, second_s: Floats) -> tuple[Ints, Ints]:
    """The indices of the one-to-one pairs within 150 ms, closest first. Times must rise."""
    partner = np.full(len(first_s), -1)
    first, second = np.arange(len(first_s)), np.arange(len(second_s))
    while len(first) and len(second):
        ours, theirs = first_s[first], second_s[second]
        choice = nearest(theirs, ours)
        mutual = nearest(ours, theirs)[choice] == np.arange(len(first))
        paired = mutual & (np.abs(theirs[choice] - ours) <= SAME_BEAT_S + _ROUNDING_S)
        if not paired.any():
            break
        partner[first[paired]] = second[choice[paired]]
        first, second = first[~paired], np.delete(second, choice[paired])
    return np.flatnonzero(partner >= 0), partner[partner >= 0]


def score_beats(
    reference_s: Floats,
    test_s: Floats,
    *,
    reference_labels: Texts | None = None,
    test_labels: Texts | None = None,
    start_s: float = 0.0,
    unscored_s: Iterable[tuple[float, float]] = (),
) -> BeatScore:
    """Score beats from `start_s` on, outside the unscored spans. Unlabelled beats count as Q."""
    in_reference, in_test = match_beats(reference_s, test_s)
    test_classes = _classes(test_labels, len(test_s))
    answers = np.full(len(reference_s), _NONE)
    answers[in_reference] = test_classes[in_test]
    extra = np.delete(np.arange(len(test_s)), in_test)

    # A pair is scored at its reference beat's time, so that a boundary cannot part the two.
    scored = _scored(np.concatenate([reference_s, test_s[extra]]), start_s, unscored_s)
    rows = np.append(_classes(reference_labels, len(reference_s)), np.full(len(extra), _NONE))
    columns = np.append(answers, test_classes[extra])
    score = BeatScore()
    np.add.at(score.confusion, (rows[scored], columns[scored]), 1)
    return score


def _classes(labels: Texts | None, count: int) -> Ints:
    classes = np.full(count, CLASSES.index("Q"))
    if labels is not None:
        for n, label in enumerate(LABELS):
            classes[labels == label] = n
    return classes


def _scored(times_s: Floats, start_s: float, unscored_s: Iterable[tuple[float, float]]) -> Bools:
    scored = times_s >= start_s
    for first_s, last_s in unscored_s:
        scored &= (times_s < first_s) | (times_s > last_s)
    return scored
