"""Which of a file's channels are ECG, judged by their names and units."""

import re
from collections.abc import Sequence
from enum import Enum, auto

from workstation import Channel

_VOLTAGE = re.compile(r"[mµμun]?v|(milli|micro|nano)?volts?", re.IGNORECASE)
_NO_SCALE = re.compile(
    r"|-+|\?+|n/?a|none|unknown|a\.?u\.?|nu|adus?|adc|lsb|(adc )?counts?|raw", re.IGNORECASE
)
_OTHER_UNIT = re.compile(
    r"bpm|1?/min|%|[mµμun]?s|k?hz|k?ohms?|mmhg|cmh2o|m?g|m/s.*|°.*|deg.*|l/min", re.IGNORECASE
)


def _words(whole: str, parts: str) -> re.Pattern[str]:
    """Short names must stand alone; long ones may be part of a word."""
    return re.compile(rf"(?<![a-z])({whole})(?![a-z])|{parts}")


_SAYS_ECG = re.compile(r"e[ck]g|ele[ck]tro[ck]ardio|экг|심전도|心电|心電")
_DERIVED_FROM_ECG = _words(
    "hr|hrv|rr|rri|ibi|bpm|st|qt|qrs|edr|off|rate|time|flags?",
    "resp|imped|index|status|marker|event|trigger|annot|label|quality|peak|beat|heartrate",
)
_NERVE_OR_MUSCLE = _words("eeg|eog|emg|erg|meg|loc|roc|chin", "enceph")
_OTHER_SENSOR = _words(
    "egg|eda|gsr|ppg|bvp|pcg|scg|icg|n?i?bp|abp|art|pap|cvp|icp|lap|rap|uap|co|"
    "acc|mag|lux|pzt|leg|abd|sum|pos|n?seq|id|di|do",
    "breath|pleth|pulse|press|flow|thor|abdo|snor|sound|nasal|temp|therm|s[pa]o2|co2|oxi|"
    "accel|gyro|motion|activity|position|light|batter|counter|pacer|digital",
)
_SITE = r"(i{1,3}|av[rlf]|m?v([1-9]r?)?|mcl ?\d?|(ml|c[mcsb]) ?\d|v?[xyz]|d[123]|[ae]-?s|a-?i)"
_LEAD = re.compile(rf"(lead|ableitung|ml|mod\.?|d)? ?-?{_SITE}([-/]{_SITE})?")
_SCALP_SITE = re.compile(r"(fp|af|fc|cp|po|ft|tp|[fcpot])(z|\d{1,2})([-: ].*)?")
_UNNAMED = re.compile(
    r"(ch|chan|channel|kanal|canal|lead|ableitung|col|column|sig|signal|record .*signal|values?"
    r"|samples?|data|raw|adc|analog|a|amplitude|voltage|volts?|[mµμu]v|)[ #.-]*(\d.*|(?<= )[a-h])?"
)


class _Kind(Enum):
    ECG = auto()
    UNNAMED = auto()
    UNFAMILIAR = auto()
    NERVE_OR_MUSCLE = auto()
    OTHER = auto()


def is_voltage(unit: str) -> bool:
    return bool(_VOLTAGE.fullmatch(unit))


def is_unit(text: str) -> bool:
    return bool(text) and any(kind.fullmatch(text) for kind in (_VOLTAGE, _NO_SCALE, _OTHER_UNIT))


def classified(
    names: Sequence[str],
    units: Sequence[str | None],
    samples_per_frame: Sequence[int] | None = None,
    *,
    ecg_format: bool,
) -> tuple[Channel, ...]:
    """The channels, with those that are ECG marked.

    One that is named as ECG or as a lead is ECG. Unless the file holds EEG or the like, so is
    one with a name such as "ch 1", and in a format made for ECG (`ecg_format`) so is one with
    an unfamiliar name. Beside named leads, these two kinds must also be in volts.
    """
    units = [_plain_unit(unit or "") for unit in units]
    kinds = [_kind(name, unit, ecg_format) for name, unit in zip(names, units, strict=True)]
    presumed = {_Kind.UNNAMED, _Kind.UNFAMILIAR} if ecg_format else {_Kind.UNNAMED}
    if _Kind.NERVE_OR_MUSCLE in kinds:
        presumed.clear()
    has_named_leads = _Kind.ECG in kinds
    return tuple(
        Channel(
            name=name or f"Channel {number}",
            unit=unit,
            is_ecg=kind is _Kind.ECG or (kind in presumed and (bool(unit) or not has_named_leads)),
            samples_per_frame=samples_per_frame[number] if samples_per_frame else 1,
        )
        for number, (name, unit, kind) in enumerate(zip(names, units, kinds, strict=True))
    )


def _plain_unit(unit: str) -> str | None:
    """None for counts and the like, and a voltage's symbol for its spelled-out name."""
    if spelled_out := re.fullmatch("(milli|micro|nano|)volts?", unit.lower()):
        return {"milli": "mV", "micro": "µV", "nano": "nV", "": "V"}[spelled_out[1]]
    return None if _NO_SCALE.fullmatch(unit) else unit.replace("\N{GREEK SMALL LETTER MU}", "µ")


def _kind(name: str, unit: str | None, ecg_format: bool) -> _Kind:
    words = " ".join(name.lower().replace("_", " ").split())
    if _OTHER_UNIT.fullmatch(unit or "") or _DERIVED_FROM_ECG.search(words):
        return _Kind.OTHER
    if _SAYS_ECG.search(words):
        return _Kind.ECG
    if _NERVE_OR_MUSCLE.search(words):
        return _Kind.NERVE_OR_MUSCLE
    if (unit and not is_voltage(unit)) or _OTHER_SENSOR.search(words):
        return _Kind.OTHER
    if words in ("x", "y", "z") and not unit:
        return _Kind.UNFAMILIAR  # Frank leads, or an accelerometer
    if _LEAD.fullmatch(words):
        return _Kind.ECG
    if _UNNAMED.fullmatch(words):
        return _Kind.UNNAMED
    if _SCALP_SITE.fullmatch(words) and not (ecg_format and re.fullmatch(r"c\d", words)):
        return _Kind.NERVE_OR_MUSCLE  # but C1 to C6 are also IEC's names for the chest leads
    return _Kind.UNFAMILIAR
