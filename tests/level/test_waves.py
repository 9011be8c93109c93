from dataclasses import replace

import numpy as np
import pytest

from benchmarks.j_point import errors_ms, ours, reference
from workstation import Beats, Ecg, analyze
from workstation.synthetic import TWELVE_LEADS, Artefact, Ectopic, StEpisode, synthesise
from workstation_plugins.waves import MedianBeat, SlopeThreshold

both = pytest.mark.parametrize("method", [MedianBeat(), SlopeThreshold()], ids=lambda m: m.name)


def error_ms(found, made, mark):
    return 1000 * (getattr(found, mark) - getattr(made.waves, mark))


def drawn(corners):
    """Ten seconds of a beat given as (ms from its mark, mV) corners, joined by straight lines."""
    mv = np.interp(np.arange(-500, 500, 2), *np.transpose(corners))
    sample = 250 + 500 * np.arange(10)
    beats = Beats(sample, np.full(10, "N"), np.zeros(10, np.int64), np.ones(10))
    return Ecg.from_array(np.tile(mv, 10), 500), beats


@both
@pytest.mark.parametrize("fs_hz", [100, 250, 360, 2000])
@pytest.mark.parametrize("rate_bpm", [45, 180])
def test_marks_at_any_rate(method, fs_hz, rate_bpm):
    made = synthesise(15, fs_hz=fs_hz, rate_bpm=rate_bpm)
    found = method.delineate(made.ecg, made.beats)
    for mark, limit_ms in {"onset_s": 12, "j_s": 8, "t_peak_s": 10, "iso_s": 12}.items():
        assert abs(np.median(error_ms(found, made, mark))) < limit_ms, mark


@both
def test_a_flat_line_has_no_marks(method):
    found = method.delineate(*drawn([(0, 3.0)]))
    assert np.isnan(np.vstack(list(found.arrays().values()))).all()


@both
def test_sign_scale_and_offset_move_no_mark(method):
    made = synthesise(15, muscle_uv=10)
    plain = method.delineate(made.ecg, made.beats)
    changed = method.delineate(replace(made.ecg, mv=300 - 4 * made.mv), made.beats)
    for mark in ("iso_s", "onset_s", "j_s"):
        np.testing.assert_allclose(getattr(changed, mark), getattr(plain, mark), atol=2e-4)


@both
def test_an_inverted_t_wave_is_told_from_a_depressed_st(method):
    episode = StEpisode(start_s=0, end_s=15, peak_uv=-300, onset_s=0, offset_s=0)
    for shape in ("horizontal", "negative-t"):
        made = synthesise(15, leads=["V5"], episodes=[replace(episode, shape=shape)])
        assert (
            abs(np.median(error_ms(method.delineate(made.ecg, made.beats), made, "t_peak_s"))) < 20
        )


@pytest.mark.parametrize("shape", ["upsloping", "horizontal", "downsloping"])
def test_j_stays_where_it_is_through_an_episode_in_noise(shape):
    episodes = [StEpisode(start_s=30, end_s=120, peak_uv=-300, shape=shape, lead=n) for n in (0, 1)]
    made = synthesise(120, rate_bpm=[(0, 70), (120, 170)], muscle_uv=50, episodes=episodes)
    assert np.abs(error_ms(MedianBeat().delineate(made.ecg, made.beats), made, "j_s")).max() < 10


@pytest.mark.parametrize("shape", ["concave", "convex"])
def test_j_is_not_early_under_elevation(shape):
    whole = {"start_s": 0, "end_s": 15, "onset_s": 0, "offset_s": 0, "peak_uv": 300}
    made = synthesise(15, episodes=[StEpisode(lead=n, shape=shape, **whole) for n in (0, 1)])
    assert abs(np.median(error_ms(MedianBeat().delineate(made.ecg, made.beats), made, "j_s"))) < 5


def test_each_shape_has_its_own_marks():
    made = synthesise(30, leads=TWELVE_LEADS, ectopics=[Ectopic(time_s=5), Ectopic(time_s=20)])
    found = MedianBeat().delineate(made.ecg, made.beats)
    width_s, ventricular = found.j_s - found.onset_s, made.beats.label == "V"
    np.testing.assert_allclose(width_s[ventricular], 0.15, atol=0.015)
    np.testing.assert_allclose(width_s[~ventricular], 0.092, atol=0.01)


def test_marks_follow_the_qrs_where_the_detector_wavers():
    made = synthesise(30)
    slips = np.random.default_rng(0).integers(-3, 4, len(made.beats))
    found = MedianBeat().delineate(made.ecg, replace(made.beats, sample=made.beats.sample + slips))
    assert np.abs(error_ms(found, made, "j_s") + 4 * slips).max() < 8


@pytest.mark.parametrize("flagged", [True, False])
def test_a_ruined_lead_does_not_move_the_marks(flagged):
    made = synthesise(45, artefacts=[Artefact(start_s=0, end_s=45, rms_mv=2, lead=0)])
    usable = made.ecg.usable
    usable[0] = not flagged
    found = MedianBeat().delineate(replace(made.ecg, usable=usable), made.beats)
    assert np.abs(error_ms(found, made, "j_s")).mean() < 8


def test_slope_threshold_takes_no_dip_in_the_pr_segment_for_a_q_wave():
    corners = [(-110, 0), (-64, -0.03), (-30, 0), (0, 2), (30, 0)]
    found = SlopeThreshold().delineate(*drawn(corners))
    assert np.median(found.onset_s) == pytest.approx(-0.03, abs=0.015)


def test_a_slow_s_wave_after_a_tall_r_is_part_of_the_qrs():
    found = MedianBeat().delineate(*drawn([(-30, 0), (0, 2), (25, -0.35), (45, -0.35), (90, 0)]))
    assert np.median(found.j_s) == pytest.approx(0.09, abs=0.015)


def test_a_clipped_top_does_not_end_the_qrs():
    corners = [(-110, 0), (-45, 3), (5, 3), (35, 0)]
    found = MedianBeat().delineate(*drawn(corners))
    assert np.median(found.onset_s) == pytest.approx(-0.11, abs=0.012)


def test_iso_stays_off_a_p_wave_that_runs_into_the_qrs():
    p_wave = [(-150, 0), (-105, 0.38), (-85, 0.38), (-58, 0.06), (-38, 0)]
    found = MedianBeat().delineate(*drawn([*p_wave, (-22, -0.2), (0, 1.7), (22, -0.3), (40, -0.2)]))
    assert -0.065 < np.median(found.iso_s) < -0.04


def level_at_iso_uv(ecg, beats):
    return ecg.level_uv(beats.sample, MedianBeat().delineate(ecg, beats).iso_s)[0]


def test_iso_stays_off_a_delta_wave():
    p_wave = [(-190, 0), (-145, 0.12), (-100, 0)]
    corners = [*p_wave, (-85, 0), (-25, 0.4), (0, 2), (25, -0.3), (45, 0)]
    assert np.abs(level_at_iso_uv(*drawn(corners))).max() < 25


def test_iso_stays_off_a_p_wave_as_tall_as_the_qrs():
    corners = [(-160, 0), (-115, 0.25), (-70, 0), (-35, 0), (0, 0.25), (25, -0.05), (45, 0)]
    assert np.abs(level_at_iso_uv(*drawn(corners))).max() < 25


def test_a_spell_of_pre_excitation_keeps_its_own_iso_within_one_group():
    p_wave = [(-190, 0), (-145, 0.12), (-100, 0)]
    usual, beats = drawn([*p_wave, (-30, 0), (0, 1.2), (25, -0.8), (45, 0)])
    excited, _ = drawn([*p_wave, (-85, 0), (-25, 0.5), (0, 2), (35, 0)])
    mv = np.hstack([usual.mv] * 3 + [np.tile(excited.mv[:, :500], 15)] + [usual.mv] * 3)
    beats = replace(Beats.joined([beats] * 8)[:75], sample=250 + 500 * np.arange(75))
    assert np.abs(level_at_iso_uv(Ecg.from_array(mv, 500), beats)).max() < 25


@pytest.mark.parametrize(
    ("record", "limit_ms"), [("ludb/1", 8), ("qtdb/sel42", 20), ("qtdb/sele0704", 25)]
)
def test_against_the_cardiologists(ecg_data, record, limit_ms):
    """sel42 has a wide, clipped QRS, and sele0704 a long, slow end to its QRS."""
    header = ecg_data / f"{record}.hea"
    analysis = analyze(header)
    found_ms = errors_ms(ours(analysis), reference(header), analysis.recording.fs_hz)
    assert np.abs(found_ms[:, :2].mean(axis=0)).max() < limit_ms


@pytest.mark.parametrize("left_s", [0.1, 0.25, 0.33])
def test_a_t_wave_that_the_signal_cuts_off_has_no_end(left_s):
    made = synthesise(20, rate_bpm=60)
    beats = made.beats[:-2]
    stop = beats.sample[-1] + made.ecg.samples(left_s)
    ecg = Ecg.from_array(made.ecg.mv[:, :stop], made.ecg.fs_hz)
    t_end_s = MedianBeat().delineate(ecg, beats).t_end_s
    assert np.isnan(t_end_s[-1])
    assert np.isfinite(t_end_s[:-1]).all()
