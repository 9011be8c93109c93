"""All that the network is given, a stretch of beats at a time."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from workstation import Floats, Texts
from workstation_plugins.labels.judgement import Judgement
from workstation_plugins.labels.learned.beat_inputs import beat_inputs
from workstation_plugins.labels.learned.lead_inputs import lead_inputs
from workstation_plugins.labels.learned.traces import Traces, lined_up_templates
from workstation_plugins.labels.survey import Survey


@dataclass(frozen=True, eq=False)
class Inputs:
    of_leads: Floats
    """(beats, leads, values)"""
    lead_shares: Floats
    """(beats, leads): how much say each lead has. They add up to 1."""
    of_beats: Floats
    """(beats, values)"""
    lead_topics: Texts
    """What each value tells of: "shape", "timing", "P wave" or "setting".

    Samples of the trace itself have " outline" after that.
    """
    beat_topics: Texts


@dataclass(frozen=True, eq=False)
class InputSource:
    """Holds what is worked out once for the whole recording."""

    survey: Survey
    rules: Judgement
    templates_mv: Floats
    of_beats: Floats
    beat_topics: Texts

    @classmethod
    def of(cls, survey: Survey) -> Self:
        rules = Judgement.of(survey)
        return cls(
            survey, rules, lined_up_templates(survey), *_joined(beat_inputs(survey, rules), 1)
        )

    def inputs(self, rows: slice) -> Inputs:
        survey = self.survey
        traces, group = Traces.of(survey, self.templates_mv, rows), survey.forms.group[rows]
        group_mv = np.where(group[:, None, None] < 0, traces.beat, self.templates_mv[group])
        trust = survey.features[rows].trust
        of_leads, lead_topics = _joined(lead_inputs(traces, group_mv, trust), 2)
        say = trust * (survey.forms.ruler.lead_weights * traces.usual.var(axis=2) + 1e-3)
        shares = say / say.sum(axis=1, keepdims=True)
        return Inputs(of_leads, shares, self.of_beats[rows], lead_topics, self.beat_topics)


def _joined(by_topic: dict[str, list[Floats]], axis: int) -> tuple[Floats, Texts]:
    parts = [
        (topic, part.reshape(*part.shape[:axis], -1))
        for topic, parts in by_topic.items()
        for part in parts
    ]
    topics = np.array([topic for topic, part in parts for _ in range(part.shape[-1])])
    return np.concatenate([part for _, part in parts], axis, dtype=np.float32), topics
