import math

import pytest

from workstation import Episode
from workstation.scoring import score_episodes


def episode(start_s, end_s, peak_s=math.nan, lead=0, peak_uv=-100.0):
    return Episode(lead=lead, start_s=start_s, peak_s=peak_s, end_s=end_s, peak_uv=peak_uv)


def counts(score):
    return score.found, score.missed, score.true, score.false


TWO = [(400, 500, 450), (900, 1000, 950)]


@pytest.mark.parametrize(
    ("reference", "test", "expected", "duration_percent"),
    [
        ([(400, 600, 410)], [(500, 600)], (1, 0, 1, 0), (50, 100)),
        ([(400, 600, 410)], [(501, 600)], (0, 1, 1, 0), (49.5, 100)),
        ([(400, 600, 410)], [(405, 415)], (1, 0, 1, 0), (5, 100)),
        ([(400, 600, 410)], [(450, 500), (520, 580)], (1, 0, 2, 0), (55, 100)),
        (TWO, [(400, 1000)], (2, 0, 0, 1), (100, 100 / 3)),
        (TWO, [(400, 1000, 450)], (2, 0, 1, 0), (100, 100 / 3)),
        ([(200, 400, 250)], [(200, 320)], (0, 1, 1, 0), (20, 100)),
    ],
)
@pytest.mark.parametrize("union", [False, True])
def test_agrees_with_epicmp(reference, test, expected, duration_percent, union):
    sides = ([episode(*times) for times in side] for side in (reference, test))
    score = score_episodes(*sides, start_s=300, union=union)
    assert counts(score) == expected
    durations = (100 * score.duration_sensitivity, 100 * score.duration_predictivity)
    assert durations == pytest.approx(duration_percent)


def test_the_wrong_lead_counts_only_on_the_union():
    sides = [episode(400, 500, 450)], [episode(400, 500, 450, lead=1)]
    assert counts(score_episodes(*sides)) == (0, 1, 0, 1)
    assert counts(score_episodes(*sides, union=True)) == (1, 0, 1, 0)


def test_the_union_joins_overlapping_leads_and_keeps_the_larger_extremum():
    reference = [episode(400, 600, 410), episode(500, 900, 800, lead=1, peak_uv=300)]
    score = score_episodes(reference, [episode(790, 810)], union=True)
    assert (counts(score), score.reference_s) == ((1, 0, 1, 0), 500)
    assert score_episodes(reference, [episode(405, 415)], union=True).found == 0


def test_time_that_is_covered_twice_counts_once():
    score = score_episodes([episode(400, 600)], [episode(400, 460), episode(400, 460)])
    assert (score.found, score.overlap_s, score.test_s) == (0, 60, 60)


def test_episodes_before_the_start_leave_nothing_to_measure():
    score = score_episodes([episode(10, 300)], [episode(20, 90)], start_s=300)
    assert score.sensitivity is score.predictivity is score.duration_sensitivity is None
