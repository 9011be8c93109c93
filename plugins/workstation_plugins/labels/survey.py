"""What is known of a recording's beats before any is labelled. Both labellers start from it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from workstation import Bools, Floats
from workstation_plugins.labels.features import Features
from workstation_plugins.labels.forms import ON_TIME, Forms
from workstation_plugins.labels.pacing import paced_beats, paced_groups
from workstation_plugins.labels.parts import in_parts
from workstation_plugins.labels.signs import Signs
from workstation_plugins.labels.timing import around, known_rr_s

_FLAT_MV = 0.005


@dataclass(frozen=True, eq=False)
class Survey:
    features: Features
    rr_s: Floats
    """With an ordinary interval in place of an unknown one."""
    timed: Bools
    """The beats whose interval is known."""
    forms: Forms
    own: Bools
    """The groups that are conducted or paced."""
    paced_groups: Bools
    paced: Bools
    signs: Signs

    @classmethod
    def of(cls, features: Features, rr_s: Floats) -> Self:
        """There must be a beat."""
        timed, rr_s = ~np.isnan(rr_s), known_rr_s(rr_s)
        if len(in_parts(len(features))) == 1:
            features = features[:]  # So few can stay widened.
        forms = Forms.of(features)
        timing = forms.medians(rr_s / around(rr_s))
        groups = paced_groups(features, forms, rr_s, timing > ON_TIME)
        own = forms.conducted(timing, forms.medians(rr_s), groups) | groups
        paced = paced_beats(features, forms, groups)
        signs = Signs.of(features, forms, own, rr_s)
        return cls(features, rr_s, timed, forms, own, groups, paced, signs)

    @cached_property
    def largest_own(self) -> int:
        return int(np.argmax(self.forms.count * self.own))

    @property
    def flat(self) -> Bools:
        """Marks where no lead moves. Such a mark is unlike every shape, even its own."""
        flat = self.forms.misfit > 1
        rows = np.flatnonzero(flat)
        for part in in_parts(len(rows)):
            flat[rows[part]] = np.ptp(self.features[rows[part]].qrs_mv, axis=2).max(1) < _FLAT_MV
        return flat
