"""What the network sees of a beat in all leads together: its timing, and that of its group."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np

from workstation import Bools, Floats
from workstation_plugins.labels.forms import Forms
from workstation_plugins.labels.judgement import Judgement
from workstation_plugins.labels.survey import Survey
from workstation_plugins.labels.timing import among, least_slip, percentiles, shifted, smoothed

_COUNTS = {"timing": 19, "shape": 14, "P wave": 3, "setting": 12}
BEAT_TOPICS = np.repeat([*_COUNTS], [*_COUNTS.values()])
"""What each value tells of."""

_NEAR_BEATS, _RHYTHM_BEATS, _LONG_BEATS = 7, 31, 301
_PERCENTS = (15, 50, 85)
_SMALL_SLIP, _SMALL_MISFIT = 0.015, 0.02
_FAR_APART = 1.2
_ENOUGH_BEATS = 300

Named = dict[str, Floats]


@dataclass(frozen=True, eq=False)
class BeatInputs:
    """Keeps only what a stretch of beats cannot tell by itself. A week has nearly a million."""

    survey: Survey
    rules: Judgement
    of_groups: Named
    """The mean of each of a beat's own values over each group."""
    of_kin: Named
    """The same with the groups that are much like it."""
    rhythm: Floats
    """(values, beats) half floats, from the nearest conducted beats, however far away they are."""

    @classmethod
    def of(cls, survey: Survey, rules: Judgement) -> Self:
        forms, of_groups, of_kin = survey.forms, {}, {}
        for name, values in _own(survey, rules, slice(None)):
            of_groups[name], of_kin[name] = _means(forms, values)
            if name == "early":
                of_kin["spread"] = _means(forms, np.abs(values - of_kin[name][forms.group]))[1]
        rhythm = np.fromiter(_rhythm(survey), (np.float16, len(forms.group)), 5)
        return cls(survey, rules, of_groups, of_kin, rhythm)

    def __getitem__(self, rows: slice) -> Floats:
        """(beats, BEAT_TOPICS). The verdict of the rules is among them."""
        survey, forms, signs = self.survey, self.survey.forms, self.survey.signs
        own, group, count = (
            dict(_own(survey, self.rules, rows)),
            forms.group[rows],
            len(survey.rr_s),
        )
        own["spread"], lone = np.zeros(len(group), np.float32), group < 0
        rr, timed = _log_rr(survey.rr_s[rows]), survey.timed[rows]
        from_usual, *unevenness, p_seen = self.rhythm[:, rows].astype(np.float32)

        def mean(of: Named, *names: str) -> Iterator[Floats]:
            return (np.where(lone, own[name], of[name][group]) for name in names)

        next_step = shifted(own["step"], 1)
        timing = (
            *(own["early"], own["pause"], own["step"], next_step),
            *np.tanh(8 * np.array([own["step"], next_step, own["early"]])),
            _ratio(np.log((signs.timing[rows] + signs.pause[rows]) / 2)),
            *_ratio(rr - percentiles(rr, _PERCENTS, _RHYTHM_BEATS)),
            from_usual,
            self.rules.label[rows] == "S",
            *mean(self.of_groups, "early", "pause"),
            *mean(self.of_kin, "early", "pause", "step", "spread"),
        )
        kin_count = np.where(lone, 1, forms.kin_count[group])
        shape = (
            self.rules.score[rows].clip(-6, 6),
            *(own["ruled V"], *mean(self.of_kin, "ruled V")),
            *(forms.of_beats(survey.own, rows), lone, own["unlike"], own["blunter"]),
            _log_misfit(forms.misfit[rows]),
            *mean(self.of_groups, "unlike", "blunter"),
            np.where(lone, own["unlike"], _log_misfit(forms.apart[group, survey.largest_own])),
            np.log(kin_count / count + 1 / _ENOUGH_BEATS),
            np.log(np.minimum(kin_count, _ENOUGH_BEATS / 10)),
            *mean(self.of_kin, "follows kin"),
        )
        p_wave = own["P wave"], *mean(self.of_groups, "P wave"), *mean(self.of_kin, "P wave")
        setting = (
            *(rr, timed, np.append(timed[1:], False), *unevenness, p_seen),
            *(own["scatter"], *mean(self.of_groups, "scatter")),
            smoothed(own["unlike"], _RHYTHM_BEATS),
            np.full(len(rr), len(forms.ruler.lead_weights) == 1),
            np.full(len(rr), np.log(min(count, _ENOUGH_BEATS))),
        )
        return np.array([*timing, *shape, *p_wave, *setting], np.float32).T.copy()


def _own(survey: Survey, rules: Judgement, rows: slice) -> Iterator[tuple[str, Floats]]:
    """The values that a beat also shares with its group. One at a time, to spare memory."""
    signs = survey.signs
    yield "early", _ratio(np.log(signs.timing[rows]))
    yield "pause", _ratio(np.log(signs.pause[rows]))
    yield "step", _ratio(_step(_log_rr(survey.rr_s[rows])))
    yield "unlike", _log_misfit(signs.unlike[rows])
    yield "blunter", np.log(signs.blunter[rows])
    yield "P wave", signs.p_likeness[rows]
    yield "scatter", _log_misfit(survey.forms.scatter(rows))
    yield "ruled V", (rules.label[rows] == "V").astype(np.float32)
    yield "follows kin", _follows_kin(survey, rows).astype(np.float32)


def _follows_kin(survey: Survey, rows: slice) -> Bools:
    group = survey.forms.group[rows]
    nearest = np.where(group < 0, survey.signs.nearest[rows], group)
    return (group >= 0) & survey.forms.is_kin[nearest, shifted(nearest, -1)]


def _means(forms: Forms, values: Floats) -> tuple[Floats, Floats]:
    """Over each group, and over its kin."""
    sums = np.bincount(forms.group + 1, values)[1:]
    return sums / forms.count, forms.is_kin @ sums / forms.kin_count


def _rhythm(survey: Survey) -> Iterator[Floats]:
    """The interval against the long-standing one, three measures of unevenness, and the P wave."""
    rr, own = _log_rr(survey.rr_s), survey.forms.of_beats(survey.own)
    plain = own & shifted(own, -1)
    yield _ratio(rr - among(rr, own, _LONG_BEATS))
    for beats in (_NEAR_BEATS, _RHYTHM_BEATS):
        yield np.log(among(np.abs(_step(rr)), plain, beats) + _SMALL_SLIP)
    yield np.log(among(least_slip(rr), plain, 2 * _RHYTHM_BEATS + 1) + _SMALL_SLIP)
    yield among(survey.signs.p_likeness, own, _RHYTHM_BEATS)


def _log_rr(rr_s: Floats) -> Floats:
    return np.log(rr_s.clip(0.15, 3))


def _log_misfit(misfit: Floats) -> Floats:
    return np.log(misfit + _SMALL_MISFIT)


def _step(values: Floats) -> Floats:
    return values - shifted(values, -1)


def _ratio(log_ratio: Floats) -> Floats:
    return log_ratio.clip(-_FAR_APART, _FAR_APART)
