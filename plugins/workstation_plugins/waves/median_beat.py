"""Wave bounds from running median beats."""

import numpy as np

from workstation import (
    Beats,
    Bools,
    Curve,
    Ecg,
    Explanation,
    Floats,
    Focus,
    Ints,
    Panel,
    Waves,
    WavesMethod,
    known_median,
    parameter,
)
from workstation_native import Kernels
from workstation_plugins.waves import bounds
from workstation_plugins.waves.averaging import BLOCK_S, MedianBeats, median_beats
from workstation_plugins.waves.isoelectric import TRIED_S
from workstation_plugins.waves.marks import FROM_MARK, beat_panel, no_waves
from workstation_plugins.waves.qrs import J_SHARE, ONSET_SHARE, Qrs
from workstation_plugins.waves.t_end import REST_S, t_end_s
from workstation_plugins.waves.t_peak import t_peak_s
from workstation_plugins.waves.windows import NEAR_QRS_S

_C = Kernels(__file__)
_AROUND_CENTRE_S = np.arange(-0.08, 0.08, 0.008)
_BEFORE_QRS = np.flatnonzero(NEAR_QRS_S < -0.12)[::2]
_LONGEST_QTC_S = 0.47
_LATEST_SHARE_OF_RR = 0.8
_UNLIKE_SHARE = 0.35


class MedianBeat(WavesMethod):
    """Marks the median of neighbouring beats of one shape, using all leads together.

    Every 15 s, the beats of each shape are aligned and their median is taken. The QRS is where the
    leads move fast, judged by slope and curvature alone, so the ST level has no say in it. ISO,
    onset and J are common to all leads and steadied over neighbouring medians. The T end is common
    to all leads too, and the T peak is found in each.
    """

    name = "median-beat"
    version = "10"

    onset_share: float = parameter(
        ONSET_SHARE, "Share of its steepest slope at which the QRS begins", low=0.02, high=0.4
    )
    j_share: float = parameter(
        J_SHARE, "Share of its steepest slope at which the QRS ends", low=0.02, high=0.4
    )
    steadying_s: float = parameter(
        30.0, "How far to either side medians are compared", unit="s", low=0.0, high=120.0
    )

    @property
    def margin_s(self) -> float:
        return BLOCK_S + self.steadying_s + 1.0

    def delineate(self, ecg: Ecg, beats: Beats) -> Waves:
        if not len(beats):
            return no_waves()
        medians = median_beats(ecg, beats)
        marks = self._marks(medians)
        of_beats = marks[medians.index].arrays()
        waves = Waves(**{name: time_s + medians.shift_s for name, time_s in of_beats.items()})
        # Where the signal stops, a T wave would seem to end.
        needed_s = np.fmax(_latest_t_peak_s(medians, marks.onset_s, marks.j_s), marks.t_end_s)
        left_s = (ecg.sample_count - beats.sample) / ecg.fs_hz - medians.shift_s
        waves.t_end_s[left_s < needed_s[medians.index] + REST_S] = np.nan
        return waves

    def explain(self, ecg: Ecg, beats: Beats, focus: Focus) -> Explanation | None:
        if not len(beats):
            return None
        medians = median_beats(ecg, beats)
        own = medians.index[np.abs(ecg.time_s(beats.sample) - focus.time_s).argmin()]
        marks, mv = self._marks(medians)[own : own + 1], medians.mv[own, focus.lead]
        qrs = Qrs(medians, self.onset_share, self.j_share)
        threshold = np.where(
            qrs.activity.centre_s[own] > NEAR_QRS_S,
            qrs.steep.threshold[own],
            bounds.bound(qrs.activity, bounds.J, self.j_share).threshold[own],
        )
        ms = 1000 * NEAR_QRS_S
        speeds = (
            Curve("All leads", ms, qrs.activity.mv_per_s[own]),
            Curve("Threshold", ms, threshold, "dashed"),
        )
        width_ms, count = 1000 * (marks.j_s - marks.onset_s)[0], np.sum(medians.index == own)
        return Explanation(
            f"This median stands for {count} {'beat' if count == 1 else 'beats'} of one shape. "
            + (
                f"Its QRS, where the leads move faster than the threshold, lasts {width_ms:.0f} ms."
                if np.isfinite(width_ms)
                else "No QRS stands out in it, so it has no marks."
            ),
            (
                beat_panel("Median beat", mv, marks, focus.lead),
                Panel("Speed of the signal", speeds, "mV/s", FROM_MARK),
                Panel(
                    "ISO: least where the beat is flat, near the TP level and near the QRS",
                    (Curve("Cost", 1000 * TRIED_S, qrs.iso_cost[own]),),
                    x_label=FROM_MARK,
                ),
            ),
        )

    def _marks(self, medians: MedianBeats) -> Waves:
        qrs = Qrs(medians, self.onset_share, self.j_share)
        activity, found_s = qrs.activity, np.array([qrs.iso_s, qrs.onset_s, qrs.j_s], np.float32)
        # From the centre of the QRS, since a detector may move its mark from R to S.
        iso_s, onset_s, j_s = activity.centre_s + self._steadied(
            medians, activity, found_s - activity.centre_s
        )
        latest_s = _latest_t_peak_s(medians, onset_s, j_s)
        end_s = t_end_s(medians, activity.lead_weights, iso_s, onset_s, j_s)
        peak_s = t_peak_s(medians.mv, j_s[:, None], np.fmax(latest_s, end_s)[:, None]).T
        return Waves(iso_s, onset_s, j_s, peak_s, end_s)

    def _steadied(self, medians: MedianBeats, activity: bounds.Activity, marks_s: Floats) -> Floats:
        """Each of (marks, medians) replaced by its median over nearby medians of the same shape."""
        reach = int(self.steadying_s // BLOCK_S)
        wanted = np.arange(len(medians.kind))[:, None] + np.arange(-reach, reach + 1)
        other = np.clip(wanted, 0, len(wanted) - 1)
        near = (other == wanted) & (medians.kind[other] == medians.kind[:, None])
        near &= np.abs(medians.block[other] - medians.block[:, None]) <= reach
        # One group of beats can hold two patterns of conduction, each with its own marks.
        near &= _alike(medians, activity, other)
        steady_s = known_median(np.where(near, marks_s[:, other], np.nan))
        return np.where(np.isnan(marks_s).any(axis=0), np.nan, steady_s)


def isoelectric_points_s(ecg: Ecg, beats: Beats) -> Floats:
    """Each beat's ISO from its own median alone, which is all that a baseline needs."""
    if not len(beats):
        return np.empty(0)
    medians = median_beats(ecg, beats, NEAR_QRS_S)
    return Qrs(medians).iso_s[medians.index] + medians.shift_s


def _alike(medians: MedianBeats, activity: bounds.Activity, other: Ints) -> Bools:
    """Whether each median has the QRS of each of its (medians, others).

    How far they differ before the QRS is taken for noise, and allowed for.
    """
    at = NEAR_QRS_S.searchsorted(activity.centre_s[:, None] + _AROUND_CENTRE_S)
    apart, noise = np.empty((2, *other.shape, medians.mv.shape[1]), np.float32)
    _C.variances_apart(medians.mv, at, other, apart)
    _C.variances_apart(medians.mv, np.tile(_BEFORE_QRS, (len(at), 1)), other, noise)
    own = medians.mv[np.arange(len(at)), :, at.T].var(axis=0)
    allowed = _UNLIKE_SHARE**2 * own[:, None] + 4 * noise
    return np.vecdot(apart - allowed, activity.lead_weights[:, None]) <= 0


def _latest_t_peak_s(medians: MedianBeats, onset_s: Floats, j_s: Floats) -> Floats:
    """About the Bazett limit of the QT, later after a wide QRS, and before the next beat."""
    qt_s = _LONGEST_QTC_S * np.sqrt(medians.usual_rr_s) + np.maximum(j_s - onset_s - 0.1, 0)
    return onset_s + np.fmin(qt_s, _LATEST_SHARE_OF_RR * medians.next_rr_s)
