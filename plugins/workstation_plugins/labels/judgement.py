"""From the groups and the signs to a label and a group for each beat."""

from dataclasses import dataclass
from functools import reduce
from typing import Self

import numpy as np

from workstation import Bools, Floats, Texts
from workstation_plugins.labels.features import Features
from workstation_plugins.labels.forms import KIN, ON_TIME, SAME_P, Forms
from workstation_plugins.labels.parts import in_parts
from workstation_plugins.labels.signs import Signs
from workstation_plugins.labels.survey import Survey
from workstation_plugins.labels.timing import supraventricular

_PLAINLY_VENTRICULAR = 3.0
_FUSED_BLUNTER = 1.15
_UNRECOGNISABLE = 1.0
_RARE_SHARE = 0.01


@dataclass(frozen=True, eq=False)
class Judgement:
    score: Floats
    """Positive for a ventricular beat."""
    label: Texts

    @classmethod
    def of(cls, survey: Survey) -> Self:
        features, forms, own, signs = survey.features, survey.forms, survey.own, survey.signs
        score = reduce(np.add, (term for _, term in signs.ventricular(forms)))
        foreign, lone = ~forms.of_beats(own), forms.group < 0
        readable = features.readable

        label = np.full(len(features), "N")
        strange = np.where(readable, signs.unlike > _UNRECOGNISABLE, signs.unlike > KIN)
        label[strange & (lone | ~foreign)] = "Q"
        ventricular = foreign & (score > 0) & (readable | ~lone)
        ventricular &= ~_disturbed(features, forms, signs, ventricular)
        label[ventricular] = "V"
        fused = _fused(forms, signs, own, ventricular) & (score < _PLAINLY_VENTRICULAR)
        label[fused & (label != "Q")] = "F"
        label[survey.paced | ((label == "N") & survey.paced_groups[signs.nearest])] = "Q"
        label[survey.timed & supraventricular(survey.rr_s, label == "N", signs.p_likeness)] = "S"
        return cls(score, label)


def _disturbed(features: Features, forms: Forms, signs: Signs, among: Bools) -> Bools:
    """On time, of a rare shape, and as usual in some lead: an artefact has spoilt the others."""
    common = forms.of_beats(forms.kin_count >= _RARE_SHARE * len(features))
    disturbed = np.zeros(len(features), bool)
    rare = np.flatnonzero(among & ~common & (signs.timing > ON_TIME))
    for rows in (rare[part] for part in in_parts(len(rare))):
        beats = features[rows]
        for alone in np.eye(beats.trust.shape[1], dtype=np.float32):
            apart = forms.ruler.weighed(beats.qrs_mv, beats.trust * alone).distances(forms.qrs_mv)
            disturbed[rows] |= apart[signs.nearest[rows], np.arange(len(rows))] < KIN
    return disturbed


def _fused(forms: Forms, signs: Signs, own: Bools, ventricular: Bools) -> Bools:
    """On time and after a P wave, but part of the way from the usual shape to a ventricular one."""
    foci = np.flatnonzero(forms.medians(ventricular.astype(np.float32)) > 0.5)
    to_own = forms.apart[:, own].min(axis=1)
    between = np.maximum(forms.apart[:, foci], to_own[:, None] / 0.8) < to_own[foci]
    fused = forms.of_beats(between.any(axis=1) & ~own)
    fused &= (signs.timing > ON_TIME**2) & (signs.p_likeness > SAME_P)
    return fused & (signs.blunter > _FUSED_BLUNTER)
