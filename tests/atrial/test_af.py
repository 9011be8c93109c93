from dataclasses import replace

import numpy as np
import pytest

from workstation import Focus, analyze, synthetic
from workstation.synthetic import Block, Ectopic, synthesise
from workstation_plugins.rhythm.af import AtrialFibrillation, network
from workstation_plugins.rhythm.af.episodes import episodes

METHOD = AtrialFibrillation()


def with_af(duration_s, start_s, end_s, af=None, **more):
    span = synthetic.AtrialFibrillation(start_s=start_s, end_s=end_s, **af or {})
    return synthesise(duration_s, arrhythmias=[span], muscle_uv=10, wander_mv=0.2, **more)


@pytest.mark.parametrize(
    ("fs_hz", "leads", "rate_bpm"),
    [(128, ["II"], 60), (250, ["II", "V5"], 95), (1000, ["aVR", "V1", "I"], 140)],
)
def test_an_episode_is_found_with_its_bounds_and_rate(find, fs_hz, leads, rate_bpm):
    made = with_af(200, 50, 150, {"rate_bpm": rate_bpm}, fs_hz=fs_hz, leads=leads)
    (found,) = find(METHOD, made)
    assert (found.start_s, found.end_s) == pytest.approx((50, 150), abs=6)
    assert found.values["rate_bpm"] == pytest.approx(rate_bpm, rel=0.08)
    assert not found.doubt


def test_regular_flutter_is_listed_as_possible(find):
    flutter = {"irregularity": 0, "rate_bpm": 75, "wave_hz": 5, "wave_uv": 130}
    (found,) = find(METHOD, with_af(180, 40, 140, flutter))
    assert (found.start_s, found.end_s) == pytest.approx((40, 140), abs=10)
    assert "flutter" in found.doubt


RIVALS = {
    "bigeminy": {"ectopics": [Ectopic(time_s=t) for t in np.arange(5, 115, 1.7)]},
    "frequent S beats": {
        "ectopics": [
            Ectopic(time_s=t, label="S", coupling=c)
            for t, c in np.random.default_rng(0).uniform((0, 0.55), (120, 0.8), (35, 2))
        ]
    },
    "sinus arrhythmia": {"variability": 0.16, "rate_bpm": 60},
    "Wenckebach": {"arrhythmias": [Block(start_s=0, end_s=120, conducted=3, pr_growth_s=0.05)]},
    "junctional rhythm": {
        "arrhythmias": [
            synthetic.AtrialFibrillation(start_s=0, end_s=120, irregularity=0.01, wave_uv=0)
        ]
    },
}


@pytest.mark.parametrize("rival", RIVALS)
def test_a_rival_is_not_af(find, rival):
    assert not find(METHOD, synthesise(120, muscle_uv=10, **RIVALS[rival]))


def test_a_short_episode_is_possible_unless_it_is_most_of_a_strip(find):
    assert [found.doubt for found in find(METHOD, with_af(120, 50, 70))] == ["under 30 s"]
    (found,) = find(METHOD, with_af(20, 0, 20))
    assert (found.start_s, found.end_s, found.doubt) == (0, 20, "")


def test_an_unreadable_minute_neither_splits_an_episode_nor_slows_its_rate(find):
    made = with_af(300, 0, 300)
    beats = made.beats[(made.beat_times_s < 120) | (made.beat_times_s > 180)]
    beats = replace(
        beats, rr_s=np.where(np.diff(beats.sample, prepend=0) > 999, np.nan, beats.rr_s)
    )
    (found,) = find(METHOD, made, beats)
    assert found.duration_s == 300
    assert found.values["rate_bpm"] == pytest.approx(95, abs=4)


@pytest.mark.parametrize(("lapse", "count"), [(-1.5, 1), (-5, 2)])
def test_a_brief_lapse_ends_a_long_episode_only_if_it_is_plainly_sinus(rhythm_of, lapse, count):
    rhythm = rhythm_of(METHOD, synthesise(600, fs_hz=100, leads=["II"]))
    log_odds = np.where(np.abs(rhythm.time_s - 300) < 15, lapse, 4)
    assert len(episodes(rhythm, log_odds)) == count


def test_where_the_network_cuts_the_beats_does_not_show(rhythm_of, monkeypatch):
    rhythm = rhythm_of(AtrialFibrillation(), synthesise(200, variability=0.1, muscle_uv=30))
    whole = network.log_odds(network.features_of(rhythm))
    monkeypatch.setattr(network, "_BEATS_AT_ONCE", 60)
    assert network.log_odds_of(rhythm) == pytest.approx(whole, abs=0.02)


def test_why_shows_the_p_wave_going_and_the_odds_rising(rhythm_of):
    why = METHOD.explain(rhythm_of(METHOD, with_af(120, 60, 120)), Focus(60))
    agreement, odds = why.panels[1].curves[0], why.panels[2].curves[0]
    assert np.median(agreement.y[agreement.x < 55]) > 0.9
    assert np.median(agreement.y[agreement.x > 65]) < 0.5
    assert odds.y[0] < 10 < 90 < odds.y[-1]


def test_a_patient_in_af_throughout_has_one_episode(ecg_data):
    analysis = analyze(ecg_data / "mitdb" / "203")
    (found,) = [finding for finding in analysis.findings if finding.kind == "af"]
    assert found.counts
    assert found.duration_s > 1750
