"""Running the pipelines that are compared, without the reviewer's corrections."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

from workstation.comparison import fidelity
from workstation.comparison.agreement import Agreement, agreement
from workstation.comparison.beat_table import BeatTable
from workstation.comparison.naming import LETTERS, check_sides, differing_stages, side_names
from workstation.comparison.truth import Truth, annotated_truth
from workstation.errors import InputError
from workstation.model.analysis import Analysis
from workstation.model.recording import Recording
from workstation.pipeline.calls import load_libraries
from workstation.pipeline.config import Pipeline
from workstation.progress import Progress, unreported
from workstation.review.analysis import analyse
from workstation.review.corrections import Correction, SetExercise, SetReference
from workstation.review.decisions import decide
from workstation.scoring.reference import Reference, annotators, load_reference


@dataclass(frozen=True, kw_only=True, eq=False)
class Side:
    letter: str
    name: str
    pipeline: Pipeline
    analysis: Analysis
    """Without the reviewer's answers, so that it can be scored against them."""
    scatter_uv: float | None
    distortion_uv: float | None

    @property
    def title(self) -> str:
        return f"{self.letter}: {self.name}"


@dataclass(frozen=True, kw_only=True, eq=False)
class Comparison:
    sides: tuple[Side, ...]
    stages: tuple[str, ...]
    """Those in which the sides differ."""
    beats: BeatTable
    agreements: Mapping[tuple[int, int], Agreement]
    """For each pair of sides."""
    reference: Reference | None
    annotated: Truth | None
    warning: str = ""
    """Why the annotations could not be read."""

    @property
    def recording(self) -> Recording:
        return self.sides[0].analysis.recording

    @property
    def analyses(self) -> list[Analysis]:
        return [side.analysis for side in self.sides]


def usual_annotator(recording: Recording) -> str | None:
    """Other annotators often mark only some of the beats, so none is taken unasked."""
    return "atr" if "atr" in annotators(recording) else None


def setting_of(corrections: Sequence[Correction]) -> tuple[Correction, ...]:
    """The corrections that every side gets: the exercise test and the reference span."""
    decisions = decide([c for c in corrections if isinstance(c, SetExercise | SetReference)])
    return (
        SetExercise(test=decisions.exercise),
        SetReference(span_s=decisions.chosen_reference_s),
    )


def prepare_side(
    recording: Recording, pipeline: Pipeline, setting: Sequence[Correction], progress: Progress
) -> None:
    """Fills the cache. Each side has a run of its own, so that a failure is that side's alone."""
    load_libraries()
    analyse(recording, pipeline, setting, progress)


def compare(
    recording: Recording,
    pipelines: Sequence[Pipeline],
    setting: Sequence[Correction] = (),
    annotator: str | None = None,
    progress: Progress = unreported,
) -> Comparison:
    check_sides(pipelines)
    analyses = [analyse(recording, pipeline, setting, progress) for pipeline in pipelines]
    progress("Comparing", 0.0)
    reference, warning = None, ""
    try:
        reference = load_reference(recording, annotator) if annotator else None
    except InputError as error:
        warning = str(error)
    table = BeatTable.of(analyses)
    pairs = combinations(range(len(analyses)), 2)
    return Comparison(
        sides=tuple(map(_side, LETTERS, side_names(pipelines), pipelines, analyses)),
        stages=tuple(differing_stages(pipelines)),
        beats=table,
        agreements={pair: agreement(table, analyses, *pair) for pair in pairs},
        reference=reference,
        annotated=annotated_truth(table, analyses, reference) if reference else None,
        warning=warning,
    )


def _side(letter: str, name: str, pipeline: Pipeline, analysis: Analysis) -> Side:
    return Side(
        letter=letter,
        name=name,
        pipeline=pipeline,
        analysis=analysis,
        scatter_uv=fidelity.scatter_uv(analysis),
        distortion_uv=fidelity.distortion_uv(analysis),
    )
