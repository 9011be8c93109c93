"""All that the network is given, a stretch of beats at a time."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from workstation import Bools, Floats, Texts
from workstation_plugins.labels.grouping import centred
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

    def __getitem__(self, rows: Bools) -> Self:
        of_leads, shares, of_beats = (
            values.T.compress(rows, axis=-1).T
            for values in (self.of_leads, self.lead_shares, self.of_beats)
        )
        return replace(self, of_leads=of_leads, lead_shares=shares, of_beats=of_beats)


@dataclass(frozen=True, eq=False)
class InputSource:
    """Holds what is worked out once for the whole recording."""

    survey: Survey
    ruled: Texts
    """The labels that the rules of `templates` give."""
    templates_mv: Floats
    of_beats: list[Floats]
    """Half floats, since a week has nearly a million beats."""
    beat_topics: Texts

    @classmethod
    def of(cls, survey: Survey) -> Self:
        rules = Judgement.of(survey)
        rows, topics = [], []
        for topic, values in beat_inputs(survey, rules):
            rows.append(values.astype(np.float16))
            topics.append(topic)
        return cls(survey, rules.label, lined_up_templates(survey), rows, np.array(topics))

    def inputs(self, rows: slice) -> Inputs:
        survey = self.survey
        traces, group = Traces.of(survey, self.templates_mv, rows), survey.forms.group[rows]
        group_mv = self.templates_mv[group]
        group_mv[group < 0] = traces.beat[group < 0]
        trust = survey.features[rows].trust
        of_leads, lead_topics = _joined(lead_inputs(traces, group_mv, trust))
        usual = centred(traces.usual)
        variance = np.einsum("blt,blt->bl", usual, usual) / usual.shape[2]
        say = trust * (survey.forms.ruler.lead_weights * variance + 1e-3)
        shares = say / say.sum(axis=1, keepdims=True)
        of_beats = np.array([values[rows] for values in self.of_beats], np.float32)
        return Inputs(
            of_leads.transpose(2, 0, 1), shares, of_beats.T, lead_topics, self.beat_topics
        )


def _joined(by_topic: dict[str, list[Floats]]) -> tuple[Floats, Texts]:
    """(leads, values, beats), and the topic of each value."""
    parts = [
        (topic, part if part.ndim == 3 else part[:, None])
        for topic, parts in by_topic.items()
        for part in parts
    ]
    topics = np.array([topic for topic, part in parts for _ in range(part.shape[1])])
    return np.concatenate([part for _, part in parts], 1, dtype=np.float32), topics
