"""What the network sees of a beat in all leads together: its timing, and that of its group."""

import numpy as np
import scipy

from workstation import Floats
from workstation_plugins.labels.forms import KIN
from workstation_plugins.labels.judgement import Judgement
from workstation_plugins.labels.survey import Survey
from workstation_plugins.labels.timing import among, shifted, smoothed

_NEAR_BEATS, _RHYTHM_BEATS, _LONG_BEATS = 7, 31, 301
_SMALL_SLIP, _SMALL_MISFIT = 0.015, 0.02
_FAR_APART = 1.2
_ENOUGH_BEATS = 300


def beat_inputs(survey: Survey, rules: Judgement) -> dict[str, list[Floats]]:
    """(beats,) arrays, by what they tell of. What the rules of `templates` say is among them."""
    forms, signs = survey.forms, survey.signs
    own, lone = forms.of_beats(survey.own), forms.group < 0
    rr = np.log(np.clip(survey.rr_s, 0.15, 3)).astype(np.float32)
    timing, pause = (_ratio(np.log(share)) for share in (signs.timing, signs.pause))
    step = _ratio(rr - shifted(rr, -1))
    plain = own & shifted(own, -1)
    slips = [np.abs(rr - shifted(rr, -n)) for n in (1, 2, 3)]
    unlike, blunter = np.log(signs.unlike + _SMALL_MISFIT), np.log(signs.blunter)

    def of_group(values: Floats) -> Floats:
        """The mean over the beats of its shape."""
        sums = np.bincount(forms.group + 1, values)[1:]
        return np.where(lone, values, (sums / forms.count)[forms.group])

    def of_kin(values: Floats) -> Floats:
        """The same with the shapes that are much like it."""
        sums = (forms.apart < KIN) @ np.bincount(forms.group + 1, values)[1:]
        return np.where(lone, values, (sums / forms.kin_count)[forms.group])

    def quantile(share: float) -> Floats:
        return scipy.ndimage.percentile_filter(rr, 100 * share, min(_RHYTHM_BEATS, len(rr)))

    def unevenness(slip: Floats, beats: int) -> Floats:
        return np.log(among(slip, plain, beats) + _SMALL_SLIP)

    kin_count = np.where(lone, 1, forms.kin_count[forms.group])
    largest = np.argmax(forms.count * survey.own)
    shape = np.where(lone, signs.nearest, forms.group)
    follows_kin = ~lone & (forms.apart[shape, shifted(shape, -1)] < KIN)
    return {
        "timing": [
            timing,
            pause,
            step,
            shifted(step, 1),
            np.tanh(8 * step),
            np.tanh(8 * shifted(step, 1)),
            np.tanh(8 * timing),
            _ratio(np.log((signs.timing + signs.pause) / 2)),
            *(_ratio(rr - quantile(share)) for share in (0.15, 0.5, 0.85)),
            _ratio(rr - among(rr, own, _LONG_BEATS)),
            rules.label == "S",
            of_group(timing),
            of_group(pause),
            of_kin(timing),
            of_kin(pause),
            of_kin(step),
            of_kin(np.abs(timing - of_kin(timing))),
        ],
        "shape": [
            np.clip(sum(rules.terms.values()), -6, 6),
            rules.label == "V",
            of_kin(rules.label == "V"),
            own,
            lone,
            unlike,
            blunter,
            np.log(forms.misfit + _SMALL_MISFIT),
            of_group(unlike),
            of_group(blunter),
            np.where(lone, unlike, np.log(forms.apart[shape, largest] + _SMALL_MISFIT)),
            np.log(kin_count / len(rr) + 1 / _ENOUGH_BEATS),
            np.log(np.minimum(kin_count, _ENOUGH_BEATS / 10)),
            of_kin(follows_kin),
        ],
        "P wave": [signs.p_likeness, of_group(signs.p_likeness), of_kin(signs.p_likeness)],
        "setting": [
            rr,
            survey.timed,
            shifted(survey.timed, 1) & (np.arange(len(rr)) < len(rr) - 1),
            unevenness(slips[0], _NEAR_BEATS),
            unevenness(slips[0], _RHYTHM_BEATS),
            unevenness(np.min(slips, axis=0), 2 * _RHYTHM_BEATS + 1),
            among(signs.p_likeness, own, _RHYTHM_BEATS),
            np.log(signs.scatter + _SMALL_MISFIT),
            of_group(np.log(signs.scatter + _SMALL_MISFIT)),
            smoothed(unlike, _RHYTHM_BEATS),
            np.full(len(rr), survey.features.values.shape[1] == 1),
            np.full(len(rr), np.log(min(len(rr), _ENOUGH_BEATS))),
        ],
    }


def _ratio(log_ratio: Floats) -> Floats:
    return np.clip(log_ratio, -_FAR_APART, _FAR_APART)
