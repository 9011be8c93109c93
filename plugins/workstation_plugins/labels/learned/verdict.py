"""From the network's chances to one label a beat."""

from dataclasses import dataclass
from statistics import median
from typing import Self

import numpy as np

from workstation import Bools, Floats, Texts, runs
from workstation_plugins.labels.learned.inputs import InputSource
from workstation_plugins.labels.learned.network import CLASSES, STRIDES, chances
from workstation_plugins.labels.learned.tachycardia import in_tachycardia
from workstation_plugins.labels.learned.traces import REACH_BEATS
from workstation_plugins.labels.parts import for_each, in_parts
from workstation_plugins.labels.survey import Survey

MARGIN_BEATS = 2 * REACH_BEATS + sum(STRIDES)
"""No beat farther away has a say, but through the groups and the rhythm."""
_RUN_BEATS, _SLOW_RR_S, _SURE_OF_SLOW_RUN = 3, 0.6, 0.85


@dataclass(frozen=True, eq=False)
class Verdict:
    source: InputSource
    label: Texts

    @classmethod
    def of(cls, survey: Survey) -> Self:
        source, count = InputSource.of(survey), len(survey.rr_s)
        best, second = np.empty((2, count), np.int8)
        unsure, s_chance = np.empty(count, bool), np.empty(count, np.float32)

        def weigh(rows: slice) -> None:
            found = chances_of(source, rows)
            best[rows], second[rows] = np.argsort(-found)[:, :2].T
            unsure[rows] = found.max(axis=1) < _SURE_OF_SLOW_RUN
            s_chance[rows] = found[:, CLASSES == "S"].ravel()

        for_each(weigh, in_parts(count))
        label = CLASSES[best]
        doubtful = _in_slow_run(label, survey.rr_s) & unsure
        label[doubtful] = CLASSES[second[doubtful]]
        label[survey.paced | survey.flat] = "Q"
        label[in_tachycardia(survey.rr_s, label, s_chance)] = "S"
        return cls(source, label)


def chances_of(source: InputSource, rows: slice) -> Floats:
    """(rows, CLASSES), as if the whole recording had been weighed."""
    seen = slice(max(rows.start - MARGIN_BEATS, 0), rows.stop + MARGIN_BEATS)
    found = chances(source.inputs(seen), source.ruled[seen])
    return found[rows.start - seen.start : rows.stop - seen.start]


def _in_slow_run(label: Texts, rr_s: Floats) -> Bools:
    """V runs under 100 bpm. A doubtful beat there is mostly a normal one between two ectopics."""
    inside = np.zeros(len(label), bool)
    starts, stops = runs(label == "V")
    long = stops - starts >= _RUN_BEATS
    for start, stop in zip(starts[long].tolist(), stops[long].tolist(), strict=True):
        inside[start:stop] = median(rr_s[start + 1 : stop]) > _SLOW_RR_S
    return inside
