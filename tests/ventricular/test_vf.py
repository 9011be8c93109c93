from dataclasses import replace

import numpy as np
import pytest

from workstation import Finding, analyze
from workstation.synthetic import TWELVE_LEADS, Artefact, VentricularFlutter, synthesise
from workstation_plugins.rhythm.vf.method import Fibrillation


def arrest(duration_s=60, *, irregularity=0.2, peak_mv=0.5, **more):
    spell = VentricularFlutter(start_s=20, end_s=40, irregularity=irregularity, peak_mv=peak_mv)
    return synthesise(duration_s, arrhythmias=[spell], muscle_uv=10, **more)


@pytest.mark.parametrize(
    "more",
    [
        {"irregularity": 0.02, "peak_mv": 0.9},
        {"fs_hz": 100, "leads": ("II",)},
        {"fs_hz": 1000, "leads": ("I", "II", "V1", "V5"), "mains_uv": 200, "wander_mv": 0.5},
    ],
    ids=["flutter", "one slow lead", "four fast leads"],
)
def test_an_episode_is_critical_and_has_its_bounds(scene, more):
    (found,) = scene(arrest(**more)).find("vf")
    assert (found.urgency, found.doubt) == ("critical", "")
    assert (found.start_s, found.end_s) == pytest.approx((20, 40), abs=1.5)


def test_it_is_found_where_no_lead_is_taken_to_be_readable():
    made, sample = arrest(), np.arange(62, 60 * 250, 125)
    marked = replace(made.ecg, usable=np.zeros_like(made.ecg.usable))
    shares = Fibrillation().scan(marked, made.beats[:0], sample)
    assert (shares[44:76, 0] < 0.1).all()


def test_a_lead_that_is_off_does_not_hide_it(scene):
    made = arrest()
    made.mv[0] = 0
    assert [one.doubt for one in scene(made).find("vf")] == [""]


def test_other_leads_stand_in_when_the_usual_four_are_off(scene):
    made = arrest(leads=TWELVE_LEADS)
    made.mv[[TWELVE_LEADS.index(name) for name in ("II", "V1", "V3", "V5")]] = 0
    assert [one.doubt for one in scene(made).find("vf")] == [""]


def test_waves_in_one_lead_are_not_counted_while_another_beats(scene):
    made = synthesise(60, muscle_uv=10)
    made.mv[0] = arrest().mv[0]
    assert all(one.doubt for one in scene(made).find("vf"))


def test_noise_and_a_fast_sinus_rhythm_are_not_vf(scene):
    noise = Artefact(start_s=10, end_s=30)
    assert not scene(synthesise(60, rate_bpm=180, artefacts=[noise])).find("vf")


def test_the_limit_is_a_setting(scene):
    _, rhythm = scene(arrest()).given("vf")
    assert [one.doubt for one in Fibrillation(shortest_s=30).find(rhythm)] == ["under 30 s"]


def test_it_says_why_and_describes_a_drawn_span(scene):
    shown = scene(arrest())
    assert "swing without rest" in shown.why("vf", 30).text
    assert "No fibrillation" in shown.why("vf", 5).text
    method, rhythm = shown.given("vf")
    assert method.describe(rhythm, Finding(kind="vf", start_s=1, end_s=3)).urgency == "critical"


def test_the_flutter_of_207_comes_first_and_holds_nothing_else(ecg_data):
    first, *others = analyze(ecg_data / "mitdb" / "207").findings
    assert (first.kind, first.urgency) == ("vf", "critical")
    assert (first.start_s, first.end_s) == pytest.approx((1540.8, 1638.7), abs=2)
    assert not [one for one in others if 1545 < one.start_s < 1635]
