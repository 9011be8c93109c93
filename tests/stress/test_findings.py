"""Worked examples. The test: 7:30 of Bruce from 70 to 150 bpm, by a man of 60."""

import math
from dataclasses import replace

import numpy as np
import pytest

from workstation.errors import InputError
from workstation.model.exercise import ExerciseTest, Observation
from workstation.stress.cautions import cautions
from workstation.stress.findings import findings
from workstation.stress.indices import duke_risk, hysteresis_uv
from workstation.stress.measurements import Measurements, Row, StHrCurve
from workstation.stress.phases import phases
from workstation.stress.protocols import bruce, built_in_protocols
from workstation.stress.reading import Reading
from workstation.stress.table import blood_pressure, with_blood_pressure, with_observation

LEADS = ("II", "aVR", "aVL", "V1", "V5")
RATES = {"Rest": 70, "Stage 1": 100, "Stage 2": 125, "Peak": 150, "Recovery 1": 132}
TEST = ExerciseTest(
    protocol=bruce(), start_s=60, peak_s=510, end_s=750, proposed=False, angina_index=1
)


def example(levels_uv=(), *, shape="horizontal", rates=RATES, age_years=60, loop=0, **changes):
    """`levels_uv` maps (row, lead) to a level. The others are zero. `loop` scales the loop."""
    test, levels_uv = replace(TEST, **changes), dict(levels_uv)

    def row(phase):
        st_uv = np.array([levels_uv.get((phase.name, lead), 0.0) for lead in LEADS])
        reading = Reading(
            rate_bpm=rates.get(phase.name, 100),
            st_uv=st_uv,
            noisy=np.zeros(len(LEADS), bool),
            j20_uv=st_uv.copy(),
            j60_uv=st_uv,
            slope_mv_s=0 * st_uv,
            shapes=tuple(shape if level_uv < 0 else "" for level_uv in st_uv),
            qrs_s=0.09,
            unclassified_share=0,
            offset_s=np.zeros(1),
            beat_uv=np.zeros((len(LEADS), 1)),
            point_s=0 * st_uv,
        )
        return Row(phase, reading, Observation(row=phase.name))

    def curve(times_s, rates_bpm, in_v5_uv):
        by_lead_uv = loop * np.outer([0, 9, 9, 9, 1], in_v5_uv)
        return StHrCurve(np.array(times_s), np.array(rates_bpm, float), by_lead_uv)

    return Measurements(
        test=test,
        lead_names=LEADS,
        age_years=age_years,
        rows=tuple(map(row, phases(test))),
        exercise=curve([30, 200, 350, 500], [70, 110, 130, 150], [0, 0, -100, -200]),
        recovery=curve([500, 570, 630, 680, 740], [150, 130, 120, 110, 90], [-200] * 4 + [900]),
    )


def test_duke_score():
    # 7.5 min − 5 × 2.0 mm − 4 × 1. The deviation may come in recovery, and aVR is left out.
    levels = {("Rest", "V5"): -30, ("Peak", "V5"): -180, ("Recovery 2", "V5"): -230}
    duke = findings(example({**levels, ("Peak", "aVR"): 400}))["Duke score"]
    assert (duke.number, duke.value) == (-6.5, "−6.5, moderate risk")
    assert duke.detail == "7.5 min − 5 × 2.0 mm − 4 × angina index 1."
    assert (duke.row.phase.name, duke.lead) == ("Recovery 2", 4)


def test_duke_score_counts_elevation():
    assert findings(example({("Peak", "V1"): 300}, angina_index=2))["Duke score"].number == -15.5


def test_duke_risk_is_low_from_5_and_high_under_minus_10():
    assert list(map(duke_risk, (5, 4.9, -10, -10.1))) == ["low", "moderate", "moderate", "high"]


def test_st_hr_index():
    # (180 − 20) µV / (150 − 70) bpm, without aVR, aVL and V1.
    levels = {("Rest", "V5"): -20, ("Peak", "V5"): -180, ("Peak", "II"): -150}
    levels |= {("Peak", lead): -400 for lead in ("aVR", "aVL", "V1")}
    index = findings(example(levels))["ST/HR index"]
    assert (index.number, index.lead, index.abnormal) == (2.0, 4, True)


def test_hysteresis_takes_three_minutes_of_recovery():
    # The gap closes from 200 µV at 110 bpm to none at 150: 4,000 µV·bpm over 40 bpm.
    hysteresis = findings(example(loop=1))["ST/HR hysteresis"]
    assert (hysteresis.number, hysteresis.value, hysteresis.lead) == (100, "+100 µV", 4)


def test_hysteresis_is_negative_when_st_recovers_before_the_rate_and_needs_shared_rates():
    rates = np.array([100.0, 120, 140, 160])
    going, returning = np.array([0.0, -30, -60, -90]), np.array([0.0, 0, 0, -90])
    assert hysteresis_uv(rates, going, rates[::-1], returning[::-1]) == pytest.approx(-30)
    assert math.isnan(hysteresis_uv(rates, going, rates + 55, returning))


@pytest.mark.parametrize(("later_bpm", "fall_bpm", "abnormal"), [(137, 13, False), (138, 12, True)])
def test_rate_recovery(later_bpm, fall_bpm, abnormal):
    recovery = findings(example(rates=RATES | {"Recovery 1": later_bpm}))["Rate recovery"]
    assert (recovery.number, recovery.abnormal) == (fall_bpm, abnormal)


def test_peak_rate_against_the_predicted_maximum():
    assert findings(example())["Peak rate"].detail == "94% of the predicted 160 bpm."
    assert "needs the patient's age" in findings(example(age_years=None))["Peak rate"].detail


@pytest.mark.parametrize(
    ("levels", "options", "response"),
    [
        ({("Peak", "V5"): -100}, {}, "Positive"),
        ({("Recovery 3", "II"): -100}, {"shape": "downsloping"}, "Positive"),
        ({("Peak", "II"): 100}, {}, "Positive"),
        ({("Peak", "V5"): -200}, {"shape": "upsloping"}, "Equivocal"),
        ({("Peak", "V5"): -90}, {}, "Negative"),
        ({("Rest", "V5"): -60, ("Peak", "V5"): -150}, {}, "Negative"),
        ({("Rest", "V5"): 80, ("Peak", "V5"): -50}, {}, "Negative"),
        ({("Peak", "aVR"): -200, ("Peak", "V1"): 200}, {}, "Negative"),
        ({}, {"age_years": 30}, "Inconclusive"),
        ({}, {"age_years": None}, "No ST change"),
    ],
)
def test_st_response(levels, options, response):
    assert findings(example(levels, **options))["ST response"].value == response


def test_a_positive_response_says_how_much_where_and_when():
    levels = {("Stage 2", "V5"): -110, ("Peak", "V5"): -220, ("Recovery 1", "II"): -100}
    assert findings(example(levels))["ST response"].detail == (
        "2.2 mm horizontal depression beyond rest in V5 at peak. "
        "1 mm or more in II, V5, first at stage 2."
    )


def test_an_st_point_on_a_tall_t_wave_is_no_elevation():
    measured = example({("Peak", "V5"): 250})
    measured.peak.reading.j20_uv[:] = 0
    assert "elevation in V5 is not counted" in next(cautions(measured))
    assert findings(measured)["ST response"].value == "Negative"


def test_proposed_times_give_no_figure():
    for finding in findings(example(proposed=True)).values():
        assert (finding.value, finding.detail) == ("", "The times are only proposed.")
        assert math.isnan(finding.number)


def unread(row):
    return {(row, lead): math.nan for lead in LEADS}


@pytest.mark.parametrize(
    ("name", "options", "needed"),
    [
        ("Duke score", {"angina_index": None}, "angina index"),
        ("Duke score", {"protocol": built_in_protocols()[1]}, "standard Bruce"),
        ("Duke score", {"peak_s": 1500, "end_s": 1800}, "fits the protocol"),
        ("Duke score", {"levels_uv": unread("Peak")}, "at the peak"),
        ("ST response", {"levels_uv": unread("Peak")}, "at the peak"),
        ("ST response", {"levels_uv": unread("Rest")}, "at rest"),
        ("ST/HR index", {"levels_uv": unread("Peak")}, "at the peak"),
        ("ST/HR index", {"rates": {"Rest": 95}}, "rise in rate"),
        ("ST/HR hysteresis", {"end_s": 680}, "three minutes"),
        ("Rate recovery", {"end_s": 560}, "a minute"),
        ("Peak rate", {"rates": {"Peak": math.nan}}, "heart rate at peak"),
    ],
)
def test_a_finding_without_its_inputs_says_what_it_needs(name, options, needed):
    finding = findings(example(**options))[name]
    assert finding.value == ""
    assert needed in finding.detail


def test_cautions_name_pacing_resting_depression_unread_leads_and_entries_left_out():
    assert not list(cautions(example()))
    typed = Observation(row="Stage 4", systolic_mmhg=190, symptoms="dizzy")
    levels = {("Rest", "V5"): -120, ("Peak", "II"): math.nan}
    measured = example(levels, observations=(typed,))
    paced = replace(measured.rest, reading=replace(measured.rest.reading, unclassified_share=1))
    assert list(cautions(replace(measured, rows=(paced, *measured.rows[1:])))) == [
        "Beats are paced or unclassified (Rest): ST is unreliable.",
        "ST is depressed by 1 mm or more at rest in V5: a change is less specific.",
        "ST cannot be read at peak in II.",
        "Typed in for Stage 4, which these times leave out: 190, dizzy",
    ]


@pytest.mark.parametrize(
    ("typed", "shown"), [("140/85", "140/85"), (" 140 85 mmHg", "140/85"), ("90", "90"), ("", "")]
)
def test_a_blood_pressure_is_read_as_people_type_it(typed, shown):
    before = Observation(row="Rest", systolic_mmhg=120, diastolic_mmhg=70)
    assert blood_pressure(with_blood_pressure(before, typed)) == shown


@pytest.mark.parametrize("typed", ["high", "85/140", "14/8", "1400/85", "140/85/60"])
def test_an_impossible_blood_pressure_is_refused(typed):
    with pytest.raises(InputError, match=typed):
        with_blood_pressure(Observation(row="Rest"), typed)


def test_an_entry_replaces_that_of_its_row_and_an_empty_one_goes():
    test = with_observation(TEST, Observation(row="Peak", symptoms="tired"))
    test = with_observation(test, Observation(row="Peak", symptoms="angina"))
    assert [typed.symptoms for typed in test.observations] == ["angina"]
    assert with_observation(test, Observation(row="Peak")) == TEST


def test_a_change_between_the_rows_is_never_called_negative():
    quiet = example()
    flat = StHrCurve(np.array([500.0]), np.array([150.0]), np.zeros((5, 1)))

    def passing(*in_v5_uv):
        curve = StHrCurve(
            np.arange(300.0, 360, 15), np.full(4, 120.0), np.outer([0, 0, 0, 0, 1], in_v5_uv)
        )
        return replace(quiet, exercise=curve, recovery=flat)

    assert findings(passing(0, 700, 0, 0))["ST response"].value == "Negative"
    response = findings(passing(0, 700, 750, 0))["ST response"]
    said = "Between the table's rows, elevation reaches 7.0 mm in V5, 4 min 15 s into exercise."
    assert (response.value, response.detail, response.time_s) == ("Equivocal", said, 315)
    assert said in cautions(passing(0, 700, 750, 0))


def test_a_noisy_figure_is_passed_over_or_else_doubted():
    measured = example({("Peak", "V5"): -300, ("Peak", "II"): -150})
    measured.peak.reading.noisy[4] = True
    found = findings(measured)
    assert (found["ST response"].value, found["ST response"].number) == ("Positive", 150)
    assert found["ST/HR index"].lead == 0
    assert found["Duke score"].value == "−11.5, high risk (?)"
    measured.peak.reading.noisy[0] = True
    assert findings(measured)["ST response"].value == "Positive (?)"
