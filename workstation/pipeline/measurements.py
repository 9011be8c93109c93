"""Waves, ST levels, shapes and median beats, all in one pass over the filtered signal."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from workstation.model.arrays import Bools, Columns, Floats
from workstation.model.beats import Beats, Mark, Shapes, StLevels, Waves, trusted_among
from workstation.model.ecg import Ecg
from workstation.model.recording import Recording
from workstation.model.spans import Spans, overlaps
from workstation.model.trend import BeatStack
from workstation.pipeline import beat_stack
from workstation.pipeline.calls import Calls
from workstation.pipeline.pieces import Feed, Piece, beats_in, step_edges
from workstation.pipeline.runner import Runner
from workstation.progress import Progress
from workstation.threads import in_order

STEP = "Measuring ST"
_TABLES: dict[str, type[Columns]] = {
    "waves": Waves,
    "st": StLevels,
    "shape": Shapes,
    "stack": BeatStack,
}
# From the PR segment to the T wave: no part of this may be unreadable.
_BEAT_SPAN_S = (0.15, 0.3)


@dataclass(frozen=True, eq=False)
class Measurements:
    waves: Waves
    st: StLevels
    shape: Shapes
    stack: BeatStack

    def part(self, rows: slice, steps: slice) -> Self:
        return type(self)(self.waves[rows], self.st[rows], self.shape[rows], self.stack[steps])

    @classmethod
    def joined(cls, parts: Iterable[Self], beat_count: int, step_count: int) -> Self:
        """Each part is let go once it is copied, so a week's tables are never held twice."""
        wholes: dict[str, dict[str, NDArray[Any]]] = {name: {} for name in _TABLES}
        filled = dict.fromkeys(_TABLES, 0)
        for part in parts:
            for name, whole in wholes.items():
                table, length = getattr(part, name), step_count if name == "stack" else beat_count
                rows = slice(filled[name], filled[name] + len(table))
                for column, array in table.arrays().items():
                    if column not in whole:
                        whole[column] = np.zeros((*array.shape[:-1], length), array.dtype)
                    # A later part may name a shape with a longer word.
                    kind = np.result_type(whole[column], array)
                    whole[column] = whole[column].astype(kind, copy=False)
                    whole[column][..., rows] = array
                filled[name] = rows.stop
        tables: Any = (table(**wholes[name]) for name, table in _TABLES.items())
        return cls(*tables)


@dataclass(frozen=True, eq=False)
class Measurer:
    calls: Calls
    feed: Feed
    beats: Beats
    shifts_s: Mapping[Mark, Floats] = field(default_factory=dict)
    """By how much the reviewer has moved a mark, for each lead."""
    known: Mapping[str, Any] = field(default_factory=dict)
    """Whole tables that need not be measured again."""

    @property
    def margin_s(self) -> float:
        missing = [stage for stage in ("waves", "st", "shape") if stage not in self.known]
        return max(self.calls.margin_s(*missing), beat_stack.MARGIN_S)

    def measure_each(self, pieces: Sequence[Piece], progress: Progress) -> Iterator[Measurements]:
        margin_s = self.margin_s
        values = self.feed.most_values(pieces, margin_s)
        return in_order(lambda p: self.measure(p, margin_s), pieces, STEP, progress, values)

    def measure(self, piece: Piece, margin_s: float) -> Measurements:
        recording = self.feed.recording
        ecg = self.feed.around(piece, margin_s)
        rows, beats = beats_in(ecg, self.beats)
        known = {name: table[rows] for name, table in self.known.items() if name != "stack"}
        near = self.feed.unreadable.within(ecg.start, ecg.start + ecg.sample_count)
        readable = readable_beats(recording, near, self.beats[rows])
        waves = known["waves"] if "waves" in known else self._waves(ecg, beats)
        st = known["st"] if "st" in known else self._levels(ecg, beats, waves, readable)
        shape = known["shape"] if "shape" in known else self._shapes(ecg, beats, waves, st)
        steps = slice(piece.steps.start, piece.steps.stop)
        if "stack" in self.known:
            stack = self.known["stack"][steps]
        else:
            edges = step_edges(recording)[steps.start : steps.stop + 1]
            trusted = trusted_among(self.beats, rows.start, rows.stop)
            stack = beat_stack.stacked(ecg, beats, waves.iso_s, readable & trusted, edges)
        kept = piece.rows(beats.sample + ecg.start)
        return Measurements(waves, st, shape, stack).part(kept, slice(None))

    def _waves(self, ecg: Ecg, beats: Beats) -> Waves:
        waves = self.calls.delineate(ecg, beats)
        iso_s, j_s = self._shifted("iso", waves.iso_s), self._shifted("j", waves.j_s)
        return replace(waves, iso_s=iso_s, j_s=j_s, t_end_s=self._shifted("t", waves.t_end_s))

    def _levels(self, ecg: Ecg, beats: Beats, waves: Waves, readable: Bools) -> StLevels:
        st = self.calls.measure(ecg, beats, waves)
        level_uv, point_s = st.level_uv, self._shifted("st", st.point_s)
        if "st" in self.shifts_s:
            level_uv += ecg.level_uv(beats.sample, point_s) - ecg.level_uv(beats.sample, st.point_s)
        level_uv[~readable] = np.nan
        return StLevels(level_uv, point_s)

    def _shapes(self, ecg: Ecg, beats: Beats, waves: Waves, st: StLevels) -> Shapes:
        shapes = self.calls.classify(ecg, beats, waves, st)
        shapes.utf8[np.isnan(st.level_uv)] = b""
        return shapes

    def _shifted(self, mark: Mark, offset_s: Floats) -> Floats:
        if mark not in self.shifts_s:
            return offset_s
        return offset_s + self.shifts_s[mark][:, None].astype(np.float32)


def measured(runner: Runner) -> Measurements:
    """Of the beats as they were found. Only the tables that the cache lacks are computed."""
    stored = {name: runner.load(name) for name in _TABLES}
    known: Any = {name: _TABLES[name](**arrays) for name, arrays in stored.items() if arrays}
    if len(known) == len(_TABLES):
        return Measurements(**known)
    measurer = Measurer(runner.calls, runner.feed("waves"), runner.beats, known=known)
    parts = measurer.measure_each(runner.pieces, runner.progress)
    measurements = Measurements.joined(parts, len(runner.beats), runner.pieces[-1].steps.stop)
    for name in _TABLES.keys() - known.keys():
        runner.save(name, getattr(measurements, name).arrays())
    return measurements


def readable_beats(recording: Recording, unreadable: Spans, beats: Beats) -> Bools:
    """(leads, beats): where an ST figure may be given."""
    before, after = (round(time_s * recording.fs_hz) for time_s in _BEAT_SPAN_S)
    start, stop = beats.sample - before, beats.sample + after
    return np.array(
        [
            ~overlaps(unreadable.covered(n), start, stop) & lead.calibrated
            for n, lead in enumerate(recording.leads)
        ]
    )
