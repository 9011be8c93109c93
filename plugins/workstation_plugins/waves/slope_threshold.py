"""Jeong and Yu's wave bounds, found on each beat and lead alone."""

import numpy as np

from workstation import (
    Beats,
    Curve,
    Ecg,
    Explanation,
    Floats,
    Focus,
    Ints,
    Panel,
    Waves,
    WavesMethod,
    parameter,
)
from workstation_plugins import papers
from workstation_plugins.waves.marks import FROM_MARK, beat_panel, no_waves
from workstation_plugins.waves.t_peak import t_peak_s
from workstation_plugins.waves.windows import OFFSET_S, STEP_S, Windows, smoothed

_SMOOTHING_S = 0.006
"""Weighs as much of the signal as the paper's slope over 20 ms does."""
_R_REACH_S = 0.06
_WINDOW_STEPS = (5, 10, 15, 20)
_SEARCH_STEPS = 40
_FLAT_STEPS = 4
_ISO_BEFORE_ONSET_S = 0.02
_LONGEST_RR_S = 2.0
_SMALLEST_MV_PER_S = 1.0
_QRS = np.flatnonzero(np.abs(OFFSET_S) <= _R_REACH_S)


class SlopeThreshold(WavesMethod):
    """Marks each beat in each lead where the slope flattens beyond Q and S.

    Windows to either side of R widen in four steps until they hold a trough: Q or S. From there,
    or from the steepest slope when there is none, the PR level and J lie where the slope flattens.
    The T peak lies within two thirds of the previous RR interval.

    Departures: the paper gives no sizes. The windows widen by 20 ms, and the slope must stay under
    a share of the steepest for 16 ms. A negative QRS is searched upside down, and T may be
    negative.
    """

    name = "slope-threshold"
    version = "3"
    citation = papers.JEONG_YU

    flat_share: float = parameter(
        0.06, "Share of the steepest slope under which the signal is flat", low=0.02, high=0.4
    )

    @property
    def margin_s(self) -> float:
        return 1.0

    def delineate(self, ecg: Ecg, beats: Beats) -> Waves:
        return self._marks(_whole_beats(ecg, beats), beats) if len(beats) else no_waves()

    def explain(self, ecg: Ecg, beats: Beats, focus: Focus) -> Explanation | None:
        if not len(beats):
            return None
        beat = beats[np.abs(ecg.time_s(beats.sample) - focus.time_s).argmin(keepdims=True)]
        mv = _whole_beats(ecg, beat)
        marks, slope = self._marks(mv, beat), _slope(smoothed(mv[focus.lead, 0], _SMOOTHING_S))
        flat, ms = self.flat_share * _steepest(slope), 1000 * OFFSET_S
        slopes = (
            Curve("Slope", ms, np.abs(slope)),
            Curve("Threshold", ms, np.full_like(ms, flat), "dashed"),
        )
        width_ms = 1000 * (marks.j_s - marks.onset_s)[focus.lead, 0]
        return Explanation(
            f"Beyond Q and S, the QRS ends where the slope stays under {flat:.1f} mV/s. "
            + (
                f"In this beat and lead it lasts {width_ms:.0f} ms."
                if np.isfinite(width_ms)
                else "In this beat and lead, one end or both were not found."
            ),
            (
                beat_panel("Beat", mv[focus.lead, 0], marks, focus.lead),
                Panel("Steepness", slopes, "mV/s", FROM_MARK),
            ),
        )

    def _marks(self, mv: Floats, beats: Beats) -> Waves:
        """`mv` is (leads, beats, offsets)."""
        smooth = smoothed(mv, _SMOOTHING_S)
        slope = _slope(smooth)
        height = smooth[..., _QRS] - np.median(smooth[..., ::4], axis=-1, keepdims=True)
        r = np.abs(height).argmax(axis=-1, keepdims=True)
        smooth *= np.sign(np.take_along_axis(height, r, -1))
        steepest = _steepest(slope)
        flat = np.where(steepest > _SMALLEST_MV_PER_S, self.flat_share * steepest, 0)
        onset_s, j_s = (_bound_s(smooth, slope, _QRS[r], way, flat) for way in (-1, 1))
        rr_s = np.minimum(np.nan_to_num(beats.rr_s, nan=1.0), _LONGEST_RR_S)
        t_s = t_peak_s(mv, j_s, OFFSET_S[_QRS[r[..., 0]]] + 2 / 3 * rr_s)
        return Waves(onset_s - _ISO_BEFORE_ONSET_S, onset_s, j_s, t_s)


def _whole_beats(ecg: Ecg, beats: Beats) -> Floats:
    windows = Windows(ecg)
    mv = windows.cut(beats.sample, windows.before, windows.after)
    return windows.resampled(mv - mv[..., :1])


def _slope(mv: Floats) -> Floats:
    return np.gradient(mv, STEP_S, axis=-1)


def _steepest(slope: Floats) -> Floats:
    return np.abs(slope[..., _QRS]).max(axis=-1)


def _bound_s(upright_mv: Floats, slope: Floats, r: Ints, direction: int, flat: Floats) -> Floats:
    """Where the slope flattens on one side of R; NaN where it does not."""
    walked = r + direction * np.arange(_SEARCH_STEPS)
    mv, steepness = (np.take_along_axis(values, walked, -1) for values in (upright_mv, slope))
    steepness = np.abs(steepness)
    ahead = np.maximum.reduce([np.roll(steepness, -n, axis=-1) for n in range(_FLAT_STEPS)])
    is_flat = ahead < flat[..., None]
    start = steepness[..., : _WINDOW_STEPS[-1]].argmax(axis=-1, keepdims=True)
    for steps in reversed(_WINDOW_STEPS):
        trough = mv[..., : steps + 1].argmin(axis=-1, keepdims=True)
        is_wave = (trough > 0) & (trough < steps) & ~np.take_along_axis(is_flat, trough, -1)
        start = np.where(is_wave, trough, start)
    is_flat &= np.arange(_SEARCH_STEPS) >= start
    is_flat = is_flat[..., :-_FLAT_STEPS]
    bound_s = OFFSET_S[r[..., 0]] + direction * STEP_S * (is_flat.argmax(axis=-1) - 0.5)
    return np.where(is_flat.any(axis=-1), bound_s, np.nan)
