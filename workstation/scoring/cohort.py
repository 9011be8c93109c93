"""Pipelines evaluated on the same records: pooled, ranked, and written out as plain data."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import asdict
from pathlib import Path

from workstation.errors import WorkstationError
from workstation.pipeline.config import Pipeline
from workstation.scoring.evaluation import Evaluation, Rules
from workstation.scoring.figures import Figures, figures_of
from workstation.scoring.ranking import measure_for, ranks
from workstation.scoring.record import Score
from workstation.shipped import program_version

FORMAT = 1

Outcomes = Mapping[Path, Evaluation | WorkstationError]


def cohort_results(
    paths: Sequence[Path],
    pipelines: Mapping[str, Pipeline],
    outcomes: Mapping[str, Outcomes],
    rules: Rules,
    varied_stages: Collection[str],
) -> Figures:
    """What `evaluate --json` prints. Both mappings are keyed by the name of the choice."""
    scored = {
        choice: [outcome for path in paths if isinstance(outcome := own[path], Evaluation)]
        for choice, own in outcomes.items()
    }
    pooled = {choice: Score.pooled([e.score for e in scored[choice]]) for choice in scored}
    # A choice that failed on a record that another could score would be judged on easier work.
    scorable = sum(any(isinstance(own[p], Evaluation) for own in outcomes.values()) for p in paths)
    complete = {choice: pooled[choice] for choice in scored if len(scored[choice]) == scorable > 0}
    measure = measure_for(varied_stages, complete.values())
    places = ranks(complete, measure) if varied_stages else {}
    names = _names(paths)
    return {
        "format": FORMAT,
        "version": program_version(),
        **asdict(rules),
        "ranked_by": measure.description if places else None,
        "choices": [
            {
                "choice": choice,
                "rank": places.get(choice),
                "pipeline": _described(pipelines[choice]),
                "pooled": {
                    "record_count": len(scored[choice]),
                    "run_time_s": sum(evaluation.run_time_s for evaluation in scored[choice]),
                    **figures_of(pooled[choice]),
                },
                "records": [_row(names[path], path, outcomes[choice][path]) for path in paths],
            }
            for choice in dict.fromkeys([*places, *outcomes])
        ],
    }


def _names(paths: Sequence[Path]) -> dict[Path, str]:
    """Each record's name, or its path if another record has the same name."""
    counts = Counter(path.stem for path in paths)
    return {path: path.stem if counts[path.stem] == 1 else str(path) for path in paths}


def _described(pipeline: Pipeline) -> Figures:
    return {
        stage: {"name": method.name, "version": method.version, "parameters": asdict(method)}
        for stage, method in pipeline.slots.items()
    }


def _row(name: str, path: Path, outcome: Evaluation | WorkstationError) -> Figures:
    row = {"record": name, "path": str(path)}
    if isinstance(outcome, WorkstationError):
        return {**row, "error": str(outcome), "run_time_s": None, **figures_of(Score())}
    return {**row, "error": None, "run_time_s": outcome.run_time_s, **figures_of(outcome.score)}
