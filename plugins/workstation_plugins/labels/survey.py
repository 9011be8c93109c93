"""What is known of a recording's beats before any is labelled. Both labellers start from it."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from workstation import Bools, Floats
from workstation_plugins.labels.features import Features
from workstation_plugins.labels.forms import Forms
from workstation_plugins.labels.pacing import paced_beats, paced_groups
from workstation_plugins.labels.signs import Signs
from workstation_plugins.labels.timing import known_rr_s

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
        forms = Forms.of(features)
        groups = paced_groups(features, forms, rr_s)
        own = forms.conducted(rr_s, groups) | groups
        paced = paced_beats(features, forms, groups)
        signs = Signs.of(features, forms, own, rr_s)
        return cls(features, rr_s, timed, forms, own, groups, paced, signs)

    @property
    def flat(self) -> Bools:
        """Marks where no lead moves. Such a mark is unlike every shape, even its own."""
        flat = self.forms.misfit > 1
        flat[flat] = np.ptp(self.features[np.flatnonzero(flat)].qrs_mv, axis=2).max(1) < _FLAT_MV
        return flat
