"""Which of a file's channels are analysed, at what rate and on what scale. Nothing is guessed."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from workstation.errors import InputError, MissingDetailError
from workstation.model.arrays import Floats
from workstation.model.recording import Lead
from workstation.model.source import Source
from workstation.recording.scales import (
    known_scales,
    scale_to_see,
    scale_warnings,
    usual_heights,
)
from workstation_native import Kernels

MAX_DAYS = 30
MAX_LEADS = 32
RATE_RANGE_HZ = (50, 10_000)
_TESTED_FROM_HZ = 100
_MOST_SAMPLES_A_SECOND = 2_000_000
"""Over all of a file's channels, since those that are not analysed are read too."""
_SAME_RATE_WITHIN = 1e-3
_C = Kernels(__file__)


@dataclass(frozen=True, kw_only=True)
class ImportOptions:
    """What the user says about a file. Each overrides what the file says."""

    leads: str | None = None
    """Channel numbers from 0 or names, with commas between."""
    fs_hz: float | None = None
    units: str | None = None
    """`V`, `mV` or `uV`, or the size of one count, such as `4.88uV`."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Selection:
    """The chosen leads of a source, in mV and at the first one's rate."""

    source: Source
    leads: tuple[Lead, ...]
    frame_rate_hz: float
    warnings: tuple[str, ...]

    @property
    def samples_per_frame(self) -> int:
        return self.source.channels[self.leads[0].channel].samples_per_frame

    @property
    def fs_hz(self) -> float:
        return self.frame_rate_hz * self.samples_per_frame

    @property
    def sample_count(self) -> int:
        return self.source.frame_count * self.samples_per_frame

    def read(self, first: int, stop: int) -> tuple[list[Floats], Floats] | None:
        """Every channel of a range of frames as the file has it, and the (leads, samples) mV.

        None where all of the range is a gap in every channel.
        """
        # A slower lead's last samples lie between this range and the next frame.
        channels = self.source.read(first, min(stop + 1, self.source.frame_count))
        if all(np.isnan(values[0]) and np.isnan(values).all() for values in channels):
            return None
        mv = np.empty((len(self.leads), (stop - first) * self.samples_per_frame), np.float32)
        for row, lead in zip(mv, self.leads, strict=True):
            values = channels[lead.channel]
            step = self.source.channels[lead.channel].samples_per_frame / self.samples_per_frame
            if step != 1:
                values = np.interp(np.arange(len(row)) * step, np.arange(len(values)), values)
            _C.to_mv(values, lead.mv_per_unit, row)
        lengths = ((stop - first) * channel.samples_per_frame for channel in self.source.channels)
        return [values[:n] for values, n in zip(channels, lengths, strict=True)], mv


def select(source: Source, options: ImportOptions) -> Selection:
    names = _distinct_names(source)
    channels = _channels(source, names, options.leads)
    per_frame = source.channels[channels[0]].samples_per_frame
    frame_rate_hz = source.frame_rate_hz if options.fs_hz is None else options.fs_hz / per_frame
    if frame_rate_hz is None:
        raise MissingDetailError("the file does not give its sampling rate: give it with --fs")
    _check_limits(source, channels, frame_rate_hz)
    heights = usual_heights(source, channels, frame_rate_hz)
    scales = known_scales(source, channels, options.units)
    leads = tuple(
        Lead(
            name=names[n],
            channel=n,
            mv_per_unit=scale or scale_to_see(height),
            calibrated=bool(scale),
        )
        for n, scale, height in zip(channels, scales, heights, strict=True)
    )
    warnings = (
        *source.warnings,
        *_rate_warnings(source, channels, frame_rate_hz),
        *scale_warnings(source, leads, heights),
    )
    return Selection(source=source, leads=leads, frame_rate_hz=frame_rate_hz, warnings=warnings)


def _distinct_names(source: Source) -> list[str]:
    """Two channels called "ECG" become "ECG (1)" and "ECG (2)"."""
    names = [channel.name or f"ECG {n + 1}" for n, channel in enumerate(source.channels)]
    counts = Counter(names)
    return [name if counts[name] == 1 else f"{name} ({n + 1})" for n, name in enumerate(names)]


def _channels(source: Source, names: list[str], wanted: str | None) -> list[int]:
    if not names:
        raise InputError("the file holds no signal")
    listed = ", ".join(f"{n} {name}" for n, name in enumerate(names))
    if wanted is None:
        if found := [n for n, channel in enumerate(source.channels) if channel.is_ecg]:
            return found
        raise MissingDetailError(f"no channel is named as an ECG: pick with --leads from {listed}")
    known = {name.casefold(): n for n, name in reversed(list(enumerate(names)))}
    known |= {str(n): n for n in range(len(names))}
    words = [word.strip() for word in wanted.split(",")]
    for word in words:
        if word.casefold() not in known:
            raise MissingDetailError(f"there is no lead {word!r}: pick with --leads from {listed}")
    return list(dict.fromkeys(known[word.casefold()] for word in words))


def _check_limits(source: Source, channels: list[int], frame_rate_hz: float) -> None:
    low_hz, high_hz = RATE_RANGE_HZ
    fs_hz = frame_rate_hz * source.channels[channels[0]].samples_per_frame
    if not low_hz <= fs_hz <= high_hz:
        limits = f"from {low_hz} to {high_hz:,} Hz"
        raise InputError(f"its rate is {fs_hz:g} Hz, and an ECG is read {limits} (see --fs)")
    if len(channels) > MAX_LEADS:
        limit = f"the limit is {MAX_LEADS}: pick with --leads"
        raise MissingDetailError(f"it has {len(channels)} ECG leads, and {limit}")
    if (days := source.frame_count / frame_rate_hz / 86_400) > MAX_DAYS:
        raise InputError(f"it lasts {days:,.1f} days, and the limit is {MAX_DAYS}")
    if source.frame_count <= 0:
        raise InputError("the file holds no samples")
    total_hz = frame_rate_hz * sum(channel.samples_per_frame for channel in source.channels)
    if total_hz > _MOST_SAMPLES_A_SECOND:
        limit = f"the limit is {_MOST_SAMPLES_A_SECOND:,}"
        raise InputError(f"its channels hold {total_hz:,.0f} samples a second, and {limit}")


def _rate_warnings(source: Source, channels: list[int], frame_rate_hz: float) -> Iterator[str]:
    per_frame = [source.channels[number].samples_per_frame for number in channels]
    if (slowest_hz := frame_rate_hz * min(per_frame)) < _TESTED_FROM_HZ:
        yield f"{slowest_hz:g} Hz is too slow a rate for reliable beats and J points."
    # An option meant for one file of a batch reaches the others too.
    used_hz = frame_rate_hz * per_frame[0]
    stated_hz = (source.frame_rate_hz or frame_rate_hz) * per_frame[0]
    if not math.isclose(stated_hz, used_hz, rel_tol=_SAME_RATE_WITHIN):
        yield f"The file says {stated_hz:g} Hz, but it is read at {used_hz:g} Hz, as asked."
