"""The fixed-width ASCII at the start of the file."""

import unicodedata
from datetime import datetime, time

from workstation import Analysis
from workstation_plugins.exporters.edf.layout import DIGITAL_LIMIT, Layout

_BLOCK_BYTES = 256
_FILE_WIDTHS = (8, 80, 80, 8, 8, 8, 44, 8, 8, 4)
_SIGNAL_WIDTHS = (16, 80, 8, 8, 8, 8, 8, 80, 8, 32)
_MONTHS = "JANFEBMARAPRMAYJUNJULAUGSEPOCTNOVDEC"
_YEARS = range(1985, 2085)
_UNKNOWN = "X"


def header(analysis: Analysis, layout: Layout, annotation_bytes: int) -> bytes:
    recording, patient = analysis.recording, analysis.write_up.patient
    signals: list[tuple[object, ...]] = []
    for lead, step in zip(recording.leads, layout.step, strict=True):
        name, limit = _ascii(lead.name) or lead.channel + 1, step * DIGITAL_LIMIT
        label = name if str(name).upper().startswith("ECG") else f"ECG {name}"
        ranges = f"{-limit:g}", f"{limit:g}", -DIGITAL_LIMIT, DIGITAL_LIMIT
        signals.append((label, "", "mV" * lead.calibrated, *ranges, "", layout.record_samples, ""))
    signals.append(("EDF Annotations", "", "", -1, 1, -32768, 32767, "", annotation_bytes // 2, ""))
    long_date, short_date, clock = _start(recording.started)
    fields = (
        0,
        " ".join(map(_word, (patient.identifier[:36], patient.sex, "", patient.name))),
        f"Startdate {long_date} X X ECG_Workstation",
        short_date,
        clock,
        _BLOCK_BYTES * (len(signals) + 1),
        "EDF+C",
        layout.record_count,
        f"{layout.record_s:.7g}",
        len(signals),
    )
    cells = list(zip(fields, _FILE_WIDTHS, strict=True))
    cells += [(row[n], width) for n, width in enumerate(_SIGNAL_WIDTHS) for row in signals]
    return "".join(str(value)[:width].ljust(width) for value, width in cells).encode("ascii")


def _start(started: datetime | time | None) -> tuple[str, str, str]:
    clock = "00.00.00" if started is None else f"{started:%H.%M.%S}"
    if not isinstance(started, datetime) or started.year not in _YEARS:
        return _UNKNOWN, "01.01.85", clock
    month = _MONTHS[3 * started.month - 3 : 3 * started.month]
    return f"{started:%d}-{month}-{started.year}", f"{started:%d.%m.%y}", clock


def _word(text: str) -> str:
    return "_".join(_ascii(text).split()) or _UNKNOWN


def _ascii(text: str) -> str:
    """Without its accents. Text in another script is left out whole: a part of a name misleads."""
    letters = unicodedata.normalize("NFKD", " ".join(text.split()))
    plain = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return plain if plain.isascii() and plain.isprintable() else ""
