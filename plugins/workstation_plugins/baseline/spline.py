"""A cubic spline through the PR levels."""

import numpy as np

from workstation import (
    BaselineMethod,
    Beats,
    Curve,
    Ecg,
    Explanation,
    Floats,
    Focus,
    known_median,
    parameter,
)
from workstation_plugins import cubic
from workstation_plugins.baseline.panels import before_and_after
from workstation_plugins.few_leads import with_stand_ins
from workstation_plugins.shortcuts import sliding
from workstation_plugins.waves.averaging import BLOCK_S
from workstation_plugins.waves.median_beat import isoelectric_points_s

_LONGEST_SPAN_S = 3.0
"""Knots farther apart say nothing about the wander between them."""
_SHOULDER_S = 0.5
_FILLER_STEP_S = 1.0
_NEIGHBOURING_SPANS = 6
_STEEPEST_OVER_USUAL = 3.0

Knots = tuple[Floats, Floats]
"""Positions in samples, and levels in mV."""


class Spline(BaselineMethod):
    """Draws a smooth curve through the PR levels, which leaves the ST segment as it is.

    Knots come from normal beats, and from runs of paced or supraventricular ones: a lone ectopic
    starts on the T wave before it. Where there are none for 3 s, the median of the signal stands
    in. The slope at each knot is limited by those of its neighbours, so that one bad knot or a jump
    does not make the curve swing under the beats around it. Of many leads, four say when the PR
    segment is, and each gives its own level there.
    """

    name = "spline"
    version = "13"

    knot_width_s: float = parameter(
        0.02, "How much of the PR segment is averaged for a knot", unit="s", low=0.004, high=0.04
    )

    @property
    def margin_s(self) -> float:
        return BLOCK_S + 1.0 + 4 * _LONGEST_SPAN_S

    def estimate(self, ecg: Ecg, beats: Beats) -> Floats:
        wander_mv = np.empty(ecg.mv.shape, np.float32)
        for lead, knots in enumerate(self._pr_knots(ecg, beats)):
            parts = knots, _shoulders(ecg, knots), _fillers(ecg, lead, knots)
            at, mv = (np.concatenate(each) for each in zip(*parts, strict=True))
            order = at.argsort(kind="stable")
            at, mv = at[order], mv[order]
            cubic.draw(at, mv, _limited_slopes(at, mv), wander_mv[lead])
        return wander_mv

    def explain(self, ecg: Ecg, beats: Beats, focus: Focus) -> Explanation:
        at, mv = knots = self._pr_knots(ecg, beats)[focus.lead]
        filler_at, filler_mv = _fillers(ecg, focus.lead, knots)
        inside = (filler_at >= 0) & (filler_at < ecg.sample_count)
        curves = [Curve("PR level", ecg.time_s(at), mv, "points")]
        text = "The curve passes through the PR level of each beat, except ectopic and noisy ones."
        if inside.any():
            curves += [Curve("Median", ecg.time_s(filler_at[inside]), filler_mv[inside], "points")]
            text += " Where there is no such beat, it follows the median of the signal."
        return Explanation(text, before_and_after(ecg, self.estimate(ecg, beats), focus, *curves))

    def _pr_knots(self, ecg: Ecg, beats: Beats) -> list[Knots]:
        """For each lead."""
        label = beats.label
        in_run = (label == np.append(label[-1:], label[:-1])) & (beats.rr_s < _LONGEST_SPAN_S)
        beats = beats[(label == "N") | (in_run & ((label == "S") | (label == "Q")))]
        iso_s = isoelectric_points_s(with_stand_ins(ecg), beats)
        at = beats.sample + iso_s * ecg.fs_hz
        level_mv = ecg.level_uv(beats.sample, iso_s, self.knot_width_s) / 1000
        rising = at > np.fmax.accumulate(np.append(-1, at[:-1]))
        usable = ecg.usable.take(np.fmax(at, 0).astype(np.int64), axis=1, mode="clip")
        sound = rising & usable & np.isfinite(level_mv)
        return [(at[kept], mv[kept]) for mv, kept in zip(level_mv, sound, strict=True)]


def _limited_slopes(at: Floats, mv: Floats) -> Floats:
    steepness, half = np.abs((mv[1:] - mv[:-1]) / (at[1:] - at[:-1])), _NEIGHBOURING_SPANS // 2
    mirrored = steepness[half:0:-1], steepness, steepness[-2 : -2 - half : -1]
    around = sliding(np.concatenate(mirrored, dtype=np.float32), len(at))
    limit = _STEEPEST_OVER_USUAL * known_median(around, axis=0)
    return cubic.natural_slopes(at, mv).clip(-limit, limit)


def _shoulders(ecg: Ecg, knots: Knots) -> Knots:
    """The level held beside each long span, so that what lies in it cannot bend the last beat."""
    at, mv = knots
    long, shoulder = np.ones(len(at) + 1, bool), _SHOULDER_S * ecg.fs_hz
    long[1:-1] = at[1:] - at[:-1] > _LONGEST_SPAN_S * ecg.fs_hz
    first, last = long[:-1], long[1:]
    return np.append(at[first] - shoulder, at[last] + shoulder), np.append(mv[first], mv[last])


def _fillers(ecg: Ecg, lead: int, knots: Knots) -> Knots:
    """The median of the signal, on a grid aligned to the recording, wherever no knot is near."""
    step, reach = ecg.samples(_FILLER_STEP_S), _LONGEST_SPAN_S / 2 * ecg.fs_hz
    grid = np.arange(-ecg.start % step - 3 * step, ecg.sample_count + 3 * step, step)
    at = grid[knots[0].searchsorted(grid - reach) == knots[0].searchsorted(grid + reach, "right")]
    windows = sliding(ecg.mv[lead], min(2 * step, ecg.sample_count))
    return at.astype(np.float64), known_median(windows[(at - step).clip(0, len(windows) - 1)])
