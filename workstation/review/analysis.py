"""A whole analysis: every stage of a pipeline, with the reviewer's corrections taken in."""

import time
from collections.abc import Sequence
from dataclasses import astuple, replace

import msgspec
import numpy as np

from workstation.cache import limit, store
from workstation.cache.signals import StoredSignal
from workstation.model.analysis import Analysis, Automatic
from workstation.model.beats import Beats
from workstation.model.episodes import AxisShift, Episode, StFindings
from workstation.model.recording import Recording
from workstation.model.spans import Spans
from workstation.model.trend import Trend
from workstation.pipeline.config import Pipeline
from workstation.pipeline.episodes import described
from workstation.pipeline.measurements import measured
from workstation.pipeline.runner import Runner
from workstation.pipeline.trend import trend_of
from workstation.progress import Progress, unreported
from workstation.review.beat_edits import edited_beats, edited_levels, edited_spans
from workstation.review.corrections import Correction
from workstation.review.decisions import Decisions, decide
from workstation.review.measurements import remeasured

_Episodes = tuple[Episode, ...]
_LISTS = msgspec.msgpack.Decoder(
    tuple[_Episodes, _Episodes, tuple[AxisShift, ...], tuple[float, float] | None]
)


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
    stages = stages_for(recording, pipeline, decisions, progress, piece_s)
    unreadable = edited_spans(recording, stages.unreadable, decisions.spans)
    beats, corrected = edited_beats(recording, stages.beats, decisions.beats, unreadable)
    if as_found := not (decisions.beats or decisions.spans or decisions.marks):
        measurements = measured(stages)
    else:
        measurements = remeasured(stages, beats, unreadable, decisions.marks)
    st, taken_level_count = edited_levels(recording, beats, measurements.st, decisions.levels)
    trend = trend_of(recording, beats, st.level_uv, measurements.stack, decisions.reference_s)
    cacheable = as_found and not (decisions.reference_s or decisions.levels)
    findings = _findings(stages, trend, cacheable)
    key = stages.keys["all"]
    analysis = Analysis(
        recording=recording,
        levelled=stages.levelled,
        filtered=stages.filtered,
        methods=stages.method_runs(),
        unreadable=unreadable,
        beats=beats,
        corrected=corrected,
        waves=measurements.waves,
        st=st,
        shapes=measurements.shape,
        trend=trend,
        episodes=(),
        write_up=decisions.write_up(recording, key),
        automatic=Automatic(
            key=key,
            unreadable=stages.unreadable,
            beats=stages.beats,
            findings=findings,
            measured_for=measurement_key(decisions, beats, unreadable),
        ),
        placed_marks=tuple(
            (lead, mark)
            for channel, mark in sorted(decisions.marks)
            if (lead := recording.lead_on(channel)) is not None
        ),
        taken_level_count=taken_level_count,
        correction_count=len(corrections),
        settled=True,
    )
    if isinstance(recording.signal, StoredSignal):
        store.mark_used(recording.signal.path)
    limit.trim(needed_since=began)
    return with_episodes(analysis, decisions)


def stages_for(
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
        piece_s=piece_s,
    )


def with_episodes(analysis: Analysis, decisions: Decisions) -> Analysis:
    found = analysis.automatic.findings.episodes
    episodes = decisions.episodes.laid_over(found, analysis.recording)
    return replace(analysis, episodes=described(analysis, episodes))


def measurement_key(decisions: Decisions, beats: Beats, unreadable: Spans) -> str:
    """Stands for every decision that a method has to see."""
    return store.key_of(
        beats.sample,
        beats.label,
        beats.group,
        *unreadable.arrays().values(),
        [astuple(span) for span in decisions.spans if span.readable],
        sorted(astuple(mark) for mark in decisions.marks.values()),
        [(edit.channel, edit.times_s, edit.levels_uv) for edit in decisions.levels],
        decisions.reference_s,
        decisions.stage_starts_s,
    )


def _findings(stages: Runner, trend: Trend, cacheable: bool) -> StFindings:
    def find() -> store.Arrays:
        stages.progress("Finding ST episodes", 0.0)
        found = stages.calls.find(trend, stages.recording.duration_s)
        lists = (found.episodes, found.set_aside, found.shifts, found.reference_s)
        packed = np.frombuffer(msgspec.msgpack.encode(lists), np.uint8)
        return {"reference_uv": found.reference_uv, "lists": packed}

    arrays = stages.cached("episodes", find) if cacheable else find()
    episodes, set_aside, shifts, reference_s = _LISTS.decode(arrays["lists"].data)
    return StFindings(
        reference_uv=arrays["reference_uv"],
        episodes=episodes,
        set_aside=set_aside,
        shifts=shifts,
        reference_s=reference_s,
    )
