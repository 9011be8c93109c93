"""Feeding a long recording to methods in bounded pieces."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from workstation.model.arrays import Bools, Floats, Ints, runs
from workstation.model.beats import Beats
from workstation.model.ecg import Ecg
from workstation.model.recording import Recording, Signal
from workstation.model.spans import Spans
from workstation.model.trend import BeatStack

# Larger pieces are quicker, since less of them is margin, and smaller ones need less memory.
_USUAL_VALUES, _MOST_VALUES = 2_600_000, 4_000_000
_SHORTEST_S, _AMPLE_S = 60.0, 900.0
_GAP_INSET_S = 60.0


@dataclass(frozen=True)
class Piece:
    """The samples whose answers are kept. It starts on a step of the beat stack."""

    start: int
    stop: int
    steps: range
    is_gap: bool = False
    """No lead has a sample in it. Methods get only its first step, which is like all the others."""

    def rows(self, sample: Ints) -> slice:
        """Those of some rising samples, counted from the recording's start, that lie in it."""
        return rows_between(sample, self.start, self.stop)

    def kept(self, ecg: Ecg) -> slice:
        """Where it lies in an `Ecg` that has margins."""
        return slice(self.start - ecg.start, self.stop - ecg.start)


@dataclass(frozen=True, eq=False)
class Feed:
    """One of a recording's signals, as methods see it."""

    recording: Recording
    signal: Signal
    unreadable: Spans
    stage_starts_s: tuple[float, ...] = ()

    def bounds(self, piece: Piece, margin_s: float) -> tuple[int, int]:
        if piece.is_gap:
            return piece.start, piece.start + int(BeatStack.STEP_S * self.recording.fs_hz)
        margin = math.ceil(margin_s * self.recording.fs_hz)
        return max(piece.start - margin, 0), min(piece.stop + margin, self.recording.sample_count)

    def around(self, piece: Piece, margin_s: float) -> Ecg:
        return self.between(*self.bounds(piece, margin_s))

    def most_values(self, pieces: Iterable[Piece], margin_s: float) -> int:
        """The size of the largest `Ecg` that these pieces make."""
        bounds = (self.bounds(piece, margin_s) for piece in pieces)
        return len(self.recording.leads) * max((stop - start for start, stop in bounds), default=1)

    def between(self, start: int, stop: int) -> Ecg:
        mv = self.signal.read(start, stop)
        gaps = self.recording.gaps.within(start, stop)
        for lead in set(gaps.lead.tolist()):
            self._bridge(mv[lead], start, lead, gaps[gaps.lead == lead])
        usable = self.unreadable.mask(len(mv), start, stop, inverted=True)
        mv.flags.writeable = usable.flags.writeable = False
        return Ecg(
            mv=mv,
            fs_hz=self.recording.fs_hz,
            usable=usable,
            start=start,
            lead_names=self.recording.lead_names,
            stage_starts_s=self.stage_starts_s,
        )

    def _bridge(self, row: Floats, start: int, lead: int, gaps: Spans) -> None:
        """Joins each gap's own two ends, also beyond the piece, so that the cut does not show."""
        ends = np.union1d(gaps.start - 1, gaps.stop)
        ends = ends[(ends >= 0) & (ends < self.recording.sample_count)]
        inside = (ends >= start) & (ends < start + len(row))
        levels = np.empty(len(ends))
        levels[inside] = row[ends[inside] - start]
        levels[~inside] = [self.signal.read(end, end + 1)[lead, 0] for end in ends[~inside]]
        missing = np.flatnonzero(np.isnan(row))
        row[missing] = np.interp(missing + start, ends, levels) if len(ends) else 0.0


def cut(
    recording: Recording, piece_s: float | None = None, beat_samples: Ints | None = None
) -> list[Piece]:
    """A long gap in every lead is one piece, but for any steps in it that hold `beat_samples`."""
    piece_s = piece_s or usual_piece_s(recording)
    edges = step_edges(recording)
    in_gap = _steps_in_gap(recording, edges)
    if beat_samples is not None:
        in_gap &= np.diff(np.searchsorted(beat_samples, edges)) == 0
    usual = np.arange(0, len(in_gap), max(int(piece_s / BeatStack.STEP_S), 1))
    firsts = np.unique(np.concatenate([usual[~in_gap[usual]], *runs(in_gap), [len(in_gap)]]))
    return [
        Piece(int(edges[a]), int(edges[b]), range(a, b), bool(in_gap[a]))
        for a, b in pairwise(firsts.tolist())
    ]


def usual_piece_s(recording: Recording) -> float:
    """Many or fast leads get more values than usual, or their pieces would be mostly margin."""
    values_hz = len(recording.leads) * recording.fs_hz
    values = min(max(_AMPLE_S * values_hz, _USUAL_VALUES), _MOST_VALUES)
    return max(values / values_hz, _SHORTEST_S)


def _steps_in_gap(recording: Recording, edges: Ints) -> Bools:
    """Those that are too far from any signal for a method to see it."""
    starts, stops = recording.gaps.covered_in_all(len(recording.leads))
    reach = round(_GAP_INSET_S * recording.fs_hz)
    in_gap = np.zeros(len(edges) - 1, bool)
    is_long = stops - starts > 3 * reach
    for start, stop in zip(starts[is_long], stops[is_long], strict=True):
        first, last = np.searchsorted(edges, [start + reach, stop - reach])
        in_gap[first : last - 1] = True
    return in_gap


def step_edges(recording: Recording) -> Ints:
    """The first sample of each step of the beat stack, and the recording's end."""
    starts = np.arange(0, recording.sample_count, BeatStack.STEP_S * recording.fs_hz)
    return np.append(starts.astype(np.int64), recording.sample_count)


def rows_between(sample: Ints, start: int, stop: int) -> slice:
    return slice(*sample.searchsorted((start, stop)).tolist())


def beats_in(ecg: Ecg, beats: Beats) -> tuple[slice, Beats]:
    """The rows of the beats that lie in a piece, and a copy of them counted from its start."""
    rows = rows_between(beats.sample, ecg.start, ecg.start + ecg.sample_count)
    inside = beats[rows].copy()
    inside.sample[:] -= ecg.start
    return rows, inside
