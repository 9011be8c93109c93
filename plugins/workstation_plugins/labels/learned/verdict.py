"""From the network's chances to one label a beat."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from workstation import Floats, Texts
from workstation_plugins.labels.learned.inputs import InputSource
from workstation_plugins.labels.learned.network import CLASSES, STRIDES, chances
from workstation_plugins.labels.learned.tachycardia import in_tachycardia
from workstation_plugins.labels.learned.traces import REACH_BEATS
from workstation_plugins.labels.survey import Survey

MARGIN_BEATS = 2 * REACH_BEATS + sum(STRIDES)
"""No beat farther away has a say, but through the groups and the rhythm."""
_BEATS_AT_ONCE = 2048


@dataclass(frozen=True, eq=False)
class Verdict:
    source: InputSource
    chances: Floats
    """(beats, CLASSES)"""
    label: Texts

    @classmethod
    def of(cls, survey: Survey) -> Self:
        source, parts = InputSource.of(survey), []
        for first in range(0, len(survey.rr_s), _BEATS_AT_ONCE):
            rows = slice(max(first - MARGIN_BEATS, 0), first + _BEATS_AT_ONCE + MARGIN_BEATS)
            found = chances(source.inputs(rows), source.rules.label[rows])
            parts.append(found[first - rows.start :][:_BEATS_AT_ONCE])
        found = np.concatenate(parts)
        label = CLASSES[found.argmax(axis=1)]
        label[survey.paced | survey.flat] = "Q"
        label[in_tachycardia(survey.rr_s, label, found[:, CLASSES == "S"])] = "S"
        return cls(source, found, label)
