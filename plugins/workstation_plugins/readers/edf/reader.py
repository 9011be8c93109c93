"""The reader of EDF and BDF files."""

from pathlib import Path

from workstation import Reader, Source
from workstation_plugins.readers.binary import cut_short
from workstation_plugins.readers.channels import classified
from workstation_plugins.readers.dates import later
from workstation_plugins.readers.diary import with_diary
from workstation_plugins.readers.edf.annotations import read_notes
from workstation_plugins.readers.edf.header import looks_like_edf, read_header
from workstation_plugins.readers.edf.records import Records
from workstation_plugins.readers.limb_leads import with_twelve_leads


class EdfReader(Reader):
    """EDF, EDF+ and BDF files."""

    name = "edf"
    version = "3"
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
        first_onset_s = float(records.first_onset_s)
        source = Source(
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
            started=later(header.started, first_onset_s),
            patient=header.patient,
            warnings=tuple(warnings),
        )
        notes = read_notes(path, header, records.count, first_onset_s)
        return with_twelve_leads(with_diary(source, notes))
