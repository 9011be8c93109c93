"""The piece of a recording that a method works on."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from workstation.model.arrays import Bools, Floats, Ints
from workstation_native import Kernels

_C = Kernels(__file__)


@dataclass(frozen=True, kw_only=True, eq=False)
class Ecg:
    mv: Floats
    """(leads, samples), float32 and read-only. Always finite: a straight line bridges a gap."""
    fs_hz: float
    usable: Bools
    """(leads, samples): False in gaps and, after the quality stage, in what it marked."""
    start: int = 0
    """Where the piece lies in the recording. Align blocks to this, so that cuts do not show."""
    lead_names: tuple[str, ...] = ()
    stage_starts_s: tuple[float, ...] = ()
    """When each stage of an exercise test begins, once the reviewer has set the times."""

    @classmethod
    def from_array(cls, mv: ArrayLike, fs_hz: float) -> Self:
        """One lead or (leads, samples) of finite values, to try a method on directly."""
        samples = np.atleast_2d(np.asarray(mv, np.float32))
        names = tuple(f"ECG {n + 1}" for n in range(len(samples)))
        return cls(mv=samples, fs_hz=fs_hz, usable=np.ones(samples.shape, bool), lead_names=names)

    @property
    def lead_count(self) -> int:
        return self.mv.shape[0]

    @property
    def sample_count(self) -> int:
        return self.mv.shape[1]

    def samples(self, duration_s: float) -> int:
        """A duration as a count of samples, at least one."""
        return max(1, round(duration_s * self.fs_hz))

    def time_s(self, sample: ArrayLike) -> Floats:
        """Samples of this piece as times from the recording's start."""
        return (np.asarray(sample) + self.start) / self.fs_hz

    def around(self, sample: Ints, before_s: float, after_s: float) -> Floats:
        """(leads, beats, window), with the beat at `samples(before_s)`. The ends are held."""
        before, after = self.samples(before_s), self.samples(after_s)
        first = np.asarray(sample, np.int64) - before
        if first.size and not self.sample_count:
            raise IndexError("The piece has no samples")
        windows = np.empty((self.lead_count, first.size, before + after + 1), np.float32)
        _C.windows(self.mv, first.ravel(), windows)
        return windows.reshape(self.lead_count, *first.shape, before + after + 1)

    def level_uv(self, sample: Ints, offset_s: ArrayLike, width_s: float = 0.02) -> Floats:
        """(leads, beats): the mean over `width_s`, centred `offset_s` after each beat.

        Offsets are one for all, one a beat or (leads, beats), and need not fall on a sample.
        The default width is a cycle of 50 Hz mains. NaN outside the piece or for a NaN offset.
        """
        if np.ndim(sample) != 1:
            raise ValueError("sample must be a list of whole numbers, one for each beat")
        offset, level_uv = (np.empty((self.lead_count, len(sample))) for _ in range(2))
        np.multiply(offset_s, self.fs_hz, out=offset, dtype=np.float64)
        _C.levels(self.mv, sample, offset, max(1.0, width_s * self.fs_hz), level_uv)
        return level_uv
