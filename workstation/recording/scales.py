"""From a channel's unit to millivolts."""

import math
import re
from collections.abc import Iterator, Sequence
from statistics import median

import numpy as np

from workstation.errors import ConfigError
from workstation.model.arrays import Floats
from workstation.model.recording import Lead
from workstation.model.source import Source

_PREFIXES_MV = {"": 1e3, "m": 1.0, "milli": 1.0, "u": 1e-3, "μ": 1e-3, "micro": 1e-3, "n": 1e-6}
_UNIT = re.compile(rf"\s*([\d.]+(?:e[-+]?\d+)?)?\s*({'|'.join(_PREFIXES_MV)})v(?:olts?)?\s*")
_LOOKS, _LOOK_S = 16, 2.0
_MEASURABLE = (1e-30, 1e30)
_WHERE = "(see --units, or the window's File menu)"
_POSSIBLE_HEIGHTS_MV = (0.02, 100.0)
"""Beyond these no beat may be found, so the summary's check of the QRS would come too late."""


def mv_per(unit: str) -> float | None:
    """The millivolts in a unit, or None when it is not a voltage."""
    match = _UNIT.fullmatch(unit.casefold())
    try:
        scale = float(match[1] or 1) * _PREFIXES_MV[match[2]] if match else 0.0
    except ValueError:
        return None
    return scale if 0 < scale < math.inf else None


def known_scales(source: Source, channels: list[int], units: str | None) -> list[float | None]:
    """A unit from the user is for the leads that lack one, or for all if none does."""
    stated = [mv_per(source.channels[number].unit or "") for number in channels]
    if units is None:
        return stated
    if (given := mv_per(units)) is None:
        valid = "V, mV, uV, or the size of one count, such as 4.88uV"
        raise ConfigError(f"--units must be {valid}, not {units!r}")
    return [scale if scale and None in stated else given for scale in stated]


def usual_heights(source: Source, channels: list[int], frame_rate_hz: float) -> list[float | None]:
    """Each channel's median range over a few short looks, in its unit; None if it is flat."""
    length = min(math.ceil(_LOOK_S * frame_rate_hz), source.frame_count)
    count = min(source.frame_count // length, _LOOKS)
    heights: dict[int, list[float]] = {number: [] for number in channels}
    firsts = np.linspace(0, source.frame_count - length, count).astype(int).tolist()
    for look in _looks(source, firsts, length):
        for number in channels:
            height = float(np.fmax.reduce(look[number])) - float(np.fmin.reduce(look[number]))
            if _MEASURABLE[0] < height < _MEASURABLE[1]:
                heights[number].append(height)
    return [median(found) if found else None for found in heights.values()]


def _looks(source: Source, firsts: list[int], length: int) -> Iterator[Sequence[Floats]]:
    if source.frame_count > 2 * len(firsts) * length:
        yield from (source.read(first, first + length) for first in firsts)
        return
    # A short recording is read in the time of a single look.
    whole = source.read(0, source.frame_count)
    by_frame = [values.reshape(source.frame_count, -1) for values in whole]
    for first in firsts:
        yield [values[first : first + length].ravel() for values in by_frame]


def scale_to_see(height: float | None) -> float:
    """Makes a QRS of unknown size about 1 mV, so that it can be drawn and detected."""
    return float(f"{1 / height:.2g}") if height else 1.0


def scale_warnings(
    source: Source, leads: Sequence[Lead], heights: Sequence[float | None]
) -> Iterator[str]:
    if unscaled := ", ".join(lead.name for lead in leads if not lead.calibrated):
        yield f"The unit of {unscaled} is unknown, so ST is not measured {_WHERE}."
    for lead in leads:
        unit = source.channels[lead.channel].unit
        if mv_per(unit or "") not in (None, lead.mv_per_unit):
            yield f"The file says {unit}, but it is read in another unit, as asked."
            break
    heights_mv = [
        height * lead.mv_per_unit
        for lead, height in zip(leads, heights, strict=True)
        if height and lead.calibrated
    ]
    low_mv, high_mv = _POSSIBLE_HEIGHTS_MV
    if heights_mv and not low_mv <= (tallest_mv := max(heights_mv)) <= high_mv:
        yield f"The signal spans {tallest_mv:.3g} mV, unlike an ECG: check the unit {_WHERE}."
