from dataclasses import replace

import numpy as np
import pytest

from workstation import Focus
from workstation_plugins.episodes.fitted_score import FittedScore
from workstation_plugins.episodes.tracking import Tracking

HOUR = 3600
scoring_methods = pytest.mark.parametrize("method", [FittedScore, Tracking])


@pytest.fixture
def blocked(trend_of, bump):
    """Spells of a bundle branch block, which lowers ST by 300 µV, over any other ST course."""

    def drawn(spells_s, st_uv=((0, 0),)):
        time_s = np.arange(HOUR)
        is_on = sum((start_s <= time_s) & (time_s < end_s) for start_s, end_s in spells_s)
        level_uv = np.interp(time_s, *np.transpose(st_uv)) - 300 * is_on
        level, late = (np.column_stack([time_s, uv]) for uv in (level_uv, 900 * is_on))
        return trend_of(HOUR, level, late_uv=late, noise_uv=5)

    return drawn


@pytest.mark.parametrize(("size_uv", "hold_s"), [(-85, 200), (85, 200), (-150, 20)])
def test_a_near_miss_is_possible_and_not_counted(trend_of, bump, size_uv, hold_s):
    trend = trend_of(HOUR, bump(1500, 1510 + hold_s, size_uv, 5))
    found = FittedScore().find(trend)
    assert not found.episodes
    assert [(e.peak_uv, e.reason) for e in found.set_aside] == [(size_uv, "under the limit")]
    assert "falls short of the rule" in FittedScore().explain(trend, Focus(1515)).text


@pytest.mark.parametrize(("size_uv", "error_uv", "count"), [(-95, 8, 1), (-95, 2, 0), (-85, 40, 0)])
def test_the_limit_allows_for_the_error_of_measurement_up_to_10_uv(
    trend_of, bump, size_uv, error_uv, count
):
    trend = trend_of(HOUR, bump(1500, 1900, size_uv))
    trend = replace(trend, error_uv=trend.error_uv + error_uv)
    assert len(FittedScore().find(trend).episodes) == count
    assert ("within the error" in FittedScore().explain(trend, Focus(1700)).text) == count


@scoring_methods
def test_a_deviation_that_the_qrs_explains_is_possible_and_says_why(trend_of, bump, method):
    trend = trend_of(HOUR, bump(1500, 1900, -115), qrs_uv=bump(1500, 1900, 500, base=1000))
    found = method().find(trend)
    assert not found.episodes
    assert [e.reason for e in found.set_aside] == ["likely a change of posture or conduction"]
    pros, cons = method().explain(trend, Focus(1700)).text.split("Against:")
    assert "the whole ST segment moves" in pros
    assert "the QRS moves the opposite way" in cons
    for counted in (
        method(set_aside=False).find(trend),
        method().find(replace(trend, reference_s=(0, 30))),
    ):
        assert [e.confidence < 0.5 for e in counted.episodes] == [True]


@pytest.mark.parametrize("base_uv", [-250, 0, 300])
@pytest.mark.parametrize("size_uv", [-200, 200])
@pytest.mark.parametrize("ramp_s", [2, 120])
def test_two_clear_millimetres_are_always_counted(trend_of, bump, base_uv, size_uv, ramp_s):
    st_uv = bump(1500, 1900, size_uv, ramp_s, base_uv)
    found = FittedScore().find(trend_of(HOUR, st_uv, noise_uv=15, gaps=[(1650, 1750)]))
    assert [e.confidence >= 0.5 for e in found.episodes] == [True]


@pytest.mark.parametrize(("end_s", "listed_end_s"), [(2400, 2400), (2 * HOUR, HOUR)])
def test_an_axis_shift_that_meets_the_protocol_is_listed_once(trend_of, bump, end_s, listed_end_s):
    posture = (1800, end_s)
    trend = trend_of(HOUR, bump(*posture, -150, 5), qrs_uv=bump(*posture, 450, 5, 1000))
    found = FittedScore().find(trend)
    assert found.shifts
    assert not found.episodes
    (possible,) = found.set_aside
    assert possible.reason == "likely a change of posture"
    measured = possible.start_s, possible.end_s, possible.peak_uv
    assert measured == pytest.approx((1800, listed_end_s, -150), abs=10)
    assert "meets the rule" in FittedScore().explain(trend, Focus(2000)).text


@scoring_methods
def test_each_conduction_pattern_has_its_own_reference(blocked, method):
    trend = blocked([(300, 360), (500, 900), (1500, 1560), (2000, 2100)])
    found = method().find(trend)
    assert not found.episodes
    assert np.abs(trend.st_uv - found.reference_uv).max() < 30
    assert "each conduction pattern" in method().explain(trend, Focus(100)).text


def test_the_longest_spell_of_a_pattern_is_listed(blocked):
    (possible,) = FittedScore().find(blocked([(300, 360), (500, 900), (2000, 2100)])).set_aside
    assert possible.reason == "likely a change of conduction"
    assert (possible.start_s, possible.end_s) == pytest.approx((500, 900), abs=10)


def test_an_episode_during_a_block_is_measured_from_the_blocks_own_level(blocked, bump):
    trend = blocked([(300, 360), (1000, 2000), (2500, 2600)], bump(1300, 1700, -180))
    (episode,) = FittedScore().find(trend).episodes
    assert 1300 < episode.peak_s < 1700
    assert episode.peak_uv == pytest.approx(-180, abs=20)


def test_a_jump_is_not_carried_to_where_the_pattern_has_the_usual_level(trend_of, bump):
    jumping_s = [(start_s, start_s + 80) for start_s in range(200, 1000, 200)]
    st_uv = [knot for spell in jumping_s for knot in bump(*spell, 300, 1)]
    late_uv = [knot for spell in [*jumping_s, (1800, 3000)] for knot in bump(*spell, -1500, 1)]
    found = FittedScore().find(trend_of(HOUR, st_uv, late_uv=late_uv))
    assert np.abs(found.reference_uv[0, 400:560]).max() < 30


def test_spasm_that_drags_the_qrs_along_time_and_again_is_no_pattern(trend_of, bump):
    spells_s = [(start_s, start_s + 120) for start_s in range(300, 3000, 600)]
    st_uv = [knot for spell in spells_s for knot in bump(*spell, 250, 5)]
    late_uv = [knot for spell in spells_s for knot in bump(*spell, 600, 5, -600)]
    found = FittedScore().find(trend_of(HOUR, st_uv, late_uv=late_uv))
    assert [episode.peak_uv for episode in found.episodes] == [250] * 5


def test_a_deviation_that_the_end_of_the_recording_cuts_off_is_listed(trend_of):
    found = FittedScore().find(trend_of(HOUR, [(HOUR - 15, 0), (HOUR, -130)]))
    assert [(e.end_s, "ends" in e.reason) for e in found.set_aside] == [(HOUR, True)]


@pytest.mark.parametrize(("base_uv", "counted"), [(280, 0), (130, 1)])
def test_a_raised_segment_that_sinks_is_counted_once_it_is_no_longer_raised(
    trend_of, bump, base_uv, counted
):
    found = FittedScore().find(trend_of(HOUR, bump(1500, 1900, -130, base=base_uv)))
    assert (len(found.episodes), len(found.set_aside)) == (counted, 1 - counted)


@scoring_methods
def test_repeated_switching_against_the_qrs_is_conduction_whatever_its_size(trend_of, bump, method):
    spells_s = [(start_s, start_s + 60) for start_s in range(300, 1500, 150)]
    st_uv = [knot for spell in spells_s for knot in bump(*spell, -450, 1)]
    qrs_uv = [knot for spell in spells_s for knot in bump(*spell, 900, 1, 400)]
    found = method().find(trend_of(1800, st_uv, qrs_uv=qrs_uv))
    assert not found.episodes
    assert {e.reason for e in found.set_aside} == {"likely a change of conduction"}


def test_a_severe_elevation_that_builds_up_counts_whatever_the_qrs_does(trend_of, bump):
    trend = trend_of(HOUR, bump(900, 1300, 300), qrs_uv=bump(900, 1300, -1200, base=2000))
    assert len(FittedScore().find(trend).episodes) == 1
    assert "always counted" in FittedScore().explain(trend, Focus(1100)).text
