"""From the network's chances to one label a beat."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from workstation import Bools, Floats, Texts, runs
from workstation_plugins.labels.learned.inputs import InputSource
from workstation_plugins.labels.learned.network import CLASSES, STRIDES, chances
from workstation_plugins.labels.learned.tachycardia import in_tachycardia
from workstation_plugins.labels.learned.traces import REACH_BEATS
from workstation_plugins.labels.survey import Survey
from workstation_plugins.labels.threads import for_each

MARGIN_BEATS = 2 * REACH_BEATS + sum(STRIDES)
"""No beat farther away has a say, but through the groups and the rhythm."""
_BEATS_AT_ONCE = 4096
_RUN_BEATS, _SLOW_RR_S, _SURE_OF_SLOW_RUN = 3, 0.6, 0.85


@dataclass(frozen=True, eq=False)
class Verdict:
    source: InputSource
    chances: Floats
    """(beats, CLASSES)"""
    label: Texts

    @classmethod
    def of(cls, survey: Survey) -> Self:
        source = InputSource.of(survey)

        def weighed(first: int) -> Floats:
            rows = slice(max(first - MARGIN_BEATS, 0), first + _BEATS_AT_ONCE + MARGIN_BEATS)
            found = chances(source.inputs(rows), source.ruled[rows])
            return found[first - rows.start :][:_BEATS_AT_ONCE]

        found = np.concatenate(for_each(weighed, range(0, len(survey.rr_s), _BEATS_AT_ONCE)))
        label = CLASSES[found.argmax(axis=1)]
        doubtful = _in_slow_run(label, survey.rr_s) & (found.max(axis=1) < _SURE_OF_SLOW_RUN)
        label[doubtful] = CLASSES[found[doubtful].argsort(axis=1)[:, -2]]
        label[survey.paced | survey.flat] = "Q"
        label[in_tachycardia(survey.rr_s, label, found[:, CLASSES == "S"])] = "S"
        return cls(source, found, label)


def _in_slow_run(label: Texts, rr_s: Floats) -> Bools:
    """V runs under 100 bpm. A doubtful beat there is mostly a normal one between two ectopics."""
    inside = np.zeros(len(label), bool)
    starts, stops = runs(label == "V")
    long = stops - starts >= _RUN_BEATS
    for start, stop in zip(starts[long].tolist(), stops[long].tolist(), strict=True):
        inside[start:stop] = np.median(rr_s[start + 1 : stop]) > _SLOW_RR_S
    return inside
