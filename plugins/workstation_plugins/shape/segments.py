"""Each beat's ST segment, stretched to one length so that all can be fitted at once."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from workstation import Beats, Bools, Ecg, Floats, Ints, StLevels, Waves
from workstation_native import Kernels
from workstation_plugins.waves.windows import over_samples

STEPS = 48
PHASE = np.linspace(0, 1, STEPS + 1)
"""0 is the J point and 1 the T peak."""
CLEAR_OF_QRS = STEPS // 8
"""The first point that a slurred end of the QRS no longer reaches."""

_C = Kernels(__file__)
_STRAIGHT_UV = 4.0
_SAGGING = slice(CLEAR_OF_QRS, 2 * STEPS // 3)
_SAGGING_ALONG = (_SAGGING.stop - 1 - CLEAR_OF_QRS) / 2 / (STEPS - CLEAR_OF_QRS)
"""How far along the line from the segment's start to the T peak the middle of that part lies."""
_TAIL = np.linspace(-0.4, -0.08, 5)
"""Where an S wave is looked for: before the J point, in shares of the QRS's width."""
_PLACES = np.block([[_TAIL, 0 * PHASE], [0 * _TAIL, PHASE]]).astype(np.float32)
"""How far after the J point each point lies, in shares of the QRS's width and of the span."""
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
        lead, beat = np.nonzero(readable)

        def of_rows(values: NDArray[Any]) -> NDArray[Any]:
            return values[readable] if values.ndim > 1 else values[beat]

        sample, j_s = beats.sample[beat], of_rows(waves.j_s)
        span_s = of_rows(end_s) - j_s
        times = ecg.fs_hz * np.array([j_s, j_s - of_rows(waves.onset_s), span_s], np.float32)
        # Smoothed, or the samples between the points would go unused.
        mv = over_samples(ecg, 2 * int(_GRID_S * ecg.fs_hz / 2) + 1)
        uv, mean_uv = (np.empty((len(lead), 1 + _PLACES.shape[1]), np.float32) for _ in range(2))
        uv[:, 0] = st.level_uv[readable]
        _C.sample(mv, lead, sample, *times, iso_uv[readable], *_PLACES, uv)

        # Leads are laid end to end, so that one running mean serves them all.
        reach = int(average_s / 2 * ecg.fs_hz)
        _C.running_means(uv, lead * (ecg.sample_count + reach + 1) + sample, reach, mean_uv)
        return cls(
            lead=lead,
            beat=beat,
            time_s=ecg.time_s(sample),
            j_s=j_s,
            span_s=span_s,
            has_t_wave=of_rows(has_t_wave),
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
        start_uv, part_uv = self.uv[:, CLEAR_OF_QRS], self.uv[:, _SAGGING]
        line_uv = start_uv + _SAGGING_ALONG * (self.uv[:, -1] - start_uv)
        return np.einsum("rp->r", part_uv) / part_uv.shape[1] < line_uv - _STRAIGHT_UV

    def after_j_ms(self, row: int) -> Floats:
        return 1000 * self.span_s[row] * PHASE
