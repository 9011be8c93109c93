"""All that the network is given, a stretch of beats at a time."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from workstation import Floats, Ints, Texts
from workstation_plugins.labels.judgement import Judgement
from workstation_plugins.labels.learned.beat_inputs import BeatInputs
from workstation_plugins.labels.learned.lead_inputs import lead_inputs
from workstation_plugins.labels.learned.traces import GroupTraces, Traces
from workstation_plugins.labels.ruler import centred
from workstation_plugins.labels.survey import Survey


@dataclass(frozen=True, eq=False)
class Inputs:
    of_leads: Floats
    """(beats, leads, LEAD_TOPICS)"""
    lead_shares: Floats
    """(beats, leads): how much say each lead has. They add up to 1."""
    of_beats: Floats
    """(beats, BEAT_TOPICS)"""

    def __getitem__(self, rows: Ints) -> Self:
        arrays = self.of_leads, self.lead_shares, self.of_beats
        return type(self)(*(values.take(rows, axis=0) for values in arrays))


@dataclass(frozen=True, eq=False)
class InputSource:
    """Holds what is worked out once for the whole recording."""

    survey: Survey
    ruled: Texts
    """The labels that the rules of `templates` give."""
    groups: GroupTraces
    of_beats: BeatInputs

    @classmethod
    def of(cls, survey: Survey) -> Self:
        rules = Judgement.of(survey)
        return cls(survey, rules.label, GroupTraces.lined_up(survey), BeatInputs.of(survey, rules))

    def inputs(self, rows: slice) -> Inputs:
        """Near its ends, a stretch lacks what the beats beyond them would tell."""
        forms, nearest = self.survey.forms, self.survey.signs.nearest[rows]
        traces = Traces.of(self.survey, self.groups, rows)
        of_leads = lead_inputs(traces, self.groups.trace_mv, nearest, forms.group[rows])
        usual = centred(traces.usual)
        variance = np.einsum("blt,blt->bl", usual, usual) / usual.shape[2]
        say = traces.trust * (forms.ruler.lead_weights * variance + 1e-3)
        return Inputs(of_leads, say / say.sum(axis=1, keepdims=True), self.of_beats[rows])
