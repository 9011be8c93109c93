"""How far ST has moved from rest, and which of those changes count."""

from dataclasses import dataclass

import numpy as np

from workstation import wording
from workstation.model.arrays import Bools, Floats
from workstation.stress import indices
from workstation.stress.measurements import Measurements

SIGNIFICANT_UV = 100.0
_BEYOND_ROWS_UV = 50.0
_NOT_FOR_ELEVATION = ("aVR", "V1")


@dataclass(frozen=True)
class ChangeBetweenRows:
    """A change that came and went between two rows of the stage table."""

    time_s: float
    lead: int
    sentence: str


def depression_uv(measured: Measurements) -> Floats:
    """(rows, leads). Depression in aVR only mirrors elevation elsewhere."""
    levels_uv = np.array([row.reading.st_uv for row in measured.rows])
    return without_leads(measured, indices.added_depression_uv(levels_uv[0], levels_uv), "aVR")


def elevation_uv(measured: Measurements, left_out: tuple[str, ...] = _NOT_FOR_ELEVATION) -> Floats:
    """It must be there from the J point on: at a fast rate, the ST point may lie on a tall T."""
    levels_uv = np.array([(row.reading.st_uv, row.reading.j20_uv) for row in measured.rows])
    at_point_uv, at_j_uv = indices.added_elevation_uv(levels_uv[0], levels_uv).swapaxes(0, 1)
    return without_leads(measured, np.minimum(at_point_uv, np.round(at_j_uv, -1)), *left_out)


def significant(measured: Measurements) -> Bools:
    """(rows, leads): the ST changes that make a response positive."""
    shapes = [row.reading.shapes for row in measured.rows]
    flat_or_falling = np.isin(shapes, ("horizontal", "downsloping"))
    depressed = (depression_uv(measured) >= SIGNIFICANT_UV) & flat_or_falling
    return depressed | (elevation_uv(measured) >= SIGNIFICANT_UV)


def late_elevation(measured: Measurements) -> Bools:
    """(leads): elevation that does not count, because it is not there from the J point on."""
    levels_uv = np.array([row.reading.st_uv for row in measured.rows])
    at_point_uv = without_leads(
        measured, indices.added_elevation_uv(levels_uv[0], levels_uv), *_NOT_FOR_ELEVATION
    )
    counted = (elevation_uv(measured) >= SIGNIFICANT_UV).any(axis=0)
    return np.logical_and((at_point_uv >= SIGNIFICANT_UV).any(axis=0), ~counted)


def noisy(measured: Measurements) -> Bools:
    """(rows, leads)"""
    return np.array([row.reading.noisy for row in measured.rows])


def most_changed_lead(measured: Measurements) -> int:
    """The lead to show first: the one that changes most."""
    change_uv = np.fmax(depression_uv(measured), elevation_uv(measured))
    return largest(np.nan_to_num(change_uv))[1]


def change_between_rows(measured: Measurements) -> ChangeBetweenRows | None:
    """The largest change of 1 mm or more that lasts for 30 s and exceeds every row by 0.5 mm."""
    loop, test = measured.loop, measured.test
    in_rows_uv = np.array([row.reading.j60_uv for row in measured.rows])
    found = []
    for change, added_uv, left_out in (
        ("depression", indices.added_depression_uv, ("aVR",)),
        ("elevation", indices.added_elevation_uv, _NOT_FOR_ELEVATION),
    ):
        size_uv = without_leads(measured, added_uv(in_rows_uv[0], loop.j60_uv.T), *left_out)
        lasting_uv = np.minimum(size_uv[:-1], size_uv[1:])
        shown_uv = np.fmax.reduce(added_uv(in_rows_uv[0], in_rows_uv))
        beyond = lasting_uv >= np.maximum(shown_uv + _BEYOND_ROWS_UV, SIGNIFICANT_UV)
        if beyond.any():
            point, lead = largest(np.where(beyond, lasting_uv, np.nan))
            found.append((lasting_uv[point, lead], float(loop.time_s[point]), lead, change))
    if not found:
        return None
    most_uv, time_s, lead, change = max(found)
    part, from_s = (
        ("exercise", test.start_s) if time_s <= test.peak_s else ("recovery", test.peak_s)
    )
    where = f"{measured.lead_names[lead]}, {wording.duration(max(time_s - from_s, 0))} into {part}"
    sentence = f"Between the table's rows, {change} reaches {in_mm(most_uv)} in {where}."
    return ChangeBetweenRows(time_s, lead, sentence)


def in_mm(size_uv: float) -> str:
    return wording.number(size_uv / wording.UV_PER_MM, "mm", decimals=1)


def without_leads(measured: Measurements, by_lead: Floats, *names: str) -> Floats:
    spelt = [name.strip().lower() for name in measured.lead_names]
    return np.where(np.isin(spelt, [name.lower() for name in names]), np.nan, by_lead)


def largest(values: Floats) -> tuple[int, int]:
    return divmod(int(np.nanargmax(values)), values.shape[1])
