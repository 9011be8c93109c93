import csv
import json

import pytest

from workstation.pipeline.config import Pipeline
from workstation.review.analysis import analyse
from workstation.review.corrections import RelabelBeats
from workstation.review.journal import Review
from workstation.synthetic import Pause, synthesise, write_wfdb


def rows(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def test_it_writes_the_table_the_disagreements_and_the_figures(command, recording, tmp_path):
    times_s = analyse(recording, Pipeline.load()).beat_times_s
    missed_s = float(times_s[times_s > 10][0])
    Review.of(recording).apply(RelabelBeats(times_s=(missed_s,), label="N"))
    done = command("compare", recording.path, "--vary", "qrs=multilead,careless", "--out", tmp_path)
    assert (done.code, done.err) == (0, "")
    assert "B: careless" in done.out
    assert "Scored only where the reviewer has decided: 1 beat." in done.out

    missed, false = (row for row in rows(tmp_path / "disagreements.csv") if row["kind"] == "beat")
    assert float(missed["time_s"]) == pytest.approx(missed_s)
    assert (missed["A"], missed["B"], missed["right_by_corrections"]) == ("N", "none", "A")
    assert (false["right_by_annotations"], false["right_by_corrections"]) == ("A", "")
    board = {(row["group"], row["figure"]): row["B"] for row in rows(tmp_path / "scoreboard.csv")}
    assert (board["side", "name"], board["annotations", "missed_beats"]) == ("careless", "1")
    summary = json.loads((tmp_path / "comparison.json").read_text())
    assert summary["scoreboard"]["corrections"]["beat_sensitivity"] == [1, 0]
    assert summary["disagreements"]["beat"] == 2
    assert (tmp_path / "comparison.pdf").read_bytes().startswith(b"%PDF")
    for name in "bland-altman.png", "st-trends.png":
        assert (tmp_path / name).stat().st_size > 10_000


@pytest.mark.parametrize(
    ("varied", "names"),
    [
        ("rhythm=all,no-pauses", ["all rhythm methods", "without pauses"]),
        ("rhythm.pauses.shortest_s=2,3", ["pauses shortest 2 s", "pauses shortest 3 s"]),
    ],
)
def test_rhythm_methods_and_their_parameters_can_be_varied(command, tmp_path, varied, names):
    path = write_wfdb(synthesise(40, pauses=[Pause(time_s=20)]), tmp_path / "a")
    assert command("compare", path, "--vary", varied, "--out", tmp_path).code == 0
    [row] = rows(tmp_path / "disagreements.csv")
    assert (row["kind"], row["finding"]) == ("finding", "pause")
    assert (row["A"], row["B"]) == ("Pause 2.5 s", "none")
    board = {row["figure"]: [row["A"], row["B"]] for row in rows(tmp_path / "scoreboard.csv")}
    assert board["name"] == names
    assert board["pause_count"] == ["1", "" if "no-" in varied else "0"]


@pytest.mark.worker_processes
def test_a_side_that_fails_is_named(command, recording, tmp_path):
    varied = "--use", "baseline=unruly", "--vary", "baseline.working=raise,die"
    done = command("compare", recording.path, *varied, "--out", tmp_path / "out")
    raised, died = done.err.splitlines()
    assert done.code == 1
    assert "working raise is left out" in raised
    assert "no wander today" in raised
    assert "working die is left out" in died
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ((), "2 to 4 sides, not 1"),
        (("--vary", "baseline=waf,none,spline", "--vary", "st=j-offset,raised"), "not 6"),
        (("--vary", "qrs=multilead,psychic"), "no qrs method 'psychic'"),
        (("--vary", "qrs=multilead,careless", "--st-apart", "nan"), "--st-apart"),
    ],
)
def test_bad_input_gets_one_line(command, recording, tmp_path, given, cause):
    done = command("compare", recording.path, *given, "--out", tmp_path)
    assert done.code
    assert cause in done.err
    assert done.err.count("\n") == 1
