import numpy as np
import pytest

from workstation import Focus
from workstation.synthetic import Artefact, Ectopic, Pause, StEpisode, synthesise
from workstation_plugins.quality.rules import Rules

FS = 250


def noise_mv(rms_mv, duration_s, leads=2):
    return np.random.default_rng(1).normal(0, rms_mv, (leads, duration_s * FS))


@pytest.mark.parametrize(
    "scene",
    [
        {},
        {"rate_bpm": 30},
        {"rate_bpm": 250, "muscle_uv": 30},
        {"wander_mv": 1.0, "muscle_uv": 80, "mains_uv": 500},
        {"episodes": [StEpisode(start_s=10, end_s=50, peak_uv=900, shape="convex")]},
        {"ectopics": [Ectopic(time_s=t, form=t % 2) for t in range(2, 58)], "muscle_uv": 20},
        {"ectopics": [Ectopic(time_s=10, count=120, coupling=0.3)], "muscle_uv": 20},
    ],
    ids=["noiseless", "slow", "fast", "moving", "infarct", "bigeminy", "tachycardia"],
)
def test_a_readable_ecg_is_left_alone(read, scene):
    assert read(synthesise(60, **scene).mv).ecg.usable.all()


def test_polymorphic_tachycardia_is_neither_noise_nor_a_pause(read, flutter_mv):
    mv = synthesise(60, muscle_uv=20).mv
    mv[:, 20 * FS : 40 * FS] = flutter_mv + noise_mv(0.02, 20)
    reading = read(mv)
    assert reading.ecg.usable.all()
    assert not reading.pauses_s
    assert (reading.beats.label == "V").sum() >= 60


def test_noise_is_marked_in_its_own_lead_and_time(read):
    reading = read(synthesise(60, artefacts=[Artefact(start_s=20, end_s=40, lead=1)]).mv)
    assert reading.share("noise", 1, 21, 39) == 1
    assert reading.ecg.usable[0].all()
    assert reading.ecg.usable[1, : 17 * FS].all()
    assert reading.ecg.usable[1, 43 * FS :].all()


@pytest.mark.parametrize("rms_mv", [0, 0.004, 0.03])
def test_a_lead_that_is_off_is_a_flat_line(read, rms_mv):
    mv = synthesise(60, muscle_uv=10).mv
    mv[0, 20 * FS : 40 * FS] = noise_mv(rms_mv, 20, 1)
    reading = read(mv)
    assert reading.share("flat line", 0, 21, 39) == 1
    assert reading.share("flat line", 0, 0, 18) == 0
    assert reading.ecg.usable[1].all()


@pytest.mark.parametrize("duration_s", [1.5, 4, 30])
def test_a_recorder_that_stops_makes_no_pause(read, duration_s):
    mv = synthesise(60, muscle_uv=10).mv
    start = 20 * FS
    mv[:, start : start + int(duration_s * FS)] = mv[:, [start]]
    reading = read(mv)
    assert reading.share("flat line", 0, 20, 20 + duration_s) == 1
    assert not reading.pauses_s


@pytest.mark.parametrize(
    ("duration_s", "muscle_uv"), [(2.5, 0), (6, 0), (3, 5), (8, 40), (20, 5), (50, 20)]
)
def test_asystole_is_a_pause(read, duration_s, muscle_uv):
    pauses = [Pause(time_s=40, duration_s=duration_s)]
    made = synthesise(80 + duration_s, pauses=pauses, muscle_uv=muscle_uv, wander_mv=muscle_uv / 99)
    assert read(made.mv).pauses_s == [pytest.approx(duration_s, abs=0.02)]


@pytest.mark.parametrize("rms_mv", [0.005, 0.05, 0.11, 0.3, 2.0])
def test_minutes_of_noise_give_no_beat_and_no_pause(read, rms_mv):
    made = synthesise(660, muscle_uv=10)
    made.mv[:, 30 * FS : 630 * FS] = noise_mv(rms_mv, 600)
    reading = read(made.mv)
    assert not ((reading.time_s > 32) & (reading.time_s < 628)).any()
    assert not reading.pauses_s
    assert not reading.ecg.usable[:, 32 * FS : 628 * FS].any()


def test_a_baseline_driven_into_the_rail_is_clipping(read):
    mv = synthesise(60, muscle_uv=10).mv
    mv[0] = np.minimum(
        mv[0] + np.interp(np.arange(60 * FS) / FS, [20, 25, 35, 40], [0, 2, 2, 0]), 1.9
    )
    reading = read(mv)
    assert reading.share("clipping", 0, 25, 35) > 0.95
    assert reading.ecg.usable[0, : 20 * FS].all()


def test_a_clipped_r_tip_leaves_st_readable(read):
    mv = synthesise(60, muscle_uv=10).mv
    assert read(np.minimum(mv, 0.8 * mv.max(axis=1, keepdims=True))).ecg.usable.all()


def test_it_says_why():
    ecg = synthesise(60, artefacts=[Artefact(start_s=20, end_s=40, lead=1)]).ecg
    assert "marked here for noise" in Rules().explain(ecg, Focus(30, lead=1)).text
    assert "can be read" in Rules().explain(ecg, Focus(30, lead=0)).text
