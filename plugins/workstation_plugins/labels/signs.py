"""Each beat beside the nearest of the heart's own shapes: the signs of a ventricular origin."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from workstation import Bools, Floats, Ints
from workstation_plugins.labels.features import Features
from workstation_plugins.labels.forms import Forms, bluntness_s, p_likeness
from workstation_plugins.labels.grouping import in_parts
from workstation_plugins.labels.timing import among, around, following

_TELLING_DISTANCE = 0.25
_SCATTER_WEIGHT = 6.0
_COMMON_SHARE = 0.03
W = [2, 4, 5, 3, 1, 2.5]


@dataclass(frozen=True, eq=False)
class Signs:
    """One value a beat."""

    nearest: Ints
    """The conducted or paced group that the beat is most like."""
    unlike: Floats
    blunter: Floats
    timing: Floats
    """Its interval over that of the conducted beats around it."""
    pause: Floats
    """The same for the next interval."""
    p_likeness: Floats
    scatter: Floats
    """How far the beats around it are from their own groups, which is what noise does."""

    @classmethod
    def of(cls, features: Features, forms: Forms, own: Bools, rr_s: Floats) -> Self:
        """`own` are the groups that are conducted or paced."""
        parts = in_parts(np.arange(len(features)))
        columns = zip(*(_compared(features[part], forms, own) for part in parts), strict=True)
        nearest, unlike, blunter, p_alike, misfit = map(np.concatenate, columns)
        usual_s = among(around(rr_s), np.append(own, False)[forms.group])
        scatter = among(misfit, np.ones(len(misfit), bool), 7)
        return cls(
            nearest, unlike, blunter, rr_s / usual_s, following(rr_s) / usual_s, p_alike, scatter
        )

    def ventricular(self, forms: Forms) -> dict[str, Floats]:
        """The terms of a score that is positive for a ventricular beat.

        Each beat is judged mostly with its group, since one focus gives one shape: a late
        ventricular beat is known by its early fellows.
        """

        def shared(values: Floats, own_share: float) -> Floats:
            of_group = np.where(forms.group < 0, values, forms.medians(values)[forms.group])
            return own_share * values + (1 - own_share) * of_group

        needed = _TELLING_DISTANCE + _SCATTER_WEIGHT * self.scatter
        return {
            "shape": W[0] * np.log(np.clip(shared(self.unlike, 0.5) / needed, 0.01, W[5])),
            "width": W[1] * shared(np.log(np.clip(self.blunter, 0.8, 1.8)), 0.25),
            "earliness": -W[2] * shared(np.log(np.clip(self.timing, 0.7, 1)), 0.25),
            "pause": W[3] * np.log(np.clip(self.pause, 0.9, 1.2)),
            "P wave": -W[4] * shared(np.clip(self.p_likeness, 0, 1), 0.25),
        }


def _compared(
    features: Features, forms: Forms, own: Bools
) -> tuple[Ints, Floats, Floats, Floats, Floats]:
    qrs_mv, weights = features.qrs_mv, features.trust * forms.ruler.lead_weights
    distances = forms.ruler.compare(qrs_mv, features.trust, forms.qrs_mv).min(axis=0)
    # A rare shape vouches only for its own beats: it may be a fusion, close to a ventricular one.
    common = forms.kin_count >= _COMMON_SHARE * forms.kin_count[own].max()
    closest = np.arange(len(own))[:, None] == distances.argmin(axis=0)
    to_own = np.where(own[:, None] & (common[:, None] | closest), distances, np.inf)
    nearest = to_own.argmin(axis=0)
    return (
        nearest,
        to_own.min(axis=0),
        bluntness_s(qrs_mv, weights) / bluntness_s(forms.qrs_mv[nearest], weights),
        p_likeness(features.trace_mv, forms.trace_mv[nearest], weights),
        distances.min(axis=0),
    )
