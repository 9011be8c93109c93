"""What the network sees of a beat in all leads together: its timing, and that of its group."""

from collections.abc import Iterator

import numpy as np
import scipy

from workstation import Bools, Floats
from workstation_plugins.labels.forms import KIN
from workstation_plugins.labels.judgement import Judgement
from workstation_plugins.labels.survey import Survey
from workstation_plugins.labels.timing import among, shifted, smoothed

_NEAR_BEATS, _RHYTHM_BEATS, _LONG_BEATS = 7, 31, 301
_SMALL_SLIP, _SMALL_MISFIT = 0.015, 0.02
_FAR_APART = 1.2
_ENOUGH_BEATS = 300


def beat_inputs(survey: Survey, rules: Judgement) -> Iterator[tuple[str, Floats | Bools]]:
    """(beats,) arrays, each with what it tells of. The verdict of the rules is among them.

    They come one at a time, since all of a week's would be too large to hold at full precision.
    """
    forms, signs = survey.forms, survey.signs
    own, lone = forms.of_beats(survey.own), forms.group < 0
    rr = np.log(np.clip(survey.rr_s, 0.15, 3)).astype(np.float32)
    unlike = np.log(signs.unlike + _SMALL_MISFIT)
    is_kin = forms.apart < KIN

    def of_group(values: Floats) -> Floats:
        """The mean over the beats of its shape."""
        sums = np.bincount(forms.group + 1, values)[1:]
        return np.where(lone, values, (sums / forms.count)[forms.group])

    def of_kin(values: Floats) -> Floats:
        """The same with the shapes that are much like it."""
        sums = is_kin @ np.bincount(forms.group + 1, values)[1:]
        return np.where(lone, values, (sums / forms.kin_count)[forms.group])

    def timing() -> Iterator[Floats | Bools]:
        early, pause = (_ratio(np.log(share)) for share in (signs.timing, signs.pause))
        step = _ratio(rr - shifted(rr, -1))
        yield from (early, pause, step, shifted(step, 1))
        yield from (np.tanh(8 * each) for each in (step, shifted(step, 1), early))
        yield _ratio(np.log((signs.timing + signs.pause) / 2))
        for percent in (15, 50, 85):
            yield _ratio(
                rr - scipy.ndimage.percentile_filter(rr, percent, min(_RHYTHM_BEATS, len(rr)))
            )
        yield _ratio(rr - among(rr, own, _LONG_BEATS))
        yield rules.label == "S"
        yield from map(of_group, (early, pause))
        yield from map(of_kin, (early, pause, step, np.abs(early - of_kin(early))))

    def shape() -> Iterator[Floats | Bools]:
        blunter = np.log(signs.blunter)
        kin_count = np.where(lone, 1, forms.kin_count[forms.group])
        largest = np.argmax(forms.count * survey.own)
        nearest = np.where(lone, signs.nearest, forms.group)
        yield np.clip(sum(rules.terms.values()), -6, 6)
        yield from (rules.label == "V", of_kin(rules.label == "V"), own, lone, unlike, blunter)
        yield np.log(forms.misfit + _SMALL_MISFIT)
        yield from map(of_group, (unlike, blunter))
        yield np.where(lone, unlike, np.log(forms.apart[nearest, largest] + _SMALL_MISFIT))
        yield np.log(kin_count / len(rr) + 1 / _ENOUGH_BEATS)
        yield np.log(np.minimum(kin_count, _ENOUGH_BEATS / 10))
        yield of_kin(~lone & is_kin[nearest, shifted(nearest, -1)])

    def p_wave() -> Iterator[Floats | Bools]:
        yield from (signs.p_likeness, of_group(signs.p_likeness), of_kin(signs.p_likeness))

    def setting() -> Iterator[Floats | Bools]:
        plain, scatter = own & shifted(own, -1), np.log(signs.scatter + _SMALL_MISFIT)
        slips = [np.abs(rr - shifted(rr, -n)) for n in (1, 2, 3)]

        def unevenness(slip: Floats, beats: int) -> Floats:
            return np.log(among(slip, plain, beats) + _SMALL_SLIP)

        yield from (rr, survey.timed, shifted(survey.timed, 1) & (np.arange(len(rr)) < len(rr) - 1))
        yield from (unevenness(slips[0], beats) for beats in (_NEAR_BEATS, _RHYTHM_BEATS))
        yield unevenness(np.min(slips, axis=0), 2 * _RHYTHM_BEATS + 1)
        yield among(signs.p_likeness, own, _RHYTHM_BEATS)
        yield from (scatter, of_group(scatter), smoothed(unlike, _RHYTHM_BEATS))
        yield np.full(len(rr), survey.features.values.shape[1] == 1)
        yield np.full(len(rr), np.log(min(len(rr), _ENOUGH_BEATS)))

    by_topic = {"timing": timing, "shape": shape, "P wave": p_wave, "setting": setting}
    return ((topic, values) for topic, each in by_topic.items() for values in each())


def _ratio(log_ratio: Floats) -> Floats:
    return np.clip(log_ratio, -_FAR_APART, _FAR_APART)
