"""The kinds of disagreement: each side's answer, who is right, and the correction that takes it."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from workstation import wording
from workstation.comparison.beat_table import NO_BEAT
from workstation.comparison.counterparts import counterparts
from workstation.comparison.sides import Comparison
from workstation.comparison.truth import UNKNOWN, Truth
from workstation.errors import WorkstationError
from workstation.model.analysis import Analysis
from workstation.model.arrays import Ints
from workstation.model.beats import SAME_BEAT_S
from workstation.model.episodes import Episode
from workstation.model.spans import MARKED
from workstation.pipeline.st_findings import of_episode
from workstation.pipeline.stages import STAGES
from workstation.review import corrections as c
from workstation.review.judgements import confirming, redrawing, rejecting
from workstation.scoring.beats import match_beats

NONE = "none"
_NEIGHBOURS_S = 1.0
_SAME_LEVEL_UV = 5.0


@dataclass(frozen=True)
class Ruling:
    answer: str
    right: tuple[bool, ...]
    """For each side."""


@dataclass(frozen=True, eq=False)
class Disagreement(ABC):
    kind: ClassVar[str]
    stage: ClassVar[str]
    """The stage of the pipeline that gives these answers."""

    comparison: Comparison
    time_s: float
    """The moment at which the sides differ most clearly."""
    span_s: tuple[float, float]
    lead: int | None
    """None for what is in every lead."""

    @property
    def title(self) -> str:
        return "ST" if self.kind == "st" else self.kind.capitalize()

    @property
    @abstractmethod
    def values(self) -> Sequence[str | float | None]:
        """Each side's answer: a word, microvolts, or None where it has none to give."""

    @property
    def answers(self) -> list[str]:
        """The values in words."""
        return [
            wording.shape(value) if isinstance(value, str) else wording.microvolts(value)
            for value in self.values
        ]

    @abstractmethod
    def ruling(self, truth: Truth) -> Ruling | None:
        """Which sides are right. None where `truth` does not cover this."""

    @abstractmethod
    def corrections(self, side: int, reviewed: Analysis) -> list[c.Correction]:
        """The corrections that give `reviewed` a side's answer. Raises if there are none."""

    @property
    def cause(self) -> str:
        """The stage most to blame: up to its own, the last in which the sides differ most.

        The stages that find beats are blamed for an ST figure only when nothing else differs.
        """
        methods = [side.pipeline.methods for side in self.comparison.sides]
        order = list(STAGES)

        def blame(stage: str) -> tuple[bool, int]:
            count = len({own[stage] for own in methods})
            return count > 1 and order.index(stage) > order.index("labels"), count

        return max(order[order.index(self.stage) :: -1], key=blame)

    def _no_answer(self, side: int, what: str) -> WorkstationError:
        return WorkstationError(f"{self.comparison.sides[side].letter} has no {what} here to take")


@dataclass(frozen=True, eq=False)
class BeatDisagreement(Disagreement):
    kind, stage = "beat", "qrs"

    row: int

    @property
    def values(self) -> list[str]:
        return [label or NONE for label in self._labels]

    def ruling(self, truth: Truth) -> Ruling | None:
        if (known := str(truth.label[self.row])) == UNKNOWN:
            return None
        return Ruling(known or NONE, tuple(self._agrees(own, known) for own in self._labels))

    def corrections(self, side: int, reviewed: Analysis) -> list[c.Correction]:
        label, present_s = self._labels[side], self._time_in(reviewed)
        if label == NO_BEAT:
            return [c.DeleteBeats(times_s=(self.time_s if present_s is None else present_s,))]
        if present_s is not None:
            return [c.RelabelBeats(times_s=(present_s,), label=label)]
        sample = reviewed.recording.sample_at(self.time_s)
        spans = reviewed.unreadable.within(sample, sample + 1)
        if MARKED in spans.reason and len(set(spans.lead)) == len(reviewed.recording.leads):
            raise WorkstationError("This beat lies in a span that you have marked unreadable")
        beat = self.comparison.beats.beat[side, self.row]
        own_s = self.comparison.analyses[side].beat_times_s[beat]
        return [c.AddBeat(time_s=float(own_s), label=label)]

    @property
    def _labels(self) -> list[str]:
        return self.comparison.beats.label[:, self.row].tolist()

    def _agrees(self, own: str, known: str) -> bool:
        return (own == NO_BEAT) == (known == NO_BEAT)

    def _time_in(self, reviewed: Analysis) -> float | None:
        table, times_s = self.comparison.beats, reviewed.beat_times_s
        around_s = self.time_s - _NEIGHBOURS_S, self.time_s + _NEIGHBOURS_S
        near, near_s = (
            table.rows_between(*around_s),
            times_s[slice(*times_s.searchsorted(around_s))],
        )
        rows, beats = match_beats(table.time_s[near], near_s)
        if len(own := beats[rows + near.start == self.row]):
            return float(near_s[own[0]])
        # A correction applies to the nearest beat, and here that would be a different one.
        if (np.abs(near_s - self.time_s) <= SAME_BEAT_S).any():
            raise WorkstationError("This mark is too close to another beat: correct it in Review")
        return None


class LabelDisagreement(BeatDisagreement):
    kind, stage = "label", "labels"

    def _agrees(self, own: str, known: str) -> bool:
        return own == known


@dataclass(frozen=True, eq=False)
class StDisagreement(Disagreement):
    """A run of beats in one lead. The answers are those for the beat that differs most."""

    kind, stage = "st", "st"

    lead: int
    rows: Ints
    worst_row: int

    @property
    def values(self) -> list[float | None]:
        return [level_uv if wording.is_known(level_uv) else None for level_uv in self._worst_uv]

    def ruling(self, truth: Truth) -> Ruling | None:
        if (known_uv := truth.levels_uv.get((self.lead, self.worst_row))) is None:
            return None
        right = tuple(abs(own_uv - known_uv) <= _SAME_LEVEL_UV for own_uv in self._worst_uv)
        return Ruling(wording.microvolts(known_uv), right)

    def corrections(self, side: int, reviewed: Analysis) -> list[c.Correction]:
        table = self.comparison.beats
        levels_uv = table.level_uv[side, self.lead]
        if not np.isfinite(levels_uv[self.worst_row]):
            raise self._no_answer(side, "ST level")
        rows = self.rows[np.isfinite(levels_uv[self.rows])]
        taken = c.SetLevels(
            channel=reviewed.recording.leads[self.lead].channel,
            times_s=tuple(table.time_s[rows].tolist()),
            levels_uv=tuple(levels_uv[rows].tolist()),
        )
        return [taken]

    @property
    def _worst_uv(self) -> list[float]:
        return self.comparison.beats.level_uv[:, self.lead, self.worst_row].tolist()


@dataclass(frozen=True, eq=False)
class EpisodeDisagreement(Disagreement):
    kind, stage = "episode", "episodes"

    episode: Episode
    each: tuple[Episode | None, ...]
    """Each side's version of it."""

    @property
    def values(self) -> Sequence[str | float | None]:
        return [own.peak_uv if own else NONE for own in self.each]

    def ruling(self, truth: Truth) -> Ruling | None:
        known = self._among(truth.episodes)
        if not known and not truth.has_every_episode:
            return None
        is_real = known is not None and known.status != "rejected"
        right = tuple((own is not None) == is_real for own in self.each)
        return Ruling("episode" if is_real else NONE, right)

    def corrections(self, side: int, reviewed: Analysis) -> list[c.Correction]:
        own, present = self.each[side], self._among(reviewed.episodes)
        if present and not own and not counterparts(present, [self.episode]):
            present = None  # Rejecting it would take a longer episode with it.
        if own and not present:
            return [_drawing(reviewed, own)]
        finding = of_episode(present or self.episode, reviewed.automatic.critical_uv)
        return [confirming(reviewed, [finding]) if own else rejecting(reviewed, [finding])]

    def _among(self, episodes: tuple[Episode, ...]) -> Episode | None:
        """An episode that the reviewer drew from this one is this one, whatever it measures."""
        drawn = {(own.lead, own.start_s, own.end_s) for own in self.each if own}
        same = (e for e in episodes if (e.lead, e.start_s, e.end_s) in drawn)
        return next(iter([*same, *counterparts(self.episode, episodes)]), None)


class ShapeDisagreement(EpisodeDisagreement):
    kind, stage = "shape", "shape"

    @property
    def values(self) -> list[str | None]:
        return [shape or None for shape in self._shapes]

    def ruling(self, truth: Truth) -> Ruling | None:
        if not (known := self._among(truth.episodes)) or not known.shape:
            return None
        return Ruling(wording.shape(known.shape), tuple(s == known.shape for s in self._shapes))

    def corrections(self, side: int, reviewed: Analysis) -> list[c.Correction]:
        if not (own := self.each[side]) or not own.shape:
            raise self._no_answer(side, "shape")
        present = self._among(reviewed.episodes)
        span = c.EpisodeSpan.of(present or own, reviewed.recording)
        added = [] if present else [_drawing(reviewed, own)]
        return [*added, c.ReshapeEpisode(episode=span, shape=own.shape)]

    @property
    def _shapes(self) -> list[str]:
        return [own.shape if own else "" for own in self.each]


def _drawing(reviewed: Analysis, episode: Episode) -> c.Correction:
    return redrawing(reviewed, (), [c.FindingSpan.of(episode, reviewed.recording)])
