"""Measuring again after corrections, in only those blocks of time that they reach."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np

from workstation.cache import store
from workstation.model.arrays import Floats, known_median
from workstation.model.beats import Beats, Mark
from workstation.model.spans import Spans
from workstation.model.trend import BeatStack, Trend
from workstation.pipeline.measurements import Measurements, Measurer, measured
from workstation.pipeline.pieces import Piece, cut, rows_between, step_edges, usual_piece_s
from workstation.pipeline.runner import Runner
from workstation.review.corrections import PlaceMark

_BLOCK_S = 300.0

# The last run's blocks, by a digest of all their inputs. The next correction reuses most of them.
_last_blocks: dict[str, Measurements] = {}


def remeasured(
    runner: Runner, beats: Beats, unreadable: Spans, marks: Mapping[tuple[int, Mark], PlaceMark]
) -> tuple[Measurements, Mapping[Mark, Floats]]:
    """Also by how much each mark that the reviewer has placed is moved, lead by lead."""
    automatic = measured(runner)
    if beats is runner.beats and unreadable is runner.unreadable and not marks:
        return automatic, {}
    found = Measurer(runner.calls, runner.feed("waves"), runner.beats)
    corrected = Measurer(runner.calls, replace(found.feed, unreadable=unreadable), beats)
    corrected = _with_marks(corrected, marks.values())
    margin_s = found.margin_s
    blocks = cut(runner.recording, min(_BLOCK_S, usual_piece_s(runner.recording)), beats.sample)
    digests = {
        block: store.key_of(runner.keys["shape"], digest)
        for block in blocks
        if (digest := _inputs(corrected, block, margin_s)) != _inputs(found, block, margin_s)
    }
    if not digests:
        return automatic, corrected.shifts_s
    done = {digest: kept for digest in digests.values() if (kept := _last_blocks.get(digest))}
    due = [block for block, digest in digests.items() if digest not in done]
    fresh = corrected.measure_each(due, runner.progress)
    done |= {digests[block]: part for block, part in zip(due, fresh, strict=True)}
    _last_blocks.clear()
    _last_blocks.update(done)

    def part(block: Piece) -> Measurements:
        if block in digests:
            return done[digests[block]]
        steps = slice(block.steps.start, block.steps.stop)
        return automatic.part(block.rows(runner.beats.sample), steps)

    joined = Measurements.joined(map(part, blocks), len(beats), len(automatic.stack))
    return joined, corrected.shifts_s


def _inputs(measurer: Measurer, block: Piece, margin_s: float) -> str:
    start, stop = measurer.feed.bounds(block, margin_s)
    rows = rows_between(measurer.beats.sample, start, stop)
    beats = measurer.beats[max(rows.start - 1, 0) : rows.stop + 1]
    spans = measurer.feed.unreadable.within(start, stop)
    shifts = {mark: shift_s.tolist() for mark, shift_s in measurer.shifts_s.items()}
    return store.key_of(
        start, *beats.arrays().values(), spans.lead, spans.start, spans.stop, shifts
    )


def _with_marks(measurer: Measurer, marks: Iterable[PlaceMark]) -> Measurer:
    """Turns each placed mark into a shift from where this pipeline puts it at that time."""
    recording = measurer.feed.recording
    # The ST point follows J, so it is settled last.
    for placed in sorted(marks, key=lambda placed: placed.mark == "st"):
        lead = recording.lead_on(placed.channel)
        if lead is None or placed.offset_s is None:
            continue
        shift_s = measurer.shifts_s.get(placed.mark, np.zeros(len(recording.leads))).copy()
        # A heart has one QT, so the T end moves in every lead.
        moved = slice(None) if placed.mark == "t" else lead
        shift_s[moved] += np.nan_to_num(placed.offset_s - _found_offset_s(measurer, placed, lead))
        measurer = replace(measurer, shifts_s={**measurer.shifts_s, placed.mark: shift_s})
    return measurer


def _found_offset_s(measurer: Measurer, placed: PlaceMark, lead: int) -> Floats:
    """The median over the trusted beats around the mark's time, or over the nearest there are."""
    recording, beats = measurer.feed.recording, measurer.beats
    rows = np.flatnonzero(beats.trusted) if beats.trusted.any() else np.arange(len(beats))
    if not len(rows):
        return np.array(np.nan)
    time_s = beats.sample[rows] / recording.fs_hz
    middle_s = time_s[np.abs(time_s - placed.time_s).argmin()]
    rows = rows[np.abs(time_s - middle_s) <= Trend.WINDOW_S / 2]
    edges, step = step_edges(recording), int(middle_s / BeatStack.STEP_S)
    steps = range(max(step - 1, 0), min(step + 2, len(edges) - 1))
    piece = Piece(int(edges[steps.start]), int(edges[steps.stop]), steps)
    part = measurer.measure(piece, measurer.margin_s)
    waves = part.waves
    offsets_s = {"iso": waves.iso_s, "j": waves.j_s, "st": part.st.point_s, "t": waves.t_end_s}
    return known_median(offsets_s[placed.mark][lead, rows - piece.rows(beats.sample).start])
