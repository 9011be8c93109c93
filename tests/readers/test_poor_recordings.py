"""What cannot be read gives no beats, pauses or episodes, and spares the rest."""

from functools import cache

import numpy as np
import pytest

import workstation
from workstation.synthetic import synthesise

FS_HZ = 250
LOST = -32768
START_S, END_S = 60, 120
SPOILED = slice(START_S * FS_HZ, END_S * FS_HZ)


@cache
def heart():
    return synthesise(180, muscle_uv=5, wander_mv=0.1)


@pytest.fixture
def uv():
    return np.rint(heart().mv * 1000).astype(int)


@pytest.fixture
def analysed(write_ishne):
    return lambda uv: workstation.analyze(write_ishne(uv))


def assert_true_beats(analysis, *, but_not_s=(np.inf, np.inf)):
    """No false beat, and none missed further than 3 s from the stretch that cannot be read."""
    true_s = heart().beat_times_s
    is_match = np.abs(analysis.beat_times_s[:, None] - true_s) < 0.05
    assert is_match.any(axis=1).all()
    is_due = (true_s < but_not_s[0] - 3) | (true_s > but_not_s[1] + 3)
    assert is_match.any(axis=0)[is_due].all()
    assert (analysis.summary.pause_count, analysis.episodes) == (0, ())


@pytest.mark.parametrize("kind", ["gap", "flat", "noise"])
def test_a_minute_without_signal(analysed, uv, kind):
    noise = np.random.default_rng(0).normal(0, 800, uv[:, SPOILED].shape)
    uv[:, SPOILED] = {"gap": LOST, "flat": 0, "noise": noise}[kind]
    analysis = analysed(uv)
    assert_true_beats(analysis, but_not_s=(START_S, END_S))
    assert analysis.summary.analysable_s == pytest.approx(120, abs=6)


def test_a_flat_start(analysed, uv):
    uv[:, : SPOILED.start] = 0
    assert_true_beats(analysed(uv), but_not_s=(0, START_S))


@pytest.mark.parametrize("level_uv", [LOST, 0, 5000])
def test_a_lead_that_falls_off(analysed, uv, level_uv):
    uv[0, SPOILED.start :] = level_uv
    analysis = analysed(uv)
    assert_true_beats(analysis)
    is_measured = np.isfinite(analysis.st.level_uv[:, analysis.beat_times_s > START_S + 3])
    assert not is_measured[0].any()
    assert is_measured[1].mean() > 0.9


def test_clipped_r_waves(analysed, uv):
    assert_true_beats(analysed(np.minimum(uv, 0.6 * uv.max(axis=1, keepdims=True))))


@pytest.mark.parametrize("sample_count", [1, 50, 250, 500, 700])
def test_a_moment_of_signal_is_analysed(analysed, uv, sample_count):
    summary = analysed(uv[:, :sample_count]).summary
    assert summary.beat_count <= np.count_nonzero(heart().beats.sample < sample_count)
    assert summary.duration_s == sample_count / FS_HZ
    assert not summary.episode_count


@pytest.mark.parametrize(("fs_hz", "lead_count"), [(50, 1), (10_000, 1), (250, 32)])
def test_at_the_limits_of_rate_and_leads(write_record, fs_hz, lead_count):
    made = synthesise(10, fs_hz=fs_hz, leads=["II"])
    uv = np.rint(made.mv * 1000).repeat(lead_count, axis=0)
    analysis = workstation.analyze(write_record(uv, ["16 1000"] * lead_count, top=f"{fs_hz}"))
    assert analysis.beat_times_s == pytest.approx(made.beat_times_s, abs=0.05)


@pytest.mark.parametrize("value", [0, LOST])
def test_nothing_at_all(analysed, value):
    summary = analysed(np.full((2, 30 * FS_HZ), value)).summary
    assert (summary.beat_count, summary.mean_rate_bpm, summary.episode_count) == (0, None, None)
    assert "No usable signal" in summary.warnings[0]


@pytest.mark.parametrize("seed", range(4))
def test_a_burst_of_noise_is_unreadable_to_its_very_edges(analysed, uv, seed):
    uv[:, SPOILED] = np.random.default_rng(seed).normal(0, 800, uv[:, SPOILED].shape)
    unreadable = analysed(uv).unreadable
    assert unreadable.start / FS_HZ == pytest.approx([START_S] * 2, abs=0.1)
    assert unreadable.stop / FS_HZ == pytest.approx([END_S] * 2, abs=0.1)
