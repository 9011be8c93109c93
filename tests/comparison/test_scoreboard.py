from dataclasses import replace

import numpy as np
import pytest

from workstation.comparison.agreement import BlandAltman
from workstation.comparison.listing import Disagreements
from workstation.comparison.naming import side_names
from workstation.comparison.scoreboard import exact_percent, scoreboard
from workstation.comparison.sides import compare, setting_of
from workstation.comparison.truth import annotated_truth, reviewed_truth
from workstation.errors import ConfigError
from workstation.pipeline.config import Pipeline
from workstation.recording.importer import ImportOptions, open_recording
from workstation.report.comparison import TITLE, comparison_pages
from workstation.report.document import Report, ReportOptions
from workstation.review import corrections as c
from workstation.review.analysis import analyse


def figures(comparison, reviewed=None):
    return {(g.key, f.key): f for g in scoreboard(comparison, reviewed) for f in g.figures}


def truth_after(comparison, corrections):
    reviewed = analyse(comparison.recording, Pipeline.load(), corrections)
    return reviewed_truth(comparison.beats, comparison.analyses, reviewed, corrections)


def test_scores_against_annotations_and_agreement(against):
    comparison = against(qrs="careless", episodes="one-eyed").comparison
    board, count = figures(comparison), len(comparison.reference.beat_times_s)
    assert board["annotations", "beat_sensitivity"].values == (1, (count - 1) / count)
    assert board["annotations", "false_beats"].values == (0, 1)
    assert board["annotations", "false_beats"].best == (True, False)
    assert board["annotations", "episode_sensitivity"].values == (1, 0)
    assert board["annotations", "st_error_uv"].values[0] < 25
    assert board["agreement", "beats"].values == (None, (count - 1) / (count + 1))
    assert board["agreement", "episodes"].values == (None, 0)
    assert 0 < board["own", "differing_s"].values[1] < board["own", "run_time_s"].values[1]


def test_an_annotated_episode_without_a_peak_is_scored_but_gives_no_st_error(against):
    comparison = against(episodes="one-eyed").comparison
    unpeaked = replace(comparison.reference.episodes[0], peak_s=np.nan, peak_uv=np.nan)
    reference = replace(comparison.reference, episodes=(unpeaked,))
    truth = annotated_truth(comparison.beats, comparison.analyses, reference)
    assert (truth.scores[0].episodes.found, truth.st_errors_uv) == (1, (None, None))


def test_corrections_score_only_what_was_decided(against):
    listed = against(qrs="careless")
    comparison, (missed, false) = listed.comparison, (o for o in listed if o.kind == "beat")
    assert truth_after(comparison, [c.SetConclusion(text="Seen")]) is None

    vouched = missed.corrections(0, comparison.analyses[0])
    board = figures(comparison, truth_after(comparison, vouched))
    assert board["corrections", "beat_sensitivity"].values == (1, 0)
    assert board["corrections", "false_beats"].values == (0, 0)
    assert ("corrections", "episode_sensitivity") not in board

    span = c.EpisodeSpan.of(comparison.analyses[0].episodes[0], comparison.recording)
    made = [*vouched, *false.corrections(0, comparison.analyses[0]), c.RejectEpisode(episode=span)]
    board = figures(comparison, truth := truth_after(comparison, made))
    assert board["corrections", "false_beats"].values == (0, 1)
    assert board["corrections", "episode_predictivity"].values == (0, 0)
    assert "decided: 2 beats and 1 episode." in scoreboard(comparison, truth)[1].note


def test_the_sides_get_the_reference_span_but_no_answers(recording):
    made = [c.DeleteBeats(times_s=(20.0, 20.3, 20.6)), c.SetReference(span_s=(150.0, 180.0))]
    pipelines = Pipeline.load(), Pipeline.load().using("episodes", "fixed-reference")
    for analysis in compare(recording, pipelines, setting_of(made)).analyses:
        assert len(analysis.beats) == len(analysis.automatic.beats)
        assert analysis.trend.reference_s == (150, 180)


def test_a_filter_that_bends_the_st_segment_is_shown_up_without_a_reference(against):
    spline_uv, high_pass_uv = figures(against(baseline="highpass").comparison)[
        "own", "st_moved_uv"
    ].values
    assert spline_uv < 5 < 25 < high_pass_uv


def test_bland_altman_by_hand():
    plot = BlandAltman.of(np.array([0, 10, 20, np.nan, 5]), np.array([10, 30, 50, 7, np.nan]))
    assert (plot.count, plot.bias_uv, plot.mean_uv.tolist()) == (3, 20, [5, 20, 35])
    assert plot.limits_uv == pytest.approx((20 - 19.6, 20 + 19.6))
    assert BlandAltman.of(np.array([1.0, np.nan]), np.array([np.nan, 1.0])) is None


def test_one_error_in_a_day_is_not_rounded_away():
    assert [exact_percent(s) for s in (1 - 1e-5, 1, 0.5, None)] == ["99.99%", "100%", "50.00%", "—"]


def test_sides_are_named_by_what_sets_them_apart():
    usual = Pipeline.load()
    waf = usual.using("baseline", "waf")
    assert side_names([usual, usual.using("baseline", "none")]) == ["spline", "no baseline"]
    assert side_names([waf.setting("baseline.step", s) for s in (0.2, 0.3)]) == [
        "waf, step 0.2",
        "waf, step 0.3",
    ]
    assert side_names([usual, waf, Pipeline.load("lee-park-1998")]) == [
        "holter",
        "waf",
        "lee-park-1998",
    ]


@pytest.mark.parametrize(("count", "cause"), [(1, "takes 2 to 4"), (2, "the same"), (5, "not 5")])
def test_sides_must_be_two_to_four_and_differ(recording, count, cause):
    with pytest.raises(ConfigError, match=cause):
        compare(recording, [Pipeline.load()] * count)


@pytest.mark.parametrize("samples", [np.zeros(20), np.zeros(2500)], ids=["a moment", "flat"])
def test_a_recording_without_beats_is_compared_and_reported(tmp_path, samples):
    np.savetxt(path := tmp_path / "flat.csv", samples, header="II", comments="")
    recording = open_recording(path, ImportOptions(fs_hz=250, units="mV"))
    comparison = compare(
        recording, [Pipeline.load(), Pipeline.load("lee-park-1998")], annotator="atr"
    )
    assert "does not exist" in comparison.warning
    assert len(Disagreements.of(comparison)) == 0
    assert figures(comparison)["own", "beats"].values == (0, 0)
    report = Report(comparison.analyses[0], ReportOptions(), [comparison_pages(comparison, 50, ())])
    assert TITLE in report.contents
