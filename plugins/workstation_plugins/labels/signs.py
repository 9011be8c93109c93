"""Each beat beside the nearest of the heart's own shapes: the signs of a ventricular origin."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np

from workstation import Bools, Floats, Ints
from workstation_plugins.labels.features import Features
from workstation_plugins.labels.forms import Forms
from workstation_plugins.labels.parts import for_each, in_parts
from workstation_plugins.labels.timing import among, around, shifted
from workstation_plugins.labels.traits import bluntness_s, p_likeness, p_wave_mv

_TELLING_DISTANCE = 0.25
_SCATTER_WEIGHT = 6.0
_COMMON_SHARE = 0.03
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

    @classmethod
    def of(cls, features: Features, forms: Forms, own: Bools, rr_s: Floats) -> Self:
        """`own` are the groups that are conducted or paced."""
        nearest, unlike = _nearest_own(features, forms, own)
        blunter, p_alike = np.empty((2, len(features)), np.float32)
        p_mv = p_wave_mv(forms.trace_mv)

        def measure(part: slice) -> None:
            beats, models = features[part], nearest[part]
            weights = beats.trust * forms.ruler.lead_weights
            model_s = bluntness_s(forms.qrs_mv.take(models, axis=0), weights)
            blunter[part] = bluntness_s(beats.qrs_mv, weights) / model_s
            p_alike[part] = p_likeness(
                p_wave_mv(beats.trace_mv), p_mv.take(models, axis=0), weights
            )

        for_each(measure, in_parts(len(features)))
        usual_s = among(around(rr_s), forms.of_beats(own))
        return cls(nearest, unlike, blunter, rr_s / usual_s, shifted(rr_s, 1) / usual_s, p_alike)

    def ventricular(self, forms: Forms) -> Iterator[tuple[str, Floats]]:
        """The terms of a score that is positive for a ventricular beat.

        Each beat is judged mostly with its group, since one focus gives one shape: a late
        ventricular beat is known by its early fellows.
        """

        def shared(values: Floats, own_share: float) -> Floats:
            of_group = np.where(forms.group < 0, values, forms.medians(values)[forms.group])
            return own_share * values + (1 - own_share) * of_group

        needed = _TELLING_DISTANCE + _SCATTER_WEIGHT * forms.scatter()
        yield "shape", _SHAPE * np.log((shared(self.unlike, 0.5) / needed).clip(0.01, 2.5))
        yield "width", _WIDTH * shared(np.log(self.blunter.clip(0.8, 1.8)), 0.25)
        yield "earliness", -_EARLINESS * shared(np.log(self.timing.clip(0.7, 1)), 0.25)
        yield "pause", _PAUSE * np.log(self.pause.clip(0.9, 1.2))
        yield "P wave", -_P_WAVE * shared(self.p_likeness.clip(0, 1), 0.25)


def _nearest_own(features: Features, forms: Forms, own: Bools) -> tuple[Ints, Floats]:
    """A rare shape vouches only for its own beats: it may be a fusion, half ventricular."""
    common = np.flatnonzero(own & (forms.kin_count >= _COMMON_SHARE * forms.kin_count[own].max()))
    nearest, unlike = forms.group.copy(), forms.misfit.copy()
    if len(foreign := np.flatnonzero(~forms.of_beats(own))):
        found, unlike[foreign] = forms.ruler.nearest(features, foreign, forms.qrs_mv[common])
        nearest[foreign] = common[found]
    return nearest, unlike
