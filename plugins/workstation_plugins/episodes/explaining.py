"""The deviation at one moment, drawn and told against the episode rule."""

import numpy as np

from workstation import Curve, Explanation, Floats, Focus, Panel, Trend
from workstation_plugins.episodes.excursions import Excursion
from workstation_plugins.episodes.median_beats import on_stack, qrs_height_uv
from workstation_plugins.episodes.protocols import BOUND_UV, Protocol
from workstation_plugins.episodes.reference import Reference
from workstation_plugins.episodes.series import during

_AROUND_S = 600.0
_AT_SHIFT_S = 120.0


def explained(
    trend: Trend,
    focus: Focus,
    protocol: Protocol,
    reference: Reference,
    excursion: Excursion | None,
    counts: bool,
) -> Explanation:
    deviation_uv = trend.st_uv[focus.lead] - reference.uv
    if excursion:
        episode = excursion.episode
        start_s, end_s, size_uv = episode.start_s, episode.end_s, episode.peak_uv
        sentences = _verdict(excursion, counts)
    else:
        start_s = end_s = focus.time_s
        size_uv = float(deviation_uv[np.abs(trend.time_s - focus.time_s).argmin()])
        sentences = [_no_episode(size_uv, protocol)]
    sentences.append(f"The reference level {reference.origin}.")
    sentences += [
        f"Here it steps by {_uv(shift.step_uv)} with a sudden change of the QRS: an axis shift."
        for shift in reference.shifts
        if start_s - _AT_SHIFT_S <= shift.time_s <= end_s + _AT_SHIFT_S
    ]

    shown = during(trend, start_s - _AROUND_S, end_s + _AROUND_S)
    time_s, sign = trend.time_s[shown], -1 if size_uv < 0 else 1

    def curve(name: str, values: Floats) -> Curve:
        return Curve(name, time_s, values[shown])

    def line(name: str, uv: float) -> Curve:
        return Curve(f"{name}, {_uv(uv)}", time_s, np.full(len(time_s), uv), "dashed")

    rule = [
        curve("deviation", deviation_uv),
        line("size to hold", sign * protocol.size_uv),
        line("start and end", sign * BOUND_UV),
    ]
    if excursion:
        marks_s = np.array([start_s, excursion.episode.peak_s, end_s])
        marks_uv = np.array([sign * BOUND_UV, size_uv, sign * BOUND_UV])
        rule.append(Curve("start, peak and end", marks_s, marks_uv, "points"))
    levels = curve("ST level", trend.st_uv[focus.lead]), curve("reference", reference.uv)
    steps = on_stack(trend, time_s)
    qrs = Curve("height", trend.stack.time_s[steps], qrs_height_uv(trend, focus.lead, steps))
    panels = (
        Panel("Deviation against the episode rule", tuple(rule), "µV"),
        Panel("ST level and its reference", levels, "µV"),
        Panel("Height of the QRS", (qrs,), "µV"),
        Panel("Heart rate", (curve("rate", trend.rate_bpm),), "bpm"),
    )
    return Explanation(" ".join(sentences), panels)


def _verdict(excursion: Excursion, counts: bool) -> list[str]:
    meets = (
        f"The deviation reaches {_uv(excursion.episode.peak_uv)} "
        f"and meets the rule of {excursion.protocol.words}"
    )
    if not counts:
        return [f"{meets}, but is set aside: {excursion.objection}."]
    sentences = [f"{meets}."]
    if excursion.objection:
        sentences.append(f"It is doubtful: {excursion.objection}.")
    if excursion.is_rate_related:
        rate = f"{excursion.rate_bpm:.0f} bpm"
        sentences.append(f"It may be rate-related: the ST segment slopes upwards at {rate}.")
    return sentences


def _no_episode(deviation_uv: float, protocol: Protocol) -> str:
    if np.isnan(deviation_uv):
        return "There are too few steady, readable beats here for an ST level."
    return f"The deviation here, {_uv(deviation_uv)}, is not in a stretch of {protocol.words}."


def _uv(value: float) -> str:
    return f"{round(value):+} µV".replace("-", "−") if round(value) else "0 µV"
