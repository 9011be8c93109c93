"""The QT interval of each minute, and what speaks against trusting it."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from workstation import Analysis, Bools, Floats, Ints, known_median
from workstation_plugins.measurements.periods import Periods, counted, inside

MINUTE_S = 60.0
_FEWEST_BEATS = 3
_USUAL_RR_SHARE = 0.25
_WIDE_QRS_S = 0.12
_FLAT_T_UV = 80.0
_T_FROM_S = 0.12


@dataclass(frozen=True, kw_only=True, eq=False)
class Minutes:
    """A recording of under 90 s is a single one."""

    time_s: Floats
    """Of a measured beat in the middle of each, or else of its own middle."""
    qt_s: Floats
    rr_s: Floats
    rate_change: Floats
    """Since the minute before, as a share."""
    is_paced: Bools
    is_af: Bools
    is_wide: Bools
    is_flat: Bools

    @property
    def fridericia_s(self) -> Floats:
        return self.qt_s / np.cbrt(self.rr_s)

    @property
    def bazett_s(self) -> Floats:
        return self.qt_s / np.sqrt(self.rr_s)

    @classmethod
    def of(cls, analysis: Analysis) -> Self:
        beats, waves, time_s = analysis.beats, analysis.waves, analysis.beat_times_s
        duration_s = analysis.recording.duration_s
        periods = Periods(
            np.array([0, *np.arange(MINUTE_S, duration_s - MINUTE_S / 2, MINUTE_S), duration_s])
        )
        minute, timed = periods.of(time_s), np.isfinite(beats.rr_s)
        rr_s = periods.means(time_s[timed], beats.rr_s[timed])
        is_paced = periods.means(time_s, beats.paced.astype(np.float64)) > 0.5
        qt_s = known_median(waves.t_end_s - waves.onset_s, axis=0)

        used = np.where(is_paced[minute], beats.paced, beats.trusted) & np.isfinite(qt_s)
        # A beat after a pause has a longer QT of its own. In bigeminy there is no other kind.
        usual = used & ~(np.abs(beats.rr_s / rr_s[minute] - 1) > _USUAL_RR_SHARE)
        used &= usual | (periods.counts(time_s[usual]) < _FEWEST_BEATS)[minute]
        if (readable := np.isfinite(analysis.st.level_uv).any(axis=0)).any():
            used &= readable
        used &= (periods.counts(time_s[used]) >= _FEWEST_BEATS)[minute]

        def typical(values: Floats) -> Floats:
            return _medians(minute[used], values[used], len(periods))

        j_s = waves.j_s - analysis.j_shift_s[:, None] if analysis.j_shift_s.any() else waves.j_s
        in_af = inside(counted(analysis, "af"), time_s)
        return cls(
            time_s=np.where(np.isnan(middle_s := typical(time_s)), periods.middles_s, middle_s),
            qt_s=np.where(np.isnan(rr_s), np.nan, typical(qt_s)),
            rr_s=rr_s,
            rate_change=np.abs(np.diff(rr_s, prepend=rr_s[0])) / rr_s,
            is_paced=is_paced,
            is_af=periods.means(time_s, in_af.astype(np.float64)) > 0.25,
            is_wide=typical(known_median(j_s - waves.onset_s, axis=0)) >= _WIDE_QRS_S,
            is_flat=typical(_t_height_uv(analysis)) < _FLAT_T_UV,
        )


def _t_height_uv(analysis: Analysis) -> Floats:
    """For each beat, the height of the tallest T wave among the leads of its median beat."""
    stack = analysis.trend.stack
    step = np.minimum(analysis.beat_times_s // stack.STEP_S, len(stack) - 1).astype(np.int64)
    end_s = _medians(step, known_median(analysis.waves.t_end_s, axis=0), len(stack))
    in_t = (stack.OFFSET_S[:, None] > _T_FROM_S) & (stack.OFFSET_S[:, None] < end_s)
    highest_uv, lowest_uv = (
        extreme.reduce(stack.uv, axis=(0, 1), where=in_t, initial=np.nan)
        for extreme in (np.fmax, np.fmin)
    )
    height_uv = np.maximum(highest_uv, -lowest_uv)
    # The median beats end before the peak of a very late T wave, which must not pass for flat.
    is_late = known_median(analysis.waves.t_peak_s, axis=0) > stack.OFFSET_S[-1]
    return np.where(is_late, np.nan, height_uv[step])


def _medians(period: Ints, values: Floats, count: int) -> Floats:
    """The lower median of the known values in each of `count` periods, whose numbers rise."""
    known = np.isfinite(values)
    period = period[known]
    sizes = np.bincount(period, minlength=count)
    table = np.full((count, sizes.max(initial=1)), np.nan, values.dtype)
    table[period, np.arange(len(period)) - (sizes.cumsum() - sizes)[period]] = values[known]
    table.sort()
    return table[np.arange(count), (sizes - 1) // 2].astype(np.float64)
