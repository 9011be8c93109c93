"""One ECG, written in the format of each kind of resting ECG machine."""

from datetime import datetime

import numpy as np
import pytest
from numpy.testing import assert_allclose

from workstation import InputError, Patient

TWELVE = ("I", "II", "III", "aVR", "aVL", "aVF", "V1", "V2", "V3", "V4", "V5", "V6")
PATIENT = Patient(name="Zoë Groß", identifier="ID 7", born="1960-03-06", age_years=63, sex="F")


@pytest.fixture
def twelve_mv(eight_leads):
    i, ii, *chest = eight_leads.values()
    return 0.005 * np.array([i, ii, ii - i, -(i + ii) / 2, i - ii / 2, ii - i / 2, *chest])


@pytest.mark.parametrize(
    ("kind", "how"),
    [
        ("dicom", {}),
        ("dicom", {"big_endian": True}),
        ("dicom", {"ChannelSensitivity": 2.5, "ChannelSensitivityCorrectionFactor": 2}),
        ("aecg", {}),
        ("muse", {}),
        ("philips", {}),
        ("philips", {"compression": "Uncompressed"}),
        ("scp", {}),
        ("scp", {"coding": None, "order": 0}),
        ("scp", {"coding": "own", "order": 1}),
        ("scp", {"subtracts_beat": True}),
    ],
)
def test_the_rhythm_strip_with_its_patient_and_time(
    request, eight_leads, twelve_mv, read, kind, how
):
    recording, mv = read(request.getfixturevalue(f"write_{kind}")(eight_leads, **how))
    assert (recording.lead_names, recording.fs_hz, recording.warnings) == (TWELVE, 500, ())
    assert (recording.patient, recording.started) == (PATIENT, datetime(2024, 3, 5, 9, 15))
    half_a_count_mv = 0.0025 if kind == "philips" else 0  # it stores its limb leads rounded
    assert_allclose(mv, twelve_mv, atol=half_a_count_mv + 1e-6)


@pytest.mark.parametrize("kind", ["dicom", "aecg"])
def test_leads_recorded_one_after_another_keep_their_times(request, eight_leads, read, kind):
    groups = [{name: eight_leads[name] for name in names} for names in (["II"], ["II", "V1"])]
    recording, mv = read(request.getfixturevalue(f"write_{kind}")(*groups))
    expected = np.full((2, 620), np.nan)
    expected[0, :120] = expected[0, 500:] = 0.005 * eight_leads["II"]
    expected[1, 500:] = 0.005 * eight_leads["V1"]
    assert recording.lead_names == ("II", "V1")
    assert_allclose(mv, expected, atol=1e-6)


def test_dicom_baseline_is_in_the_unit_and_no_sensitivity_means_counts(
    write_dicom, eight_leads, read
):
    _, mv = read(write_dicom(eight_leads, ChannelBaseline=100))
    assert_allclose(mv[0], 0.005 * eight_leads["I"] + 0.1, atol=1e-6)
    recording, _ = read(write_dicom(eight_leads, ChannelSensitivity=None))
    assert not any(lead.calibrated for lead in recording.leads)


def test_median_beats_alone_are_no_recording(write_dicom, write_aecg, write_muse, read):
    for path in write_dicom(), write_aecg(), write_muse({}):
        with pytest.raises(InputError, match="no rhythm strip"):
            read(path)


def test_a_changed_sample_fails_the_checksum(write_scp, write_muse, eight_leads, read):
    scp, muse = write_scp(eight_leads, coding=None), write_muse(eight_leads)
    scp.write_bytes(scp.read_bytes()[:-2] + b"\7\7")
    before, mark, after = muse.read_bytes().rpartition(b"<WaveFormData>")
    muse.write_bytes(before + mark + b"BBBB" + after[4:])
    for path in scp, muse:
        (warning,) = read(path)[0].warnings
        assert "fails its checksum" in warning


def test_bimodal_compression_is_refused_rather_than_misread(write_scp, eight_leads, read):
    with pytest.raises(InputError, match="bimodal"):
        read(write_scp(eight_leads, bimodal=True))


@pytest.mark.parametrize("entity", ['"aaaa"', 'SYSTEM "neighbour.txt"'])
def test_xml_entities_are_refused(write_text, read, entity):
    path = write_text(f"<!DOCTYPE RestingECG [<!ENTITY a {entity}>]><RestingECG>&a;</RestingECG>")
    with pytest.raises(InputError, match="declares entities"):
        read(path)


def test_xml_in_an_encoding_that_the_parser_lacks(write_muse, eight_leads, read):
    path = write_muse(eight_leads)
    text = path.read_text("latin-1").replace("ISO-8859-1", "Shift_JIS")
    path.write_text(text.replace("Zoë", "花子").replace("Groß", "山田"), "shift_jis")
    assert read(path)[0].patient.name == "花子 山田"


def test_real_scp_equals_the_aecg_that_it_was_made_from(ecg_data, read):
    folder = ecg_data / "formats/resting"
    (scp, scp_mv), (xml, xml_mv) = (read(folder / f"hl7-example.{s}") for s in ("scp", "xml"))
    assert_allclose(scp_mv, xml_mv)
    assert (scp.patient, scp.started, scp.lead_names) == (xml.patient, xml.started, TWELVE)
    assert (xml.patient.identifier, xml.started) == ("SBJ-123", datetime(2002, 11, 22, 9, 10))


def test_real_dicom_equals_what_pydicom_decodes(ecg_data, read):
    import pydicom

    path = ecg_data / "formats/resting/twelve-lead.dcm"
    assert_allclose(read(path)[1], pydicom.dcmread(path).waveform_array(0).T / 1000, atol=1e-6)


@pytest.mark.parametrize(("name", "duration_s"), [("ge-muse", 10), ("philips-sierra", 10.6)])
def test_real_xml_has_twelve_leads_and_no_calibration_pulse(ecg_data, read, name, duration_s):
    recording, mv = read(ecg_data / f"formats/resting/{name}.xml")
    assert (recording.lead_names, recording.duration_s) == (TWELVE, duration_s)
    assert recording.warnings == ()
    assert_allclose(mv[2], mv[1] - mv[0], atol=0.011)
