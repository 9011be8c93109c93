import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from workstation.scoring import BeatScore, match_beats, score_beats


def counts(reference_s, test_s, **options):
    score = score_beats(np.array(reference_s, float), np.array(test_s, float), **options)
    return score.found, score.missed, score.false


def labelled(reference, test):
    """One beat a second; a space is no beat."""
    sides = [np.array(list(labels)) for labels in (reference, test)]
    times_s = [np.flatnonzero(side != " ").astype(float) for side in sides]
    expected, given = (side[side != " "] for side in sides)
    return score_beats(*times_s, reference_labels=expected, test_labels=given)


def test_the_window_is_150_ms_inclusive():
    assert counts([1000 / 360], [1054 / 360]) == (1, 0, 0)
    assert counts([1000 / 360], [1055 / 360]) == (0, 1, 1)


def test_a_beat_matches_only_once_and_takes_the_closer_mark():
    assert counts([1.0, 1.2], [1.1]) == (1, 1, 0)
    _, chosen = match_beats(np.array([1.0]), np.array([0.9, 1.02]))
    assert chosen.tolist() == [1]


def test_a_beat_that_loses_its_nearest_mark_takes_the_next():
    assert counts([1.0, 1.12], [0.86, 1.1]) == (2, 0, 0)


@given(*[st.lists(st.integers(0, 200), max_size=20).map(sorted)] * 2)
def test_matching_is_one_to_one_and_leaves_no_possible_pair(first, second):
    first_s, second_s = np.array(first) / 64, np.array(second) / 64
    ours, theirs = match_beats(first_s, second_s)
    assert len(set(ours)) == len(set(theirs)) == len(ours)
    assert np.all(np.abs(first_s[ours] - second_s[theirs]) <= 0.15)
    left = np.subtract.outer(np.delete(first_s, ours), np.delete(second_s, theirs))
    assert np.all(np.abs(left) > 0.15)


def test_the_start_does_not_split_a_pair():
    assert counts([299.99, 301], [300.01, 301], start_s=300) == (1, 0, 0)
    assert counts([300.01], [200, 299.99], start_s=300) == (1, 0, 0)


def test_flutter_is_not_scored():
    assert counts([1, 9], [1, 4, 5, 7, 9], unscored_s=[(3, 6)]) == (2, 0, 1)


def test_errors_are_false_and_missed_over_reference_beats():
    score = labelled("NNNN ", "NNN N")
    assert (score.error_rate, score.sensitivity, score.predictivity) == (0.5, 0.75, 0.75)


def test_calling_a_fusion_or_paced_beat_ventricular_costs_nothing():
    assert labelled("VFQ", "VVV").label_predictivity("V") == 1
    assert labelled("VNS ", "VVVV").label_predictivity("V") == 0.25


def test_a_missed_beat_counts_against_its_label():
    assert labelled("VVVS", "VN S").label_sensitivity("V") == pytest.approx(1 / 3)


def test_what_cannot_be_measured_is_none():
    score = labelled("NN", "  ")
    assert score.sensitivity == 0
    assert score.predictivity is score.label_sensitivity("V") is None


def test_pooling_weighs_every_beat_alike():
    pooled = sum([labelled("NNN", "NNN"), labelled("N", " ")], BeatScore())
    assert pooled.sensitivity == 0.75
