"""The analysis as the window wants it. It runs in a worker."""

import pickle
from collections.abc import Sequence
from dataclasses import replace

from workstation.cache.signals import StoredSignal
from workstation.model.analysis import Analysis, reuse_derived
from workstation.model.recording import Recording
from workstation.pipeline.config import Pipeline
from workstation.progress import Progress
from workstation.review import analysis as reviewed
from workstation.review.corrections import Correction
from workstation.review.decisions import common_length

_IN_A_BATCH = 200


class Batches:
    """Corrections as they go to the worker. Pickling thousands each time would stall the window."""

    def __init__(self) -> None:
        self._corrections: tuple[Correction, ...] = ()
        self._pickled: list[bytes] = []

    def of(self, corrections: tuple[Correction, ...]) -> list[bytes]:
        kept = common_length(self._corrections, corrections) // _IN_A_BATCH
        starts = range(kept * _IN_A_BATCH, len(corrections), _IN_A_BATCH)
        new = [pickle.dumps(corrections[start : start + _IN_A_BATCH]) for start in starts]
        self._corrections, self._pickled = corrections, self._pickled[:kept] + new
        return self._pickled


def analyse(
    recording: Recording, pipeline: Pipeline, batches: Sequence[bytes], progress: Progress
) -> Analysis:
    corrections = [one for batch in batches for one in pickle.loads(batch)]
    analysis = reviewed.analyse(recording, pipeline, corrections, progress)
    # Made here and sent along, since working them out for a week would stall the window.
    _ = analysis.summary, analysis.beat_times_s
    return analysis


def open_signals(analysis: Analysis) -> None:
    """Their files are opened by the first read, which the window would otherwise wait for."""
    analysis.filtered.read(0, 1)


def with_signals_of(earlier: Analysis, analysis: Analysis) -> Analysis:
    """`analysis` with the earlier signals if their files are the same, so views keep pictures."""
    old, new = earlier.filtered, analysis.filtered
    if (
        not (isinstance(old, StoredSignal) and isinstance(new, StoredSignal))
        or old.path != new.path
    ):
        return analysis
    reuse_derived(kept := replace(analysis, levelled=earlier.levelled, filtered=old), analysis)
    return kept
