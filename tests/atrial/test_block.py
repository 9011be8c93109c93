from dataclasses import replace

import numpy as np
import pytest

from workstation import Finding, Focus, analyze
from workstation.synthetic import Block, Ectopic, Pause, synthesise, write_wfdb
from workstation_plugins.rhythm.block import AvBlock

METHOD = AvBlock()


def blocked(rate_bpm=70, fs_hz=250, **block):
    span = Block(start_s=15, end_s=45, **block)
    return synthesise(
        60, fs_hz=fs_hz, rate_bpm=rate_bpm, arrhythmias=[span], muscle_uv=10, wander_mv=0.2
    )


@pytest.mark.parametrize("fs_hz", [128, 500])
@pytest.mark.parametrize(
    ("block", "text", "urgency"),
    [
        ({}, "2:1 AV block, 17 dropped beats", "abnormal"),
        ({"conducted": 4}, "Second-degree AV block, 7 dropped beats", "abnormal"),
        ({"conducted": 3, "pr_growth_s": 0.06}, "Second-degree AV block, 8 dropped", "abnormal"),
        ({"conducted": 3, "dropped": 2}, "High-grade AV block, 2 P waves in a row", "critical"),
        ({"conducted": 0, "rate_bpm": 90}, "Complete AV block, 36 bpm", "critical"),
    ],
)
def test_each_degree_is_one_finding(find, fs_hz, block, text, urgency):
    (found,) = find(METHOD, blocked(fs_hz=fs_hz, **block))
    assert found.text.startswith(text)
    assert (found.urgency, found.doubt) == (urgency, "")
    assert (found.start_s, found.end_s) == pytest.approx((16, 44), abs=3)


@pytest.mark.parametrize(
    "rival",
    [
        {"rate_bpm": 38},
        {"rate_bpm": 50, "t_scale": 0.4, "variability": 0.1},
        {"pauses": [Pause(time_s=20, duration_s=1.7), Pause(time_s=40, duration_s=5)]},
        {"ectopics": [Ectopic(time_s=t) for t in range(5, 55, 2)], "rate_bpm": 55},
    ],
)
def test_a_long_interval_without_a_second_p_wave_is_no_block(find, rival):
    assert not find(METHOD, synthesise(60, muscle_uv=10, **rival))


@pytest.mark.parametrize(("rate_bpm", "count"), [(70, 11), (90, 15)])
def test_three_to_two_block_is_found_though_it_looks_like_atrial_bigeminy(
    tmp_path, rate_bpm, count
):
    made = blocked(rate_bpm, conducted=2)
    assert (made.beats.rr_s > 90 / rate_bpm).sum() == count
    found = analyze(write_wfdb(made, tmp_path / "block")).findings
    assert [one.values["dropped_count"] for one in found if one.kind == "block"] == [
        pytest.approx(count, abs=1)
    ]


def test_atrial_bigeminy_is_no_block(tmp_path):
    early = [Ectopic(time_s=time_s, label="S") for time_s in np.arange(10, 50, 1.7)]
    made = synthesise(60, ectopics=early, muscle_uv=10)
    assert "block" not in {one.kind for one in analyze(write_wfdb(made, tmp_path / "s")).findings}


def test_a_beat_that_the_reviewer_adds_ends_the_finding(find):
    made = synthesise(30, arrhythmias=[Block(start_s=15, end_s=17)], muscle_uv=5)
    assert len(find(METHOD, made)) == 1
    assert not find(METHOD, made, synthesise(30).beats)


def test_a_drawn_span_is_described_and_explained(rhythm_of):
    rhythm = rhythm_of(METHOD, blocked(conducted=3, dropped=2))
    drawn = Finding(kind="block", start_s=16, end_s=22)
    assert METHOD.describe(rhythm, drawn).urgency == "critical"
    elsewhere = replace(drawn, start_s=2, end_s=10)
    assert METHOD.describe(rhythm, elsewhere) == elsewhere
    inside_s = rhythm.time_s[np.nanargmax(rhythm.beats.rr_s)] - 1
    assert "3 P waves" in METHOD.explain(rhythm, Focus(inside_s)).text


def test_real_two_to_one_block(ecg_data):
    found = [one for one in analyze(ecg_data / "mitdb" / "231").findings if one.kind == "block"]
    assert {one.urgency for one in found} == {"abnormal"}
    assert sum(one.duration_s for one in found) == pytest.approx(700, abs=35)
