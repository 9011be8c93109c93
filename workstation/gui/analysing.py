"""The analysis as the window wants it. It runs in a worker."""

from collections.abc import Sequence

from workstation.model.analysis import Analysis
from workstation.model.recording import Recording
from workstation.pipeline.config import Pipeline
from workstation.progress import Progress
from workstation.review import analysis as reviewed
from workstation.review.corrections import Correction


def analyse(
    recording: Recording, pipeline: Pipeline, corrections: Sequence[Correction], progress: Progress
) -> Analysis:
    analysis = reviewed.analyse(recording, pipeline, corrections, progress)
    # Made here and sent along, since summing up a week would stall the window.
    _ = analysis.summary
    return analysis
