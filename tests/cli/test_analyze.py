import csv
import json
import shutil

import pytest

from workstation.cli.analyze import _write_results
from workstation.cli.results import Place
from workstation.errors import CancelledError
from workstation.pipeline.config import Pipeline
from workstation.progress import unreported
from workstation.recording.importer import open_recording
from workstation.request import Request
from workstation.review import corrections as c
from workstation.review.journal import Review
from workstation.synthetic import Pause, synthesise, write_wfdb


def table(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


@pytest.fixture
def cohort(tmp_path):
    """Three short records, two of them of one name, and a damaged one."""
    folder = tmp_path / "환자 cohort"
    (folder / "ward").mkdir(parents=True)
    for rate_bpm, name in [(60, "a"), (80, "b"), (100, "ward/a")]:
        write_wfdb(synthesise(30, rate_bpm=rate_bpm), folder / name)
    shutil.copy(folder / "b.hea", folder / "ward" / "lost.hea")
    return folder


def test_the_fixed_files_and_columns(command, ten_minutes, tmp_path):
    done = command("analyze", ten_minutes.path.with_suffix(""), "--out", tmp_path)
    assert (done.code, done.err) == (0, "")
    beats = table(tmp_path / "ten" / "beats.csv")
    assert len(beats) == len(ten_minutes.truth.beats)
    fixed = "sample time_s label qrs_onset_s j_point_s st_uv_0 st_uv_1"
    assert set(beats[0]) >= set(fixed.split())
    [episode] = table(tmp_path / "ten" / "episodes.csv")
    assert set(episode) >= {"start_s", "peak_s", "end_s", "peak_uv", "shape"}
    assert (episode["lead"], episode["lead_name"], episode["status"]) == ("1", "V5", "detected")
    assert "multilead" in json.dumps(json.loads((tmp_path / "ten" / "summary.json").read_bytes()))


@pytest.mark.worker_processes
def test_a_folder_gives_one_table_and_goes_on_past_a_bad_file(command, cohort, tmp_path):
    done = command("analyze", cohort, "--out", tmp_path / "out", "--jobs", 2, "--timeout", "inf")
    assert done.code == 1
    assert done.err.count("\n") == 1
    assert "lost.hea" in done.err
    rows = {row["recording"]: row for row in table(tmp_path / "out" / "summary.csv")}
    rates_bpm = [float(rows[name]["mean_rate_bpm"]) for name in ("a", "b", "a-2")]
    assert rates_bpm == pytest.approx([60, 80, 100], abs=3)
    assert (rows["lost"]["beat_count"], bool(rows["lost"]["error"])) == ("", True)


def test_critical_findings_are_printed_and_tabled_also_when_up_to_date(command, tmp_path):
    pauses = [Pause(time_s=10 + 15 * n, duration_s=3.5 + n / 2) for n in range(5)]
    write_wfdb(synthesise(100, pauses=pauses), tmp_path / "a")
    first, again = (command("analyze", tmp_path, "--out", tmp_path / "out") for _ in range(2))
    [row] = table(tmp_path / "out" / "summary.csv")
    assert row["critical_count"] == "5"
    assert row["critical"].startswith(f"{row['worst_finding']}; Pause 5.0 s at 0:00:5")
    assert row["critical"].endswith("; and 2 more")
    assert "up to date" in again.out
    assert all(f"CRITICAL: a: {row['critical']}\n" in done.out for done in (first, again))
    worst, *_ = table(tmp_path / "out" / "a" / "findings.csv")
    assert (worst["kind"], worst["urgency"], worst["text"]) == ("pause", "critical", "Pause 5.5 s")


def test_only_finished_work_is_skipped(command, cohort, tmp_path):
    def skipped(*options):
        return "up to date" in command("analyze", cohort / "a.dat", "--out", tmp_path, *options).out

    assert [skipped(), skipped()] == [False, True]
    (tmp_path / "a" / "beats.csv").write_text("sample")
    assert not skipped()
    Review.of(open_recording(cohort / "a")).apply(c.SetConclusion(text="Normal"))
    assert not skipped()
    assert not skipped("--set", "st.offset_s=0.06")


def test_the_review_and_its_pipeline_apply_unless_left_out(command, cohort, tmp_path):
    def results(*options):
        assert command("analyze", cohort / "a.hea", "--out", tmp_path, *options).code == 0
        labels = {row["label"] for row in table(tmp_path / "a" / "beats.csv")}
        return "F" in labels, "slope-fold" in (tmp_path / "a" / "summary.json").read_text("utf-8")

    adopted = c.AdoptPipeline(toml=Pipeline.load().using("qrs", "slope-fold").to_toml())
    Review.of(open_recording(cohort / "a")).apply(c.AddBeat(time_s=5, label="F"), adopted)
    assert results() == (True, True)
    assert results("--pipeline", "holter") == (True, False)
    assert results("--no-review") == (False, False)


@pytest.mark.worker_processes
def test_a_plugin_that_kills_its_process_costs_one_recording(command, cohort, install_plugin):
    install_plugin(
        "fatal",
        """
        import os
        from workstation import DenoiseMethod, hookimpl

        class Fatal(DenoiseMethod):
            name = "fatal"

            def clean(self, ecg):
                return ecg.mv if ecg.sample_count > 20 * ecg.fs_hz else os._exit(9)

        @hookimpl
        def ecg_denoise_methods():
            return [Fatal]
        """,
    )
    short = write_wfdb(synthesise(10), cohort / "short")
    done = command("analyze", short, cohort / "a", "--out", cohort / "o", "--use", "denoise=fatal")
    assert done.code == 1
    assert "short.hea: The work ended with code 9 while removing noise" in done.err
    assert table(cohort / "o" / "a" / "beats.csv")


def test_notes_and_earlier_results_in_a_cohort_are_not_recordings(command, tmp_path):
    (tmp_path / "patient").mkdir()
    write_wfdb(synthesise(10), tmp_path / "patient" / "a")
    (tmp_path / "README.txt").write_text("About this cohort")
    for out in ("first", "second"):
        done = command("analyze", tmp_path, "--out", tmp_path / out)
        assert (done.code, done.err.split(":")[0]) == (0, "Skipped README.txt")
        assert [row["recording"] for row in table(tmp_path / out / "summary.csv")] == ["a"]


def test_a_batch_goes_on_past_a_path_that_is_out_of_reach(command, cohort, tmp_path):
    done = command("analyze", "x" * 300, cohort / "a", "--out", tmp_path)
    assert (done.code, done.err.count("\n")) == (1, 1)
    assert table(tmp_path / "a" / "beats.csv")


def test_a_missing_method_is_traced_to_the_review(command, cohort, tmp_path):
    Review.of(open_recording(cohort / "a")).apply(c.AdoptPipeline(toml="[qrs]\nuse = 'gone'"))
    assert "adopted in the review" in command("analyze", cohort / "a", "--out", tmp_path).err


def test_two_runs_into_one_folder_both_finish(cohort, tmp_path):
    def run(progress=unreported):
        return _write_results(cohort / "a", Request(), Place(tmp_path, "a"), progress)[1]

    def interrupt(step, share):
        if step == "Writing the results" and 0 < share < 0.5:
            with pytest.raises(CancelledError):
                run(cancel_while_writing)

    def cancel_while_writing(step, share):
        if step == "Writing the results":
            raise CancelledError

    assert [run(interrupt), run()] == [False, True]


def test_no_episode_is_not_claimed_for_time_without_st(command, tmp_path):
    made = synthesise(300)
    made.mv[:, made.ecg.samples(90) :] = float("nan")
    write_wfdb(made, tmp_path / "short")
    done = command("analyze", tmp_path, "--out", tmp_path / "out")
    assert "0 ST episodes in the 3" in done.out
    [row] = table(tmp_path / "out" / "summary.csv")
    assert float(row["st_measured_s"]) == pytest.approx(90, abs=10)
