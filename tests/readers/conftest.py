"""Writers made from the formats' specifications, which share no code with the readers."""

import struct
import zipfile
import zlib
from base64 import encodebytes
from binascii import crc_hqx

import numpy as np
import pytest
from scipy.io import savemat

from workstation.recording.importer import ImportOptions, preview_recording
from workstation.recording.sources import open_source, reader_for


@pytest.fixture
def read():
    """A file's recording and all its samples in mV, without the cost of an import."""

    def read(path, **options):
        recording = preview_recording(path, ImportOptions(**options))
        return recording, recording.signal.read(0, recording.sample_count)

    return read


@pytest.fixture
def source_of():
    return lambda path: open_source(reader_for(path), path, None)


@pytest.fixture
def counts():
    """(2, 1000) integers that fit any format."""
    return np.random.default_rng(0).integers(-60, 61, (2, 1000))


@pytest.fixture
def write_record(tmp_path):
    """A WFDB record in format 16, with a line for each of `signals` after the file's name."""

    def write(
        counts, signals=("16 200 12 0 0 0 0 II", "16 200 12 0 0 0 0 V5"), *, name="r", top=""
    ):
        (tmp_path / f"{name}.dat").write_bytes(np.asarray(counts).T.astype("<i2").tobytes())
        top = top or f"250 {np.shape(counts)[1]}"
        lines = [f"{name} {len(signals)} {top}", *(f"{name}.dat {each}" for each in signals)]
        header = tmp_path / f"{name}.hea"
        header.write_text("\n".join(lines) + "\n", "utf-8")
        return header

    return write


@pytest.fixture
def write_edf(tmp_path):
    """One count is 1 µV by default. With `onsets` the file is EDF+D."""

    def write(
        signals, *, labels=("ECG II", "ECG V5"), records=4, record_s="1", claimed=None, unit="uV",
        physical=(-32768, 32767), onsets=None, bdf=False, patient="", recording="",
        day="05.03.24",
    ):  # fmt: skip
        width = 3 if bdf else 2
        blocks = [
            np.asarray(each, "<i4").reshape(-1, 1).view("u1")[:, :width].reshape(records, -1)
            for each in signals
        ]
        labels, family = [*labels[: len(signals)]], "BDF" if bdf else "EDF"
        if onsets:
            notes = b"".join(f"+{onset}\x14\x14".encode().ljust(30, b"\0") for onset in onsets)
            blocks.append(np.frombuffer(notes, "u1").reshape(records, -1))
            labels.append(f"{family} Annotations")
        n = len(blocks)
        fields = [
            (80, [patient, recording]), (8, [day, "09.15.00", 256 * (n + 1)]),
            (44, [f"{family}+D" if onsets else ""]), (8, [claimed or records, record_s]), (4, [n]),
            (16, labels), (80, [""] * n), (8, [unit] * n),
            *((8, [bound] * n) for bound in (*physical, -32768, 32767)), (80, [""] * n),
            (8, [block.shape[1] // width for block in blocks]), (32, [""] * n),
        ]  # fmt: skip
        text = "".join(str(value).ljust(size) for size, values in fields for value in values)
        path = tmp_path / f"r.{family.lower()}"
        version = b"\xffBIOSEMI" if bdf else b"0       "
        path.write_bytes(version + text.encode("latin-1") + np.hstack(blocks).tobytes())
        return path

    return write


@pytest.fixture
def write_ishne(tmp_path):
    def write(counts, *, fs_hz=250, step_nv=1000, codes=(6, 15), claimed=None, notes=b""):
        def for_12_leads(values):
            return [*values, *[-9] * (12 - len(values))]

        lead_count, length = np.shape(counts)
        header = struct.pack(
            "<4Ih40s40s20s2h12hh36hh40sh248x",
            len(notes), length if claimed is None else claimed, 522, 522 + len(notes), 1,
            b"Test", b"Patient", b"ID 7", 2, 0,
            6, 3, 1960, 5, 3, 2024, 7, 3, 2024, 9, 15, 0,
            lead_count, *for_12_leads(codes), *for_12_leads([1] * lead_count),
            *for_12_leads([step_nv] * lead_count), 0, b"digital", fs_hz,
        ) + notes  # fmt: skip
        samples = np.asarray(counts).T.astype("<i2").tobytes()
        path = tmp_path / "r.ecg"
        path.write_bytes(
            b"ISHNE1.0" + struct.pack("<H", crc_hqx(header, 0xFFFF)) + header + samples
        )
        return path

    return write


@pytest.fixture
def write_text(tmp_path):
    def write(*lines, encoding="utf-8", end="\n", name="r.csv"):
        path = tmp_path / name
        path.write_bytes((end.join(lines) + end).encode(encoding))
        return path

    return write


@pytest.fixture
def eight_leads():
    """Counts of 5 µV by lead, as a machine stores them: without III, aVR, aVL and aVF."""
    noise = np.random.default_rng(1).integers(-3, 4, (8, 120)).cumsum(axis=1)
    noise[:, 40:44] += np.arange(1, 9)[:, None] * [60, 150, -90, 20]
    return dict(zip(["I", "II", "V1", "V2", "V3", "V4", "V5", "V6"], noise, strict=True))


def scp_code(name):
    return {"I": 1, "II": 2}.get(name) or int(name[1]) + 2


@pytest.fixture
def write_dicom(tmp_path):
    """A median beat, and then each group of leads 1 s after the one before."""

    def write(*groups, big_endian=False, **of_channel):
        from pydicom import Dataset, dcmwrite, uid

        def item(**fields):
            dataset = Dataset()
            dataset.update(fields)
            return dataset

        def channel(name):
            return item(
                ChannelSourceSequence=[item(CodeValue=f"5.6.3-9-{scp_code(name)}")],
                ChannelSensitivityUnitsSequence=[item(CodeValue="uV")],
                **{"ChannelSensitivity": 5} | of_channel,
            )

        def group(leads, label, offset_ms):
            counts = np.array(list(leads.values()), ">i2" if big_endian else "<i2")
            return item(
                MultiplexGroupLabel=label, MultiplexGroupTimeOffset=offset_ms,
                NumberOfWaveformChannels=len(counts), NumberOfWaveformSamples=counts.shape[1],
                SamplingFrequency=500, ChannelDefinitionSequence=[*map(channel, leads)],
                WaveformBitsAllocated=16, WaveformSampleInterpretation="SS",
                WaveformData=counts.T.tobytes(),
            )  # fmt: skip

        strips = [group(leads, "RHYTHM", 1000 * n) for n, leads in enumerate(groups)]
        dataset = item(
            SpecificCharacterSet="ISO_IR 192", SOPClassUID=uid.TwelveLeadECGWaveformStorage,
            SOPInstanceUID="1.2.3", AcquisitionDateTime="20240305091500+0100",
            PatientName="Groß^Zoë", PatientID="ID 7", PatientBirthDate="19600306", PatientSex="F",
            WaveformSequence=[group({"I": np.ones(130)}, "MEDIAN BEAT", 0), *strips],
        )  # fmt: skip
        path = tmp_path / "r.dcm"
        order = {"implicit_vr": False, "little_endian": not big_endian}
        dataset.ensure_file_meta()
        syntax = uid.ExplicitVRBigEndian if big_endian else uid.ExplicitVRLittleEndian
        dataset.file_meta.TransferSyntaxUID = syntax
        dcmwrite(path, dataset, enforce_file_format=True, **order)
        return path

    return write


@pytest.fixture
def write_aecg(write_text):
    """Each group of leads begins 1 s after the one before."""

    def sequence(code, value):
        return tags(component=tags(sequence=f'<code code="{code}"/><value>{value}</value>'))

    def sequence_set(n, leads):
        scale = '<origin value="0" unit="uV"/><scale value="0.005" unit="mV"/>'
        clock = f'<head value="2024030509150{n}.000"/><increment value="2" unit="ms"/>'
        traces = (
            sequence(f"MDC_ECG_LEAD_{name}", f"{scale}<digits>{' '.join(map(str, c))}</digits>")
            for name, c in leads.items()
        )
        parts = sequence("TIME_ABSOLUTE", clock) + "".join(traces)
        return f"<component><sequenceSet>{parts}</sequenceSet></component>"

    def write(*groups):
        return write_text(
            '<?xml version="1.0"?><!-- <other> --><AnnotatedECG xmlns="urn:hl7-org:v3">',
            '<trialSubject><id extension="ID 7"/><subjectDemographicPerson>',
            "<name><given>Zoë</given><family>Groß</family></name>",
            '<administrativeGenderCode code="F"/><birthTime value="19600306"/>',
            '</subjectDemographicPerson></trialSubject><component><series><code code="RHYTHM"/>',
            *(sequence_set(n, leads) for n, leads in enumerate(groups)),
            f"<derivation><derivedSeries>{sequence_set(0, {'I': [1] * 130})}</derivedSeries>",
            "</derivation></series></component></AnnotatedECG>",
            name="aecg.xml",
        )

    return write


def tags(**contents):
    return "".join(f"<{tag}>{content}</{tag}>" for tag, content in contents.items())


@pytest.fixture
def write_muse(write_text):
    def lead(name, counts):
        content = np.asarray(counts, "<i2").tobytes()
        return tags(LeadData=tags(
            LeadAmplitudeUnitsPerBit="5,00", LeadAmplitudeUnits="MICROVOLTS", LeadID=name,
            LeadDataCRC32=zlib.crc32(content), WaveFormData=encodebytes(content).decode(),
        ))  # fmt: skip

    def waveform(kind, leads):
        rate = tags(WaveformType=kind, SampleBase=50, SampleExponent=1)
        return tags(Waveform=rate + "".join(map(lead, leads, leads.values())))

    def write(leads):
        return write_text(
            '<?xml version="1.0" encoding="ISO-8859-1"?>',
            '<!DOCTYPE RestingECG SYSTEM "restecg.dtd"><RestingECG>',
            tags(PatientDemographics=tags(
                PatientID="ID 7", DateofBirth="03-06-1960", Gender="FEMALE",
                PatientLastName="Groß", PatientFirstName="Zoë",
            )),
            tags(TestDemographics=tags(AcquisitionTime="09:15:00", AcquisitionDate="03-05-2024")),
            waveform("Median", {"I": [1] * 130}), waveform("Rhythm", leads), "</RestingECG>",
            encoding="latin-1", name="muse.xml",
        )  # fmt: skip

    return write


def as_bytes(bits):
    return np.packbits(np.array(list(bits), int)).tobytes()


@pytest.fixture
def write_philips(write_text):
    """With a calibration pulse at the end."""

    def xli(counts):
        errors = -np.diff(counts, 2)
        words = np.r_[counts[:2], errors[1:] + 64, 0].astype(">i2").view("u1")
        table, codes, run = {bytes([n]): n for n in range(256)}, [], b""
        for byte in (bytes([n]) for n in [*words[::2], *words[1::2]]):
            if run + byte not in table:
                codes.append(table[run])
                if len(table) < 1023:
                    table[run + byte] = len(table)
                run = b""
            run += byte
        packed = as_bytes("".join(f"{code:010b}" for code in [*codes, table[run], 1023]))
        return struct.pack("<Ihh", len(packed), 1, errors[0]) + packed

    def write(leads, *, compression="XLI"):
        i, ii, *chest = leads.values()
        iii = ii - i
        twelve = np.array([i, ii, iii, -((i + ii) // 2), (i - iii) // 2, (ii + iii) // 2, *chest])
        twelve = np.c_[twelve, np.tile(np.repeat([0, 200, 0], 5), (12, 1))]
        content = twelve.astype("<i2").tobytes()
        if compression == "XLI":
            i, ii, iii = twelve[:3].copy()
            twelve[2:6] = [ii - i, -((i + ii) // 2), (i - iii) // 2, (ii + iii) // 2] - twelve[2:6]
            content = b"".join(map(xli, twelve))
        signal = tags(samplingrate=500, resolution=5, acquisitiontype="STD-12")
        return write_text(
            '<?xml version="1.0" encoding="utf-16"?><restingecgdata xmlns="urn:philips">',
            '<dataacquisition date="2024-03-05" time="09:15:00">',
            tags(signalcharacteristics=signal), "</dataacquisition>",
            tags(patient=tags(generalpatientdata=tags(
                patientid="ID 7", name=tags(lastname="Groß", firstname="Zoë"),
                age=tags(dateofbirth="1960-03-06"), sex="Female",
            ))),
            f'<waveforms><parsedwaveforms dataencoding="Base64" compression="{compression}"',
            f'durationperchannel="{2 * twelve.shape[1]}">{encodebytes(content).decode()}',
            "</parsedwaveforms></waveforms></restingecgdata>",
            encoding="utf-8" if compression == "XLI" else "utf-16", name="philips.xml",
        )  # fmt: skip

    return write


@pytest.fixture
def write_scp(tmp_path):
    """`coding` is None, "default", or "own" for two tables of the file's own."""
    own_tables = struct.pack("<HH", 2, 1) + struct.pack("<BBBhIH", 1, 1, 0, 2, 1, 2)
    own_tables += struct.pack("<BBBhIBBBhI", 2, 2, 1, 0, 0b10, 1, 13, 1, 0, 1)

    def default_code(value):
        if abs(value) <= 8:
            return "1" * abs(value) + "0" + ("1" if value < 0 else "0" if value else "")
        if abs(value) < 128:
            return f"1111111110{value & 0xFF:08b}"
        return f"1111111111{value & 0xFFFF:016b}"

    def packed(counts, coding, order):
        values = np.r_[counts[:order], np.diff(counts, order)].tolist()
        if coding == "own":
            return as_bytes("1" + "".join(f"1{v & 0xFFF:012b}" if v else "01" for v in values))
        if coding:
            return as_bytes("".join(map(default_code, values)))
        return np.array(values, "<i2").tobytes()

    def write(leads, *, coding="default", order=2, subtracts_beat=False, bimodal=False):
        def samples(rows, step_nv, flag=0):
            rows = [packed(row, coding, order) for row in rows]
            top = struct.pack(f"<HHBB{len(rows)}H", step_nv, 2000, order, flag, *map(len, rows))
            return top + b"".join(rows)

        counts = np.array(list(leads.values()))
        fields = {
            0: "Groß\0".encode("latin-1"), 1: "Zoë\0".encode("latin-1"), 2: b"ID 7\0",
            5: struct.pack("<HBB", 1960, 3, 6), 8: b"\2", 25: struct.pack("<HBB", 2024, 3, 5),
            26: bytes([9, 15, 0]), 255: b"",
        }  # fmt: skip
        bodies = {1: b"".join(struct.pack("<BH", t, len(v)) + v for t, v in fields.items())}
        if coding:
            bodies[2] = own_tables if coding == "own" else struct.pack("<H", 19999)
        bodies[3] = bytes([len(leads), len(leads) << 3 | 4 | subtracts_beat])
        bodies[3] += b"".join(struct.pack("<IIB", 1, counts.shape[1], scp_code(n)) for n in leads)
        if subtracts_beat:  # 20 samples with the fiducial point at the 11th, in steps of 10 µV
            beat = counts[:, 30:50] // 2
            counts[:, 35:48] -= 2 * beat[:, 5:18]
            bodies[4] = struct.pack("<HHHHIIIHIII", 40, 11, 2, 0, 36, 41, 48, 1, 0, 90, 0)
            bodies[4] += struct.pack("<4I", 36, 48, 85, 95)
            bodies[5] = samples(beat, 10_000)
        bodies[6] = samples(counts, 5000, bimodal)

        def section(number, body, mark=b""):
            body += b"\0" * (len(body) % 2)
            rest = struct.pack("<HIBB6s", number, 16 + len(body), 20, 20, mark) + body
            return struct.pack("<H", crc_hqx(rest, 0xFFFF)) + rest

        sections = [section(n, bodies[n]) if n in bodies else b"" for n in range(1, 12)]
        pointers, at = struct.pack("<HII", 0, 136, 7), 143
        for number, each in enumerate(sections, 1):
            pointers += struct.pack("<HII", number, len(each), at if each else 0)
            at += len(each)
        rest = struct.pack("<I", at - 1) + section(0, pointers, b"SCPECG") + b"".join(sections)
        path = tmp_path / "r.scp"
        path.write_bytes(struct.pack("<H", crc_hqx(rest, 0xFFFF)) + rest)
        return path

    return write


@pytest.fixture
def write_matlab(tmp_path, write_text):
    def write(counts, **how):
        savemat(tmp_path / "rm.mat", {"val": np.asarray(counts, np.int16)}, **how)
        write_text(
            "Source: record r  Start: [09:15:00.000 05/03/2024]",
            f"val has 2 rows (signals) and {np.shape(counts)[1]} columns (samples/signal)",
            "Sampling frequency: 250 Hz  Sampling interval: 0.004 sec",
            "Row\tSignal\tGain\tBase\tUnits", "1\tECG II\t200\t10\tmV", "2\tV5\t200\t10\tmV",
            name="rm.info", end="\r\n",
        )  # fmt: skip
        return tmp_path / "rm.mat"

    return write


@pytest.fixture
def write_xlsx(tmp_path):
    def write(**sheets):
        import openpyxl

        workbook = openpyxl.Workbook()
        for title, rows in sheets.items():
            sheet = workbook.create_sheet(title)
            for row in rows:
                sheet.append(row)
        workbook.save(tmp_path / "r.xlsx")
        return tmp_path / "r.xlsx"

    return write


@pytest.fixture
def write_zip(tmp_path):
    """From the names in the archive and their contents."""

    def write(members, method=zipfile.ZIP_DEFLATED, name="holter.zip"):
        with zipfile.ZipFile(tmp_path / name, "w", method) as archive:
            for member, content in members.items():
                archive.writestr(zipfile.ZipInfo(member), content, method)
        return tmp_path / name

    return write
