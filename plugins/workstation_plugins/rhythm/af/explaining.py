"""What the AF model weighed around one moment."""

import numpy as np

from workstation import Curve, Explanation, Floats, Focus, Panel, Rhythm
from workstation_plugins.rhythm.af import intervals, network, p_waves
from workstation_plugins.rhythm.nearest import nearest
from workstation_plugins.rhythm.smooth import low_passed

_SHOWN_S = 30.0
_JUDGED_BEATS = 12
_OVERLAID_OFFSETS_S = np.arange(-0.44, -0.045, 0.005)


def probability(log_odds: Floats) -> Floats:
    return 0.5 + 0.5 * np.tanh(log_odds / 2)


def explain(rhythm: Rhythm, focus: Focus) -> Explanation | None:
    shown = rhythm.rows(focus.time_s - _SHOWN_S, focus.time_s + _SHOWN_S)
    time_s, rr_s = rhythm.time_s[shown], rhythm.beats.rr_s[shown]
    if not len(time_s) or not len(rhythm.scan):
        return None
    first = max(shown.start - network.CONTEXT_BEATS, 0)
    features = network.features_of(rhythm, slice(first, shown.stop + network.CONTEXT_BEATS))
    kept = slice(shown.start - first, shown.stop - first)
    whole = probability(network.log_odds(features))[kept]
    by_intervals = probability(network.log_odds(network.without_p_waves(features)))[kept]
    p_wave = features[intervals.FEATURE_COUNT :, kept]
    likeness = np.where(p_wave[0] > 0, p_wave[p_waves.LIKENESS], np.nan)

    beat = int(nearest(time_s, np.array([focus.time_s]))[0])
    near = slice(max(beat - _JUDGED_BEATS, 0), beat + _JUDGED_BEATS + 1)
    text = (
        f"The model gives AF {whole[beat]:.0%} here, and {by_intervals[beat]:.0%} from the "
        "intervals alone."
    )
    if np.isfinite(change_s := np.abs(np.diff(rr_s[near]))).any():
        text += f" One interval differs from the next by {1000 * np.nanmedian(change_s):.0f} ms."
    if np.isfinite(likeness[near]).any():
        text += (
            f" The waves before the beats agree by {np.nanmedian(likeness[near]):.2f}: "
            "a steady P wave gives nearly 1, and AF nearly 0."
        )
    odds = (
        Curve("Intervals and P wave", time_s, 100 * whole),
        Curve("Intervals alone", time_s, 100 * by_intervals, "dashed"),
    )
    panels = (
        Panel("Intervals", (Curve("RR", time_s, 1000 * rr_s, "points"),), "ms"),
        Panel("P wave against its neighbours", (Curve("Agreement", time_s, likeness, "points"),)),
        Panel("Likelihood of AF", odds, "%"),
        _overlaid(rhythm, time_s[near], focus.lead),
    )
    return Explanation(text, panels)


def _overlaid(rhythm: Rhythm, time_s: Floats, lead: int) -> Panel:
    ecg = rhythm.ecg(time_s[0] - 1, time_s[-1] + 1)
    uv = 1000 * low_passed(ecg).at((time_s + _OVERLAID_OFFSETS_S[:, None]) * rhythm.fs_hz)[lead]
    uv -= np.median(uv, axis=0)
    low, middle, high = np.percentile(uv, [25, 50, 75], axis=1)
    offsets_ms = 1000 * _OVERLAID_OFFSETS_S
    curves = (
        Curve("Median", offsets_ms, middle),
        Curve("Upper quartile", offsets_ms, high, "dashed"),
        Curve("Lower quartile", offsets_ms, low, "dashed"),
    )
    return Panel(f"Before the QRS in {rhythm.lead_names[lead]}", curves, "µV", "ms from R")
