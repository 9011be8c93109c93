from dataclasses import replace

import numpy as np
import pytest

from workstation import Finding
from workstation.model.spans import MARKED, Spans
from workstation.synthetic import Artefact, Pause, VentricularFlutter, synthesise
from workstation_plugins.rhythm.pauses.method import Pauses

FS = 250


def asystole(pause_s, total_s=None, **more):
    pauses = [Pause(time_s=20, duration_s=pause_s)]
    return synthesise(total_s or pause_s + 40, pauses=pauses, **{"muscle_uv": 15} | more)


@pytest.mark.parametrize(
    ("pause_s", "urgency"), [(2.5, "abnormal"), (3.5, "critical"), (150, "critical")]
)
def test_asystole_is_counted_however_long(scene, pause_s, urgency):
    (found,) = scene(asystole(pause_s)).find("pauses")
    assert found.duration_s == pytest.approx(pause_s, abs=0.02)
    assert (found.urgency, found.doubt) == (urgency, "")


def test_asystole_may_last_to_the_end(scene):
    (found,) = scene(asystole(200, total_s=120)).find("pauses")
    assert (found.start_s, found.end_s) == pytest.approx((20, 120), abs=1)
    assert (found.urgency, found.doubt) == ("critical", "")


def test_asystole_after_vf_is_listed(scene):
    made = synthesise(70, arrhythmias=[VentricularFlutter(start_s=20, end_s=40)], muscle_uv=10)
    made.mv[:, 40 * FS :] = np.random.default_rng(0).normal(0, 0.01, (2, 30 * FS))
    (found,) = scene(made).find("pauses")
    assert (found.start_s, found.end_s) == pytest.approx((40, 70), abs=1.5)


def test_noise_late_in_an_asystole_leaves_its_start_counted(scene):
    made = asystole(60)
    made.mv[:, 50 * FS : 78 * FS] += np.random.default_rng(0).normal(0, 0.5, (2, 28 * FS))
    sure, rest = scene(made).find("pauses")
    assert (sure.doubt, sure.end_s) == ("", pytest.approx(50, abs=4))
    assert "noise" in rest.doubt


def test_noise_in_one_lead_does_not_hide_a_pause(scene):
    noise = Artefact(start_s=5, end_s=40, lead=1)
    assert [one.doubt for one in scene(asystole(5, artefacts=[noise])).find("pauses")] == [""]


@pytest.mark.parametrize("use", [{}, {"quality": "none", "qrs": "summed-wavelet"}], ids=str)
@pytest.mark.parametrize("off", ["flat", "quiet", "hum", "rail"])
def test_leads_that_come_off_make_no_counted_pause(scene, use, off):
    made, time_s = synthesise(60, muscle_uv=15), np.arange(20 * FS) / FS
    quiet = np.random.default_rng(0).normal(0, 0.002, (2, len(time_s)))
    hum = quiet + 0.1 * np.sin(2 * np.pi * 50 * time_s)
    made.mv[:, 20 * FS : 40 * FS] = {"flat": 0, "quiet": quiet, "hum": hum, "rail": 5}[off]
    found = scene(made, **use).find("pauses")
    assert all(one.doubt for one in found)
    assert sum(one.duration_s for one in found) > 18


def test_beats_that_a_detector_of_one_lead_misses_are_named(scene):
    made = synthesise(60, muscle_uv=15)
    made.mv[0] = asystole(6, total_s=60).mv[0]
    (found,) = scene(made, quality="none", qrs="summed-wavelet").find("pauses")
    assert found.doubt == "V5 shows what may be beats"


def test_pacing_spikes_taken_for_beats_do_not_hide_it(scene):
    made, method = asystole(6), Pauses()
    spikes = np.arange(21, 25.5, 0.8).dot(FS).astype(int)
    made.mv[:, spikes] += 2
    sample = np.union1d(made.beats.sample, spikes)
    beats = replace(made.beats[np.zeros(len(sample), int)], sample=sample)
    _, rhythm = scene(made).given("pauses")
    scan = method.scan(made.ecg, beats, (rhythm.scan_s * FS).astype(int))
    (found,) = method.find(replace(rhythm, beats=beats, scan=scan))
    assert found.duration_s == pytest.approx(6, abs=0.05)
    assert "without capture" in found.doubt


def test_what_the_reviewer_marks_unreadable_is_no_pause(scene):
    marked = Spans(*np.array([[0, 1], [19 * FS] * 2, [26 * FS] * 2]), np.array([MARKED] * 2))
    assert not scene(asystole(5)).find("pauses", unreadable=marked)


@pytest.mark.parametrize(("reason", "count"), [("", 1), ("noise", 0)])
def test_deleted_beats_make_a_pause_only_where_a_lead_is_readable(scene, reason, count):
    shown = scene(synthesise(40, muscle_uv=15))
    beats = shown.stages.beats
    kept = beats[(beats.sample < 20 * FS) | (beats.sample > 23 * FS)]
    spans = Spans(*np.array([[0, 1], [19 * FS] * 2, [26 * FS] * 2]), np.array([reason] * 2))
    found = shown.find("pauses", beats=kept, unreadable=spans[spans.reason != ""])
    assert [one.doubt for one in found] == [""] * count


def test_a_recording_that_never_moves_has_none(scene):
    made = synthesise(30)
    made.mv[:] = 0
    assert not scene(made).find("pauses")


def test_it_says_why_and_describes_a_drawn_span(scene):
    shown = scene(asystole(5))
    assert "A lead stays quiet" in shown.why("pauses", 23).text
    assert len(shown.why("pauses", 23).panels) == 2
    assert "no stretch of 2 s" in shown.why("pauses", 10).text
    drawn, (_, rhythm) = Finding(kind="pause", start_s=1, end_s=4.5), shown.given("pauses")
    assert Pauses().describe(rhythm, drawn).urgency == "critical"
    assert Pauses(critical_s=4).describe(rhythm, drawn).urgency == "abnormal"


@pytest.mark.parametrize(("record", "counted"), [("203", 0), ("219", 3)])
def test_real_pauses(scene, ecg_data, record, counted):
    found = scene(ecg_data / "mitdb" / f"{record}.hea").find("pauses")
    assert sum(not one.doubt for one in found) == counted
