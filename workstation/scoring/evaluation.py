"""A pipeline run on one record and scored. A reviewer's corrections play no part."""

import time
from collections.abc import Sequence
from dataclasses import asdict, astuple, dataclass
from pathlib import Path

import numpy as np

from workstation import wording
from workstation.cache import limit, store
from workstation.errors import InputError
from workstation.model.findings import Finding
from workstation.model.recording import Recording
from workstation.pipeline.calls import load_libraries
from workstation.pipeline.config import Pipeline
from workstation.pipeline.runner import Runner
from workstation.progress import Progress, unreported
from workstation.recording.importer import ImportOptions, open_recording, preview_recording
from workstation.review.analysis import analyse
from workstation.review.findings import read_rhythm, rhythm_findings
from workstation.review.verdicts import Verdicts
from workstation.scoring.beats import BeatScore
from workstation.scoring.episodes import EpisodeScore
from workstation.scoring.record import EC57_START_S, Score, score_record, scores_st
from workstation.scoring.reference import Reference, load_reference
from workstation.scoring.rhythms import scored_kinds
from workstation.shipped import program_version


@dataclass(frozen=True, kw_only=True)
class Rules:
    annotator: str = "atr"
    start_s: float = EC57_START_S
    st_annotated: bool = False
    """Whether a record without any ST mark is known to have no episode."""


@dataclass(frozen=True)
class Evaluation:
    score: Score
    run_time_s: float
    """Processor time of the methods that the score needed, when they ran."""
    was_cached: bool = False


def evaluate_record(
    path: Path,
    pipeline: Pipeline,
    options: ImportOptions,
    rules: Rules,
    progress: Progress = unreported,
) -> Evaluation:
    """Raises `InputError` for a record of which nothing can be scored."""
    began = time.time()
    # From a preview, so that a day without annotations is refused before it is imported.
    reference = _scorable_reference(preview_recording(path, options), rules)
    recording = open_recording(path, options, progress)
    stages = Runner(recording, pipeline, progress)
    key = store.key_of(
        "evaluation",
        program_version(),
        stages.keys["all"],
        astuple(rules),
        reference.beat_times_s,
        reference.beat_labels,
        [reference.flutter_s, reference.marks_st, [astuple(e) for e in reference.episodes]],
        scored_kinds(reference.rhythms),
        [(one.kind, one.start_s, one.end_s) for one in reference.rhythms or ()],
    )
    if evaluation := _loaded(key):
        return evaluation
    load_libraries()
    if scores_st(recording, reference, rules.st_annotated):
        analysis = analyse(recording, pipeline, progress=progress)
        beats, episodes, runs = analysis.beats, analysis.episodes, analysis.methods
        findings: Sequence[Finding] = analysis.findings
    else:
        findings = () if reference.rhythms is None else _rhythm_findings(stages)
        beats, episodes, runs = stages.beats, (), stages.method_runs()
        limit.trim(needed_since=began)
    score = score_record(
        recording,
        reference,
        beats,
        episodes,
        findings=findings,
        start_s=rules.start_s,
        st_annotated=rules.st_annotated,
    )
    _save(key, evaluation := Evaluation(score, sum(run.run_time_s for run in runs)))
    return evaluation


def _rhythm_findings(stages: Runner) -> list[Finding]:
    """As `analyse` finds them, without the cost of measuring ST."""
    beats, verdicts = stages.labelled, Verdicts()
    found = read_rhythm(stages, beats, np.zeros(len(beats), bool), stages.unreadable, verdicts)
    return rhythm_findings(stages.recording, found, verdicts, beats)


def _scorable_reference(recording: Recording, rules: Rules) -> Reference:
    reference = load_reference(recording, rules.annotator)
    if recording.duration_s <= rules.start_s:
        raise InputError(
            f"The recording ends at {wording.elapsed(recording.duration_s)}, and scoring starts "
            f"at {wording.elapsed(rules.start_s)}: give --start 0 to score all of it"
        )
    marks_beats_or_rhythm = len(reference.beat_times_s) or scored_kinds(reference.rhythms)
    if not marks_beats_or_rhythm and not scores_st(recording, reference, rules.st_annotated):
        raise InputError(
            f"{recording.name}.{rules.annotator} marks no beat, no rhythm, and no ST change in a "
            "lead whose unit is known"
        )
    return reference


def _save(key: str, evaluation: Evaluation) -> None:
    score = evaluation.score
    episodes = [part and asdict(part) for part in (score.episodes, score.episodes_any_lead)]
    arrays = {"confusion": score.beats.confusion} if score.beats else {}
    rhythms = [(kind, asdict(part)) for kind, part in score.rhythms.items()]
    facts = {"episodes": episodes, "rhythms": rhythms, "run_time_s": evaluation.run_time_s}
    store.save(key, arrays, facts)


def _loaded(key: str) -> Evaluation | None:
    if not (stored := store.load(key)):
        return None
    arrays, facts = stored
    per_lead, any_lead = (part and EpisodeScore(**part) for part in facts["episodes"])
    beats = BeatScore(**arrays) if arrays else None
    rhythms = {kind: EpisodeScore(**part) for kind, part in facts["rhythms"]}
    score = Score(beats=beats, episodes=per_lead, episodes_any_lead=any_lead, rhythms=rhythms)
    return Evaluation(score, facts["run_time_s"], was_cached=True)
