"""The deviation at one moment, drawn and told against the episode rule."""

import numpy as np

from workstation import Curve, Explanation, Floats, Focus, Panel, Trend
from workstation_plugins.episodes.excursions import Excursion
from workstation_plugins.episodes.features import Stretch
from workstation_plugins.episodes.median_beats import on_stack, qrs_heights_uv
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
) -> Explanation:
    reference_uv = excursion.stretch.reference_uv if excursion else reference.uv
    deviation_uv = trend.st_uv[focus.lead] - reference_uv
    if excursion:
        episode = excursion.episode
        start_s, end_s, size_uv = episode.start_s, episode.end_s, episode.peak_uv
        sentences = _verdict(excursion, protocol)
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
    qrs = Curve("height", trend.stack.time_s[steps], qrs_heights_uv(trend, steps)[focus.lead])
    panels = (
        Panel("Deviation against the episode rule", tuple(rule), "µV"),
        Panel("ST level and its reference", levels, "µV"),
        Panel("Height of the QRS", (qrs,), "µV"),
        Panel("Heart rate", (curve("rate", trend.rate_bpm),), "bpm"),
        *([_beats(excursion.stretch)] if excursion else []),
    )
    return Explanation(" ".join(sentences), panels)


def _verdict(excursion: Excursion, protocol: Protocol) -> list[str]:
    stretch, episode = excursion.stretch, excursion.episode
    held_uv = stretch.held_uv(protocol.hold_s)
    if held_uv >= protocol.size_uv:
        meets = "and meets"
    elif stretch.meets(protocol):
        meets = "and, within the error of measurement, meets"
    else:
        meets = "but falls short of"
    sentences = [
        f"The deviation reaches {_uv(episode.peak_uv)} {meets} the rule of {protocol.words}."
    ]
    if excursion.doubt:
        sentences.append(f"It is listed as possible: {excursion.doubt}.")
    elif excursion.objection:
        sentences.append(f"It is doubtful: {excursion.objection}.")
    if excursion.is_plain and not excursion.doubt:
        sentences.append("One so large and clear is always counted.")
    if excursion.pros:
        sentences.append(f"For an episode: {'; '.join(each.pro for each in excursion.pros)}.")
    if excursion.cons:
        sentences.append(f"Against: {'; '.join(each.con for each in excursion.cons)}.")
    sentences.append(f"Its confidence is {episode.confidence:.2f}.")
    if excursion.is_rate_related:
        rate = f"{stretch.rate_bpm:.0f} bpm"
        sentences.append(f"It may be rate-related: the ST segment slopes upwards at {rate}.")
    return sentences


def _beats(stretch: Stretch) -> Panel:
    offset_ms = 1000 * stretch.trend.stack.OFFSET_S
    own_uv, calm_uv = stretch.beats_uv
    curves = (
        Curve("at its height", offset_ms, own_uv),
        Curve("around", offset_ms, calm_uv, "dashed"),
    )
    return Panel("Median beat", curves, "µV", "ms from the beat's mark")


def _no_episode(deviation_uv: float, protocol: Protocol) -> str:
    if np.isnan(deviation_uv):
        return "There are too few steady, readable beats here for an ST level."
    return f"The deviation here, {_uv(deviation_uv)}, is not in a stretch of {protocol.words}."


def _uv(value: float) -> str:
    return f"{round(value):+} µV".replace("-", "−") if round(value) else "0 µV"
