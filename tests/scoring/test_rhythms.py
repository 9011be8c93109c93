import json

import pytest

from workstation import Finding
from workstation.scoring.marks import Mark
from workstation.scoring.rhythms import noted_rhythms, score_rhythms, scored_kinds
from workstation.synthetic import AtrialFibrillation, synthesise, write_wfdb


def noted(*notes):
    marks = [Mark(at_s, "+" if note[0] == "(" else note, 0, note) for at_s, note in notes]
    return noted_rhythms(marks, 100)


def af(start_s, end_s, **more):
    return Finding(kind="af", start_s=start_s, end_s=end_s, **more)


def test_a_note_holds_until_the_next_and_flutter_and_af_are_one_episode():
    found = noted(
        (0, "(N"), (10, "(AFL\0"), (20, "(AFIB"), (30, "(VFL"), (30.5, "["), (40, "(NSR"),
        (41, "]"), (90, "(TORSADE"),
    )  # fmt: skip
    assert [(one.kind, one.start_s, one.end_s) for one in found] == [
        ("af", 10, 30), ("vf", 30, 41), ("torsade", 90, 100),
    ]  # fmt: skip


def test_a_kind_is_scored_only_where_the_notes_can_judge_it():
    assert scored_kinds(noted()) == []
    assert {"af", "vf", "v-run"} <= set(normal := scored_kinds(noted((0, "(N"))))
    assert set(scored_kinds(noted((0, "(ASYS"), (5, "(TORSADE")))) - set(normal) == {"pause"}


def test_any_overlap_matches_and_time_is_counted_from_the_start():
    reference = [af(0, 20), af(30, 40), af(50, 60)]
    test = [af(5, 12), af(18, 31), af(60, 70), af(50, 60, urgency="possible"), af(0, 9)]
    score = score_rhythms(reference, test, ["af", "vf"], start_s=10)
    assert vars(score["af"]) == {
        "found": 2, "missed": 1, "true": 2, "false": 1,
        "reference_s": 30, "test_s": 25, "overlap_s": 5,
    }  # fmt: skip
    assert (score["vf"].sensitivity, score["vf"].false) == (None, 0)


def test_evaluate_ranks_rhythm_methods_and_keeps_their_scores(command, tmp_path):
    made = synthesise(150, arrhythmias=[AtrialFibrillation(start_s=30, end_s=120)])
    options = "evaluate", write_wfdb(made, tmp_path / "a"), "--start", 0
    results = json.loads(command(*options, "--vary", "rhythm=no-af,all", "--json").out)
    best, worst = (choice["pooled"]["rhythms"]["af"] for choice in results["choices"])
    assert [choice["choice"] for choice in results["choices"]] == ["rhythm=all", "rhythm=no-af"]
    assert (best["found"], worst["missed"], worst["test_s"]) == (1, 1, 0)
    assert best["overlap_s"] == pytest.approx(90, abs=6)
    again = command(*options)
    assert "Up to date" in again.err
    assert ("Rhythm: af" in again.out, "Rhythm: vf" in again.out) == (True, False)
