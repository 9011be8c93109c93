from dataclasses import replace

import pytest

from workstation import Finding, analyze
from workstation.comparison.findings import finding_disagreements
from workstation.comparison.listing import Disagreements
from workstation.comparison.scoreboard import scoreboard
from workstation.comparison.sides import compare
from workstation.comparison.truth import reviewed_truth
from workstation.errors import WorkstationError
from workstation.pipeline.config import Pipeline
from workstation.review import corrections as c
from workstation.review.analysis import analyse
from workstation.review.journal import Review
from workstation.synthetic import AtrialFibrillation, synthesise, write_wfdb


@pytest.fixture
def comparison(tmp_path):
    made = synthesise(150, arrhythmias=[AtrialFibrillation(start_s=30, end_s=120)])
    recording = analyze(write_wfdb(made, tmp_path / "af")).recording
    pipelines = Pipeline.load(), Pipeline.load(use={"rhythm": "no-af"})
    return compare(recording, pipelines, annotator="atr")


def test_a_finding_that_a_side_lacks_is_scored_and_can_be_taken_either_way(comparison):
    [one] = (one for one in Disagreements.of(comparison) if one.title == "AF")
    assert (one.kind, one.values[1], one.slot) == ("finding", "none", "rhythm.af")
    assert one.ruling(comparison.annotated).right == (True, False)
    figures = {f.key: f.values for group in scoreboard(comparison) for f in group.figures}
    assert (figures["af_sensitivity"], figures["af_count"]) == ((1, 0), (1, None))
    for in_use in comparison.sides:
        made, reviewed = [], in_use.analysis
        for side in 0, 1, 0:
            made += one.corrections(side, reviewed)
            reviewed = analyse(comparison.recording, in_use.pipeline, made)
            assert reviewed.summary.finding_counts.get("af", 0) == 1 - side
            truth = reviewed_truth(comparison.beats, comparison.analyses, reviewed, made)
            assert one.ruling(truth).right == (side == 0, side == 1)


def test_a_much_shorter_finding_is_a_disagreement_and_taking_it_redraws(comparison):
    first, second = comparison.sides
    short = Finding(kind="af", start_s=50, peak_s=55, end_s=60, text="AF 10 s")
    second = replace(second, analysis=replace(first.analysis, findings=(short,)))
    [one] = finding_disagreements(replace(comparison, sides=(first, second)))
    assert one.values[1] == "AF 10 s"
    taken = analyse(comparison.recording, first.pipeline, one.corrections(1, first.analysis))
    assert [(f.start_s, f.end_s) for f in taken.findings if f.kind == "af"] == [(50, 60)]

    none = replace(first, analysis=replace(first.analysis, findings=()))
    [one] = finding_disagreements(replace(comparison, sides=(none, second)))
    with pytest.raises(WorkstationError, match="part of a longer finding"):
        one.corrections(0, first.analysis)


def test_a_kept_comparison_leaves_the_signature_and_undo_alone(tmp_path):
    path = write_wfdb(synthesise(10), tmp_path / "a")
    review = Review.of(analyze(path).recording)
    review.apply(c.SignOff.of(analyze(path), "Dr Example"))
    review.apply(c.KeepComparison(tomls=("one", "other")))
    assert analyze(path).write_up.signature.name == "Dr Example"
    assert isinstance(review.undo().corrections[0], c.SignOff)
    assert Review.of(analyze(path).recording).compared == ("one", "other")
