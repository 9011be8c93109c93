"""What both labellers do around their own judgement. Each set of leads has its own survey."""

from collections.abc import Callable

import numpy as np

from workstation import Beats, Floats, Ints, Labels, Texts
from workstation_plugins.labels.families import by_size, in_families
from workstation_plugins.labels.features import Features
from workstation_plugins.labels.survey import Survey


def labelled(beats: Beats, features: Floats, judge: Callable[[Survey], Texts]) -> Labels:
    if not len(beats):
        return Labels(beats.label, beats.group)
    lead_set, parts, groups = Features(features).lead_set, [], 0
    for number in np.unique(lead_set):
        survey = _survey(beats, features, lead_set, number)
        parts.append(part := in_families(survey.forms, judge(survey), survey.paced))
        part.group[part.group >= 0] += groups
        groups = max(groups, part.group.max() + 1)
    if len(parts) == 1:
        return parts[0]
    found = Labels.joined(parts)[np.argsort(np.argsort(lead_set, kind="stable"))]
    rank = by_size(np.bincount(found.group[found.group >= 0]))
    return Labels(found.label, np.append(rank, -1)[found.group], found.paced)


def survey_with(beats: Beats, features: Floats, beat: int) -> tuple[Survey, int]:
    """The survey that a beat is judged in, and its row there."""
    lead_set = Features(features).lead_set
    row = int(np.count_nonzero(lead_set[:beat] == lead_set[beat]))
    return _survey(beats, features, lead_set, lead_set[beat]), row


def _survey(beats: Beats, features: Floats, lead_set: Ints, number: int) -> Survey:
    # Mostly one set has every beat, and then nothing is copied.
    rows = slice(None) if (chosen := lead_set == number).all() else chosen
    return Survey.of(Features(features[rows]), beats.rr_s[rows])
