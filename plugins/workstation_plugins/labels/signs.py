"""Each beat beside the nearest of the heart's own shapes: the signs of a ventricular origin."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from workstation import Bools, Floats, Ints
from workstation_plugins.labels.features import Features
from workstation_plugins.labels.forms import Forms, bluntness_s, p_likeness
from workstation_plugins.labels.grouping import in_parts
from workstation_plugins.labels.threads import for_each
from workstation_plugins.labels.timing import among, around, shifted, smoothed

_TELLING_DISTANCE = 0.25
_SCATTER_WEIGHT = 6.0
_COMMON_SHARE = 0.03
_SCATTER_BEATS = 7
# The weights of the signs, chosen on the DS1 half of MIT-BIH Arrhythmia.
_SHAPE, _WIDTH, _EARLINESS, _PAUSE, _P_WAVE = 2.0, 4.0, 5.0, 3.0, 1.0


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
        nearest, unlike = _nearest_own(features, forms, own)
        blunter, p_alike = np.empty((2, len(features)), np.float32)

        def measure(part: Ints) -> None:
            beats, models = features[part], nearest[part]
            weights = beats.trust * forms.ruler.lead_weights
            blunter[part] = bluntness_s(beats.qrs_mv, weights) / bluntness_s(
                forms.qrs_mv[models], weights
            )
            p_alike[part] = p_likeness(beats.trace_mv, forms.trace_mv[models], weights)

        for_each(measure, in_parts(np.arange(len(features))))
        usual_s = among(around(rr_s), forms.of_beats(own))
        scatter = smoothed(forms.misfit, _SCATTER_BEATS)
        return cls(
            nearest, unlike, blunter, rr_s / usual_s, shifted(rr_s, 1) / usual_s, p_alike, scatter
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
            "shape": _SHAPE * np.log(np.clip(shared(self.unlike, 0.5) / needed, 0.01, 2.5)),
            "width": _WIDTH * shared(np.log(np.clip(self.blunter, 0.8, 1.8)), 0.25),
            "earliness": -_EARLINESS * shared(np.log(np.clip(self.timing, 0.7, 1)), 0.25),
            "pause": _PAUSE * np.log(np.clip(self.pause, 0.9, 1.2)),
            "P wave": -_P_WAVE * shared(np.clip(self.p_likeness, 0, 1), 0.25),
        }


def _nearest_own(features: Features, forms: Forms, own: Bools) -> tuple[Ints, Floats]:
    """A rare shape vouches only for its own beats: it may be a fusion, half ventricular."""
    common = np.flatnonzero(own & (forms.kin_count >= _COMMON_SHARE * forms.kin_count[own].max()))
    nearest, unlike = forms.group.copy(), forms.misfit.copy()
    for part in in_parts(np.flatnonzero(~forms.of_beats(own))):
        distances = forms.ruler.distances(features, part, forms.qrs_mv[common])
        nearest[part], unlike[part] = common[distances.argmin(axis=0)], distances.min(axis=0)
    return nearest, unlike
