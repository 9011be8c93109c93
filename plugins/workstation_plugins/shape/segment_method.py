"""What the shape methods share: averaged segments in, names under the three-beat rule out."""

from abc import abstractmethod

import numpy as np

from workstation import (
    Beats,
    Curve,
    Ecg,
    Explanation,
    Focus,
    Ints,
    Panel,
    ShapeMethod,
    StLevels,
    Texts,
    Waves,
    parameter,
)
from workstation_plugins.shape.segments import Segments

_RUN_BEATS = 3
_MEMORY_S = 6.0
"""The longest time that a run may take, and that its shape is kept through beats that differ."""
_AROUND_S = 0.15


class SegmentMethod(ShapeMethod):
    average_s: float = parameter(
        8.0, "Beats this close together are averaged; 0 reads each alone", unit="s", low=0, high=30
    )

    @abstractmethod
    def name_each(self, segments: Segments) -> tuple[list[str], Ints]:
        """The names in use, and the index among them of each row's own shape."""

    @abstractmethod
    def explain_row(self, segments: Segments, row: int) -> Explanation:
        """The grounds for a row's own shape. The first panel is drawn over the beat."""

    @property
    def margin_s(self) -> float:
        return self.average_s / 2 + 2 * _MEMORY_S + 3

    def classify(self, ecg: Ecg, beats: Beats, waves: Waves, st: StLevels) -> Texts:
        segments = Segments.of(ecg, beats, waves, st, self.average_s)
        names, own = self.name_each(segments)
        choice = np.full((ecg.lead_count, len(beats)), -1)
        choice[segments.lead, segments.beat] = _confirmed(own, segments)
        return np.array([*names, ""])[choice]

    def explain(
        self, ecg: Ecg, beats: Beats, waves: Waves, st: StLevels, focus: Focus
    ) -> Explanation | None:
        segments = Segments.of(ecg, beats, waves, st, self.average_s)
        rows = np.flatnonzero(segments.lead == focus.lead)
        if not len(rows):
            return Explanation("No trusted beat here has an ST segment to read.", ())
        row = int(rows[np.abs(segments.time_s[rows] - focus.time_s).argmin()])
        names, own = self.name_each(segments)
        counted = _confirmed(own, segments)[row]

        grounds = self.explain_row(segments, row)
        text = grounds.text
        if counted != own[row]:
            text += " Three beats in a row do not share it, so the beat "
            text += f"stays {names[counted]}." if counted >= 0 else "is given no shape."
        first, *others = grounds.panels
        signal = _signal(ecg, beats, waves, segments, row)
        beat = Panel(first.title, (signal, *first.curves), "µV", "ms after the J point")
        return Explanation(text, (beat, *others))


def _confirmed(own: Ints, segments: Segments) -> Ints:
    """A shape counts once three beats in a row have it; until then the last such shape stands."""
    lead, time_s = segments.lead, segments.time_s
    row = np.arange(len(own))
    first, last = row[: 1 - _RUN_BEATS], row[_RUN_BEATS - 1 :]
    is_run = (lead[first] == lead[last]) & (time_s[last] - time_s[first] <= _MEMORY_S)
    for step in range(1, _RUN_BEATS):
        is_run &= own[first + step] == own[first]
    in_run = np.zeros(len(own), bool)
    in_run[first[is_run, None] + np.arange(_RUN_BEATS)] = True

    latest = np.maximum.accumulate(np.where(in_run, row, 0))
    stands = in_run[latest] & (lead[latest] == lead) & (time_s - time_s[latest] <= _MEMORY_S)
    return np.where(stands, own[latest], -1)


def _signal(ecg: Ecg, beats: Beats, waves: Waves, segments: Segments, row: int) -> Curve:
    """The beat itself, from before its QRS to past its T peak."""
    lead, beat, j_s = segments.lead[row], segments.beat[row], segments.j_s[row]
    iso_uv = ecg.level_uv(beats.sample, waves.iso_s)[lead, beat]
    after_s = j_s + segments.span_s[row] + _AROUND_S
    uv = 1000 * ecg.around(beats.sample[[beat]], _AROUND_S, after_s)[lead, 0] - iso_uv
    from_mark_s = (np.arange(len(uv)) - ecg.samples(_AROUND_S)) / ecg.fs_hz
    return Curve("this beat", 1000 * (from_mark_s - j_s), uv)
