"""The files that hold a record's samples, each with one or more signals."""

from abc import ABC, abstractmethod
from bisect import bisect_left
from collections.abc import Sequence
from itertools import accumulate
from pathlib import Path
from threading import Lock

import numpy as np

from workstation import Floats, InputError, Ints
from workstation_plugins.readers.binary import by_channel, physical, read_bytes
from workstation_plugins.readers.matlab.matrix import is_compressed, read_matrix
from workstation_plugins.readers.wfdb.header import SignalLine
from workstation_plugins.readers.wfdb.packing import PACKINGS

_DIFFERENCES_FORMAT = 8
_FLAC_BITS = {508: 8, 516: 16, 524: 24}
_SUMMED_AT_ONCE = 1 << 20


class SignalFile(ABC):
    frame_count: int
    """The whole frames that the file really holds."""
    invalid: int | None
    """The value that marks a missing sample."""

    def __init__(self, path: Path, signals: Sequence[SignalLine]) -> None:
        self.path = path
        self.signals = signals

    def read(self, start: int, stop: int) -> list[Floats]:
        """Each signal in its unit, with its skew undone, and NaN beyond the end of the file."""
        by_skew = {
            skew: self._digital(*(min(frame + skew, self.frame_count) for frame in (start, stop)))
            for skew in {signal.skew_frames for signal in self.signals}
        }
        channels = []
        for n, signal in enumerate(self.signals):
            digital = by_skew[signal.skew_frames][n]
            values = physical(digital, signal.baseline, signal.gain, self.invalid)
            if missing := (stop - start) * signal.samples_per_frame - len(values):
                values = np.pad(values, (0, missing), constant_values=np.nan)
            channels.append(values)
        return channels

    def first_values(self) -> list[int]:
        return [int(digital.flat[0]) for digital in self._digital(0, 1)]

    def sums(self, frame_count: int) -> list[int]:
        """Of each signal's stored integers, from the start of the file."""
        step = max(_SUMMED_AT_ONCE // sum(s.samples_per_frame for s in self.signals), 1)
        pieces = (
            self._digital(first, min(first + step, frame_count))
            for first in range(0, frame_count, step)
        )
        return np.sum([[each.sum(dtype=np.int64) for each in p] for p in pieces], axis=0).tolist()

    @abstractmethod
    def _digital(self, start: int, stop: int) -> list[Ints]:
        """The stored integers of each signal, for frames that the file holds."""


def open_signal_file(path: Path, signals: Sequence[SignalLine]) -> SignalFile:
    sample_format = signals[0].format
    if any(signal.format != sample_format for signal in signals):
        raise InputError(f"the header gives more than one sample format for {path.name}")
    if is_compressed(path):
        return _MatlabFile(path, signals)
    if sample_format in _FLAC_BITS:
        return _FlacFile(path, signals)
    if sample_format not in PACKINGS:
        raise InputError(f"{sample_format} is not a WFDB sample format")
    kind = _DifferencesFile if sample_format == _DIFFERENCES_FORMAT else _PackedFile
    return kind(path, signals)


class _PackedFile(SignalFile):
    def __init__(self, path: Path, signals: Sequence[SignalLine]) -> None:
        super().__init__(path, signals)
        self._packing = PACKINGS[signals[0].format]
        *self._splits, self._frame_samples = accumulate(s.samples_per_frame for s in signals)
        self._size = max(path.stat().st_size - signals[0].offset, 0)
        self.frame_count = self._packing.samples_in(self._size) // self._frame_samples
        self.invalid = -(1 << self._packing.bits - 1)

    def _digital(self, start: int, stop: int) -> list[Ints]:
        packing = self._packing
        first_group, skipped = divmod(start * self._frame_samples, packing.group_samples)
        count = (stop - start) * self._frame_samples
        offset = first_group * packing.group_bytes
        size = -(-(skipped + count) // packing.group_samples) * packing.group_bytes
        # The file may end part of the way through a group.
        held = read_bytes(
            self.path, self.signals[0].offset + offset, min(size, self._size - offset)
        )
        samples = packing.unpack(held.ljust(size, b"\0"))[skipped : skipped + count]
        rows = by_channel(samples.reshape(-1, self._frame_samples))
        return [each.T for each in np.split(rows, self._splits)]


class _DifferencesFile(_PackedFile):
    """Each byte is the step from the sample before, so levels are kept at checkpoints."""

    _CHECKPOINT_SAMPLES = 1 << 20

    def __init__(self, path: Path, signals: Sequence[SignalLine]) -> None:
        super().__init__(path, signals)
        self.invalid = None
        self._spacing = max(self._CHECKPOINT_SAMPLES // self._frame_samples, 1)
        self._checkpoints = [np.array([signal.first_value for signal in signals])]
        self._lock = Lock()

    def _digital(self, start: int, stop: int) -> list[Ints]:
        steps = super()._digital(start, stop)
        levels = self._levels_before(start)
        return [level + each.cumsum() for level, each in zip(levels, steps, strict=True)]

    def _levels_before(self, frame: int) -> Ints:
        checkpoint = frame // self._spacing
        with self._lock:
            for known in range(len(self._checkpoints) - 1, checkpoint):
                rise = self._rise(known * self._spacing, (known + 1) * self._spacing)
                self._checkpoints.append(self._checkpoints[known] + rise)
        return self._checkpoints[checkpoint] + self._rise(checkpoint * self._spacing, frame)

    def _rise(self, start: int, stop: int) -> Ints:
        return np.array([steps.sum() for steps in super()._digital(start, stop)])


class _MatlabFile(SignalFile):
    """A matrix that MATLAB has saved again, so that it no longer lies where the header says."""

    def __init__(self, path: Path, signals: Sequence[SignalLine]) -> None:
        super().__init__(path, signals)
        matrix = read_matrix(path, len(signals))
        with np.errstate(invalid="ignore"):
            self._counts = matrix.astype(np.int32)
        if (self._counts != matrix).any() or any(s.samples_per_frame > 1 for s in signals):
            raise InputError(f"{path.name} does not hold the counts that the header describes")
        self.frame_count = matrix.shape[1]
        self.invalid = -32768

    def _digital(self, start: int, stop: int) -> list[Ints]:
        return list(self._counts[:, start:stop])


class _FlacFile(SignalFile):
    """One FLAC channel a signal. The header's offset counts samples here, not bytes."""

    def __init__(self, path: Path, signals: Sequence[SignalLine]) -> None:
        import soundfile

        super().__init__(path, signals)
        self._per_frame = signals[0].samples_per_frame
        try:
            with path.open("rb") as file:
                stream = soundfile.info(file)
        except soundfile.SoundFileError as error:
            raise InputError(f"{path.name} is not the FLAC file that the header says") from error
        bits = {"PCM_S8": 8, "PCM_16": 16, "PCM_24": 24}.get(stream.subtype)
        if (
            stream.format != "FLAC"
            or bits is None
            or stream.channels != len(signals)
            or any(signal.samples_per_frame != self._per_frame for signal in signals)
        ):
            raise InputError(f"{path.name} does not hold the signals that the header lists")
        self._spare_bits = 32 - bits
        self.invalid = -(1 << _FLAC_BITS[signals[0].format] - 1)
        claimed = max(stream.frames - signals[0].offset, 0) // self._per_frame
        if claimed and self._is_lost(claimed - 1):
            claimed = bisect_left(range(claimed), True, key=self._is_lost)
        self.frame_count = claimed

    def _is_lost(self, frame: int) -> bool:
        try:
            self._digital(frame, frame + 1)
        except InputError:
            return True
        return False

    def _digital(self, start: int, stop: int) -> list[Ints]:
        import soundfile

        count = (stop - start) * self._per_frame
        if count == 0:
            return [np.empty(0, np.int32) for _ in self.signals]
        damaged = InputError(f"the FLAC data in {self.path.name} is damaged")
        try:
            with self.path.open("rb") as file, soundfile.SoundFile(file) as stream:
                stream.seek(self.signals[0].offset + start * self._per_frame)
                samples = stream.read(count, "int32", always_2d=True)
        except soundfile.SoundFileError as error:
            raise damaged from error
        if len(samples) < count:
            raise damaged
        return list((samples >> self._spare_bits).T)
