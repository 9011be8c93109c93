"""A comparison as plain data for files. The names of columns and keys stay as they are."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import Any

from workstation.comparison.disagreements import Disagreement, StDisagreement
from workstation.comparison.findings import FindingDisagreement
from workstation.comparison.listing import Disagreements
from workstation.comparison.scoreboard import Group
from workstation.comparison.sides import Comparison
from workstation.comparison.truth import Truth

Row = dict[str, Any]
Table = tuple[list[str], Iterator[Row]]

_PLACE = ("kind", "time_s", "start_s", "end_s", "lead", "lead_name", "beats")
_JUDGES = ("annotations", "corrections")


def scoreboard_table(comparison: Comparison, groups: Sequence[Group]) -> Table:
    """Shares run from 0 to 1. The first row names the sides."""
    letters = [side.letter for side in comparison.sides]
    names = {"group": "side", "figure": "name"} | {s.letter: s.name for s in comparison.sides}
    rows = (
        {"group": group.key, "figure": figure.key, "title": figure.title}
        | dict(zip(letters, map(_rounded, figure.values), strict=True))
        for group in groups
        for figure in group.figures
    )
    return ["group", "figure", "title", *letters], iter([names, *rows])


def disagreement_table(listed: Disagreements, reviewed: Truth | None) -> Table:
    comparison = listed.comparison
    letters = [side.letter for side in comparison.sides]
    truths = dict(zip(_JUDGES, (comparison.annotated, reviewed), strict=True))

    def row(one: Disagreement) -> Row:
        name = None if one.lead is None else comparison.recording.lead_names[one.lead]
        count = len(one.rows) if isinstance(one, StDisagreement) else None
        times_s = (round(time_s, 3) for time_s in (one.time_s, *one.span_s))
        cells = dict(zip(_PLACE, (one.kind, *times_s, one.lead, name, count), strict=True))
        cells |= dict(zip(letters, map(_rounded, one.values), strict=True))
        if isinstance(one, FindingDisagreement):
            cells["finding"] = one.finding.kind
        for judge, truth in truths.items():
            if truth and (ruling := one.ruling(truth)):
                right = (
                    letter
                    for letter, is_right in zip(letters, ruling.right, strict=True)
                    if is_right
                )
                cells[f"right_by_{judge}"] = "".join(right) or "neither"
        return cells

    rights = [f"right_by_{judge}" for judge in _JUDGES]
    return [*_PLACE, *letters, *rights, "finding"], map(row, listed)


def summary(listed: Disagreements, groups: Sequence[Group]) -> Row:
    comparison = listed.comparison
    return {
        "recording": comparison.recording.name,
        "annotator": comparison.reference and comparison.reference.annotator,
        "st_apart_uv": listed.st_apart_uv,
        "sides": [
            {
                "letter": side.letter,
                "name": side.name,
                "methods": [*map(asdict, side.analysis.methods)],
            }
            for side in comparison.sides
        ],
        "scoreboard": {
            g.key: {f.key: [*map(_rounded, f.values)] for f in g.figures} for g in groups
        },
        "notes": {group.key: group.note for group in groups if group.note},
        "disagreements": listed.counts(),
    }


def _rounded(value: str | float | None) -> Any:
    return float(f"{value:.6g}") if isinstance(value, float) else value
