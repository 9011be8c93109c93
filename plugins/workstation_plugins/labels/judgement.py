"""From the groups and the signs to a label and a group for each beat."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from workstation import Bools, Floats, Ints, Labels, Texts
from workstation_plugins.labels.features import Features
from workstation_plugins.labels.forms import KIN, ON_TIME, SAME_P, Forms
from workstation_plugins.labels.grouping import in_parts
from workstation_plugins.labels.signs import Signs
from workstation_plugins.labels.timing import known_rr_s, supraventricular

_PLAINLY_VENTRICULAR = 3.0
_FUSED_BLUNTER = 1.15
_UNRECOGNISABLE = 1.0
_RARE_SHARE = 0.01
_CONDUCTED_KIN = 2 * KIN


@dataclass(frozen=True, eq=False)
class Judgement:
    forms: Forms
    signs: Signs
    terms: dict[str, Floats]
    label: Texts

    @classmethod
    def of(cls, features: Features, rr_s: Floats) -> Self:
        """There must be a beat."""
        timed, rr_s = ~np.isnan(rr_s), known_rr_s(rr_s)
        forms = Forms.of(features)
        own = forms.conducted(rr_s) | forms.paced
        signs = Signs.of(features, forms, own, rr_s)
        terms = signs.ventricular(forms)
        score = np.sum([*terms.values()], axis=0)
        foreign, lone = ~forms.of_beats(own), forms.group < 0
        readable = features.trust.max(axis=1) == 1

        label = np.where(forms.paced[signs.nearest], "Q", "N")
        strange = signs.unlike > np.where(readable, _UNRECOGNISABLE, KIN)
        label[strange & (lone | ~foreign)] = "Q"
        ventricular = foreign & (score > 0) & (readable | ~lone)
        ventricular &= ~_disturbed(features, forms, signs, ventricular)
        label[ventricular] = "V"
        fused = _fused(forms, signs, own, ventricular) & (score < _PLAINLY_VENTRICULAR)
        label[fused & (label != "Q")] = "F"
        label[timed & supraventricular(rr_s, label == "N", signs.p_likeness)] = "S"
        return cls(forms, signs, terms, label)

    def labels(self) -> Labels:
        """A group has one label, and joins the shapes that a reader would correct together.

        Groups are numbered by size.
        """
        group, found = np.full(len(self.label), -1), 0
        for label in np.unique(self.label):
            rows = np.flatnonzero((self.label == label) & (self.forms.group >= 0))
            reach = _CONDUCTED_KIN if label in "NS" else KIN
            families = _families(self.forms.apart < reach, self.forms.group[rows])
            group[rows], found = found + families, found + families.max(initial=-1) + 1
        rank = np.argsort(np.argsort(-np.bincount(group[group >= 0]), kind="stable"))
        return Labels(self.label, np.append(rank, -1)[group])


def _disturbed(features: Features, forms: Forms, signs: Signs, among: Bools) -> Bools:
    """On time, of a rare shape, and as usual in some lead: an artefact has spoilt the others."""
    common = forms.of_beats(forms.kin_count >= _RARE_SHARE * len(features))
    disturbed = np.zeros(len(features), bool)
    for rows in in_parts(np.flatnonzero(among & ~common & (signs.timing > ON_TIME))):
        beats = features[rows]
        for alone in np.eye(beats.trust.shape[1], dtype=np.float32):
            apart = forms.ruler.compare(beats.qrs_mv, beats.trust * alone, forms.qrs_mv)
            disturbed[rows] |= apart[signs.nearest[rows], np.arange(len(rows))] < KIN
    return disturbed


def _fused(forms: Forms, signs: Signs, own: Bools, ventricular: Bools) -> Bools:
    """On time and after a P wave, but part of the way from the usual shape to a ventricular one."""
    foci = np.flatnonzero(forms.medians(ventricular.astype(float)) > 0.5)
    to_own = forms.apart[:, own].min(axis=1)
    between = np.maximum(forms.apart[:, foci], to_own[:, None] / 0.8) < to_own[foci]
    fused = forms.of_beats(between.any(axis=1) & ~own)
    fused &= (signs.timing > ON_TIME**2) & (signs.p_likeness > SAME_P)
    return fused & (signs.blunter > _FUSED_BLUNTER)


def _families(near: Bools, group: Ints) -> Ints:
    """For each beat a number from 0. The largest group takes those near it, then the next does."""
    count = np.bincount(group, minlength=len(near))
    head = np.full(len(near), -1)
    for n in np.argsort(-count, kind="stable"):
        if head[n] < 0:
            head[near[n] & (head < 0)] = head[n] = n
    return np.unique(head[group], return_inverse=True)[1]
