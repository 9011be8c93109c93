"""Showing corrections at once, without calling any method."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np

from workstation.model.analysis import Analysis
from workstation.model.arrays import Bools, Columns, Ints
from workstation.model.beats import Beats, Shapes, StLevels
from workstation.model.findings import Finding
from workstation.model.spans import Spans
from workstation.pipeline.measurements import readable_beats
from workstation.pipeline.rhythm import beatless, beats_under, trend_outside, underlying
from workstation.pipeline.trend import retrended
from workstation.review.analysis import counted_key, measurement_key
from workstation.review.beat_edits import edited_beats, edited_spans
from workstation.review.corrections import Correction
from workstation.review.decisions import decide
from workstation.review.findings import kinds_with, rhythm_findings, with_findings, with_st_measured

Table = TypeVar("Table", bound=Columns)


def amend(base: Analysis, corrections: Sequence[Correction]) -> Analysis:
    """`base`, a result of `analyse`, under other corrections.

    Beats, counts, the trend and the reviewer's verdicts follow at once. New beats are not yet
    measured, and marks, reference and what the methods found stay, until `analyse` settles them.
    """
    recording, automatic, decisions = base.recording, base.automatic, decide(corrections)
    unreadable = edited_spans(recording, automatic.unreadable, decisions.spans)
    beats, corrected = edited_beats(recording, automatic.labelled, decisions.beats, unreadable)
    of_rhythm = rhythm_findings(recording, automatic.rhythm, decisions.verdicts, beats)
    kinds = kinds_with(automatic.rhythm.kinds, decisions.verdicts)
    key = measurement_key(decisions, beats, corrected, unreadable, underlying(of_rhythm, kinds))
    beats, corrected = beats_under(of_rhythm, kinds, beats, recording.fs_hz, corrected)
    analysis = base
    if not (is_measured := key == automatic.measured_for):
        analysis = _carried_over(base, beats, unreadable)
        hiding = beatless(of_rhythm, kinds)
        analysis = replace(analysis, trend=trend_outside(analysis.trend, hiding))
        if _bounds_s(hiding) != _bounds_s(beatless(base.findings, base.kinds)):
            analysis = with_st_measured(analysis, of_rhythm, kinds)
    analysis = with_findings(analysis, of_rhythm, decisions.verdicts)
    return replace(
        analysis,
        corrected=corrected,
        write_up=decisions.write_up(recording, automatic.key),
        correction_count=decisions.correction_count,
        settled=is_measured and automatic.summed_for in ("", counted_key(analysis)),
    )


def _bounds_s(findings: Sequence[Finding]) -> set[tuple[float, float]]:
    return {(one.start_s, one.end_s) for one in findings}


def _carried_over(base: Analysis, beats: Beats, unreadable: Spans) -> Analysis:
    old, waves, st, shapes = base.beats, base.waves, base.st, base.shapes
    row, known = np.arange(len(old)), np.ones(len(old), bool)
    if not np.array_equal(old.sample, beats.sample):
        row = np.minimum(np.searchsorted(old.sample, beats.sample), max(len(old) - 1, 0))
        known = old.sample[row] == beats.sample if len(old) else np.zeros(len(beats), bool)
        waves, st = _rows(waves, row, known), _rows(st, row, known)
        shapes = _rows(shapes, row, known)
    same = known.copy()
    now, before = unreadable.arrays().values(), base.unreadable.arrays().values()
    if not all(map(np.array_equal, now, before)):
        blanked = ~readable_beats(base.recording, unreadable, beats) & ~np.isnan(st.level_uv)
        st = StLevels(np.where(blanked, np.nan, st.level_uv), st.point_s)
        shapes = Shapes(np.where(blanked, "", shapes.name))
        same &= ~blanked.any(axis=0)
    if len(old):
        same &= (old.trusted[row] == beats.trusted) & (old.group[row] == beats.group)
        same &= np.fmax(old.rr_s[row], 0) == np.fmax(beats.rr_s, 0)
    gone = np.ones(len(old), bool)
    gone[row[known]] = False
    fs_hz = base.recording.fs_hz
    changed_s = np.append(beats.sample[~same], old.sample[gone]) / fs_hz
    trend = retrended(base.trend, changed_s, beats, beats.sample / fs_hz, st.level_uv)
    return replace(
        base, unreadable=unreadable, beats=beats, waves=waves, st=st, shapes=shapes, trend=trend
    )


def _rows(table: Table, row: Ints, known: Bools) -> Table:
    """Some rows of a table, and blank ones for those that are not `known`."""
    arrays = {}
    for name, array in table.arrays().items():
        shape = (len(array), len(row))
        arrays[name] = np.take(array, row, axis=1) if len(table) else np.empty(shape, array.dtype)
        arrays[name][:, ~known] = "" if array.dtype.kind == "U" else np.nan
    return type(table)(**arrays)
