from dataclasses import replace

import numpy as np
import pytest

from workstation import Finding
from workstation.synthetic import Pause, synthesise


def slowed(rate_bpm, duration_s=60):
    course = [(28, 60), (30, rate_bpm), (30 + duration_s, rate_bpm), (32 + duration_s, 60)]
    return synthesise(120, rate_bpm=course, variability=0, muscle_uv=10)


@pytest.mark.parametrize(("rate_bpm", "urgency"), [(36.5, "abnormal"), (27.5, "critical")])
def test_a_slow_minute_is_found(scene, rate_bpm, urgency):
    (found,) = scene(slowed(rate_bpm)).find("brady")
    assert (found.start_s, found.end_s) == pytest.approx((30, 90), abs=3)
    assert (found.urgency, found.doubt) == (urgency, "")
    assert found.text == f"Bradycardia down to {int(rate_bpm)} bpm"


@pytest.mark.parametrize(("rate_bpm", "duration_s"), [(42, 60), (30, 20)])
def test_one_that_is_too_fast_or_too_short_is_not(scene, rate_bpm, duration_s):
    assert not scene(slowed(rate_bpm, duration_s)).find("brady")


def test_a_long_pause_is_not_bradycardia(scene):
    made = synthesise(100, pauses=[Pause(time_s=30, duration_s=35)], muscle_uv=10)
    assert not scene(made).find("brady")


def test_every_other_beat_missed_is_only_possible(scene):
    shown = scene(synthesise(60, muscle_uv=10))
    beats = shown.stages.beats[::2]
    beats = replace(beats, rr_s=np.diff(beats.sample, prepend=np.nan) / 250)
    (found,) = shown.find("brady", beats=beats)
    assert "may be beats" in found.doubt


def test_it_says_why_and_describes_a_drawn_span(scene):
    shown = scene(slowed(27.5))
    assert "under 40 bpm for 30 s" in shown.why("brady", 60).text
    method, rhythm = shown.given("brady")
    drawn = method.describe(rhythm, Finding(kind="brady", start_s=40, end_s=50))
    assert drawn.values["lowest_bpm"] == pytest.approx(27.5, abs=0.2)
