"""The CSV and JSON exporters."""

import csv
import json
import math
from dataclasses import replace

import numpy as np
import pytest

from workstation import Patient
from workstation.export import export
from workstation.model.notes import WriteUp
from workstation_plugins.exporters import cells


def table(analysis, name, folder):
    export(analysis, name, folder / "out.csv")
    with (folder / "out.csv").open(encoding="utf-8", newline="") as file:
        reader = csv.DictReader(file)
        return reader.fieldnames, list(reader)


def test_every_beat_is_a_row_with_the_promised_columns(analysis, tmp_path):
    names, rows = table(analysis, "csv", tmp_path)

    def column(name):
        return [float(row[name] or "nan") for row in rows]

    promised = ["sample", "time_s", "label", "qrs_onset_s", "j_point_s", "st_uv_0", "st_uv_1"]
    assert names[:7] == promised
    assert [int(row["sample"]) for row in rows] == analysis.beats.sample.tolist()
    assert [row["label"] for row in rows] == analysis.beats.label.tolist()
    np.testing.assert_allclose(column("time_s"), analysis.beat_times_s, atol=1e-4)
    np.testing.assert_allclose(column("st_uv_1"), analysis.st.level_uv[1], atol=0.051)
    assert 0.02 < np.nanmedian(np.subtract(column("j_point_s"), column("time_s"))) < 0.08
    assert rows[0]["rr_s"] == ""


def test_numbers_read_as_python_prints_them():
    values = np.random.default_rng(0).normal(size=500) * np.logspace(-3, 7, 500)
    written = cells.lines([cells.numbers([*values, math.nan, -0.001], 2)]).decode().split("\n")
    assert written == [*(f"{value:z.2f}" for value in values), "", "0.00", ""]


def test_an_episode_is_a_row_with_the_promised_columns(analysis, tmp_path):
    _, (row,) = table(analysis, "episodes-csv", tmp_path)
    assert list(row.items())[:8] == [
        ("lead", "1"), ("lead_name", "V5"), ("start_s", "130.000"), ("peak_s", "180.000"),
        ("end_s", "230.000"), ("peak_uv", "-200.0"), ("shape", "horizontal"),
        ("status", "detected"),
    ]  # fmt: skip
    assert (row["share_downsloping"], row["onset_rate_bpm"]) == ("0.250", "")


def test_no_episodes_leave_the_heading(analysis, tmp_path):
    names, rows = table(replace(analysis, episodes=()), "episodes-csv", tmp_path)
    assert (names[0], rows) == ("lead", [])


@pytest.mark.parametrize("text", ["=1+1", "+1", "-aVR", "@SUM(A1)", "\t=1", " \r=1"])
def test_text_that_a_spreadsheet_would_run_stays_text(analysis, episode, tmp_path, text):
    leads = tuple(replace(lead, name=text) for lead in analysis.recording.leads)
    typed = replace(
        analysis,
        recording=replace(analysis.recording, leads=leads),
        episodes=(replace(episode, note=text, reason=text, shape=text),),
    )
    _, (row,) = table(typed, "episodes-csv", tmp_path)
    assert {row[name] for name in ("lead_name", "note", "reason", "shape")} == {f"'{text}"}


def test_other_text_comes_back_as_typed(analysis, episode, tmp_path):
    note = '흉통, "très"; fort\nsecond line'
    typed = replace(analysis, episodes=(replace(episode, note=note),))
    assert table(typed, "episodes-csv", tmp_path)[1][0]["note"] == note


def test_the_summary_is_strict_json_without_the_patients_name(analysis, tmp_path):
    write_up = WriteUp(patient=Patient(name="Zoë Example", identifier="ID-4711", age_years=62))
    export(replace(analysis, write_up=write_up), "json", tmp_path / "out.json")
    text = (tmp_path / "out.json").read_text("utf-8")
    summary = json.loads(text, parse_constant=pytest.fail)
    assert summary["totals"]["beat_count"] == len(analysis.beats)
    assert summary["totals"]["st_burden_s"] == 100
    assert summary["episodes"][0]["onset_rate_bpm"] is None
    assert summary["warnings"] == []
    assert {
        stage: (run["name"], run["version"], run["parameters"])
        for stage, run in summary["pipeline"].items()
    } == {run.stage: (run.name, run.version, run.parameters) for run in analysis.methods}
    assert "Example" not in text
    assert "4711" not in text
