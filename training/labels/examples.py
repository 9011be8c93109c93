"""Records as the labeller meets them: our own detections, each with the answers that are right."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator

from training.labels.planted import planted
from training.labels.records import Record
from training.labels.variants import excerpt, varied
from workstation import Beats, Bools, Ecg, Floats, runs
from workstation.model.beats import intervals_s
from workstation.scoring import match_beats
from workstation_plugins.labels.features import Features
from workstation_plugins.labels.learned.network import CLASSES
from workstation_plugins.labels.timing import around, known_rr_s, shifted
from workstation_plugins.qrs.multilead import Multilead
from workstation_plugins.quality.rules import Rules

_LONG_VARIANTS, _LONG_S = 5, 400.0
_STRIPS, _STRIPS_S = 5, (10.0, 30.0, 60.0)
_PLANTED, _PLANTED_S = 4, 150.0


@dataclass(frozen=True, eq=False)
class Example:
    name: str
    features: Features
    rr_s: Floats
    right: Bools
    """(beats, CLASSES). Where the truth is not known, several answers are right."""


def examples_of(record: Record, noise: Record, random: Generator) -> Iterator[Example]:
    yield example(record)
    for _ in range(_LONG_VARIANTS):
        yield example(varied(excerpt(record, _LONG_S, random), noise, random))
    for duration_s in random.choice(_STRIPS_S, _STRIPS):
        yield example(varied(excerpt(record, duration_s, random), noise, random))
    for _ in range(_PLANTED):
        if made := planted(record, _PLANTED_S, random):
            yield example(varied(made, noise, random))


def example(record: Record) -> Example:
    ecg, beats = detected(record.mv, record.fs_hz)
    time_s = beats.sample / ecg.fs_hz
    right = _right(record, time_s) if record.is_annotated else _right_if_healthy(beats.rr_s)
    return Example(record.name, Features.of(ecg, beats.sample), beats.rr_s, right)


def detected(mv: Floats, fs_hz: float) -> tuple[Ecg, Beats]:
    """What the default quality and detection stages hand to the labeller."""
    ecg = Ecg.from_array(mv, fs_hz)
    ecg = replace(ecg, usable=~np.any([~ecg.usable, *Rules().assess(ecg).values()], axis=0))
    sample = Multilead().detect(ecg)
    rr_s = intervals_s(sample, fs_hz, runs(ecg.usable.sum(axis=0) == 0))
    return ecg, Beats(sample, np.full(len(sample), "Q"), np.full(len(sample), -1), rr_s)


def _right(record: Record, time_s: Floats) -> Bools:
    """A mark on no beat should be Q. A paced beat is known by other means, and is no ectopic."""
    theirs, ours = match_beats(record.time_s, time_s)
    label = np.full(len(time_s), "Q")
    label[ours] = np.where(record.label[theirs] == "Q", "", record.label[theirs])
    for start_s, end_s in record.unscored_s:
        label[(time_s >= start_s) & (time_s <= end_s)] = "V"
    return (label[:, None] == CLASSES) | (
        (label == "")[:, None] & np.isin(CLASSES, ("N", "F", "Q"))
    )


def _right_if_healthy(rr_s: Floats) -> Bools:
    """Normal or no beat at all, but for the few that come early and are followed by a pause."""
    if not len(rr_s):
        return np.empty((0, len(CLASSES)), bool)
    rr_s = known_rr_s(rr_s)
    early = (rr_s < 0.85 * shifted(rr_s, -1)) & (shifted(rr_s, 1) > 1.05 * around(rr_s))
    return np.isin(CLASSES, ("N", "Q")) | early[:, None]
