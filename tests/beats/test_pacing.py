from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from workstation import Beats, Rhythm, analyze
from workstation.model.spans import Spans
from workstation.pipeline.config import Pipeline
from workstation.pipeline.runner import Runner
from workstation.presentation.findings import described
from workstation.recording.importer import ImportOptions, open_recording
from workstation.report.hourly import figures
from workstation.synthetic import synthesise, write_wfdb
from workstation_plugins.measurements.paced import PacedShare
from workstation_plugins.rhythm.paced import Pacing


def found(*stretches_s):
    """In a day of one beat a second."""
    time_s = np.arange(86_400)
    paced = np.zeros(len(time_s), bool)
    for start_s, end_s in stretches_s:
        paced[start_s:end_s] = True
    label, ones = np.where(paced, "Q", "N"), np.ones(len(time_s))
    rhythm = Rhythm(
        beats=Beats(100 * time_s, label, 0 * time_s, ones, paced),
        fs_hz=100,
        duration_s=86_400,
        lead_names=("II",),
        unreadable=Spans.none(),
        ecg=None,
        scan=np.empty(0),
        scan_s=np.empty(0),
    )
    return list(Pacing().find(rhythm))


def test_no_pacing_gives_no_finding():
    assert found() == []


def test_a_short_break_does_not_part_a_stretch():
    first, second = found((100, 200), (300, 600), (5000, 5010))
    assert (first.text, first.peak_s) == ("Pacing, 400 of 500 beats", 300)
    assert second.text == "Pacing, 10 beats"


def test_pacing_on_demand_all_day_gives_five_entries_that_hold_every_beat():
    findings = found(*((start_s, start_s + 20) for start_s in range(0, 86_000, 1000)))
    assert len(findings) == 5
    assert sum(finding.values["paced_count"] for finding in findings) == 86 * 20


def test_a_lone_paced_beat_is_listed_with_a_doubt():
    (finding,) = found((0, 1))
    assert finding.doubt
    assert 0 == finding.start_s < finding.end_s


def test_the_share_is_measured_and_leaves_out_a_rejected_stretch(tmp_path, with_spikes):
    made, wide = (synthesise(60, fs_hz=500, qrs_s=qrs_s, variability=0) for qrs_s in (0.09, 0.18))
    half = len(made.beats) // 2
    cut = made.beats.sample[half] - 150
    made.mv[:, cut:] = with_spikes(wide, wide.beat_times_s - 0.08)[:, cut:]
    analysis = analyze(write_wfdb(made, tmp_path / "paced"))
    (share,) = (one for one in analysis.measurements if one.name == "paced_percent")
    assert share.value == pytest.approx(50, abs=2)
    (finding,) = (one for one in analysis.findings if one.kind == "paced")
    rejected = replace(analysis, findings=(replace(finding, status="rejected"),))
    assert next(PacedShare().measure(rejected)).value == 0


def test_pacing_with_a_long_latency_is_marked_at_125_hz(ecg_data):
    path = ecg_data / "formats/wfdb/multi-segment/s25047/s25047-2704-05-04-10-44.hea"
    runner = Runner(open_recording(path, ImportOptions()), Pipeline.load())
    beats, features = runner.unlabelled_beats(), runner.features()
    # Each start gives other groups, and in some the paced beats lie beside ectopics of their shape.
    for first in range(8):
        paced = runner.calls.label(beats[first:], features[first:]).paced
        time_s = beats.sample[first:] / 125
        assert paced[(time_s > 2450) & (time_s < 2600)].mean() > 0.75
        assert paced[time_s < 2000].mean() < 0.01


def test_the_report_does_not_give_the_span_of_pacing_on_demand_as_its_time(ten_minutes):
    analysis = analyze(ten_minutes.path)
    time_s = analysis.beat_times_s
    paced = (time_s % 100 < 10) & ((time_s < 220) | (time_s > 390))
    beats = replace(analysis.beats, paced=paced)
    rhythm = SimpleNamespace(
        beats=beats,
        time_s=time_s,
        duration_s=600,
        rows=lambda *span_s: slice(*np.searchsorted(time_s, span_s)),
    )
    stretches = tuple(Pacing(break_s=150).find(rhythm))
    analysis = replace(analysis, beats=beats, findings=stretches)
    assert "2 episodes of pacing, on and off over 5 min" in described(analysis, stretches)
    assert figures(analysis, 0, 600)["Paced beats"] == str(paced.sum())
    assert figures(analysis, 20, 90)["Paced beats"] == "0"
