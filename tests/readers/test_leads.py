import numpy as np
import pytest
from numpy.testing import assert_allclose

from workstation.errors import ConfigError, MissingDetailError
from workstation.recording.importer import ImportOptions, open_recording
from workstation.recording.scales import mv_per
from workstation_plugins.readers.channels import classified


def signals(*names, gain="200"):
    return [f"16 {gain} 12 0 0 0 0 {name}" for name in names]


@pytest.mark.parametrize(
    ("names", "ecg"),
    [
        ("MLII,V5,aVR,CM5,V4-V5,D3,ECG1,EKG,Lead I", "MLII,V5,aVR,CM5,V4-V5,D3,ECG1,EKG,Lead I"),
        ("II,RESP,ABP,PLETH,SpO2,HR,ECG status,ST-II", "II"),
        ("EEG Fpz-Cz,C3,EOG left,EMG chin,ECG", "ECG"),
        ("Fp1,ch 2", ""),
        ("ch 1,Lead B,marker", "ch 1,Lead B"),
    ],
)
def test_only_ecg_channels_are_marked(names, ecg):
    names = names.split(",")
    channels = classified(names, ["mV"] * len(names), ecg_format=False)
    assert ",".join(channel.name for channel in channels if channel.is_ecg) == ecg


@pytest.mark.parametrize(
    ("unit", "mv"),
    [("V", 1000), ("mV", 1), ("uV", 1e-3), ("\N{MICRO SIGN}V", 1e-3), ("nV", 1e-6),
     ("\N{GREEK SMALL LETTER MU}V", 1e-3), ("millivolts", 1), ("4.88 uV", 0.00488),
     ("mmHg", None), ("0uV", None), ("1.2.3mV", None), ("", None)],
)  # fmt: skip
def test_units(unit, mv):
    assert mv_per(unit) == pytest.approx(mv)


@pytest.mark.parametrize("leads", ["1,0", "v5, II", "V5,0,1"])
def test_leads_are_picked_by_number_or_name(write_record, counts, read, leads):
    recording, mv = read(write_record(counts), leads=leads)
    assert [(lead.name, lead.channel) for lead in recording.leads] == [("V5", 1), ("II", 0)]
    assert_allclose(mv, counts[::-1] / 200, rtol=1e-6)


def test_leads_of_one_name_are_told_apart(write_record, counts, read):
    header = write_record(counts, signals("ECG", "ECG"))
    assert read(header)[0].lead_names == ("ECG (1)", "ECG (2)")
    assert read(header, leads="ECG (2)")[0].leads[0].channel == 1


def test_without_an_ecg_the_channels_are_listed(write_record, counts, read):
    header = write_record(counts, signals("RESP", "PLETH"))
    for options in {}, {"leads": "V9"}:
        with pytest.raises(MissingDetailError, match="--leads from 0 RESP, 1 PLETH"):
            read(header, **options)
    assert read(header, leads="RESP")[0].lead_names == ("RESP",)


def test_a_given_unit_spares_the_leads_that_have_one(write_record, counts, read):
    header = write_record(counts, signals("II") + signals("V5", gain="0"))
    assert "unit of V5 is unknown" in read(header)[0].warnings[0]
    recording, mv = read(header, units="5uV")
    assert_allclose(mv, counts / 200, rtol=1e-6)
    assert recording.warnings == ()


def test_an_option_that_contradicts_the_file_wins_with_a_warning(write_record, counts, read):
    recording, mv = read(write_record(counts), fs_hz=500, units="uV")
    assert recording.fs_hz == 500
    assert_allclose(mv, counts / 200_000, rtol=1e-6)
    rate, unit, height = recording.warnings
    assert "says 250 Hz" in rate
    assert "says mV" in unit
    assert "spans 0.0006 mV" in height
    assert read(write_record(counts), fs_hz=250, units="mV")[0].warnings == ()


@pytest.mark.parametrize("options", [{"units": "mm"}, {"fs_hz": 0}, {"fs_hz": float("nan")}])
def test_a_senseless_option_is_refused(write_record, counts, read, options):
    with pytest.raises(ConfigError, match=r"--(fs|units) must be"):
        read(write_record(counts), **options)


def test_counts_are_scaled_to_be_seen(write_record, counts, read):
    _, mv = read(write_record(counts * 100, signals("II", "V5", gain="0")))
    assert_allclose(np.ptp(mv, axis=1), 1, atol=0.05)


def test_a_slow_rate_gets_a_warning(write_record, counts, read):
    assert "62.5 Hz is too slow" in read(write_record(counts, top="62.5"))[0].warnings[0]


def test_a_recording_is_identified_by_its_samples_and_rate(write_record, counts):
    def fingerprint(header, **options):
        return open_recording(header, ImportOptions(**options)).fingerprint

    header = write_record(counts)
    original = fingerprint(header)
    assert fingerprint(header, leads="V5", units="uV") == original
    assert fingerprint(write_record(counts, signals("I", "V1"), name="moved")) == original
    assert fingerprint(header, fs_hz=360) != original
    counts[1, 999] += 1
    assert fingerprint(write_record(counts, name="other")) != original
