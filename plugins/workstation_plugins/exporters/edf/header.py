"""The fixed-width ASCII at the start of the file."""

from datetime import date, datetime, time

from workstation import Analysis, Patient
from workstation_plugins.exporters.edf.layout import DIGITAL_LIMIT, Layout
from workstation_plugins.exporters.edf.spelling import in_ascii

_BLOCK_BYTES = 256
_FILE_WIDTHS = (8, 80, 80, 8, 8, 8, 44, 8, 8, 4)
_SIGNAL_WIDTHS = (16, 80, 8, 8, 8, 8, 8, 80, 8, 32)
_MONTHS = "JANFEBMARAPRMAYJUNJULAUGSEPOCTNOVDEC"
_LONGEST_IDENTIFIER = 64
_UNKNOWN = "X"


def header(analysis: Analysis, layout: Layout, annotation_bytes: int) -> bytes:
    recording, patient = analysis.recording, analysis.write_up.patient
    signals: list[tuple[object, ...]] = []
    for lead, step in zip(recording.leads, layout.step, strict=True):
        name, limit = in_ascii(lead.name) or lead.channel + 1, step * DIGITAL_LIMIT
        label = name if str(name).upper().startswith("ECG") else f"ECG {name}"
        ranges = f"{-limit:g}", f"{limit:g}", -DIGITAL_LIMIT, DIGITAL_LIMIT
        signals.append((label, "", "mV" * lead.calibrated, *ranges, "", layout.record_samples, ""))
    signals.append(("EDF Annotations", "", "", -1, 1, -32768, 32767, "", annotation_bytes // 2, ""))
    long_date, short_date, clock = _start(recording.started)
    fields = (
        0,
        _patient(patient),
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


def _patient(patient: Patient) -> str:
    """Where the field is too short, the name gives way to the identifier."""
    try:
        born = _long_date(date.fromisoformat(patient.born))
    except ValueError:
        born = ""
    identifier = _word(patient.identifier)[:_LONGEST_IDENTIFIER]
    return " ".join([identifier, *map(_word, (patient.sex, born, patient.name))])


def _start(started: datetime | time | None) -> tuple[str, str, str]:
    """The long date, the short one and the time. Only the long date tells the century."""
    clock = "00.00.00" if started is None else f"{started:%H.%M.%S}"
    if not isinstance(started, datetime):
        return _UNKNOWN, "01.01.85", clock
    return _long_date(started), f"{started:%d.%m}.{started.year % 100:02}", clock


def _long_date(day: date) -> str:
    return f"{day.day:02}-{_MONTHS[3 * day.month - 3 : 3 * day.month]}-{day.year:04}"


def _word(text: str) -> str:
    return "_".join(in_ascii(text).split()) or _UNKNOWN
