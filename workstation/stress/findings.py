"""What an exercise test shows. A finding whose inputs are missing or assumed has no figure."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from workstation import wording
from workstation.model.arrays import Floats
from workstation.stress import changes, indices
from workstation.stress.changes import SIGNIFICANT_UV
from workstation.stress.measurements import Measurements, Row
from workstation.stress.protocols import bruce
from workstation.stress.table import blood_pressure

_TARGET_PERCENT = 85
_LEAST_RISE_BPM = 10
_ST_HR_INDEX_LIMIT = 1.6
_RECOVERY_LIMIT_BPM = 12
_HYSTERESIS_S = 180.0
_NOT_FOR_ST_HR = ("aVR", "aVL", "V1")


@dataclass(frozen=True, kw_only=True)
class ExerciseFinding:
    name: str = ""
    value: str = ""
    """In words, with its unit; empty when it cannot be given."""
    detail: str
    """How the value comes about, or what it needs."""
    number: float = math.nan
    abnormal: bool = False
    row: Row | None = None
    lead: int | None = None
    time_s: float | None = None
    """Where its ECG is, if that is not in a row of the table."""


class _MissingError(Exception):
    """What a finding needs."""


def findings(measured: Measurements) -> dict[str, ExerciseFinding]:
    """By name, in the order in which they are read out."""

    def found(name: str, find: Callable[[Measurements], ExerciseFinding]) -> ExerciseFinding:
        if measured.test.proposed:
            return ExerciseFinding(name=name, detail="The times are only proposed.")
        try:
            finding = replace(find(measured), name=name)
        except _MissingError as missing:
            return ExerciseFinding(name=name, detail=f"Needs {missing}.")
        if finding.row and finding.lead is not None and finding.row.reading.noisy[finding.lead]:
            doubt = f"{finding.detail} ST is noisy there."
            return replace(finding, value=f"{finding.value} (?)", detail=doubt)
        return finding

    return {name: found(name, find) for name, find in _FINDERS.items()}


def _st_response(measured: Measurements) -> ExerciseFinding:
    _need_rest(measured)
    depression_uv, elevation_uv = changes.depression_uv(measured), changes.elevation_uv(measured)
    positive = changes.significant(measured)
    for value, change, size_uv, where in (
        ("Positive", "elevation", elevation_uv, elevation_uv >= SIGNIFICANT_UV),
        ("Positive", "depression", depression_uv, positive),
        ("Equivocal", "depression", depression_uv, depression_uv >= SIGNIFICANT_UV),
    ):
        if where.any():
            clean = where & ~changes.noisy(measured)
            index, lead = changes.largest(
                np.where(clean if clean.any() else where, size_uv, np.nan)
            )
            row, first = measured.rows[index], measured.rows[int(where.any(axis=1).argmax())]
            size = changes.in_mm(size_uv[index, lead])
            what = " ".join(filter(None, (size, row.reading.shapes[lead], change)))
            leads = ", ".join(np.array(measured.lead_names)[where.any(axis=0)])
            return ExerciseFinding(
                value=value,
                detail=f"{what} beyond rest in {measured.lead_names[lead]} at {_at(row)}. "
                f"1 mm or more in {leads}, first at {_at(first)}.",
                number=float(size_uv[index, lead]),
                abnormal=value == "Positive",
                row=row,
                lead=lead,
            )
    return _no_st_response(measured, depression_uv)


def _no_st_response(measured: Measurements, depression_uv: Floats) -> ExerciseFinding:
    _need_peak(measured, depression_uv)
    if between := changes.change_between_rows(measured):
        return ExerciseFinding(
            value="Equivocal", detail=between.sentence, time_s=between.time_s, lead=between.lead
        )
    percent, detail = measured.percent_of_maximum(measured.peak), "No ST change of 1 mm beyond rest"
    if percent < _TARGET_PERCENT:
        value, detail = "Inconclusive", f"{detail}, but under 85% of the predicted rate."
    elif math.isnan(percent):
        value, detail = "No ST change", f"{detail}. Whether the effort was enough is not known."
    else:
        value, detail = "Negative", f"{detail}, at {percent:.0f}% of the predicted rate."
    return ExerciseFinding(value=value, detail=detail, row=measured.peak)


def _exercise_time(measured: Measurements) -> ExerciseFinding:
    test, peak = measured.test, measured.peak
    stopped = f" Reason for stopping: {test.stopped_for}." * bool(test.stopped_for)
    mets = wording.number(peak.phase.mets, "METs", decimals=1)
    return ExerciseFinding(
        value=wording.duration(test.peak_s - test.start_s),
        detail=f"{test.protocol.name}, stage {peak.phase.number}: about {mets}.{stopped}",
        number=test.peak_s - test.start_s,
        row=peak,
    )


def _peak_rate(measured: Measurements) -> ExerciseFinding:
    peak = measured.peak
    rate_bpm = _rate_bpm(peak)
    if measured.age_years is None:
        detail = "The percent of the predicted maximum needs the patient's age."
    else:
        maximum = wording.rate(indices.predicted_maximum_bpm(measured.age_years))
        detail = f"{measured.percent_of_maximum(peak):.0f}% of the predicted {maximum}."
    return ExerciseFinding(value=wording.rate(rate_bpm), detail=detail, number=rate_bpm, row=peak)


def _duke_score(measured: Measurements) -> ExerciseFinding:
    test = measured.test
    if test.protocol.stages != bruce().stages:
        raise _MissingError("the standard Bruce protocol")
    if test.peak_s - test.start_s > sum(stage.duration_s for stage in test.protocol.stages):
        raise _MissingError("an exercise time that fits the protocol")
    if test.angina_index is None:
        raise _MissingError("the angina index")
    _need_rest(measured)
    deviation_uv = np.fmax(
        changes.depression_uv(measured), changes.elevation_uv(measured, ("aVR",))
    )
    _need_peak(measured, deviation_uv)
    index, lead = changes.largest(deviation_uv)
    minutes = round((test.peak_s - test.start_s) / 60, 1)
    deviation_mm = float(deviation_uv[index, lead]) / wording.UV_PER_MM
    score = indices.duke_score(minutes, deviation_mm, test.angina_index)
    risk = indices.duke_risk(score)
    other_figure = ""
    if abs(_st_response(measured).number - deviation_uv[index, lead]) >= wording.UV_PER_MM / 20:
        where = f"{measured.lead_names[lead]} at {_at(measured.rows[index])}"
        other_figure = (
            f" Unlike the ST response, it takes the largest change of any shape: {where}."
        )
    return ExerciseFinding(
        value=f"{wording.number(score, decimals=1, signed=True)}, {risk} risk",
        detail=f"{minutes} min − 5 × {deviation_mm:.1f} mm − 4 × angina index {test.angina_index}."
        + other_figure,
        number=score,
        abnormal=risk == "high",
        row=measured.rows[index],
        lead=lead,
    )


def _st_hr_index(measured: Measurements) -> ExerciseFinding:
    _need_rest(measured)
    rest, peak = measured.rest, measured.peak
    rise_bpm = _rate_bpm(peak) - _rate_bpm(rest)
    if rise_bpm < _LEAST_RISE_BPM:
        raise _MissingError(f"a rise in rate of {_LEAST_RISE_BPM} bpm or more")
    added_uv = indices.added_depression_uv(rest.reading.j60_uv, peak.reading.j60_uv)
    lead = _best_st_hr_lead(measured, added_uv, "a readable ST segment at the peak")
    index = round(float(added_uv[lead]) / rise_bpm, 2)
    return ExerciseFinding(
        value=wording.number(index, "µV/bpm", decimals=2),
        detail=f"{added_uv[lead]:.0f} µV in {measured.lead_names[lead]} over "
        f"{wording.rate(rise_bpm)}. Abnormal above {_ST_HR_INDEX_LIMIT}.",
        number=index,
        abnormal=index > _ST_HR_INDEX_LIMIT,
        row=peak,
        lead=lead,
    )


def _hysteresis(measured: Measurements) -> ExerciseFinding:
    test, exercise = measured.test, measured.exercise
    if test.end_s - test.peak_s < _HYSTERESIS_S:
        raise _MissingError("three minutes of recovery")
    _need_confirmed_peak(measured)
    recovery = measured.recovery[measured.recovery.time_s <= test.peak_s + _HYSTERESIS_S]
    each_uv = np.array(
        [
            indices.hysteresis_uv(exercise.rate_bpm, going_uv, recovery.rate_bpm, returning_uv)
            for going_uv, returning_uv in zip(exercise.j60_uv, recovery.j60_uv, strict=True)
        ]
    )
    lead = _best_st_hr_lead(measured, each_uv, "readable ST while the rate falls by 10 bpm")
    return ExerciseFinding(
        value=wording.microvolts(each_uv[lead]),
        detail=f"In {measured.lead_names[lead]}. Positive when recovery is the more depressed.",
        number=float(each_uv[lead]),
        row=measured.row("Recovery 3"),
        lead=lead,
    )


def _rate_recovery(measured: Measurements) -> ExerciseFinding:
    later = measured.row("Recovery 1")
    if later is None:
        raise _MissingError("a minute of recovery")
    _need_confirmed_peak(measured)
    peak_bpm, later_bpm = round(_rate_bpm(measured.peak)), round(_rate_bpm(later))
    return ExerciseFinding(
        value=wording.rate(peak_bpm - later_bpm),
        detail=f"{peak_bpm} to {later_bpm} in 1 min. Abnormal at {_RECOVERY_LIMIT_BPM} or less.",
        number=peak_bpm - later_bpm,
        abnormal=peak_bpm - later_bpm <= _RECOVERY_LIMIT_BPM,
        row=later,
    )


def _blood_pressure(measured: Measurements) -> ExerciseFinding:
    taken = [row for row in measured.rows if row.observation.systolic_mmhg]
    if not (exercising := [row for row in taken if row.phase.kind in ("stage", "peak")]):
        raise _MissingError("a blood pressure during exercise")
    highest = max(exercising, key=lambda row: row.observation.systolic_mmhg or 0)
    last, rest = exercising[-1], measured.rest
    has_fallen = (last.observation.systolic_mmhg or 0) < (rest.observation.systolic_mmhg or 0)
    told = (row for row in taken if row in (rest, highest, last))
    course = ", ".join(f"{blood_pressure(row.observation)} at {_at(row)}" for row in told)
    return ExerciseFinding(
        value=f"{blood_pressure(highest.observation)} mmHg",
        detail=f"{course}.{' It fell below the resting pressure.' * has_fallen}",
        number=highest.observation.systolic_mmhg or 0,
        abnormal=has_fallen,
        row=highest,
    )


def _rate_pressure_product(measured: Measurements) -> ExerciseFinding:
    products = [
        (round(row.reading.rate_bpm) * row.observation.systolic_mmhg, row)
        for row in measured.rows
        if row.phase.kind in ("stage", "peak")
        if row.observation.systolic_mmhg and wording.is_known(row.reading.rate_bpm)
    ]
    if not products:
        raise _MissingError("a blood pressure during exercise")
    product, row = max(products, key=lambda pair: pair[0])
    factors = f"{wording.rate(row.reading.rate_bpm)} × {row.observation.systolic_mmhg} mmHg"
    return ExerciseFinding(
        value=wording.number(product), detail=f"{factors} at {_at(row)}.", number=product, row=row
    )


_FINDERS = {
    "ST response": _st_response,
    "Exercise time": _exercise_time,
    "Peak rate": _peak_rate,
    "Blood pressure": _blood_pressure,
    "Rate-pressure product": _rate_pressure_product,
    "Duke score": _duke_score,
    "ST/HR index": _st_hr_index,
    "ST/HR hysteresis": _hysteresis,
    "Rate recovery": _rate_recovery,
}


def _best_st_hr_lead(measured: Measurements, by_lead: Floats, needed: str) -> int:
    """A lead that is noisy in any row is taken only if there is no other."""
    eligible = changes.without_leads(measured, by_lead, *_NOT_FOR_ST_HR)
    if np.isnan(eligible).all():
        raise _MissingError(f"{needed}, in a lead other than aVR, aVL and V1")
    clean = np.where(changes.noisy(measured).any(axis=0), np.nan, eligible)
    return int(np.nanargmax(eligible if np.isnan(clean).all() else clean))


def _need_confirmed_peak(measured: Measurements) -> None:
    if not measured.test.is_peak_confirmed:
        raise _MissingError("the moment when exercise stopped: confirm the peak, or move it")


def _need_rest(measured: Measurements) -> None:
    if np.isnan(measured.rest.reading.st_uv).all():
        raise _MissingError("a readable ST segment at rest, before the start")


def _need_peak(measured: Measurements, by_row: Floats) -> None:
    if np.isnan(by_row[measured.rows.index(measured.peak)]).all():
        raise _MissingError("a readable ST segment at the peak")


def _rate_bpm(row: Row) -> float:
    if math.isnan(row.reading.rate_bpm):
        raise _MissingError(f"a heart rate at {_at(row)}")
    return row.reading.rate_bpm


def _at(row: Row) -> str:
    phase = row.phase
    return f"{phase.number} min of recovery" if phase.kind == "recovery" else phase.name.lower()
