"""The CSV and JSON exporters."""

import csv
import json
import math
from dataclasses import replace
from datetime import datetime

import numpy as np
import pytest

from workstation import Finding, Measurement, Patient
from workstation.export import export
from workstation.model.notes import Signature, WriteUp
from workstation_plugins.exporters import cells


def table(analysis, name, folder, encoding="utf-8"):
    export(analysis, name, folder / "out.csv")
    with (folder / "out.csv").open(encoding=encoding, newline="") as file:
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


def test_a_beat_has_its_pacing_and_the_end_of_its_t_wave(analysis, tmp_path):
    t_end_s = np.full(analysis.waves.j_s.shape, 0.35)
    t_end_s[:, 0] = np.nan
    beats = replace(analysis.beats, paced=np.arange(len(analysis.beats)) == 1)
    marked = replace(analysis, beats=beats, waves=replace(analysis.waves, t_end_s=t_end_s))
    _, (first, second, *_) = table(marked, "csv", tmp_path)
    assert (first["paced"], first["t_end_s"], second["paced"]) == ("0", "", "1")
    assert float(second["t_end_s"]) - float(second["time_s"]) == pytest.approx(0.35, abs=2e-4)


def test_findings_of_any_kind_are_rows_in_the_queues_order(analysis, episode, having, tmp_path):
    found = having(
        analysis,
        Finding(kind="pause", start_s=5, end_s=8, status="rejected", reason="noise", note="=x"),
        Finding(kind="pause", start_s=20, end_s=22, doubt="likely noise", lapsed="It changed."),
        episode,
        Finding(kind="torsade", start_s=40, end_s=46, urgency="critical", confidence=0.9),
    )
    _, (first, st, possible, rejected) = table(found, "findings-csv", tmp_path, "utf-8-sig")
    assert first == {
        "kind": "torsade", "urgency": "critical", "start_s": "40.000", "peak_s": "43.000",
        "end_s": "46.000", "leads": "0 1", "status": "detected", "confidence": "0.90",
        "text": "Torsade 6.0 s", "doubt": "", "lapsed": "", "reason": "", "note": "",
    }  # fmt: skip
    assert (st["kind"], st["leads"], st["confidence"]) == ("st", "1", "")
    assert (possible["urgency"], possible["doubt"]) == ("possible", "likely noise")
    assert (possible["lapsed"], rejected["reason"], rejected["note"]) == (
        "It changed.",
        "noise",
        "'=x",
    )
    assert table(having(analysis), "findings-csv", tmp_path) == (list(first), [])


def test_the_summary_has_findings_measurements_and_earlier_signatures(analysis, tmp_path):
    course = {"course_s": np.array([10.0, 20.0]), "course": np.array([40, np.nan])}
    measurements = (
        Measurement(name="sdnn_ms", title="SDNN", value=42.0, caution="Short", **course),
        Measurement(name="beat_count", title="A rival", value=1.0),
    )
    signed = Signature(
        name="Dr Example", at=datetime(2025, 3, 5), superseded="with earlier methods"
    )
    write_up = replace(analysis.write_up, earlier_signatures=(signed,))
    export(replace(analysis, measurements=measurements, write_up=write_up), "json", tmp_path / "o")
    summary = json.loads((tmp_path / "o").read_bytes())
    totals = summary["totals"]
    assert (totals["sdnn_ms"], totals["beat_count"]) == (42, len(analysis.beats))
    assert [totals[name] for name in ("af_burden_percent", "rmssd_ms", "qtc_ms")] == [None] * 3
    assert summary["courses"] == {"sdnn_ms": {"time_s": [10, 20], "values": [40, None]}}
    assert summary["cautions"] == {"sdnn_ms": "Short"}
    assert [one["kind"] for one in summary["findings"]] == ["v-run", "pause", "st"]
    [earlier] = summary["earlier_signatures"]
    assert (earlier["name"], earlier["at"]) == ("Dr Example", "2025-03-05T00:00:00")


def test_numbers_read_as_python_prints_them():
    values = np.random.default_rng(0).normal(size=500) * np.logspace(-3, 7, 500)
    written = cells.lines([cells.numbers([*values, math.nan, -0.001], 2)]).decode().split("\n")
    assert written == [*(f"{value:z.2f}" for value in values), "", "0.00", ""]


@pytest.mark.parametrize(
    ("value", "decimals", "text"),
    [(-0.004, 3, "-0.004"), (-99.96, 1, "-100.0"), (0, 0, "0"), (-math.inf, 1, ""), (1e300, 0, "")],
)
def test_a_lone_number_has_room_for_its_sign_and_every_digit(value, decimals, text):
    assert cells.lines([cells.numbers([value], decimals)]).decode() == f"{text}\n"


def test_an_episode_is_a_row_with_the_promised_columns(analysis, tmp_path):
    _, (row,) = table(analysis, "episodes-csv", tmp_path)
    assert list(row.items())[:8] == [
        ("lead", "1"), ("lead_name", "V5"), ("start_s", "130.000"), ("peak_s", "180.000"),
        ("end_s", "230.000"), ("peak_uv", "-200.0"), ("shape", "horizontal"),
        ("status", "detected"),
    ]  # fmt: skip
    assert (row["share_downsloping"], row["onset_rate_bpm"]) == ("0.250", "")
    assert {"rate_before_bpm", "highest_rate_bpm"} <= row.keys()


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
