"""The limb leads that a file leaves out. Any two of the six give the other four."""

import re
from dataclasses import replace

import numpy as np

from workstation import Channel, Floats, Source

_IN_I_AND_II = {
    "I": (1, 0), "II": (0, 1), "III": (-1, 1),
    "aVR": (-0.5, -0.5), "aVL": (1, -0.5), "aVF": (-0.5, 1),
}  # fmt: skip
_CHEST_LEADS = ("V1", "V2", "V3", "V4", "V5", "V6")
TWELVE_LEADS = (*_IN_I_AND_II, *_CHEST_LEADS)
_SPELLINGS = {name.lower(): name for name in TWELVE_LEADS}
_PREFIX = re.compile(r"^((e[ck]g|lead|ableitung)[ _-]*)*(d(?=i))?")


def standard_name(name: str) -> str | None:
    """Such as "aVF" for "ECG AVF". None for what is not one of the twelve leads."""
    return _SPELLINGS.get(_PREFIX.sub("", name.lower()))


def with_twelve_leads(source: Source) -> Source:
    """Completes a 12-lead ECG. A Holter with two limb leads is left as it was recorded."""
    names = {standard_name(channel.name) for channel in source.channels}
    return with_limb_leads(source) if names.issuperset(_CHEST_LEADS) else source


def with_limb_leads(source: Source) -> Source:
    """The derived leads come last, so that the file's own channels keep their numbers."""
    names = [standard_name(channel.name) for channel in source.channels]
    stored = [names.index(name) for name in _IN_I_AND_II if name in names]
    missing = [name for name in _IN_I_AND_II if name not in names]
    if len(stored) < 2 or not missing:
        return source
    first, second = (source.channels[n] for n in stored[:2])
    is_alike = (first.unit, first.samples_per_frame) == (second.unit, second.samples_per_frame)
    if not (is_alike and first.unit and first.is_ecg and second.is_ecg):
        return source
    known = np.array([_IN_I_AND_II[names[n] or ""] for n in stored[:2]])
    weights = np.array([_IN_I_AND_II[name] for name in missing]) @ np.linalg.inv(known)

    def read(start: int, stop: int) -> list[Floats]:
        channels = source.read(start, stop)
        return [*channels, *(a * channels[stored[0]] + b * channels[stored[1]] for a, b in weights)]

    derived: list[Channel] = [replace(first, name=name, is_derived=True) for name in missing]
    return replace(source, channels=(*source.channels, *derived), read=read)
