"""An analysis with its beats and trend made again in one stretch, and left as they are outside."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from workstation.model.analysis import Analysis
from workstation.model.arrays import Bools, Columns, Floats, Ints
from workstation.model.beats import Beats, Shapes, StLevels, Waves
from workstation.model.findings import Finding
from workstation.model.spans import Spans
from workstation.model.trend import Trend
from workstation.pipeline.measurements import readable_beats
from workstation.pipeline.rhythm import beatless, trend_outside
from workstation.pipeline.trend import retrended
from workstation.review.clusters import Stretch
from workstation.review.overlay import Overlay

Table = TypeVar("Table", bound=Columns)

_EDIT_REACH_S = 5.0
"""Far more than an edit can reach, by meaning a beat that another edit has moved."""
_TREND_REACH_S = 2 * Trend.WINDOW_S
_NEIGHBOURS = 4
"""Whether a beat is trusted depends on fewer beats than these, to either side."""


def with_beats_changed(
    shown: Analysis,
    base: Analysis,
    overlay: Overlay,
    findings: Sequence[Finding],
    changed_s: Stretch,
) -> Analysis:
    """Nothing else has changed near `changed_s` since `shown`. Measurements come from `base`."""
    recording, sample = shown.recording, shown.beats.sample
    reach = round(_EDIT_REACH_S * recording.fs_hz)
    first, last = map(recording.sample_at, changed_s)
    start, stop = sample.searchsorted([first - reach, last + reach]).tolist()
    # The next beat goes with them, since its interval may change however far off it is.
    stop = min(stop + 1, len(sample))
    after = int(sample[start - 1]) if start else -1
    before = int(sample[stop]) if stop < len(sample) else recording.sample_count
    wider = replace(overlay, samples=range(after - reach, before + reach))
    beats, corrected = wider.under(findings, shown.kinds)
    kept, rows = slice(*beats.sample.searchsorted([after + 1, before])), slice(start, stop)
    waves, st, shapes = _measurements(base, beats[kept], overlay.unreadable)
    changed = replace(
        shown,
        unreadable=overlay.unreadable,
        beats=_with_rows(shown.beats, rows, beats[kept]),
        corrected=_spliced(shown.corrected, rows, corrected[kept]),
        waves=_with_rows(shown.waves, rows, waves),
        st=_with_rows(shown.st, rows, st),
        shapes=_with_rows(shown.shapes, rows, shapes),
    )
    fs_hz, hiding = recording.fs_hz, beatless(findings, shown.kinds)
    start_s, end_s = after / fs_hz - _TREND_REACH_S, before / fs_hz + _TREND_REACH_S
    near = [one for one in hiding if one.start_s <= end_s and one.end_s >= start_s]
    return replace(changed, trend=trend_outside(_trend(shown, changed, rows, changed_s), near))


def _measurements(
    base: Analysis, beats: Beats, unreadable: Spans
) -> tuple[Waves, StLevels, Shapes]:
    """Blank for a beat that is new, and without ST for one that can no longer be read."""
    row, known = _found_in(base.beats, beats)
    waves, st = _rows(base.waves, row, known), _rows(base.st, row, known)
    shapes = _rows(base.shapes, row, known)
    if not _is_same(unreadable, base.unreadable):
        blanked = ~readable_beats(base.recording, unreadable, beats) & ~np.isnan(st.level_uv)
        st.level_uv[blanked], shapes.utf8[blanked] = np.nan, b""
    return waves, st, shapes


def _trend(old: Analysis, new: Analysis, rows: slice, changed_s: Stretch) -> Trend:
    """Brought up to date around the beats that differ. They are near `rows`, of the old beats."""
    sample, fs_hz = old.beats.sample, old.recording.fs_hz
    start, stop = max(rows.start - _NEIGHBOURS, 0), min(rows.stop + _NEIGHBOURS, len(sample))
    if len(sample):
        reach = round(_TREND_REACH_S * fs_hz)
        start, stop = sample.searchsorted(
            [sample[start] - reach, sample[stop - 1] + reach]
        ).tolist()
    start, stop = max(start - _NEIGHBOURS, 0), min(stop + _NEIGHBOURS, len(sample))
    old_rows, new_rows = slice(start, stop), slice(start, stop + len(new.beats) - len(sample))
    was, beats, level_uv = old.beats[old_rows], new.beats[new_rows], new.st.level_uv[:, new_rows]
    row, same = _found_in(was, beats)
    if len(was):
        same &= (was.trusted[row] == beats.trusted) & (was.group[row] == beats.group)
        same &= _are_equal(was.rr_s[row], beats.rr_s)
        same &= _are_equal(old.st.level_uv[:, old_rows][:, row], level_uv).all(axis=0)
    changed = np.append(beats.sample[~same], was.sample[~_found_in(beats, was)[1]])
    # A point that is blank may lie in a rhythm without beats that has gone.
    points = slice(*old.trend.time_s.searchsorted([changed_s[0] - 1, changed_s[1] + 1]))
    blank_s = old.trend.time_s[points][np.isnan(old.trend.rate_bpm[points])]
    if not len(times_s := np.append(changed / fs_hz, blank_s)):
        return old.trend
    return retrended(old.trend, times_s, beats, beats.sample / fs_hz, level_uv)


def _found_in(others: Beats, beats: Beats) -> tuple[Ints, Bools]:
    """For each beat, its row among the others, and whether it is there at all."""
    if not len(others):
        return np.zeros(len(beats), np.int64), np.zeros(len(beats), bool)
    row = np.minimum(others.sample.searchsorted(beats.sample), len(others) - 1)
    return row, others.sample[row] == beats.sample


def _rows(table: Table, row: Ints, known: Bools) -> Table:
    """A copy of some rows of a table, with blank ones for those that are not `known`."""
    arrays = {}
    for name, array in table.arrays().items():
        shape = (len(array), len(row))
        arrays[name] = array[:, row] if len(table) else np.empty(shape, array.dtype)
        arrays[name][:, ~known] = np.nan if array.dtype.kind == "f" else b""
    return type(table)(**arrays)


def _with_rows(table: Table, rows: slice, part: Table) -> Table:
    """What does not change stays the same object, so the window need not draw it again."""
    old = table.arrays()
    new = {name: _spliced(old[name], rows, array) for name, array in part.arrays().items()}
    return table if all(new[name] is old[name] for name in old) else type(table)(**new)


def _spliced(array: NDArray[Any], rows: slice, part: NDArray[Any]) -> NDArray[Any]:
    if np.array_equal(array[..., rows], part, equal_nan=part.dtype.kind == "f"):
        return array
    return np.concatenate([array[..., : rows.start], part, array[..., rows.stop :]], axis=-1)


def _is_same(one: Spans, other: Spans) -> bool:
    return one is other or all(map(np.array_equal, one.arrays().values(), other.arrays().values()))


def _are_equal(one: Floats, other: Floats) -> Bools:
    return (one == other) | (np.isnan(one) & np.isnan(other))
