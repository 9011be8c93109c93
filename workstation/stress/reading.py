"""The rate and the ST segment over a few seconds of an exercise test."""

import math
from dataclasses import dataclass

import numpy as np

from workstation.model.analysis import Analysis
from workstation.model.arrays import Bools, Floats, known_median
from workstation.model.beats import trusted_among
from workstation.model.ecg import Ecg
from workstation.presentation.medians import SLOPE_FROM_S, shape_of_slope

SHAPED_FROM_UV = 50.0
BEFORE_S, AFTER_S = 0.25, 0.45
"""What a median beat shows around its mark."""
_OWN_SHARES = (0.4, 0.68)
"""Of the RR interval before and after the mark. Beyond them lie the neighbouring beats."""
_NOISY_FROM_UV = 25.0
_ERROR_PER_DEVIATION = 1.6
"""The standard error of a middle mean, from the median absolute deviation, times √beats."""
_FEWEST_BEATS = 4
_FAST_BPM = 120
_MARGIN_S = 1.0


@dataclass(frozen=True, kw_only=True, eq=False)
class Reading:
    """Arrays have a row for each lead, with NaN where it has too few trusted, readable beats."""

    rate_bpm: float
    st_uv: Floats
    """As the ST method reads it, rounded to 10 µV so that the rules judge what is shown."""
    noisy: Bools
    """The beats scatter so much that `st_uv` may be off by 0.5 mm: twice its standard error."""
    j20_uv: Floats
    j60_uv: Floats
    slope_mv_s: Floats
    """From J + 20 ms to J + 80 ms, or to J + 60 ms above 120 bpm."""
    shapes: tuple[str, ...]
    """Empty for a segment that is neither depressed nor raised."""
    qrs_s: float
    unclassified_share: float
    offset_s: Floats
    beat_uv: Floats
    """(leads, offsets): the median beat, against its isoelectric level."""
    point_s: Floats
    """Where on it `st_uv` is read."""

    def extremes_uv(self, lead: int) -> tuple[float, float]:
        """The lowest and highest of a median beat and its isoelectric level."""
        beat_uv = self.beat_uv[lead]
        return float(np.fmin.reduce(beat_uv, initial=0)), float(np.fmax.reduce(beat_uv, initial=0))


def read(analysis: Analysis, start_s: float, end_s: float) -> Reading:
    first, last = np.searchsorted(analysis.beat_times_s, [start_s, end_s])
    rows = slice(first, last)
    beats, waves, st = analysis.beats[rows], analysis.waves[rows], analysis.st[rows]
    ecg = _piece(analysis, start_s, end_s)
    sample = beats.sample - ecg.start
    counts = trusted_among(analysis.beats, first, last) & np.isfinite(st.level_uv)
    counts &= counts.sum(axis=1, keepdims=True) >= _FEWEST_BEATS

    def typical(values: Floats) -> Floats:
        return _middle_mean(np.where(counts, values, np.nan))

    def after_j_uv(offset_s: float) -> Floats:
        return ecg.level_uv(sample, waves.j_s + offset_s) - iso_uv

    known_rr_s = beats.rr_s[np.isfinite(beats.rr_s)]
    rate_bpm = (
        float(60 / _middle_mean(known_rr_s)) if len(known_rr_s) >= _FEWEST_BEATS else math.nan
    )
    iso_uv = np.where(counts, ecg.level_uv(sample, waves.iso_s), np.nan)
    slope_to_s = 0.06 if rate_bpm > _FAST_BPM else 0.08
    climb_mv = typical(after_j_uv(slope_to_s) - after_j_uv(SLOPE_FROM_S)) / 1000
    slope_mv_s = np.round(climb_mv / (slope_to_s - SLOPE_FROM_S), 1)
    st_uv = np.round(typical(st.level_uv), -1)
    scatter_uv = known_median(np.where(counts, np.abs(st.level_uv - st_uv[:, None]), np.nan))
    beat_uv = known_median(1000 * ecg.around(sample, BEFORE_S, AFTER_S) - iso_uv[..., None], axis=1)
    offset_s = (np.arange(beat_uv.shape[1]) - ecg.samples(BEFORE_S)) / ecg.fs_hz
    share = offset_s * rate_bpm / 60
    beat_uv[:, (share < -_OWN_SHARES[0]) | (share > _OWN_SHARES[1])] = np.nan
    named = (row[kept] for row, kept in zip(analysis.shapes[rows].name, counts, strict=True))
    return Reading(
        rate_bpm=rate_bpm,
        st_uv=st_uv,
        noisy=_ERROR_PER_DEVIATION * scatter_uv > _NOISY_FROM_UV * np.sqrt(counts.sum(axis=1)),
        j20_uv=typical(after_j_uv(SLOPE_FROM_S)),
        j60_uv=typical(after_j_uv(0.06)),
        slope_mv_s=slope_mv_s,
        shapes=tuple(map(_shape, st_uv, slope_mv_s, map(list, named))),
        qrs_s=float(known_median(typical(waves.j_s - waves.onset_s))),
        unclassified_share=np.count_nonzero(beats.label == "Q") / max(len(beats), 1),
        offset_s=offset_s,
        beat_uv=beat_uv,
        point_s=typical(st.point_s),
    )


def _piece(analysis: Analysis, start_s: float, end_s: float) -> Ecg:
    recording = analysis.recording
    start = min(recording.sample_at(start_s - _MARGIN_S), recording.sample_count - 1)
    mv = analysis.filtered.read(start, max(recording.sample_at(end_s + _MARGIN_S), start + 1))
    return Ecg(mv=np.nan_to_num(mv), fs_hz=recording.fs_hz, usable=np.isfinite(mv), start=start)


def _shape(st_uv: float, slope_mv_s: float, by_method: list[str]) -> str:
    """Depression is named by its slope, and elevation by the shape method's curvature."""
    if st_uv <= -SHAPED_FROM_UV and math.isfinite(slope_mv_s):
        return shape_of_slope(slope_mv_s)
    curved = max(("concave", "convex"), key=by_method.count)
    most = 2 * by_method.count(curved) > len(by_method)
    return curved if st_uv >= 2 * SHAPED_FROM_UV and most else ""


def _middle_mean(values: Floats) -> Floats:
    """The mean of the middle half of the known values along the last axis."""
    count = np.count_nonzero(np.isfinite(values), axis=-1, keepdims=True)
    rank = np.arange(values.shape[-1])
    middle = (rank >= count // 4) & (rank < count - count // 4)
    with np.errstate(invalid="ignore"):
        return np.sum(np.sort(values), axis=-1, where=middle) / middle.sum(axis=-1)
