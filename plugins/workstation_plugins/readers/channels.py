"""Which of a file's channels are ECG, judged by their names and units."""

import re
from collections.abc import Sequence
from enum import Enum, auto

from workstation import Channel

_VOLTAGE = re.compile(r"[mµμun]?v|(milli|micro|nano)?volts?", re.IGNORECASE)
_NO_UNIT = re.compile(r"|-+|\?+|n/?a|none|unknown|a\.?u\.?|adus?|adc|lsb|counts?|raw", re.I)

_SAYS_ECG = re.compile(r"e[ck]g|electrocardio|심전도")
_LEAD = re.compile(
    r"(lead|ml|mod|d)? ?-?"
    r"(i{1,3}|av[rlf]|m?v([1-9]r?)?|mcl ?\d?|c[mcsbh] ?\d|v?[xyz]|d[123]|[ae]s|ai|a-[si]|e-s)"
)
_AXIS = re.compile(r"[xyz]")
# Short names must stand alone; long ones may be part of a word.
_OTHER = re.compile(
    r"(?<![a-z])(ee?og|eeg|emg|erg|meg|egg|eda|gsr|ppg|bvp|pcg|scg|icg|edr|"
    r"n?i?bp|abp|art|pap|cvp|icp|lap|rap|uap|co|hr|hrv|rr|rri|ibi|bpm|st|qt|qrs|pr|"
    r"acc|mag|lux|pzt|loc|roc|leg|chin|abd|sum|pos|nseq|seq|id|off|rate|time|flags?)(?![a-z])"
    r"|resp|breath|pleth|pulse|press|flow|thor|abdo|snor|sound|nasal|temp|therm|imped"
    r"|s[pa]o2|co2|oxi|accel|gyro|motion|activity|position|light|batter|count|index"
    r"|status|marker|event|trigger|annot|label|quality|peak|beat|heart ?rate|pacer|digital"
)
_SCALP_SITE = re.compile(r"(fp|af|fc|cp|po|ft|tp|[fcpot])(z|\d{1,2})([-: ].*)?")
_UNNAMED = re.compile(
    r"(ch|chan|channel|kanal|canal|lead|col|column|sig|signal|record .*signal|value|data|raw"
    r"|adc|analog|a|amplitude|voltage|volts?|[mµμu]v|)[ #.-]*(\d.*)?"
)


class _Kind(Enum):
    ECG = auto()
    UNNAMED = auto()
    UNFAMILIAR = auto()
    OTHER = auto()


def is_voltage(unit: str) -> bool:
    return bool(_VOLTAGE.fullmatch(unit))


def classified(
    names: Sequence[str],
    units: Sequence[str | None],
    samples_per_frame: Sequence[int] | None = None,
    *,
    ecg_format: bool,
) -> tuple[Channel, ...]:
    """The channels, with those that are ECG marked.

    A channel that is named as ECG or as a lead is ECG. One with a name such as "ch 1" is ECG
    only when no channel has a more telling name. In a format that mostly holds ECG
    (`ecg_format`), a voltage is ECG unless its name says otherwise.
    """
    units = [None if _NO_UNIT.fullmatch(unit or "") else unit for unit in units]
    kinds = [_kind(name, unit, ecg_format) for name, unit in zip(names, units, strict=True)]
    accepted = {_Kind.ECG}
    if ecg_format:
        accepted |= {_Kind.UNNAMED, _Kind.UNFAMILIAR}
    elif _Kind.ECG not in kinds and _Kind.UNFAMILIAR not in kinds:
        accepted.add(_Kind.UNNAMED)
    return tuple(
        Channel(
            name=name or f"Channel {number}",
            unit=unit,
            is_ecg=kind in accepted,
            samples_per_frame=samples_per_frame[number] if samples_per_frame else 1,
        )
        for number, (name, unit, kind) in enumerate(zip(names, units, kinds, strict=True))
    )


def _kind(name: str, unit: str | None, ecg_format: bool) -> _Kind:
    words = " ".join(name.lower().replace("_", " ").split())
    if (unit and not is_voltage(unit)) or _OTHER.search(words):
        return _Kind.OTHER
    if _AXIS.fullmatch(words) and not unit:
        return _Kind.UNFAMILIAR  # Frank leads, or an accelerometer
    if _SAYS_ECG.search(words) or _LEAD.fullmatch(words):
        return _Kind.ECG
    if _UNNAMED.fullmatch(words):
        return _Kind.UNNAMED
    if _SCALP_SITE.fullmatch(words) and not (ecg_format and re.fullmatch(r"c\d", words)):
        return _Kind.OTHER  # C1 to C6 are also the IEC names of the chest leads
    return _Kind.UNFAMILIAR
