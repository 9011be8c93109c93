"""What the ST methods share: the heart rate, the reading against PR, and its picture."""

import numpy as np

from workstation import (
    Beats,
    Curve,
    Ecg,
    Explanation,
    Floats,
    Focus,
    Panel,
    StLevels,
    Waves,
    known_median,
)

_RATE_NEIGHBOURS = np.arange(-3, 5)
"""An even number of intervals, so that bigeminy gives its mean rate."""
_RATE_REACH_S = 8.0
_RESTING_BPM = 60.0


def rate_bpm(ecg: Ecg, beats: Beats) -> Floats:
    """The median rate around each beat, so that one early beat does not move the ST point."""
    wanted = np.arange(len(beats))[:, None] + _RATE_NEIGHBOURS
    index = np.clip(wanted, 0, len(beats) - 1)
    near = np.abs(beats.sample[index] - beats.sample[:, None]) <= ecg.samples(_RATE_REACH_S)
    rr_s = known_median(np.where(near & (index == wanted), beats.rr_s[index], np.nan))
    return np.nan_to_num(60 / rr_s, nan=_RESTING_BPM)


def read_at(ecg: Ecg, beats: Beats, waves: Waves, point_s: Floats) -> StLevels:
    level_uv = ecg.level_uv(beats.sample, point_s) - ecg.level_uv(beats.sample, waves.iso_s)
    return StLevels(level_uv, point_s)


def explain_reading(
    ecg: Ecg, beats: Beats, waves: Waves, focus: Focus, origin: str, origin_s: Floats, st: StLevels
) -> Explanation | None:
    """`origin` names the point, `origin_s` after each beat's mark, that the method counts from."""
    if not len(beats):
        return None
    mark_s = ecg.time_s(beats.sample)
    time_s, mv = ecg.time_s(np.arange(ecg.sample_count)), ecg.mv[focus.lead]
    curves = [Curve("ECG", time_s, mv)]
    iso_s, origin_s, point_s = (
        np.broadcast_to(offset_s, st.level_uv.shape)[focus.lead]
        for offset_s in (waves.iso_s, origin_s, st.point_s)
    )
    for name, offset_s in (("ISO", iso_s), (origin, origin_s), ("ST", point_s)):
        at_s = (mark_s + offset_s)[np.isfinite(offset_s)]
        curves.append(Curve(name, at_s, np.interp(at_s, time_s, mv), "points"))
    level_uv = st.level_uv[focus.lead]
    known = np.isfinite(level_uv)
    levels = Curve("ST level", (mark_s + point_s)[known], level_uv[known], "points")
    beat = np.abs(mark_s - focus.time_s).argmin()
    text = (
        f"At {rate_bpm(ecg, beats)[beat]:.0f} bpm, ST is read "
        f"{1000 * (point_s - origin_s)[beat]:.0f} ms after {origin}. It lies "
        f"{level_uv[beat]:+.0f} µV from the isoelectric level; each is a mean over 20 ms."
        if known[beat]
        else "This beat has no ST level, because its marks were not found."
    )
    return Explanation(
        text, (Panel("Where ST is read", tuple(curves), "mV"), Panel("ST level", (levels,), "µV"))
    )
