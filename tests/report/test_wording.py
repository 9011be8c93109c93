import math
from datetime import datetime, time

import pytest

from workstation import Episode, Patient, wording


@pytest.mark.parametrize(
    "say",
    [
        wording.number, wording.microvolts, wording.millimetres, wording.st_level, wording.rate,
        wording.milliseconds, wording.percent, wording.duration, wording.elapsed,
    ],
)  # fmt: skip
def test_what_was_not_measured_is_a_dash(say):
    assert {say(None), say(math.nan), say(math.inf)} == {"—"}


def test_a_level_is_signed_unless_it_rounds_to_zero():
    assert wording.st_level(200) == "+2.0 mm (+200 µV)"
    assert wording.st_level(-1234) == "−12.3 mm (−1,234 µV)"
    assert wording.st_level(-0.2) == "0.0 mm (0 µV)"


@pytest.mark.parametrize(
    ("part", "said"),
    [
        (0, "0%"), (1e-5, "<0.1%"), (0.004, "0.4%"), (0.37, "37%"), (0.996, "99.6%"),
        (0.99999, ">99.9%"), (1, "100%"),
    ],
)  # fmt: skip
def test_a_little_is_never_none_and_nearly_all_never_all(part, said):
    assert wording.percent(part) == said


@pytest.mark.parametrize(
    ("duration_s", "said"),
    [
        (0, "0 s"), (2.44, "2.4 s"), (9.97, "10 s"), (59.6, "1 min"), (200, "3 min 20 s"),
        (3599.7, "1 h"), (3900, "1 h 05 min"), (86_399, "24 h"),
    ],
)  # fmt: skip
def test_durations_carry_into_the_next_unit(duration_s, said):
    assert wording.duration(duration_s) == said


def test_the_clock_passes_midnight():
    assert wording.clock(time(23, 30), 3600) == "00:30:00"
    assert wording.clock(datetime(2025, 3, 4, 23, 30), 3600, day=True) == "Day 2 00:30:00"
    assert wording.clock(time(9, 15), 59.9, seconds=False) == "09:15"


def test_without_a_start_the_clock_gives_elapsed_time():
    assert wording.clock(None, 26 * 3600 + 180) == "26:03:00"


def test_a_date_cannot_be_misread():
    assert wording.date_and_time(datetime(2025, 3, 4, 9, 15)) == "4 Mar 2025, 09:15"


def test_the_patient_line_says_what_is_known():
    patients = Patient(age_years=62, sex="M"), Patient(age_years=0), Patient(sex="F"), Patient()
    assert list(map(wording.patient_line, patients)) == ["62 M", "0 y", "F", ""]


def test_an_unmeasured_episode_has_no_direction():
    episodes = (Episode(lead=0, start_s=0, peak_s=1, end_s=2, peak_uv=x) for x in (1, -1, math.nan))
    assert list(map(wording.direction, episodes)) == ["ST elevation", "ST depression", "ST change"]


def test_shapes_are_said_in_a_doctors_words():
    shares = {"x": 0.25, "negative-t": 0.75, "convex": 0}
    assert wording.shape_shares(shares) == "negative T 75%, unclassified 25%"


def test_a_list_ends_with_and():
    assert [wording.listed("ABC"[:n]) for n in range(4)] == ["", "A", "A and B", "A, B and C"]
