from dataclasses import replace
from datetime import time

import numpy as np
import pytest

from workstation import Beats, Focus, analyze
from workstation.model.spans import Spans
from workstation.synthetic import AtrialFibrillation, Ectopic, synthesise, write_wfdb
from workstation_plugins.measurements.af import AfBurden
from workstation_plugins.measurements.ectopy import Ectopy, occurrences
from workstation_plugins.measurements.hrv import HeartRateVariability

METHODS = AfBurden(), Ectopy(), HeartRateVariability()


@pytest.fixture(scope="module")
def analysis(tmp_path_factory):
    """AF from 200 to 300 s of 400, a couplet at 50 s, and a full hour on the clock at 120 s."""
    made = synthesise(
        400,
        arrhythmias=[AtrialFibrillation(start_s=200, end_s=300, rate_bpm=110)],
        ectopics=[Ectopic(time_s=50, count=2)],
        muscle_uv=8,
    )
    folder = tmp_path_factory.mktemp("af")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("ECG_WORKSTATION_HOME", str(folder))
        return analyze(write_wfdb(made, folder / "af", started=time(9, 58)))


def measured(analysis):
    return {one.name: one for method in METHODS for one in method.measure(analysis)}


def test_af_has_a_burden_by_the_clock_hour_and_stays_out_of_hrv(analysis):
    found = {one.name: one for one in analysis.measurements}
    assert found["af_burden_percent"].value == pytest.approx(25, abs=2)
    assert found["af_burden_percent"].course_s == pytest.approx([60, 260])
    assert found["af_burden_percent"].course == pytest.approx([0, 100 * 100 / 280], abs=3)
    assert found["af_longest_s"].value == pytest.approx(100, abs=8)
    assert found["af_rate_bpm"].value == pytest.approx(110, abs=6)
    assert found["sdnn_ms"].value < 35
    assert found["sdann_ms"].value is None
    assert "15 minutes" in found["sdann_ms"].caution
    assert found["v_couplet_count"].value == 1
    assert found["v_couplet_count"].at_s == pytest.approx(50, abs=1)


def test_rejected_af_has_no_burden_and_goes_back_into_hrv(analysis):
    rejected = tuple(replace(one, status="rejected") for one in analysis.findings)
    found = measured(replace(analysis, findings=rejected))
    assert (found["af_burden_percent"].value, found["af_longest_s"].value) == (0, None)
    assert found["sdnn_ms"].value > 100


def test_the_burden_is_a_share_of_the_readable_time(analysis):
    lost = [Spans.of(lead, np.array([0]), np.array([150 * 250]), "noise") for lead in (0, 1)]
    found = measured(replace(analysis, unreadable=Spans.joined(lost)))["af_burden_percent"]
    assert found.value == pytest.approx(40, abs=3)
    assert np.isnan(found.course[0])


def test_without_the_method_there_is_no_burden(analysis):
    found = measured(analyze(analysis.recording.path, use={"rhythm": "no-af"}))
    assert found["af_burden_percent"].value is None
    assert "AF was not sought" in found["sdnn_ms"].caution


def test_without_beats_nothing_is_measured_and_each_says_why(analysis):
    empty = replace(analysis, beats=analysis.beats[:0], findings=())
    assert all(one.value is None and one.caution for one in measured(empty).values())
    for method in METHODS:
        assert method.explain(empty, Focus(50)).text
        assert method.explain(analysis, Focus(50)).panels


@pytest.mark.parametrize(
    ("labels", "expected"),
    [
        ("NVVNNVVVNSSN", {"v_couplet_count": [(1, 2)], "s_couplet_count": [(9, 10)]}),
        ("NNVNVNVNVNNNVNVN", {"v_bigeminy_count": [(2, 8)]}),
        ("VNNVNNVNNN", {"v_trigeminy_count": [(0, 6)]}),
        ("NVNVNVVN", {"v_couplet_count": [(5, 6)]}),
        ("NVvNNVVN", {"v_couplet_count": [(5, 6)]}),
    ],
)
def test_patterns_are_read_from_the_labels(labels, expected):
    """A small letter is a beat after an unreadable stretch."""
    sample = np.arange(len(labels))
    rr_s = np.array([np.nan if letter.islower() else 1 for letter in labels])
    found = occurrences(Beats(sample, np.array(list(labels.upper())), sample, rr_s))
    assert {k: list(zip(*v, strict=True)) for k, v in found.items() if len(v[0])} == expected
