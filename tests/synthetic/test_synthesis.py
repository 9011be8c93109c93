import numpy as np
import pytest
import wfdb

from workstation.synthetic import (
    SHAPES,
    TWELVE_LEADS,
    Artefact,
    Ectopic,
    Pause,
    PostureShift,
    StDrift,
    StEpisode,
    synthesise,
    write_wfdb,
)


def throughout(shape, peak_uv):
    return StEpisode(start_s=0, end_s=99, onset_s=0, offset_s=0, shape=shape, peak_uv=peak_uv)


def level_uv(made, offset_s):
    return made.clean_ecg.level_uv(made.beats.sample, offset_s, width_s=0)


def test_a_seed_gives_one_recording_and_noise_leaves_the_beats_alone():
    noisy = synthesise(20, seed=3, muscle_uv=20, wander_mv=0.2)
    assert np.array_equal(noisy.mv, synthesise(20, seed=3, muscle_uv=20, wander_mv=0.2).mv)
    assert np.array_equal(noisy.clean_mv, synthesise(20, seed=3).mv)
    assert not np.array_equal(noisy.clean_mv, synthesise(20, seed=4).mv)


@pytest.mark.parametrize("duration_s", [0.01, 0.6, 1.0])
def test_a_recording_may_be_too_short_for_a_beat(duration_s):
    made = synthesise(duration_s, fs_hz=100, muscle_uv=5, wander_mv=0.1, mains_uv=5)
    assert np.isfinite(made.mv).all()
    assert made.st.level_uv.shape == (2, int(duration_s == 1))


def test_twelve_leads_obey_einthoven_and_goldberger_with_everything_in_them():
    made = synthesise(
        20,
        leads=TWELVE_LEADS,
        ectopics=[Ectopic(time_s=3)],
        episodes=[throughout("convex", 300)],
        shifts=[PostureShift(time_s=9, lead=2)],
        artefacts=[Artefact(start_s=12, end_s=15)],
        wander_mv=0.3,
        muscle_uv=30,
        mains_uv=20,
    )
    i, ii, iii, avr, avl, avf = made.mv[:6]
    assert iii == pytest.approx(ii - i, abs=1e-5)
    assert avr + avl + avf == pytest.approx(0 * i, abs=1e-5)


@pytest.mark.parametrize("rate_bpm", [50, 110, 160])
@pytest.mark.parametrize("shape", SHAPES)
def test_an_episode_has_its_size_in_the_signal_and_in_its_lead_alone(shape, rate_bpm):
    peak_uv = 250 if shape in ("concave", "convex") else -150
    normal = synthesise(5, fs_hz=1000, rate_bpm=rate_bpm)
    made = synthesise(5, fs_hz=1000, rate_bpm=rate_bpm, episodes=[throughout(shape, peak_uv)])
    measured_uv = level_uv(made, made.st.point_s)
    assert measured_uv == pytest.approx(made.st.level_uv, abs=1)
    assert measured_uv[0] - normal.st.level_uv[0] == pytest.approx(peak_uv, abs=1)
    assert made.mv[1] == pytest.approx(normal.mv[1], abs=1e-6)
    assert made.st.point_s - made.waves.j_s == pytest.approx(0.06 if rate_bpm > 120 else 0.08)


@pytest.mark.parametrize("rate_bpm", [50, 160])
@pytest.mark.parametrize(
    ("shape", "low", "high"),
    [("upsloping", 1, 5), ("horizontal", -0.1, 0.2), ("downsloping", -3, -0.7)],
)
def test_depressions_slope_as_they_are_named(shape, low, high, rate_bpm):
    made = synthesise(3, rate_bpm=rate_bpm, episodes=[throughout(shape, -200)])
    slope_mv_s = (made.st_uv_at(0.06) - made.st_uv_at(0))[0, 1] / 60
    assert low < slope_mv_s < high


def test_the_marks_lie_on_their_waves():
    made = synthesise(10, fs_hz=1000, leads=["V5"])
    beat = made.beats.sample[3]
    assert abs(np.argmax(made.mv[0, beat - 50 : beat + 50]) - 50) <= 3
    t_peak_ms = np.argmax(made.mv[0, beat + 100 : beat + 500]) + 100
    assert t_peak_ms == pytest.approx(1000 * made.waves.t_peak_s[0, 3], abs=2)
    assert level_uv(made, made.waves.iso_s) == pytest.approx(0, abs=0.1)
    assert (level_uv(made, made.waves.onset_s + 0.008) < -20).all()
    assert (level_uv(made, made.waves.j_s - 0.008) < -20).all()


def test_the_rate_follows_its_course_and_qt_shortens():
    made = synthesise(120, rate_bpm=[(20, 60), (100, 150)])
    assert 60 / made.beats.rr_s[1:15].mean() == pytest.approx(60, abs=3)
    assert 60 / made.beats.rr_s[-30:].mean() == pytest.approx(150, abs=2)
    assert made.waves.t_peak_s[0, -1] < 0.7 * made.waves.t_peak_s[0, 0]


def test_ectopics_and_pauses_keep_their_timing():
    made = synthesise(
        30,
        rate_bpm=60,
        variability=0,
        ectopics=[
            Ectopic(time_s=2),
            Ectopic(time_s=6, label="S"),
            Ectopic(time_s=10, count=4, form=1),
        ],
        pauses=[Pause(time_s=20, duration_s=3)],
    )
    beats = made.beats
    assert "".join(beats.label[:15]) == "NNVNNNSNNNVVVVN"
    assert beats.group[[1, 2, 6, 10]].tolist() == [0, 1, 0, 2]
    assert beats.rr_s[2] + beats.rr_s[3] == pytest.approx(2), "a compensatory pause"
    assert beats.rr_s[6] + beats.rr_s[7] < 1.8, "the sinus node is reset"
    assert np.nanmax(beats.rr_s) == pytest.approx(3)


def test_a_posture_shift_steps_the_level_and_the_qrs_while_drift_moves_the_level_alone():
    made = synthesise(
        40,
        variability=0,
        rate_bpm=60,
        shifts=[PostureShift(time_s=10, step_uv=-120)],
        drifts=[StDrift(lead=1, level_uv=[(20, 0), (30, 80)])],
    )
    change_uv = made.st.level_uv[:, [15, -1]] - made.st.level_uv[:, :1]
    assert change_uv == pytest.approx(np.array([[-120, -120], [0, 80]]), abs=0.1)
    height_mv = made.mv[1, made.beats.sample]
    assert abs(height_mv[15] - height_mv[0]) > 0.2
    assert height_mv[-1] == pytest.approx(height_mv[15], abs=0.01)
    assert made.episodes == ()


def test_noise_has_the_size_asked_for():
    def noise_uv(**noise):
        made = synthesise(120, **noise)
        return 1000 * (made.mv - made.clean_mv)

    assert noise_uv(muscle_uv=20).std(axis=1) == pytest.approx(20, rel=0.03)
    assert np.abs(noise_uv(wander_mv=0.5)).max(axis=1) == pytest.approx(500, rel=0.3)
    assert np.abs(np.fft.rfft(noise_uv(mains_uv=30, mains_hz=60)[0])).argmax() == 60 * 120
    burst_uv = noise_uv(artefacts=[Artefact(start_s=10, end_s=20, lead=1)])
    assert burst_uv[1, 2500:5000].std() > 400
    assert not burst_uv[0].any()


def test_a_record_reads_back_with_its_truth(tmp_path):
    made = synthesise(
        200,
        episodes=[StEpisode(lead=1, start_s=40, end_s=160, peak_uv=-100)],
        shifts=[PostureShift(time_s=180, step_uv=130)],
    )
    name = str(write_wfdb(made, tmp_path / "made").with_suffix(""))
    record, marks = wfdb.rdrecord(name), wfdb.rdann(name, "atr")
    assert np.abs(record.p_signal.T - made.mv).max() < 0.00051
    assert "SYNTHETIC" in record.comments[-1]
    assert np.array_equal(marks.sample[np.array(marks.symbol) == "N"], made.beats.sample)
    notes = {text: at / 250 for text, at in zip(marks.aux_note, marks.sample, strict=True) if text}
    assert notes == {
        "(ST1-": 55, "AST1-100": 100, "ST1-)": 145, "sst0": 180,
    }  # fmt: skip


def test_a_wrong_name_lists_the_right_ones():
    with pytest.raises(ValueError, match="aVF"):
        synthesise(1, leads=["MLII"])
    with pytest.raises(ValueError, match="downsloping"):
        synthesise(1, episodes=[throughout("flat", -100)])
