import csv
import json
import shutil

import numpy as np
import pytest
import wfdb

from workstation.cli.score_tables import score_tables
from workstation.pipeline.config import Pipeline
from workstation.recording.importer import open_recording
from workstation.review.corrections import AddBeat, AdoptPipeline
from workstation.review.journal import Review
from workstation.scoring import Score, score_beats
from workstation.scoring.figures import figures_of
from workstation.synthetic import Ectopic, StEpisode, synthesise, write_wfdb
from workstation_plugins.qrs.slope_fold import SlopeFold


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    """`plain` has 1 min with two V beats, and `st` has 8 min with an episode after 5:00."""
    folder = tmp_path_factory.mktemp("records")
    plain = synthesise(60, ectopics=[Ectopic(time_s=20), Ectopic(time_s=40)])
    write_wfdb(plain, folder / "plain")
    episode = StEpisode(lead=1, start_s=320, end_s=440, peak_uv=-250)
    write_wfdb(synthesise(480, fs_hz=125, episodes=[episode]), folder / "st")
    return folder, len(plain.beats)


@pytest.fixture
def folder(made, tmp_path):
    return shutil.copytree(made[0], tmp_path / "records")


@pytest.fixture
def run(command):
    def evaluate(*arguments):
        done = command("evaluate", *arguments)
        return done.code, json.loads(done.out) if "--json" in arguments else done.out, done.err

    return evaluate


def pooled(results):
    return results["choices"][0]["pooled"]


def annotate(path, suffix, samples, symbols, notes=None):
    wfdb.wrann(path.stem, suffix, np.array(samples), symbols, aux_note=notes, write_dir=path.parent)


def test_known_errors_are_counted(run, folder, made):
    truth = wfdb.rdann(str(folder / "plain"), "atr")
    samples = [*truth.sample[3:-2], truth.sample[-3] + 60]
    annotate(folder / "plain", "alt", samples, [*truth.symbol[3:-2], "N"])
    _, results, _ = run(folder / "plain", "--reference", "alt", "--start", 0, "--json")
    beats = pooled(results)["beats"]
    assert (beats["found"], beats["missed"], beats["false"]) == (made[1] - 5, 1, 5)
    assert pooled(results)["labels"]["V"]["called"]["V"] == 2


def test_the_table_has_each_record_and_the_pool(run, folder, made):
    status, out, _ = run(folder, "--start", 0)
    rows = [line.split() for line in out.splitlines()]
    assert status == 0
    assert ["plain", str(made[1]), "0", "0", "100.00", "100.00", "0.00"] in rows
    assert ["Pooled", "1", "1", "0", "1", "0"] in [row[:6] for row in rows]
    assert "from start to end" in out
    assert "not scored in 1 record" in out


def test_scoring_starts_at_five_minutes_and_a_shorter_record_is_refused(run, folder):
    status, results, err = run(folder, "--json")
    samples = wfdb.rdann(str(folder / "st"), "atr").sample
    assert pooled(results)["beats"]["reference_count"] == (samples >= 300 * 125).sum() - 3
    assert (status, pooled(results)["record_count"]) == (1, 1)
    assert "--start 0" in err


def test_both_dialects_give_the_same_score(run, folder):
    marks = wfdb.rdann(str(folder / "st"), "atr")
    samples = marks.sample[np.array(marks.symbol) == "s"]
    annotate(folder / "st", "sta", samples, ["s"] * 3, ["(st1-50", "ast1-250", "st1-50)"])
    european = pooled(run(folder / "st", "--json")[1])
    long_term = pooled(run(folder / "st", "--reference", "sta", "--json")[1])
    assert long_term["episodes"] == european["episodes"]
    assert (european["episodes"]["found"], long_term["beats"]) == (1, None)


def test_an_episode_in_a_record_without_st_marks_is_false_only_if_said_so(run, folder):
    annotate(folder / "st", "alt", [40_000], ["N"])
    arguments = (folder / "st", "--reference", "alt", "--json")
    assert pooled(run(*arguments)[1])["episodes"] is None
    assert pooled(run(*arguments, "--st-annotated")[1])["episodes"]["false"] == 1


def test_marks_follow_a_rate_that_the_user_corrects(run, folder):
    beats = pooled(run(folder / "plain", "--start", 0, "--fs", 200, "--json")[1])["beats"]
    assert beats["error_rate"] == 0


def test_a_review_is_never_applied(run, folder):
    recording = open_recording(folder / "plain.hea")
    adopted = Pipeline.load().using("qrs", "slope-fold").to_toml()
    between_beats_s = wfdb.rdann(str(folder / "plain"), "atr").sample[5:7].mean() / 250
    Review.of(recording).apply(AddBeat(time_s=float(between_beats_s)), AdoptPipeline(toml=adopted))
    (choice,) = run(folder / "plain", "--start", 0, "--json")[1]["choices"]
    assert (choice["pipeline"]["qrs"]["name"], choice["pooled"]["beats"]["false"]) == (
        "multilead",
        0,
    )


def test_a_second_run_does_only_what_has_changed(run, folder):
    first = run(folder, "--start", 0, "--json")[1]
    assert run(folder, "--start", 0, "--json")[1:] == (
        first,
        "Up to date from an earlier run: 2 of 2\n",
    )
    annotate(folder / "plain", "atr", [500], ["N"])
    _, results, err = run(folder, "--start", 0, "--json")
    assert "1 of 2" in err
    assert results["choices"][0]["records"][0]["beats"]["reference_count"] == 1


def test_vary_ranks_every_combination(run, folder):
    arguments = (
        folder / "plain",
        "--start",
        0,
        "--use",
        "qrs=slope-fold",
        "--vary",
        "qrs.lead=0,1",
    )
    _, results, _ = run(*arguments, "--vary", "qrs.keep_early_beats=no,yes", "--json")
    choices = results["choices"]
    errors = [choice["pooled"]["beats"]["error_rate"] for choice in choices]
    assert (len(choices), choices[0]["rank"]) == (4, 1)
    assert choices[0]["choice"] == "qrs.lead=0 qrs.keep_early_beats=yes"
    assert errors == sorted(errors)
    assert errors[0] < errors[-1]


def test_a_choice_that_fails_on_a_record_is_not_ranked(run, folder, monkeypatch):
    detect = SlopeFold.detect
    monkeypatch.setattr(SlopeFold, "detect", lambda m, e: detect(m, e) if e.fs_hz > 200 else 1 / 0)
    (folder / "broken.hea").write_text("not a header")
    status, out, err = run(folder, "--start", 0, "--vary", "qrs=slope-fold,phase-portrait")
    rows = [line.split()[:3] for line in out.splitlines()]
    assert status == 1
    assert ["qrs=phase-portrait", "1", "2"] in rows
    assert ["qrs=slope-fold", "failed", "1"] in rows
    assert (err.count("Error: broken"), err.count("slope-fold failed")) == (1, 1)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--vary", "qrs"], "STAGE=A,B"),
        (["--vary", "qrs=slope-fold,"], "STAGE=A,B"),
        (["--vary", "qrs=slope-fold,nothing"], "summed-wavelet"),
        (["--reference", "../x"], "suffix"),
        (["--reference", "sta"], "annotators of this record: atr"),
        (["--start", "nan"], "--start"),
    ],
)
def test_bad_input_gets_one_line(run, folder, arguments, cause):
    status, out, err = run(folder / "plain", *arguments)
    assert (bool(status), out, err.count("\n")) == (True, "", 1)
    assert cause in err


@pytest.mark.worker_processes
def test_workers_go_on_past_a_bad_file_and_write_one_table(run, folder, tmp_path):
    (folder / "st.dat").unlink()
    out = tmp_path / "out"
    assert run(folder, "--start", 0, "--jobs", 2, "--out", out)[0] == 1
    with (out / "scores.csv").open() as file:
        rows = [(r["record"], r["beats_missed"], bool(r["error"])) for r in csv.DictReader(file)]
    assert rows == [("plain", "0", False), ("st", "", True), ("pooled", "0", False)]
    assert pooled(json.loads((out / "scores.json").read_text()))["record_count"] == 1


def test_scores_of_other_recordings_are_replaced_only_when_asked(run, folder, tmp_path):
    def scoring(*arguments):
        return run(*arguments, "--start", 0, "--use", "rhythm=none", "--out", tmp_path / "out")

    assert [scoring(folder / "plain")[0], scoring(folder)[0]] == [0, 0]
    before = (tmp_path / "out" / "scores.csv").read_bytes()
    status, out, err = scoring(folder / "plain")
    assert (status, out) == (1, "")
    assert "holds the scores of other recordings: give --overwrite" in err
    assert (tmp_path / "out" / "scores.csv").read_bytes() == before
    assert scoring(folder / "plain", "--overwrite")[0] == 0
    assert (tmp_path / "out" / "scores.csv").read_bytes() != before


@pytest.mark.parametrize("name", ["scores.json", "scores.csv"])
@pytest.mark.parametrize("content", ["Notes", "[]", '{"choices": [{}]}'])
def test_a_foreign_file_is_not_replaced_by_scores(run, folder, tmp_path, name, content):
    (tmp_path / name).write_text(content)
    status, _, err = run(folder / "plain", "--start", 0, "--out", tmp_path)
    assert (status, (tmp_path / name).read_text()) == (1, content)
    assert f"{name} exists, and is not from an earlier run" in err


def test_one_error_in_many_beats_is_not_rounded_away():
    times_s = np.arange(100_000.0)
    figures = figures_of(Score(beats=score_beats(times_s, times_s[1:])))
    assert next(score_tables([("r", figures)])).split()[-3:] == ["99.99", "100.00", "0.01"]
