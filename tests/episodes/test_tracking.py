from dataclasses import replace

import numpy as np
import pytest

from workstation import Focus
from workstation_plugins.episodes.fixed_reference import FixedReference
from workstation_plugins.episodes.tracking import Tracking

HOUR = 3600


@pytest.mark.parametrize("drift_uv", [-200, 200])
def test_slow_drift_is_followed_and_an_episode_on_it_keeps_its_size(trend_of, drift_uv):
    time_s = np.arange(0, 12 * HOUR, 30.0)
    st_uv = drift_uv * np.sin(np.pi * time_s / (12 * HOUR)) ** 2
    st_uv -= np.interp(time_s, (4 * HOUR - 300, 4 * HOUR, 4 * HOUR + 300), (0, 180, 0))
    trend = trend_of(12 * HOUR, np.column_stack([time_s, st_uv]), noise_uv=5)
    (episode,) = Tracking().find(trend).episodes
    assert (episode.peak_s, episode.peak_uv) == pytest.approx((4 * HOUR, -180), abs=20)
    assert max(e.duration_s for e in FixedReference().find(trend).episodes) > HOUR


@pytest.mark.parametrize("step_uv", [-300, -120, 120])
@pytest.mark.parametrize("qrs_uv", [-450, 450])
@pytest.mark.parametrize("kept_s", [200, HOUR])
def test_a_step_with_the_qrs_is_an_axis_shift(trend_of, bump, step_uv, qrs_uv, kept_s):
    posture = (1800, 1800 + kept_s)
    trend = trend_of(
        2 * HOUR, bump(*posture, step_uv, 5), qrs_uv=bump(*posture, qrs_uv, 5, 1000), noise_uv=8
    )
    found = Tracking().find(trend)
    assert not found.episodes
    measured = [(shift.time_s, shift.step_uv) for shift in found.shifts]
    assert np.allclose(measured, [(1800, step_uv), (1800 + kept_s, -step_uv)], atol=15)
    assert "an axis shift" in Tracking().explain(trend, Focus(1810)).text


def test_a_shift_is_found_through_the_noise_of_turning_over(trend_of):
    turn = {"st_uv": [(900, 0), (901, -150)], "qrs_uv": [(900, 1000), (901, 1400)]}
    found = Tracking().find(trend_of(1800, **turn, gaps=[(860, 950)]))
    assert [shift.step_uv for shift in found.shifts] == [-150]
    assert not found.episodes


def test_a_large_step_behind_a_long_gap_is_an_episode(trend_of):
    change = {"st_uv": [(1200, 0), (1201, 400)], "qrs_uv": [(1200, 1000), (1201, 400)]}
    found = Tracking().find(trend_of(1800, **change, gaps=[(900, 1300)]))
    assert ([episode.peak_uv for episode in found.episodes], found.shifts) == ([400], ())


@pytest.mark.parametrize("reference_s", [None, (0, 60)])
def test_an_episode_after_a_shift_is_measured_from_the_new_level(trend_of, bump, reference_s):
    st_uv = [(900, 0), (905, 150), *bump(2000, 2400, -160, base=150)]
    trend = trend_of(HOUR, st_uv, qrs_uv=[(900, 1000), (905, 600)])
    (episode,) = Tracking().find(replace(trend, reference_s=reference_s)).episodes
    assert episode.peak_uv == pytest.approx(-160)


def test_a_sudden_deviation_without_a_change_of_the_qrs_is_an_episode(trend_of, bump):
    found = Tracking().find(trend_of(HOUR, bump(900, 1500, -150, 5), noise_uv=8))
    assert (len(found.episodes), found.shifts) == (1, ())


def test_ischaemia_that_changes_the_qrs_as_it_builds_up_is_an_episode(trend_of, bump):
    trend = trend_of(HOUR, bump(900, 1300, 300), qrs_uv=bump(900, 1300, -600, base=1000))
    found = Tracking().find(trend)
    assert ([episode.peak_uv for episode in found.episodes], found.shifts) == ([300], ())


@pytest.mark.parametrize("size_uv", [-300, 300])
@pytest.mark.parametrize("onset_s", [600, 5 * HOUR])
def test_a_large_deviation_that_never_ends_is_never_taken_for_drift(trend_of, size_uv, onset_s):
    trend = trend_of(8 * HOUR, [(onset_s, 0), (onset_s + 300, size_uv)])
    (episode,) = Tracking().find(trend).episodes
    assert episode.peak_uv == pytest.approx(size_uv)
    assert (episode.start_s, episode.end_s) == pytest.approx((onset_s + 50, 8 * HOUR), abs=10)


@pytest.mark.parametrize("size_uv", [-150, 150])
def test_a_lasting_deviation_is_reported_when_it_begins(trend_of, size_uv):
    (episode,) = (
        Tracking().find(trend_of(8 * HOUR, [(4 * HOUR, 0), (4.1 * HOUR, size_uv)])).episodes
    )
    assert episode.start_s == pytest.approx(4 * HOUR + 120, abs=60)
    assert episode.peak_uv == pytest.approx(size_uv, abs=25)


def test_an_hour_of_depression_on_effort_stays_an_episode(trend_of, bump):
    walk = (HOUR, 2 * HOUR)
    trend = trend_of(3 * HOUR, bump(*walk, -130), rate_bpm=bump(*walk, 30, base=70))
    (episode,) = Tracking().find(trend).episodes
    assert (episode.duration_s, episode.peak_uv) == pytest.approx((HOUR - 70, -130), abs=5)


@pytest.mark.parametrize("size_uv", [-200, 200])
def test_an_exercise_test_is_measured_from_its_short_rest(trend_of, size_uv):
    st_uv = [(120, 60), (300, 60 + size_uv), (960, 60 + 0.8 * size_uv)]
    trend = trend_of(960, st_uv, rate_bpm=[(90, 70), (600, 160), (720, 110), (960, 95)])
    assert Tracking().find(trend).reference_uv == pytest.approx(60, abs=15)


def test_depression_in_recovery_counts_as_on_effort(trend_of, bump):
    trend = trend_of(
        1800,
        bump(900, 1300, -180),
        qrs_uv=bump(800, 1400, 400, base=1000),
        rate_bpm=[(120, 70), (780, 170), (900, 95), (1100, 80)],
    )
    assert len(Tracking().find(trend).episodes) == 1


def test_a_recording_may_begin_inside_an_episode(trend_of):
    (episode,) = Tracking().find(trend_of(HOUR, [(300, -220), (500, 0)])).episodes
    assert (episode.start_s, episode.peak_uv) == pytest.approx((0, -220), abs=5)


def test_a_slight_deviation_that_builds_over_half_a_minute_counts(trend_of, bump):
    assert len(Tracking().find(trend_of(HOUR, bump(1500, 1900, -115, 30))).episodes) == 1


@pytest.mark.parametrize(
    ("slope_mv_s", "rise_bpm", "is_marked"), [(1.5, 55, True), (0, 55, False), (1.5, 5, False)]
)
def test_upsloping_depression_in_tachycardia_is_marked_rate_related(
    trend_of, bump, slope_mv_s, rise_bpm, is_marked
):
    rate_bpm = bump(900, 1500, rise_bpm, base=70)
    trend = trend_of(HOUR, bump(900, 1500, -150, base=40), rate_bpm=rate_bpm, slope_mv_s=slope_mv_s)
    assert [episode.rate_related for episode in Tracking().find(trend).episodes] == [is_marked]


def test_confidence_grows_with_size_and_time(trend_of, bump):
    st_uv = bump(600, 660, -130, 10) + bump(1500, 1800, -130) + bump(2500, 2800, -300)
    brief, longer, larger = (e.confidence for e in Tracking().find(trend_of(HOUR, st_uv)).episodes)
    assert 0 < brief < longer < larger <= 1
