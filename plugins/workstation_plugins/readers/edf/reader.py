"""Presents an EDF or BDF file."""

from datetime import date, datetime, time, timedelta
from fractions import Fraction
from pathlib import Path

from workstation import Reader, Source
from workstation_plugins.readers.binary import cut_short
from workstation_plugins.readers.channels import classified
from workstation_plugins.readers.edf.header import looks_like_edf, read_header
from workstation_plugins.readers.edf.records import Records


class EdfReader(Reader):
    """EDF, EDF+ and BDF files."""

    name = "edf"
    version = "2"
    citation = (
        "Kemp B, Olivan J. European data format 'plus' (EDF+), an EDF alike standard format "
        "for the exchange of physiological data. Clin Neurophysiol 2003;114:1755–1761"
    )

    def recognises(self, path: Path) -> bool:
        return looks_like_edf(path)

    def open(self, path: Path, fs_hz: float | None) -> Source:
        header = read_header(path)
        records = Records(path, header)
        promised = header.record_count or records.count
        warnings = []
        if records.count < promised:
            warnings.append(
                cut_short("The file", records.count, promised, float(1 / header.record_s))
            )
        if records.spare_count:
            warnings.append(
                f"The file goes on for {records.spare_count:,} data records more than its header "
                "says; they are not read."
            )
        return Source(
            channels=classified(
                [signal.label for signal in header.signals],
                [signal.unit for signal in header.signals],
                [records.samples_per_frame(signal) for signal in header.signals],
                ecg_format=False,
            ),
            frame_rate_hz=float(records.frames_per_record / header.record_s),
            frame_count=records.frame_count,
            read=records.read,
            files=(path,),
            started=_later(header.started, records.first_onset_s),
            patient=header.patient,
            warnings=tuple(warnings),
        )


def _later(started: datetime | time | None, delay_s: Fraction) -> datetime | time | None:
    """The header gives whole seconds, and the first record may begin some time after them."""
    if started is None:
        return None
    delay = timedelta(seconds=float(delay_s))
    try:
        if isinstance(started, datetime):
            return started + delay
        return (datetime.combine(date(2000, 1, 1), started) + delay).time()
    except OverflowError:
        return None
