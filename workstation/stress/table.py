"""The stage table's words, in the window and on paper alike, and what is typed into it."""

import re
from dataclasses import replace

from workstation import wording
from workstation.errors import InputError
from workstation.model.exercise import ExerciseTest, Observation
from workstation.stress.measurements import Measurements, Row
from workstation.stress.phases import Phase

TITLES = ("Time", "mph", "Grade", "METs", "bpm", "% max")
SHAPE_SIGNS = {
    "upsloping": "↗",
    "horizontal": "→",
    "downsloping": "↘",
    "concave": "∪",
    "convex": "∩",
}
SIGNS_LEGEND = "  ".join((*(f"{sign} {shape}" for shape, sign in SHAPE_SIGNS.items()), "? noisy"))
BOLD_LEGEND = "Bold: counts as a positive response"
ANGINA = ("None", "Not limiting", "Stopped the test")
"""By the Duke score's angina index."""
REASONS_TO_STOP = (
    "target rate",
    "fatigue",
    "dyspnoea",
    "angina",
    "ST change",
    "arrhythmia",
    "blood pressure",
)
_SYSTOLIC_MMHG = range(40, 351)


def title(phase: Phase) -> str:
    return f"Peak (stage {phase.number})" if phase.kind == "peak" else phase.name


def short_title(phase: Phase) -> str:
    return phase.name.replace("Recovery", "Rec.")


def cells(measured: Measurements, row: Row) -> tuple[str, ...]:
    """One for each of `TITLES`; empty where it does not apply."""
    phase, stage = row.phase, row.phase.stage
    return (
        "" if phase.elapsed_s is None else minutes_and_seconds(phase.elapsed_s),
        f"{stage.speed_mph:.1f}" if stage else "",
        f"{stage.grade_percent:g}%" if stage else "",
        "" if phase.mets is None else f"{phase.mets:.1f}",
        wording.number(row.reading.rate_bpm),
        wording.number(measured.percent_of_maximum(row)),
    )


def st_level(row: Row, lead: int) -> str:
    """In millimetres, with the signs of `SIGNS_LEGEND`."""
    reading = row.reading
    level = wording.number(reading.st_uv[lead] / wording.UV_PER_MM, decimals=1, signed=True)
    doubt = "?" if reading.noisy[lead] else ""
    return f"{level}{doubt}\N{THIN SPACE}{SHAPE_SIGNS.get(reading.shapes[lead], '')}".rstrip()


def st_slope(row: Row, lead: int) -> str:
    """In mV/s."""
    return wording.number(row.reading.slope_mv_s[lead], decimals=1, signed=True)


def minutes_and_seconds(duration_s: float) -> str:
    minutes, seconds = divmod(round(duration_s), 60)
    return f"{minutes}:{seconds:02}"


def blood_pressure(observation: Observation) -> str:
    pressures_mmhg = (observation.systolic_mmhg, observation.diastolic_mmhg)
    return "/".join(str(mmhg) for mmhg in pressures_mmhg if mmhg is not None)


def with_blood_pressure(observation: Observation, typed: str) -> Observation:
    """From "140/85", from the systolic pressure alone, or from nothing, which clears it."""
    if not typed.strip():
        return replace(observation, systolic_mmhg=None, diastolic_mmhg=None)
    match = re.fullmatch(r"(\d{2,3})(?:\s*[/ -]\s*(\d{1,3}))?\s*(?:mmHg)?", typed.strip(), re.I)
    if not match:
        raise InputError(f"Type a blood pressure as 140/85, not {typed!r}.")
    systolic, diastolic = int(match[1]), int(match[2]) if match[2] else None
    if systolic not in _SYSTOLIC_MMHG or (diastolic or 0) >= systolic:
        raise InputError(f"{typed} is no blood pressure: systolic is 40 to 350, and the higher.")
    return replace(observation, systolic_mmhg=systolic, diastolic_mmhg=diastolic)


def with_observation(test: ExerciseTest, observation: Observation) -> ExerciseTest:
    """It takes the place of what was typed for its row."""
    others = tuple(other for other in test.observations if other.row != observation.row)
    empty = observation == Observation(row=observation.row)
    return replace(test, observations=others if empty else (*others, observation))
