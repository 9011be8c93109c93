"""Which of a file's channels are analysed, at what rate and on what scale. Nothing is guessed."""

import math
import re
from dataclasses import dataclass

import numpy as np

from workstation.errors import ConfigError, InputError, MissingDetailError
from workstation.model.arrays import Floats
from workstation.model.recording import Lead
from workstation.model.source import Source

MAX_DAYS = 30
MAX_LEADS = 32
RATE_RANGE_HZ = (50, 10_000)
_TESTED_FROM_HZ = 100
_PREFIXES_MV = {"": 1e3, "m": 1.0, "milli": 1.0, "u": 1e-3, "μ": 1e-3, "micro": 1e-3, "n": 1e-6}
_UNIT = re.compile(rf"\s*([\d.]+(?:e[-+]?\d+)?)?\s*({'|'.join(_PREFIXES_MV)})v(?:olts?)?\s*")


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

    @property
    def samples_per_frame(self) -> int:
        return self.source.channels[self.leads[0].channel].samples_per_frame

    @property
    def fs_hz(self) -> float:
        return self.frame_rate_hz * self.samples_per_frame

    @property
    def sample_count(self) -> int:
        return self.source.frame_count * self.samples_per_frame

    @property
    def warnings(self) -> tuple[str, ...]:
        found = list(self.source.warnings)
        if unscaled := ", ".join(lead.name for lead in self.leads if not lead.calibrated):
            found.append(f"The unit of {unscaled} is unknown, so ST is not measured (see --units).")
        if self.fs_hz < _TESTED_FROM_HZ:
            found.append(f"{self.fs_hz:g} Hz is too slow a rate for reliable beats and J points.")
        return tuple(found)

    def read(self, first: int, stop: int) -> tuple[list[Floats], Floats]:
        """Every channel of a range of frames as the file has it, and the (leads, samples) mV."""
        # A slower lead's last samples lie between this range and the next frame.
        channels = self.source.read(first, min(stop + 1, self.source.frame_count))
        mv = np.empty((len(self.leads), (stop - first) * self.samples_per_frame), np.float32)
        for row, lead in zip(mv, self.leads, strict=True):
            values = channels[lead.channel]
            step = self.source.channels[lead.channel].samples_per_frame / self.samples_per_frame
            if step != 1:
                values = np.interp(np.arange(len(row)) * step, np.arange(len(values)), values)
            with np.errstate(over="ignore"):
                np.multiply(values[: len(row)], lead.mv_per_unit, out=row, casting="unsafe")
        mv[np.isinf(mv)] = np.nan
        lengths = ((stop - first) * channel.samples_per_frame for channel in self.source.channels)
        return [values[:n] for values, n in zip(channels, lengths, strict=True)], mv


def select(source: Source, options: ImportOptions) -> Selection:
    channels = _channels(source, options.leads)
    per_frame = source.channels[channels[0]].samples_per_frame
    frame_rate_hz = source.frame_rate_hz if options.fs_hz is None else options.fs_hz / per_frame
    if frame_rate_hz is None:
        raise MissingDetailError("the file does not give its sampling rate: give it with --fs")
    _check_limits(len(channels), frame_rate_hz * per_frame, source.frame_count * per_frame)
    given = None if options.units is None else mv_per(options.units)
    if options.units is not None and given is None:
        valid = "V, mV, uV, or the size of one count, such as 4.88uV"
        raise ConfigError(f"--units must be {valid}, not {options.units!r}")
    leads = []
    for number in channels:
        channel = source.channels[number]
        known = given or mv_per(channel.unit or "")
        scale = known or _scale_to_see(source, number, frame_rate_hz)
        name = channel.name or f"ECG {number + 1}"
        leads.append(Lead(name=name, channel=number, mv_per_unit=scale, calibrated=bool(known)))
    return Selection(source=source, leads=tuple(leads), frame_rate_hz=frame_rate_hz)


def mv_per(unit: str) -> float | None:
    """The millivolts in a unit, or None when it is not a voltage."""
    match = _UNIT.fullmatch(unit.casefold())
    try:
        scale = float(match[1] or 1) * _PREFIXES_MV[match[2]] if match else 0.0
    except ValueError:
        return None
    return scale if 0 < scale < math.inf else None


def _channels(source: Source, wanted: str | None) -> list[int]:
    if not source.channels:
        raise InputError("the file holds no signal")
    listed = ", ".join(f"{n} {channel.name}" for n, channel in enumerate(source.channels))
    if wanted is None:
        if found := [n for n, channel in enumerate(source.channels) if channel.is_ecg]:
            return found
        raise MissingDetailError(f"no channel is named as an ECG: pick with --leads from {listed}")
    known = {c.name.casefold(): n for n, c in reversed(list(enumerate(source.channels)))}
    known |= {str(n): n for n in range(len(source.channels))}
    words = [word.strip() for word in wanted.split(",")]
    for word in words:
        if word.casefold() not in known:
            raise MissingDetailError(f"there is no lead {word!r}: pick with --leads from {listed}")
    return list(dict.fromkeys(known[word.casefold()] for word in words))


def _check_limits(lead_count: int, fs_hz: float, sample_count: int) -> None:
    low_hz, high_hz = RATE_RANGE_HZ
    if not low_hz <= fs_hz <= high_hz:
        limits = f"from {low_hz} to {high_hz:,} Hz"
        raise InputError(f"its rate is {fs_hz:g} Hz, and an ECG is read {limits} (see --fs)")
    if lead_count > MAX_LEADS:
        limit = f"the limit is {MAX_LEADS}: pick with --leads"
        raise MissingDetailError(f"it has {lead_count} ECG leads, and {limit}")
    if (days := sample_count / fs_hz / 86_400) > MAX_DAYS:
        raise InputError(f"it lasts {days:,.0f} days, and the limit is {MAX_DAYS}")
    if sample_count <= 0:
        raise InputError("the file holds no samples")


def _scale_to_see(source: Source, channel: int, frame_rate_hz: float) -> float:
    """Makes a QRS of unknown size about 1 mV, so that it can be drawn and detected."""
    length = min(math.ceil(2 * frame_rate_hz), source.frame_count)
    heights = []
    for first in np.unique(np.linspace(0, source.frame_count - length, 32).astype(int)).tolist():
        values = source.read(first, first + length)[channel]
        values = values[np.isfinite(values)]
        if len(values) and (height := float(np.ptp(values))):
            heights.append(height)
    return float(f"{1 / np.median(heights):.2g}") if heights else 1.0
