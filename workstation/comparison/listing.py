"""Every disagreement in order of time. A day may have thousands, so each is made when asked for."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Self, overload

import numpy as np

from workstation.comparison import disagreements as kinds
from workstation.comparison.beat_table import NO_BEAT
from workstation.comparison.counterparts import counterparts
from workstation.comparison.disagreements import Disagreement, EpisodeDisagreement
from workstation.comparison.findings import finding_disagreements
from workstation.comparison.sides import Comparison
from workstation.comparison.truth import Truth
from workstation.model.arrays import Bools, Columns, Floats, Ints, Texts

ST_APART_UV = 50.0
KINDS = {
    "beat": "Beats that a side lacks",
    "label": "Labels that differ",
    "finding": "Rhythm findings that a side lacks",
    "st": "ST levels apart",
    "episode": "Episodes that a side lacks",
    "shape": "Episodes' shapes that differ",
}
_SAME_RUN_S = 10.0
_LONGEST_RUN_S = 60.0
"""One key takes a whole run, so it is no longer than can be looked through."""
_ANY_LEAD = -1


@dataclass(frozen=True, eq=False)
class Places(Columns):
    kind: Texts
    time_s: Floats
    start_s: Floats
    end_s: Floats
    lead: Ints
    """-1 for a beat or a rhythm, which is in every lead."""
    item: Ints
    """A row of the beat table, or the number of an episode's or a finding's disagreement."""

    @property
    def is_on_a_beat(self) -> Bools:
        return np.isin(self.kind, ("beat", "label"))


@dataclass(frozen=True, eq=False)
class Disagreements(Sequence[Disagreement]):
    comparison: Comparison
    st_apart_uv: float
    places: Places
    _on_spans: Sequence[Disagreement]

    @classmethod
    def of(cls, comparison: Comparison, st_apart_uv: float = ST_APART_UV) -> Self:
        on_spans = [*finding_disagreements(comparison), *_on_episodes(comparison)]
        leads = range(len(comparison.recording.leads))
        places = Places.joined(
            [
                *_beat_places(comparison),
                *(_st_places(comparison, lead, st_apart_uv) for lead in leads),
                *(_span_place(n, one) for n, one in enumerate(on_spans)),
            ]
        )
        in_order = places[np.argsort(places.time_s, kind="stable")]
        return cls(comparison, st_apart_uv, in_order, on_spans)

    def only(self, wanted: Bools) -> Self:
        return replace(self, places=self.places[wanted])

    def verdicts(self, truth: Truth | None) -> Ints:
        """(sides, disagreements): 1 where a side is right, -1 where wrong, 0 where unknown."""
        verdicts = np.zeros((len(self.comparison.sides), len(self)), np.int8)
        if truth is None:
            return verdicts
        places, label = self.places, self.comparison.beats.label
        # Beats that are labelled alike on every side and by the truth share one ruling.
        on_beats = np.flatnonzero(places.is_on_a_beat)
        cases = np.vstack([label, truth.label])[:, places.item[on_beats]].T.copy()
        _, case = np.unique(cases.view(f"U{len(label) + 1}"), return_inverse=True)
        alike = [on_beats[case.ravel() == n] for n in range(case.max(initial=-1) + 1)]
        is_taken = np.isin(places.item, [row for _, row in truth.levels_uv])
        others = np.where(places.kind == "st", is_taken, ~places.is_on_a_beat)
        for indices in (*alike, *np.flatnonzero(others)[:, None]):
            if ruling := self[int(indices[0])].ruling(truth):
                verdicts[:, indices] = np.where(ruling.right, 1, -1)[:, None]
        return verdicts

    def counts(self) -> dict[str, int]:
        return {kind: int((self.places.kind == kind).sum()) for kind in KINDS}

    def __len__(self) -> int:
        return len(self.places)

    @overload
    def __getitem__(self, index: int) -> Disagreement: ...
    @overload
    def __getitem__(self, index: slice) -> Self: ...
    def __getitem__(self, index: int | slice) -> Disagreement | Self:
        if isinstance(index, slice):
            return replace(self, places=self.places[index])
        kind, time_s, start_s, end_s, lead, item = (
            column[index].item() for column in self.places.arrays().values()
        )
        where, table = (self.comparison, time_s, (start_s, end_s)), self.comparison.beats
        if kind == "beat":
            return kinds.BeatDisagreement(*where, None, item)
        if kind == "label":
            return kinds.LabelDisagreement(*where, None, item)
        if kind == "st":
            run = table.rows_between(start_s, end_s)
            rows = run.start + np.flatnonzero(table.spread_uv[lead, run] > self.st_apart_uv)
            return kinds.StDisagreement(*where, lead, rows, item)
        return self._on_spans[item]


def _beat_places(comparison: Comparison) -> Iterator[Places]:
    table = comparison.beats

    def places(kind: str, differs: Bools) -> Places:
        rows = np.flatnonzero(differs)
        time_s, leads = table.time_s[rows], np.full(len(rows), _ANY_LEAD)
        return Places(np.full(len(rows), kind), time_s, time_s, time_s, leads, rows)

    is_lacking = (table.label == NO_BEAT).any(axis=0)
    yield places("beat", is_lacking)
    yield places("label", ~is_lacking & (table.label != table.label[0]).any(axis=0))


def _st_places(comparison: Comparison, lead: int, apart_uv: float) -> Places:
    table = comparison.beats
    rows = np.flatnonzero(table.spread_uv[lead] > apart_uv)
    time_s = table.time_s[rows]
    opens = np.diff(time_s, prepend=-np.inf) > _SAME_RUN_S
    opens |= np.diff(time_s // _LONGEST_RUN_S, prepend=-1) > 0
    closes = np.roll(opens, -1)
    worst = rows[np.lexsort((-table.spread_uv[lead, rows], opens.cumsum()))[opens]]
    kind, leads = np.full(len(worst), "st"), np.full(len(worst), lead)
    return Places(kind, table.time_s[worst], time_s[opens], time_s[closes], leads, worst)


def _span_place(number: int, one: Disagreement) -> Places:
    values = one.kind, one.time_s, *one.span_s, _ANY_LEAD if one.lead is None else one.lead, number
    return Places(*(np.array([value]) for value in values))


def _on_episodes(comparison: Comparison) -> Iterator[EpisodeDisagreement]:
    sides = [analysis.episodes for analysis in comparison.analyses]
    told: set[tuple[type, int]] = set()
    for episode in (episode for episodes in sides for episode in episodes):
        each = tuple(next(iter(counterparts(episode, episodes)), None) for episodes in sides)
        found = {
            EpisodeDisagreement: not all(each),
            kinds.ShapeDisagreement: len({own.shape for own in each if own and own.shape}) > 1,
        }
        for kind, differs in found.items():
            if differs and (kind, id(episode)) not in told:
                told |= {(kind, id(own)) for own in each if own}
                span_s = episode.start_s, episode.end_s
                yield kind(comparison, episode.peak_s, span_s, episode.lead, episode, each)
