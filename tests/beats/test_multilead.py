import numpy as np
import pytest

from workstation import Ecg, Focus
from workstation.synthetic import TWELVE_LEADS, Artefact, Ectopic, Pause, synthesise
from workstation_plugins.qrs.multilead import Multilead

FS = 250
SCENES = {
    "30 bpm": {"rate_bpm": 30},
    "250 bpm": {"rate_bpm": 250},
    "exercise": {"rate_bpm": [(0, 60), (60, 200)], "muscle_uv": 100, "wander_mv": 1.0},
    "tall T": {"t_scale": 4},
    "tall T, slow": {"t_scale": 4, "rate_bpm": 40},
    "wide": {"qrs_s": 0.16, "t_scale": 2},
    "hum": {"mains_uv": 1000},
    "bigeminy": {"ectopics": [Ectopic(time_s=t, form=t // 30) for t in range(2, 58)]},
    "R on T": {"ectopics": [Ectopic(time_s=t, coupling=0.3) for t in range(5, 58, 5)]},
    "run at 214 bpm": {"ectopics": [Ectopic(time_s=20, count=40, coupling=0.3, form=1)]},
}


@pytest.mark.parametrize("leads", [("II", "V5"), ("V2",)], ids="+".join)
@pytest.mark.parametrize("scene", SCENES)
def test_every_beat_and_no_other(read, scene, leads):
    made = synthesise(60, leads=leads, **{"muscle_uv": 20} | SCENES[scene])
    assert read(made.mv).errors(made.beat_times_s) == (0, 0)


@pytest.mark.parametrize("fs_hz", [100, 128, 360, 2000])
def test_the_mark_is_on_the_r_wave_at_any_rate(read, fs_hz):
    made = synthesise(30, fs_hz=fs_hz, muscle_uv=10)
    np.testing.assert_allclose(read(made.mv, fs_hz).time_s, made.beat_times_s, atol=0.011)


def test_polarity_and_offset_change_nothing(read):
    mv = synthesise(60, muscle_uv=30, ectopics=[Ectopic(time_s=20)]).mv
    turned = read(mv * [[-1], [1]] + 300).beats
    np.testing.assert_array_equal(turned.sample, read(mv).beats.sample)
    np.testing.assert_array_equal(turned.label, read(mv).beats.label)


@pytest.mark.parametrize("gain", [0.2, 5])
def test_the_gain_may_change_for_a_while(read, gain):
    made = synthesise(120, muscle_uv=10)
    made.mv[:, 50 * FS : 70 * FS] *= gain
    assert read(made.mv).errors(made.beat_times_s) == (0, 0)


def test_the_leads_take_turns(read):
    made = synthesise(
        90, muscle_uv=10, artefacts=[Artefact(start_s=50, end_s=80, lead=1, rms_mv=2)]
    )
    made.mv[0, 10 * FS : 40 * FS] = 4.0
    assert read(made.mv).errors(made.beat_times_s) == (0, 0)


@pytest.mark.parametrize("good", [0, 4, 11])
def test_one_good_lead_among_twelve_is_enough(read, good):
    artefacts = [Artefact(start_s=10, end_s=30, lead=n) for n in range(12) if n != good]
    made = synthesise(40, leads=TWELVE_LEADS, artefacts=artefacts)
    assert read(made.mv).errors(made.beat_times_s) == (0, 0)


def test_the_other_leads_are_searched_each_time_that_the_usual_ones_are_lost(read):
    lost = [
        Artefact(start_s=s, end_s=s + 20, lead=n) for s in (80, 260) for n in range(12) if n != 9
    ]
    made = synthesise(360, leads=TWELVE_LEADS, artefacts=lost)
    assert read(made.mv).errors(made.beat_times_s) == (0, 0)


@pytest.mark.parametrize("fs_hz", [250, 1000])
def test_pacing_spikes_are_not_beats(read, with_spikes, fs_hz):
    made = synthesise(40, fs_hz=fs_hz, muscle_uv=10, pauses=[Pause(time_s=20, duration_s=4)])
    without_capture_s = np.array([21.0, 22.0, 23.0])
    mv = with_spikes(made, np.append(made.beat_times_s - 0.25, without_capture_s))
    assert read(mv, fs_hz).errors(made.beat_times_s) == (0, 0)


@pytest.mark.parametrize("duration_s", [4, 25, 45])
def test_p_waves_do_not_hide_a_ventricular_standstill(read, duration_s):
    made = synthesise(130, muscle_uv=10, pauses=[Pause(time_s=40, duration_s=duration_s)])
    p_wave_mv = 0.18 * np.hanning(25)
    for time_s in np.arange(40.6, 39 + duration_s, 0.8):
        made.mv[:, int(time_s * FS) :][:, :25] += p_wave_mv
    assert read(made.mv).pauses_s == [pytest.approx(duration_s, abs=0.02)]


def test_noise_gives_no_beat_even_when_it_is_not_marked():
    noise_mv = np.random.default_rng(0).normal(0, 0.5, (2, 600 * FS))
    assert not len(Multilead().detect(Ecg.from_array(noise_mv, FS)))


@pytest.mark.parametrize("count", range(4))
def test_a_few_beats(read, count):
    made = synthesise(6, muscle_uv=10)
    reading = read(made.mv[:, : int((0.2 + 0.86 * count) * FS)])
    assert reading.errors(made.beat_times_s[:count]) == (0, 0)
    assert reading.beats.label.tolist() == ["N"] * count


def test_it_says_why():
    made = synthesise(40, t_scale=4, artefacts=[Artefact(start_s=10, end_s=30, lead=1, rms_mv=2)])
    beat_s = made.beat_times_s[23]
    at_beat = Multilead().explain(made.ecg, Focus(beat_s)).text
    assert at_beat.startswith("A beat:")
    assert "leads: II 9" in at_beat
    assert Multilead().explain(made.ecg, Focus(beat_s + 0.3)).text.startswith("No beat")


@pytest.mark.parametrize("rate_bpm", [160, 200, 250, 300])
def test_ventricular_flutter_is_counted_swing_by_swing(read, rate_bpm):
    mv = synthesise(60, muscle_uv=10).mv
    mv[:, 20 * FS : 40 * FS] = np.sin(
        2 * np.pi * rate_bpm / 60 * np.arange(20 * FS) / FS + [[0], [1]]
    )
    reading = read(mv)
    inside = reading.beats[(reading.time_s > 21) & (reading.time_s < 39)]
    np.testing.assert_allclose(60 / inside.rr_s, rate_bpm, rtol=0.1)
    assert set(inside.label) == {"V"}
    assert "flutter" in Multilead().explain(reading.ecg, Focus(30)).text


@pytest.mark.parametrize("swing_hz", [3.6, 4.0])
def test_a_twisting_tachycardia_loses_no_beats_in_its_dips(swing_hz):
    time_s = np.arange(20 * FS) / FS
    phase = 2 * np.pi * swing_hz * time_s + 2 * np.sin(2 * np.pi * 0.2 * time_s)
    twist = 2 * np.pi * 0.15 * time_s + np.array([[1], [2.2]])
    mv = synthesise(60, muscle_uv=20).mv
    mv[:, 20 * FS : 40 * FS] = np.cos(twist) * np.sin(phase) + 0.3 * np.cos(phase)
    beat_s = Multilead().detect(Ecg.from_array(mv, FS)) / FS
    assert ((beat_s > 20) & (beat_s < 40)).sum() == pytest.approx(20 * swing_hz, rel=0.1)


@pytest.mark.parametrize("qrs_s", [0.09, 0.15])
def test_a_low_voltage_ecg_keeps_its_beats(read, qrs_s):
    made = synthesise(60, muscle_uv=20, qrs_s=qrs_s, ectopics=[Ectopic(time_s=30)])
    assert read(0.08 * made.mv).errors(made.beat_times_s) == (0, 0)


@pytest.mark.parametrize("fs_hz", [128, 500])
def test_a_t_wave_taller_than_the_qrs_is_no_beat(read, fs_hz):
    made = synthesise(40, fs_hz=fs_hz, rate_bpm=90, muscle_uv=15)
    after_s = np.arange(made.mv.shape[1]) / fs_hz - made.beat_times_s[:, None]
    t_waves = np.exp(-0.5 * ((after_s - 0.26) / 0.04) ** 2).sum(axis=0)
    mv = made.mv + 1.3 * np.ptp(made.mv, axis=1, keepdims=True) * t_waves
    assert read(mv, fs_hz).errors(made.beat_times_s) == (0, 0)
