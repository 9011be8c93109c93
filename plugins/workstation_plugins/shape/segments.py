"""Each beat's ST segment, stretched to one length so that all can be fitted at once."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import scipy

from workstation import Beats, Bools, Ecg, Floats, Ints, StLevels, Waves

STEPS = 48
PHASE = np.linspace(0, 1, STEPS + 1)
"""0 is the J point and 1 the T peak."""
CLEAR_OF_QRS = STEPS // 8
"""The first point that a slurred end of the QRS no longer reaches."""
_STRAIGHT_UV = 4.0
_TAIL = np.linspace(-0.4, -0.08, 5)
"""Where an S wave is looked for: before the J point, in shares of the QRS's width."""
_PLACES = np.block(
    [[np.ones(len(_TAIL) + len(PHASE))], [_TAIL, 0 * PHASE], [0 * _TAIL, PHASE]]
).astype(np.float32)
"""Takes the J point, the QRS's width and the segment's length to the time of every point."""
_SHORTEST_S, _LONGEST_S = 0.04, 0.6
_GRID_S = 0.004


@dataclass(frozen=True, kw_only=True, eq=False)
class Segments:
    """One row for each lead and beat that has a shape to read, by lead and then by time."""

    lead: Ints
    beat: Ints
    time_s: Floats
    """Of the beat's mark, from the recording's start."""
    j_s: Floats
    span_s: Floats
    """From the J point to the T peak, or to half the RR interval for a beat without a T wave."""
    has_t_wave: Bools
    level_uv: Floats
    """The ST level."""
    tail_uv: Floats
    """(rows, points): the end of the QRS."""
    uv: Floats
    """(rows, PHASE), against the isoelectric level."""

    @classmethod
    def of(cls, ecg: Ecg, beats: Beats, waves: Waves, st: StLevels, average_s: float) -> Self:
        """The trusted beats, each as the mean of those in the `average_s` around it."""
        has_t_wave = ~np.isnan(waves.t_peak_s)
        end_s = np.where(has_t_wave, waves.t_peak_s, beats.rr_s / 2)
        iso_uv = ecg.level_uv(beats.sample, waves.iso_s)
        end_s = np.minimum(end_s, waves.j_s + _LONGEST_S)
        readable = beats.trusted & ~np.isnan(st.level_uv + iso_uv + waves.onset_s)
        readable &= end_s - waves.j_s >= _SHORTEST_S
        readable &= beats.sample + end_s * ecg.fs_hz < ecg.sample_count
        lead, beat = rows = np.nonzero(readable)

        j_s = np.broadcast_to(waves.j_s, readable.shape)[rows]
        qrs_s = j_s - np.broadcast_to(waves.onset_s, readable.shape)[rows]
        span_s = np.broadcast_to(end_s, readable.shape)[rows] - j_s
        offset_s = np.stack([j_s, qrs_s, span_s], axis=1, dtype=np.float32) @ _PLACES
        uv = _sampled_uv(ecg, lead, beats.sample[beat], offset_s)
        uv -= iso_uv[rows][:, None].astype(np.float32)

        # Leads are laid end to end, so that one running mean serves them all.
        reach = int(average_s / 2 * ecg.fs_hz)
        place = lead * (ecg.sample_count + reach + 1) + beats.sample[beat]
        mean_uv = _running_mean(np.column_stack([st.level_uv[rows], uv]), place, reach)
        return cls(
            lead=lead,
            beat=beat,
            time_s=ecg.time_s(beats.sample[beat]),
            j_s=j_s,
            span_s=span_s,
            has_t_wave=np.broadcast_to(has_t_wave, readable.shape)[rows],
            level_uv=mean_uv[:, 0],
            tail_uv=mean_uv[:, 1 : -len(PHASE)],
            uv=mean_uv[:, -len(PHASE) :],
        )

    @property
    def is_raised(self) -> Bools:
        """The start counts too: a steep upsloping depression may be above zero at the ST point."""
        return self.level_uv + self.uv[:, CLEAR_OF_QRS] > 0

    @property
    def sags(self) -> Bools:
        """Whether it runs below the line from its start to the T peak. A straight one does not."""
        uv = self.uv[:, CLEAR_OF_QRS:]
        along = np.linspace(0, 1, uv.shape[1])[: 2 * STEPS // 3 - CLEAR_OF_QRS]
        line_uv = uv[:, 0] + along.mean() * (uv[:, -1] - uv[:, 0])
        return uv[:, : len(along)].mean(axis=1) < line_uv - _STRAIGHT_UV

    def after_j_ms(self, row: int) -> Floats:
        return 1000 * self.span_s[row] * PHASE


def _sampled_uv(ecg: Ecg, lead: Ints, sample: Ints, offset_s: Floats) -> Floats:
    mv = ecg.mv
    if (half := int(_GRID_S * ecg.fs_hz / 2)) > 0:  # or the samples between the points go unused
        mv = scipy.ndimage.uniform_filter1d(mv, 2 * half + 1, mode="nearest")
    offset = offset_s * ecg.fs_hz
    whole = np.floor(offset)
    index = whole.astype(np.int64) + (lead * ecg.sample_count + sample)[:, None]
    before, after = (mv.ravel()[n:].take(index, mode="clip") for n in (0, 1))
    return 1000 * (before + (offset - whole) * (after - before))


def _running_mean(values: Floats, place: Ints, reach: int) -> Floats:
    """For each row, the mean of the rows whose place is within `reach` of its own."""
    first = np.searchsorted(place, place - reach)
    last = np.searchsorted(place, place + reach, "right")
    total = np.zeros((len(values) + 1, values.shape[1]))
    np.cumsum(values, axis=0, out=total[1:])
    count = (last - first).astype(np.float32)
    return (total[last] - total[first]).astype(np.float32) / count[:, None]
