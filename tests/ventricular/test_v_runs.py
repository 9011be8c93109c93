from dataclasses import replace

import numpy as np
import pytest

from workstation import Finding
from workstation.synthetic import Artefact, Ectopic, VentricularFlutter, synthesise
from workstation_plugins.rhythm.v_runs.method import VRuns


def with_run(count, rate_bpm=170, duration_s=80, **more):
    run = Ectopic(time_s=20, count=count, rate_bpm=rate_bpm)
    return synthesise(duration_s, ectopics=[run], muscle_uv=10, **more)


@pytest.mark.parametrize(
    ("count", "rate_bpm", "text", "urgency"),
    [
        (3, 150, "V run of 3 beats at 150 bpm", "abnormal"),
        (8, 170, "V run of 8 beats at 170 bpm", "abnormal"),
        (6, 90, "V run of 6 beats at 90 bpm, idioventricular", "abnormal"),
        (100, 160, "V run of 100 beats at 160 bpm, sustained", "critical"),
    ],
)
def test_a_run_has_its_length_and_rate(scene, count, rate_bpm, text, urgency):
    (found,) = scene(with_run(count, rate_bpm, 150)).find("v-runs")
    assert (found.text, found.urgency, found.doubt) == (text, urgency, "")
    assert found.values["beat_count"] == count
    assert found.values["sustained"] == (urgency == "critical")


def test_a_fast_run_with_missed_beats_is_not_called_idioventricular(scene):
    _, rhythm = scene(with_run(6, 135)).given("v-runs")
    rows = np.flatnonzero(rhythm.beats.label == "V")
    whole = Finding(kind="v-run", start_s=rhythm.time_s[rows[0]], end_s=rhythm.time_s[rows[-1]])
    beats = rhythm.beats[np.delete(np.arange(len(rhythm.beats)), rows[[1, 4]])]
    found = VRuns().describe(replace(rhythm, beats=beats), whole)
    assert found.values["rate_bpm"] < 100
    assert "idioventricular" not in found.text


@pytest.mark.parametrize(
    ("record", "start_s", "count", "rate_bpm"),
    [("edb/e0103", 1891.9, 6, 133), ("mitdb/203", 269.1, 3, 162)],
)
def test_a_real_run_keeps_its_small_beats(scene, ecg_data, record, start_s, count, rate_bpm):
    """The count and the rate are those of the experts' marks."""
    found = scene(ecg_data / record).find("v-runs")
    (run,) = (one for one in found if abs(one.start_s - start_s) < 1)
    assert run.values["beat_count"] == count
    assert run.values["rate_bpm"] == pytest.approx(rate_bpm, rel=0.05)


def test_an_unreadable_moment_inside_a_run_does_not_hide_it(scene):
    _, rhythm = scene(with_run(4, 130)).given("v-runs")
    rr_s, scan = rhythm.beats.rr_s.copy(), np.zeros_like(rhythm.scan)
    rr_s[np.flatnonzero(rhythm.beats.label == "V")[2]] = np.nan
    scan[:, 0] = 1  # The network sees nothing.
    (found,) = VRuns().find(replace(rhythm, beats=replace(rhythm.beats, rr_s=rr_s), scan=scan))
    assert (found.values["beat_count"], found.doubt) == (4, "may be artefact")


def test_a_couplet_is_no_run(scene):
    assert not scene(with_run(2)).find("v-runs")


def test_the_longest_and_then_the_fastest_come_first(scene):
    sizes = [(4, 180), (9, 130), (4, 140)]
    runs = [Ectopic(time_s=15 + 20 * n, count=c, rate_bpm=r) for n, (c, r) in enumerate(sizes)]
    found = scene(synthesise(80, ectopics=runs, muscle_uv=10)).find("v-runs")
    assert np.argsort([-one.severity for one in found]).tolist() == [1, 0, 2]


@pytest.mark.parametrize("rate_bpm", [135, 190])
def test_a_tachycardia_is_found_when_its_beats_are_called_normal(scene, rate_bpm):
    made, method = with_run(2 * rate_bpm, rate_bpm, 160), VRuns()
    _, rhythm = scene(made).given("v-runs")
    beats = replace(rhythm.beats, label=np.full(len(rhythm.beats), "N"))
    scan = method.scan(made.ecg, beats, (rhythm.scan_s * made.fs_hz).astype(int))
    (found,) = method.find(replace(rhythm, beats=beats, scan=scan))
    assert (found.urgency, found.doubt) == ("critical", "")
    assert found.duration_s == pytest.approx(120, abs=2)


def test_a_short_run_whose_beats_were_not_detected_is_listed(scene):
    burst = VentricularFlutter(start_s=20, end_s=22.6, rate_bpm=200)
    made, method = synthesise(40, arrhythmias=[burst], muscle_uv=10), VRuns()
    _, rhythm = scene(made).given("v-runs")
    beats = made.beats[made.beats.label != "V"]
    scan = method.scan(made.ecg, beats, (rhythm.scan_s * made.fs_hz).astype(int))
    (found,) = method.find(replace(rhythm, beats=beats, scan=scan, underlying=()))
    assert (found.start_s, found.doubt) == (pytest.approx(20.5, abs=1), "may be artefact")


@pytest.mark.parametrize("qrs_s", [0.09, 0.14])
def test_exercise_is_no_run_even_with_bundle_branch_block(scene, qrs_s):
    made = synthesise(200, rate_bpm=[(40, 70), (160, 165)], qrs_s=qrs_s, muscle_uv=20)
    assert not scene(made).find("v-runs")


def test_marks_in_noise_that_are_called_v_are_only_possible(scene):
    made, method = synthesise(60, artefacts=[Artefact(start_s=20, end_s=30)]), VRuns()
    _, rhythm = scene(made).given("v-runs")
    noisy = (made.beat_times_s > 22) & (made.beat_times_s < 27)
    beats = replace(made.beats, label=np.where(noisy, "V", "N"))
    scan = method.scan(made.ecg, beats, (rhythm.scan_s * made.fs_hz).astype(int))
    (found,) = method.find(replace(rhythm, beats=beats, scan=scan))
    assert found.doubt == "may be artefact"


@pytest.mark.parametrize(("count", "is_doubted"), [(3, True), (10, False)])
def test_within_af_only_a_regular_run_is_counted(scene, count, is_doubted):
    af = Finding(kind="af", start_s=0, end_s=80)
    (found,) = scene(with_run(count)).find("v-runs", underlying=(af,))
    assert ("aberrant" in found.doubt) == is_doubted


def test_the_reviewers_labels_make_and_unmake_a_run(scene):
    shown = scene(with_run(20))
    assert not shown.find("v-runs", beats=shown.relabelled(15, 35, "S"))
    _, made = shown.find("v-runs", beats=shown.relabelled(50, 54, "V"))
    assert (made.start_s, made.doubt) == (pytest.approx(50.5, abs=0.5), "")


def test_it_says_why_and_describes_a_drawn_span(scene):
    shown = scene(with_run(8))
    (found,) = shown.find("v-runs")
    assert "Most for its being real" in shown.why("v-runs", found.start_s + 1).text
    assert "neither" in shown.why("v-runs", 60).text
    drawn = Finding(kind="v-run", start_s=found.start_s, end_s=found.start_s + 1.2)
    described = VRuns(critical_s=1).describe(shown.given("v-runs")[1], drawn)
    assert (described.values["beat_count"], described.urgency) == (4, "critical")
