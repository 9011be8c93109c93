import numpy as np
import pytest

from workstation import runs
from workstation.pipeline.config import Pipeline
from workstation.pipeline.runner import Runner
from workstation.recording.importer import ImportOptions, open_recording
from workstation.synthetic import Ectopic, synthesise
from workstation_plugins.labels.features import Features
from workstation_plugins.labels.learned import Learned
from workstation_plugins.labels.learned.inputs import InputSource
from workstation_plugins.labels.learned.verdict import chances_of
from workstation_plugins.labels.survey import Survey

ECTOPICS = [Ectopic(time_s=12), Ectopic(time_s=20, label="S"), Ectopic(time_s=30, count=3)]


def labelled(path):
    recording = open_recording(path, ImportOptions())
    beats = Runner(recording, Pipeline.load()).labelled
    return beats, beats.sample / recording.fs_hz


def v_runs_s(beats, time_s):
    starts, stops = runs(beats.label == "V")
    return time_s[starts[stops - starts >= 3]]


@pytest.mark.parametrize("gain", [(-1, 1), (0.3, 0.3), (4, -2)])
def test_gain_and_polarity_change_no_label(read, gain):
    made = synthesise(40, muscle_uv=15, ectopics=ECTOPICS)
    label = read(made.mv * np.array(gain)[:, None]).beats.label
    assert label.tolist() == made.beats.label.tolist()


@pytest.mark.parametrize("label", "SV")
def test_an_ectopic_is_found_in_a_strip_of_ten_seconds(read, label):
    made = synthesise(10, muscle_uv=15, ectopics=[Ectopic(time_s=5, label=label)])
    assert read(made.mv).beats.label.tolist() == made.beats.label.tolist()


def test_a_long_supraventricular_tachycardia_is_s_throughout(read):
    run = Ectopic(time_s=60, label="S", count=400, rate_bpm=160)
    made = synthesise(270, muscle_uv=15, ectopics=[run])
    assert read(made.mv).beats.label.tolist() == made.beats.label.tolist()


def test_calibration_pulses_are_no_ventricular_run(read):
    made = synthesise(120, muscle_uv=15)
    time_s = np.arange(20 * 250) / 250
    made.mv[:, : len(time_s)] = np.where(time_s % 1 < 0.5, 0.6, -0.6) * np.exp(-(time_s % 0.5))
    assert "V" not in read(made.mv).beats.label


def test_the_blocks_of_beats_do_not_show():
    made = synthesise(240, muscle_uv=30, ectopics=[Ectopic(time_s=t) for t in range(5, 230, 7)])
    survey = Survey.of(Features.of(made.ecg, made.beats.sample), made.beats.rr_s)
    source, count = InputSource.of(survey), len(made.beats)
    blocks = [chances_of(source, slice(first, first + 70)) for first in range(0, count, 70)]
    np.testing.assert_allclose(np.vstack(blocks), chances_of(source, slice(0, count)), atol=1e-4)


def test_why_shows_that_timing_makes_an_s_beat():
    made = synthesise(40, muscle_uv=15, ectopics=ECTOPICS)
    features, beat = Learned().describe(made.ecg, made.beats), np.argmax(made.beats.label == "S")
    text = Learned().explain(made.beats, features, int(beat)).text
    without = {
        topic: int(text.split(f"% with their {topic}")[0].split()[-1])
        for topic in ("shape", "timing")
    }
    assert without["timing"] < 50 < without["shape"]


def test_tall_t_waves_are_no_beats(ecg_data):
    beats, _ = labelled(ecg_data / "formats/field/tall-t.hea")
    assert beats.label.tolist() == ["N"] * 92


def test_a_bundle_branch_block_at_128_hz_is_not_paced(ecg_data):
    beats, _ = labelled(ecg_data / "svdb/862.hea")
    assert (beats.label == "Q").mean() < 0.005


def test_fusion_beats_make_no_run(ecg_data):
    assert not (np.abs(v_runs_s(*labelled(ecg_data / "mitdb/208.hea")) - 208) < 5).any()


def test_a_triplet_is_found_among_paced_beats(ecg_data):
    beats, time_s = labelled(ecg_data / "mitdb/217.hea")
    assert len(v_runs_s(beats, time_s)) == 1
    assert beats.paced.sum() == pytest.approx(1802, rel=0.02)
