"""How a recording is cut into EDF's data records, and scaled to their 16 bits."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from workstation import Analysis, Floats

DIGITAL_LIMIT = 32_000
_FINEST_STEP = 1e-4
_RECORD_S = (1, 10)
_DURATION_DECIMALS = 6
"""What the header's eight characters hold."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Layout:
    record_s: float
    record_samples: int
    record_count: int
    offset_s: float
    """The header gives the start to a whole second, and every onset includes the rest."""
    mv_per_unit: Floats
    """For each lead: 1, or what turns an uncalibrated lead back into the file's own numbers."""
    step: Floats
    """For each lead, the units in one digital step."""

    @classmethod
    def of(cls, analysis: Analysis, record_bytes: int) -> Self:
        """`record_bytes` is the most that the samples of one record may take."""
        recording = analysis.recording
        most = max(record_bytes // (2 * len(recording.leads)), 1)
        record_samples, record_s = _record_size(recording.fs_hz, most)
        mv_per_unit = np.array([1 if x.calibrated else x.mv_per_unit for x in recording.leads])
        _, low_mv, high_mv = recording.signal.envelope(0, recording.sample_count, 1)
        peak_mv = np.fmax.reduce(np.abs(np.hstack([low_mv, high_mv])), axis=1, initial=0)
        started = recording.started
        return cls(
            record_s=record_s,
            record_samples=record_samples,
            record_count=math.ceil(recording.sample_count / record_samples),
            offset_s=0.0 if started is None else started.microsecond / 1e6,
            mv_per_unit=mv_per_unit,
            step=np.array([_round_step(peak) for peak in peak_mv / mv_per_unit]),
        )


def _record_size(fs_hz: float, most_samples: int) -> tuple[int, float]:
    """The shortest record of whole samples whose duration, as written, keeps the rate best."""
    fewest, most = (math.ceil(duration_s * fs_hz) for duration_s in _RECORD_S)
    if fewest > most_samples:
        fewest = math.ceil(most_samples / 4)
    counts = np.arange(fewest, min(most, most_samples + 1))
    durations_s = np.round(counts / fs_hz, _DURATION_DECIMALS)
    best = np.argmin(np.round(np.abs(counts / durations_s / fs_hz - 1), 12))
    return int(counts[best]), float(durations_s[best])


def _round_step(peak: float) -> float:
    """1, 2 or 5 times a power of ten, so that the usual recorders' samples stay exact."""
    least = max(peak / DIGITAL_LIMIT, _FINEST_STEP)
    decade = 10.0 ** math.floor(math.log10(least))
    return next(decade * factor for factor in (1, 2, 5, 10) if decade * factor >= least)
