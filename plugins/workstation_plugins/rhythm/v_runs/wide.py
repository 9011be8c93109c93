"""Wide fast rhythms whose beats are not labelled V, as when they are the commonest shape."""

from collections.abc import Iterator

import numpy as np

from workstation import Ints, Rhythm, known_median, runs
from workstation_plugins.bands import without_spikes
from workstation_plugins.running import joined
from workstation_plugins.shortcuts import mirrored, sliding

WIDE_S, _WIDER_S = 0.12, 0.03
_FAST_RR_S, _SLOW_RR_S = 0.5, 0.6
_FEWEST_BEATS = 16
_REGULAR = 0.08
_ABRUPT, _BEFORE_BEATS = 1.3, 5
_CONDUCTED = 0.2
"""A shape that this share of the slow beats have too is the patient's own conduction."""
_LOOK_BEATS, _REACH_S, _LULL_S = 15, 0.16, 0.016
_OF_STEEPEST = 0.2


def wide_tachycardias(rhythm: Rhythm) -> Iterator[tuple[slice, str]]:
    """The rows of each one, and the doubt about it."""
    beats = rhythm.beats
    if np.count_nonzero(beats.rr_s < _FAST_RR_S) < _FEWEST_BEATS / 2:
        return
    padded_s = beats.rr_s[mirrored(np.arange(-2, len(beats) + 2), len(beats))]
    padded_s = np.where(np.isnan(padded_s), np.inf, padded_s).astype(np.float32)
    rr_s = known_median(sliding(padded_s, len(beats)), axis=0)
    starts, stops = runs((rr_s < _FAST_RR_S) & ~np.isnan(beats.rr_s))
    if not (is_long := stops - starts >= _FEWEST_BEATS).any():
        return
    slow = np.flatnonzero((rr_s > _SLOW_RR_S) & np.isfinite(rr_s) & (beats.group >= 0))
    shares = np.bincount(beats.group[slow], minlength=beats.group.max(initial=0) + 1)
    conducted = np.flatnonzero(shares > _CONDUCTED * max(len(slow), _FEWEST_BEATS))
    is_foreign = ~beats.paced & ~np.isin(beats.group, conducted)
    for first, stop in zip(starts[is_long], stops[is_long], strict=True):
        rows = slice(first, stop)
        if is_foreign[rows].mean() < 0.5:
            continue
        regular = np.median(np.abs(np.diff(np.log(beats.rr_s[rows])))) < _REGULAR
        if not regular or (width_s := qrs_width_s(rhythm, np.arange(first, stop))) < WIDE_S:
            continue
        before = slice(max(first - _BEFORE_BEATS, 0), first)
        abrupt = first > 1 and np.median(rr_s[before]) > _ABRUPT * rr_s[first + _BEFORE_BEATS]
        narrow = len(slow) >= _BEFORE_BEATS and qrs_width_s(rhythm, slow) < width_s - _WIDER_S
        yield rows, "" if abrupt and narrow else "may be conducted with bundle branch block"


def qrs_width_s(rhythm: Rhythm, rows: Ints) -> float:
    """How long the median of some beats from the middle of these stays steep."""
    time_s = rhythm.time_s[rows[max(len(rows) - _LOOK_BEATS, 0) // 2 :][:_LOOK_BEATS]]
    time_s = time_s[time_s < time_s[0] + 30]
    smooth = without_spikes(rhythm.ecg(time_s[0] - 1, time_s[-1] + 1)).low_pass(30)
    step_s = 0.004
    offsets_s = np.arange(-_REACH_S, _REACH_S, step_s)
    slopes = np.diff(smooth.at((time_s[:, None] + offsets_s) * rhythm.fs_hz))
    slope = np.linalg.norm(known_median(slopes, axis=1), axis=0)
    steep = slope > _OF_STEEPEST * slope.max()
    # The slope passes through zero at each peak of the complex.
    lull = round(_LULL_S / step_s)
    steep[lull:-lull] = joined(steep, lull)[lull:-lull]
    start, stop = runs(steep)
    return float((stop - start).max(initial=0) * step_s)
