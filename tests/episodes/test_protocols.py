from dataclasses import replace

import numpy as np
import pytest

from workstation import Focus
from workstation_plugins.episodes.fitted_score import FittedScore
from workstation_plugins.episodes.fixed_reference import FixedReference
from workstation_plugins.episodes.tracking import Tracking

every_method = pytest.mark.parametrize("method", [FittedScore, FixedReference, Tracking])


@every_method
@pytest.mark.parametrize(
    ("protocol", "size_uv", "hold_s", "count"),
    [
        ("esc", -105, 30, 1),
        ("esc", 105, 30, 1),
        ("esc", -95, 200, 0),
        ("esc", -300, 25, 0),
        ("ltst-a", -80, 30, 1),
        ("ltst-a", -70, 200, 0),
        ("holter", -105, 60, 1),
        ("holter", -300, 55, 0),
    ],
)
def test_an_episode_holds_the_protocols_size_for_its_time(
    trend_of, bump, method, protocol, size_uv, hold_s, count
):
    trend = trend_of(1200, bump(600, 600 + hold_s, size_uv, ramp_s=1))
    assert len(method(protocol=protocol).find(trend).episodes) == count


@every_method
def test_an_episode_runs_between_the_50_uv_crossings(trend_of, method):
    (episode,) = method().find(trend_of(1800, [(802.5, 40), (1002.5, -160), (1102.5, 40)])).episodes
    measured = (episode.start_s, episode.peak_s, episode.end_s, episode.peak_uv)
    assert measured == pytest.approx((852.5, 1002.5, 1077.5, -200))


@pytest.mark.parametrize(
    ("protocol", "dip_s", "count"), [("esc", 25, 1), ("esc", 35, 2), ("holter", 55, 1)]
)
def test_a_short_dip_does_not_split_an_episode(trend_of, bump, protocol, dip_s, count):
    trend = trend_of(900, bump(200, 300, -200, 1) + bump(300 + dip_s, 500, -200, 1))
    assert len(FixedReference(protocol=protocol).find(trend).episodes) == count


@every_method
@pytest.mark.parametrize(("gap", "count"), [((700, 760), 1), ((700, 900), 2), ((610, 995), 0)])
def test_unreadable_time_is_bridged_only_briefly_and_never_counts_as_held(
    trend_of, bump, method, gap, count
):
    trend = trend_of(2400, bump(600, 1000, -250, 1), gaps=[gap])
    assert len(method().find(trend).episodes) == count


def test_the_fixed_reference_is_the_first_30_clean_seconds(trend_of):
    found = FixedReference().find(trend_of(600, [(130, -40), (140, 0)], gaps=[(0, 100)]))
    assert found.reference_s == (100, 130)
    assert (found.reference_uv == -40).all()


@every_method
def test_a_chosen_span_sets_the_reference_throughout(trend_of, bump, method):
    trend = replace(trend_of(7200, bump(600, 1000, 112)), reference_s=(700, 800))
    found = method().find(trend)
    assert found.reference_s == (700, 800)
    assert (found.reference_uv == 112).all()
    assert [episode.peak_uv for episode in found.episodes] == [-112, -112]


@every_method
@pytest.mark.parametrize(("span_s", "level_uv"), [((310, 340), 0), ((5000, 5030), 80)])
def test_a_chosen_span_that_cannot_be_read_gives_way_to_its_neighbours(
    trend_of, method, span_s, level_uv
):
    trend = trend_of(900, [(600, 0), (700, 80)], gaps=[(300, 350)])
    trend = replace(trend, reference_s=span_s)
    assert (method().find(trend).reference_uv == level_uv).all()
    assert "nearest the chosen span" in method().explain(trend, Focus(100)).text


@every_method
@pytest.mark.parametrize("duration_s", [3, 10, 45, 90])
def test_a_recording_of_seconds_has_a_reference_and_no_episode(trend_of, method, duration_s):
    trend = trend_of(duration_s, -123, rate_bpm=np.nan)
    found = method().find(trend)
    assert found.reference_uv == pytest.approx(trend.st_uv)
    assert not found.episodes
    assert method().explain(trend, Focus(1)).panels


@every_method
def test_a_lead_without_a_level_has_no_reference(trend_of, method):
    trend = trend_of(600, gaps=[(0, 600)])
    found = method().find(trend)
    assert np.isnan(found.reference_uv).all()
    assert not found.episodes
    assert "no ST level" in method().explain(trend, Focus(1)).text


@every_method
def test_the_explanation_draws_the_deviation_against_the_rule(trend_of, bump, method):
    trend = trend_of(1800, bump(600, 1000, -200, base=30))
    why = method().explain(trend, Focus(800))
    assert why.text.startswith("The deviation reaches −200 µV and meets the rule of 100 µV")
    deviation, size, bound, _ = why.panels[0].curves
    assert (deviation.y.min(), size.y[0], bound.y[0]) == pytest.approx((-200, -100, -50))
    assert "is not in a stretch" in method().explain(trend, Focus(100)).text


@every_method
def test_the_critical_limits_are_settings(method):
    assert method().critical_uv == (-300, 200)
    assert method(critical_elevation_uv=150, critical_depression_uv=250).critical_uv == (-250, 150)
