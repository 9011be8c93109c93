"""Candidate beats, and the means to run a detector's rules over them with a bounded memory.

Rules that carry a threshold from beat to beat would let a piece's cut show however far away it
lay. So they start afresh at fixed times of the recording, after a run-up over the seconds before.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Self, TypeVar

import numpy as np
import scipy

from workstation import Ecg, Floats, Ints

REFRACTORY_S = 0.2
SLOWEST_RR_S = 2.0
"""A longer interval is a pause: it says nothing about when the next beat is due."""
PR_S = 0.3
"""A peak this close before a beat may be its P wave."""
RUN_UP_S = 12.0
RUN_OUT_S = 6.0
_T_WAVE_S = 0.36


@dataclass(slots=True, eq=False)
class Peak:
    """The largest value of a detector's own signal within the refractory period."""

    time_s: float
    size: float
    r_sample: int
    """Where the beat's mark goes in the piece, if this is a beat."""

    def is_t_wave_of(self, beat: Self, within_s: float = _T_WAVE_S) -> bool:
        return self.time_s - beat.time_s < within_s and self.size < beat.size / 2


@dataclass(slots=True)
class Verdict:
    is_beat: bool
    threshold: float
    reason: str


P = TypeVar("P", bound=Peak)
V = TypeVar("V", bound=Verdict)


def summits(size: Floats, reach: int, least: float) -> Ints:
    """Where `size` is at least `least`, and the largest within `reach` to either side."""
    tallest = scipy.ndimage.maximum_filter1d(size, 2 * reach + 1)
    found = np.flatnonzero((size == tallest) & (size >= least))
    return found[np.diff(found, prepend=-np.inf) > reach]


def background(size: Floats, at: Ints, reach: int) -> Floats:
    """The median of `size` within `reach` of each place, taken from some 60 of its values."""
    offsets = np.arange(-reach, reach + 1, max(1, reach // 30))
    return np.median(size.take(at[:, None] + offsets, mode="clip"), axis=1)


def r_waves(ecg: Ecg, near: Ints, reach_s: float) -> Ints:
    """The highest sample around each place, or the lowest where the QRS is mostly negative."""
    mv = ecg.mv[0]
    reach = ecg.samples(reach_s)
    windows = np.clip(near[:, None] + np.arange(-reach, reach + 1), 0, len(mv) - 1)
    from_level = mv[windows] - background(mv, near, ecg.samples(REFRACTORY_S))[:, None]
    negative = -from_level.min(axis=1) > 2 * from_level.max(axis=1)
    column = np.where(negative, from_level.argmin(axis=1), from_level.argmax(axis=1))
    return windows[np.arange(len(near)), column]


def typical_qrs(peaks: Sequence[P]) -> P:
    """A beat to start from: of the tallest peaks of each 2 s of the run-up, the middle one."""
    tallest: dict[float, P] = {}
    for peak in peaks:
        if (elapsed_s := peak.time_s - peaks[0].time_s) >= RUN_UP_S:
            break
        stretch = elapsed_s // SLOWEST_RR_S
        if peak.size > tallest.setdefault(stretch, peak).size:
            tallest[stretch] = peak
    return sorted(tallest.values(), key=lambda peak: peak.size)[len(tallest) // 2]


def restarts_s(ecg: Ecg, every_s: float, stage_starts_s: Iterable[float] = ()) -> list[float]:
    """The piece's ends and, between them, each stage's start and every `every_s` into a stage."""
    first_s, last_s = ecg.time_s([0, ecg.sample_count]).tolist()
    times_s = [
        start_s + n * every_s
        for start_s, end_s in pairwise(sorted({0.0, *stage_starts_s, np.inf}))
        for n in range(int((min(end_s, last_s) - start_s) // every_s) + 1)
    ]
    return sorted({first_s, last_s, *(t for t in times_s if first_s < t < last_s)})


def judged(
    ecg: Ecg,
    peaks: Sequence[P],
    restarts_s: Sequence[float],
    rules: Callable[[Sequence[P], float], Mapping[P, V]],
) -> dict[P, V]:
    """Every peak in the readable part of a one-lead piece, in order, with its verdict.

    `rules` gets the peaks from a run-up before one restart to a little after the next, and the
    time of the first of these restarts.
    """
    readable = ecg.usable[0]
    peaks = [peak for peak in peaks if readable[peak.r_sample]]
    times_s = [peak.time_s for peak in peaks]
    verdicts: dict[P, V] = {}
    for start_s, end_s in pairwise(restarts_s):
        bounds_s = (start_s - RUN_UP_S, start_s, end_s, end_s + RUN_OUT_S)
        run_up, first, stop, run_out = (bisect_left(times_s, time_s) for time_s in bounds_s)
        if first < stop:
            given = rules(peaks[run_up:run_out], start_s)
            verdicts |= {peak: given[peak] for peak in peaks[first:stop]}
    return verdicts


def beat_samples(verdicts: Mapping[P, V]) -> Ints:
    return np.array([peak.r_sample for peak in verdicts if verdicts[peak].is_beat], np.int64)
