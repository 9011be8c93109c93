"""A damaged header gives a recording or one clear line. A `PluginError` would be a crash."""

import gzip
import os
import random
import re
import zipfile

import pytest

from workstation import InputError
from workstation.recording.importer import preview_recording

ROUNDS = int(os.environ.get("ECG_MUTATIONS", "80"))
AWKWARD = [
    b"", b" ", b"0", b"-1", b"99999999", b"9" * 40, b"1e308", b"1e-320", b"1e99", b"1e-99", b"nan",
    b"inf", b".", b",", b"-", b"~", b"/", b"x0", b":9", b"#", b'"', b"\n", b"\r", b"\0",
    b"\xff\xff", b"\xff\x7f", b"\0\x80", "²".encode(), "٣".encode(), b"516", b"8", b"212",
    b"24:61:99",
]  # fmt: skip
VALUE = re.compile(rb'(?<==")[^"]+|(?<=>)[^<\n]+|(?<=\n)[\w+/]{8}')


def mutated(content, header_size, chance, *, keeps_size):
    for _ in range(chance.randint(1, 3)):
        words = [word.span() for word in re.finditer(rb"[\w.]+", content[:header_size])]
        at = chance.randrange(header_size)
        start, stop = chance.choice(
            [(at, at), (at, at + 1), *chance.sample(words, min(2, len(words)))]
        )
        new = chance.choice([*AWKWARD, *(chance.randbytes(n) for n in (1, 1, 2, 4))])
        if keeps_size:
            new = new.ljust(stop - start)
            stop = start + len(new)
        content = content[:start] + new + content[stop:]
    return content[: chance.randrange(len(content) + 1)] if chance.random() < 0.1 else content


@pytest.fixture
def originals(tmp_path, write_record, write_edf, write_ishne, write_text, counts):
    """For each kind, a sound file and how many of its bytes are open to damage."""

    def wfdb():
        signals = ["16x2:1+4 200(3)/mV 12 0 0 0 0 II", "16 0 12 0 0 0 0 V5"]
        return write_record(counts, signals, top="250 600 09:15:00 05/03/2024"), 110

    def segments():
        write_record(counts)
        return write_text("all/3 2 250 2500", "r 1000", "~ 500", "r 1000", name="all.hea"), 36

    def edf():
        patient, recording = "7 F 06-MAR-1960 A_B", "Startdate 05-MAR-2024 X X X"
        onsets = [0, 1, 3, 4]
        return write_edf(
            counts[:, :20], record_s="0.02", onsets=onsets, patient=patient, recording=recording
        ), 1200

    def table():
        rows = (
            f"{n / 250:.3f};{value}".replace(".", ",") for n, value in enumerate(counts[0, :24])
        )
        return write_text("Sample rate: 250 Hz", "Age: 63", "time;ECG", "s;counts", *rows), 250

    def stamps():
        rows = (f"2024-03-05T09:15:00.{4 * n:03}+01:00,{n % 5}" for n in range(12))
        return write_text("Date of birth,06.03.1960", "Time,ECG (mV)", *rows), 400

    return {
        "wfdb": wfdb, "segments": segments, "edf": edf, "table": table, "stamps": stamps,
        "bdf": lambda: (write_edf(counts, bdf=True), 768),
        "ishne": lambda: (write_ishne(counts), 280),
    }  # fmt: skip


def outcome(path):
    try:
        recording = preview_recording(path)
        end = recording.sample_count
        for start in 0, end // 2, max(end - 50, 0):
            shape = (len(recording.leads), min(50, end - start))
            assert recording.signal.read(start, start + 50).shape == shape
    except InputError as error:
        message = str(error)
    else:
        return "opened"
    assert re.fullmatch(rf"{path.name}: .{{10,400}}", message)
    return "refused"


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", ["wfdb", "segments", "edf", "bdf", "ishne", "table", "stamps"])
def test_a_mutated_header_gives_a_result_or_a_clear_error(originals, kind):
    path, header_size = originals[kind]()
    assert outcome(path) == "opened"
    content, outcomes = path.read_bytes(), set()
    for seed in range(ROUNDS):
        keeps_size = kind in ("edf", "bdf", "ishne")
        path.write_bytes(mutated(content, header_size, random.Random(seed), keeps_size=keeps_size))
        try:
            outcomes.add(outcome(path))
        except Exception as error:
            error.add_note(f"seed {seed}: {path.read_bytes()[:header_size]!r}")
            raise
    assert outcomes == {"opened", "refused"}


@pytest.fixture
def whole_files(request, eight_leads, counts, write_matlab, write_xlsx, write_zip, write_edf):
    """For each kind that may be damaged anywhere, a sound file."""
    short = {name: lead[35:50] for name, lead in eight_leads.items()}

    def resting(kind, leads=short, **how):
        return request.getfixturevalue(f"write_{kind}")(leads, **how)

    def gzipped():
        path = write_edf(counts[:, :40], record_s="0.04")
        path.write_bytes(gzip.compress(path.read_bytes(), 0, mtime=0))
        return path

    def annotations():
        path = write_edf(counts[:, :4], record_s="0.004", onsets=[0, 1, 2, 3])
        note = b"\x14\0+2\x151.5\x14Pain\x14\0\0"
        path.write_bytes(path.read_bytes().replace(b"\x14" + bytes(len(note) - 1), note))
        return path

    return {
        "dicom": lambda: resting("dicom"),
        "scp": lambda: resting("scp"),
        "scp-own": lambda: resting("scp", eight_leads, coding="own", subtracts_beat=True),
        "aecg": lambda: resting("aecg"),
        "muse": lambda: resting("muse"),
        "philips": lambda: resting("philips"),
        "mat-4": lambda: write_matlab(counts[:, :9], format="4"),
        "mat-5": lambda: write_matlab(counts[:, :9]),
        "mat-7": lambda: write_matlab(counts[:, :9], do_compression=True),
        "info": lambda: write_matlab(counts).with_suffix(".info"),
        "xlsx": lambda: write_xlsx(ECG=[["t (s)", "II"], *([n / 250, n % 7] for n in range(9))]),
        "zip": lambda: write_zip({"a/r.scp": resting("scp").read_bytes()}, zipfile.ZIP_STORED),
        "gzip": gzipped,
        "annotations": annotations,
    }


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "kind",
    [
        "dicom", "scp", "scp-own", "aecg", "muse", "philips", "mat-4", "mat-5", "mat-7", "info",
        "xlsx", "zip", "gzip", "annotations",
    ],
)  # fmt: skip
def test_damage_anywhere_gives_a_result_or_a_clear_error(whole_files, kind):
    path = whole_files[kind]()
    assert outcome(path) == "opened"
    content, outcomes = path.read_bytes(), set()
    for seed in range(ROUNDS):
        chance = random.Random(seed)
        if path.suffix == ".xml" and seed % 4:  # or nearly all would be refused as bad XML
            start, stop = chance.choice([m.span() for m in VALUE.finditer(content)])
            path.write_bytes(content[:start] + chance.choice(AWKWARD) + content[stop:])
        else:
            path.write_bytes(mutated(content, len(content), chance, keeps_size=kind != "info"))
        try:
            outcomes.add(outcome(path))
        except Exception as error:
            error.add_note(f"seed {seed}")
            raise
    assert "refused" in outcomes
