"""A whole analysis: every stage of a pipeline, with the reviewer's corrections taken in."""

import time
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from workstation.cache import limit, store
from workstation.cache.signals import StoredSignal
from workstation.model.analysis import Analysis, Automatic
from workstation.model.beats import Beats
from workstation.model.recording import Recording
from workstation.pipeline.config import Pipeline
from workstation.pipeline.results import found_episodes, named_measurements
from workstation.pipeline.rhythm import beatless, trend_outside, underlying
from workstation.pipeline.runner import Runner
from workstation.pipeline.trend import trend_of
from workstation.progress import Progress, unreported
from workstation.registry import registry
from workstation.review.beat_edits import edited_levels, edited_spans
from workstation.review.corrections import Correction
from workstation.review.decisions import Decisions, decide
from workstation.review.findings import (
    kinds_with,
    read_rhythm,
    rhythm_findings,
    with_findings,
    with_st_measured,
)
from workstation.review.keys import counted_key, measurement_key
from workstation.review.measurements import remeasured
from workstation.review.overlay import Overlay


def analyse(
    recording: Recording,
    pipeline: Pipeline,
    corrections: Sequence[Correction] = (),
    progress: Progress = unreported,
    *,
    piece_s: float | None = None,
) -> Analysis:
    began = time.time()
    decisions = decide(corrections)
    runner = runner_for(recording, pipeline, decisions, progress, piece_s)
    unreadable = edited_spans(recording, runner.unreadable, decisions.spans)
    overlay = Overlay(recording, runner.labelled, unreadable, decisions)
    found = read_rhythm(runner, *overlay.edited, unreadable, decisions.verdicts)
    of_rhythm = rhythm_findings(recording, found, decisions.verdicts, overlay.edited[0])
    kinds = kinds_with(found.kinds, decisions.verdicts)
    measured_for = measurement_key(decisions, underlying(of_rhythm, kinds))
    beats, corrected = overlay.under(of_rhythm, kinds)
    if _are_equal(beats, runner.beats):
        beats = runner.beats  # They are then neither held twice nor measured again.
    measurements, shifts_s = remeasured(runner, beats, unreadable, decisions.marks)
    st, taken_level_count = edited_levels(recording, beats, measurements.st, decisions.levels)
    trend = trend_of(recording, beats, st.level_uv, measurements.stack, decisions.reference_s)
    trend = trend_outside(trend, beatless(of_rhythm, kinds))
    analysis = Analysis(
        recording=recording,
        levelled=runner.levelled,
        filtered=runner.filtered,
        methods=(),
        unreadable=unreadable,
        beats=beats,
        corrected=corrected,
        waves=measurements.waves,
        st=st,
        shapes=measurements.shape,
        trend=trend,
        write_up=decisions.write_up(recording, runner.keys["all"]),
        automatic=Automatic(
            key=runner.keys["all"],
            unreadable=runner.unreadable,
            labelled=runner.labelled,
            beats=runner.beats,
            rhythm=found,
            st=found_episodes(runner, trend, measured_for),
            critical_uv=pipeline.methods["episodes"].critical_uv,
            measured_for=measured_for,
            switched_off=pipeline.methods["rhythm"].off,
            warnings=tuple(_left_out(pipeline)),
        ),
        j_shift_s=shifts_s.get("j", np.zeros(0)),
        placed_marks=tuple(
            (lead, mark)
            for channel, mark in sorted(decisions.marks)
            if (lead := recording.lead_on(channel)) is not None
        ),
        taken_level_count=taken_level_count,
        correction_count=decisions.correction_count,
        settled=True,
    )
    analysis = with_st_measured(replace(analysis, methods=runner.method_runs()), of_rhythm, kinds)
    analysis = with_findings(analysis, of_rhythm, decisions.verdicts)
    if pipeline.methods["measurements"].members:
        summed_for = counted_key(analysis)
        analysis = replace(
            analysis,
            measurements=named_measurements(runner, analysis, measured_for + summed_for),
            automatic=replace(analysis.automatic, summed_for=summed_for),
            methods=runner.method_runs(),
        )
    if isinstance(recording.signal, StoredSignal):
        store.mark_used(recording.signal.path)
    limit.trim_if_due(needed_since=began)
    return analysis


def _are_equal(beats: Beats, others: Beats) -> bool:
    return all(
        np.array_equal(array, getattr(others, name), equal_nan=name == "rr_s")
        for name, array in beats.arrays().items()
    )


def _left_out(pipeline: Pipeline) -> Iterator[str]:
    if names := ", ".join(pipeline.methods["rhythm"].off):
        yield f"These rhythm methods are off, so their findings are not sought: {names}."
    if names := ", ".join(plugin.name for plugin in registry().plugins if plugin.error):
        yield f"These plugins failed to load, so whatever they find is missing: {names}."


def runner_for(
    recording: Recording,
    pipeline: Pipeline,
    decisions: Decisions,
    progress: Progress = unreported,
    piece_s: float | None = None,
) -> Runner:
    """Stage times and spans given back are the only decisions that reach the beat detector."""
    return Runner(
        recording,
        pipeline,
        progress,
        stage_starts_s=decisions.stage_starts_s,
        given_back=[
            (lead, recording.sample_at(span.start_s), recording.sample_at(span.end_s))
            for span in decisions.spans
            for lead in map(recording.lead_on, span.channels)
            if span.readable and lead is not None and span.start_s < span.end_s
        ],
        is_corrected=bool(
            decisions.beats or decisions.spans or decisions.marks or decisions.levels
        ),
        piece_s=piece_s,
    )
