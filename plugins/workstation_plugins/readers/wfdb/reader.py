"""The reader of WFDB records."""

from contextlib import suppress
from pathlib import Path

from workstation import InputError, Reader, Source
from workstation_plugins.readers.binary import head
from workstation_plugins.readers.channels import classified
from workstation_plugins.readers.diary import with_diary
from workstation_plugins.readers.limb_leads import with_twelve_leads
from workstation_plugins.readers.wfdb.header import looks_like_header, read_header
from workstation_plugins.readers.wfdb.matching import renamed
from workstation_plugins.readers.wfdb.records import open_record

_DEFAULT_RATE_HZ = 250.0


class WfdbReader(Reader):
    """PhysioNet's WFDB records, named by the .hea file, a signal file or the bare name."""

    name = "wfdb"
    version = "3"

    def recognises(self, path: Path) -> bool:
        # A .dat file without a header is accepted too, so that the error can say what it lacks.
        return _header_of(path) is not None or (
            path.suffix == ".dat" and b"\0" in head(path, 65_536)
        )

    def open(self, path: Path, fs_hz: float | None) -> Source:
        header_path = _header_of(path)
        if header_path is None:
            raise InputError(f"no WFDB header, such as {path.stem}.hea, lists this file")
        header = read_header(header_path)
        record = open_record(header)
        if path.is_file() and path not in record.files:
            raise InputError(
                f"{header_path.name} describes the samples of another file, so the two are no pair"
            )
        warnings = list(record.warnings)
        if not (header.frame_rate_hz or fs_hz):
            warnings.append(
                f"The header gives no sampling rate, which in WFDB means {_DEFAULT_RATE_HZ:g} Hz "
                "(see --fs)."
            )
        source = Source(
            channels=classified(
                [signal.name for signal in record.signals],
                [signal.unit for signal in record.signals],
                [signal.samples_per_frame for signal in record.signals],
                ecg_format=True,
            ),
            frame_rate_hz=header.frame_rate_hz or (None if fs_hz else _DEFAULT_RATE_HZ),
            frame_count=record.frame_count,
            read=record.read,
            files=tuple(dict.fromkeys(record.files)),
            started=header.started,
            patient=header.patient,
            warnings=tuple(warnings),
        )
        return with_twelve_leads(with_diary(source))


def _header_of(path: Path) -> Path | None:
    if not path.is_file():
        beside_bare_name = Path(f"{path}.hea")
        return beside_bare_name if beside_bare_name.is_file() else None
    if path.suffix.lower() == ".hea" or looks_like_header(path):
        return path
    # A record's signal files are named after it: 100.dat, or monitor_ecg.dat for monitor.hea.
    for length in range(len(path.stem), 0, -1):
        candidate = path.with_name(f"{path.stem[:length]}.hea")
        with suppress(InputError):
            header = read_header(candidate)
            if any(path.name in (s.file, renamed(header, s.file)) for s in header.signals):
                return candidate
    return None
