"""Scores laid out for the terminal, and as one CSV table."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from workstation import wording
from workstation.cli.tables import aligned, write_csv
from workstation.scoring.figures import Figures

_EPISODES = {
    "Reference": "reference_count",
    "Found": "found",
    "Missed": "missed",
    "True": "true",
    "False": "false",
    "Se %": "sensitivity",
    "+P %": "predictivity",
    "Time Se %": "duration_sensitivity",
    "Time +P %": "duration_predictivity",
}
_BEATS = {
    "Reference": "reference_count",
    "Missed": "missed",
    "False": "false",
    "Se %": "sensitivity",
    "+P %": "predictivity",
    "Errors %": "error_rate",
}
_LABELS = {
    f"{label}{heading}": f"{label}_{name}"
    for label in "NSV"
    for heading, name in [
        ("", "reference_count"),
        (" Se %", "sensitivity"),
        (" +P %", "predictivity"),
    ]
}
_TABLES = (
    ("Beats", "beats", _BEATS, 2),
    ("Labels", "labels", _LABELS, 1),
    ("ST episodes, each lead", "episodes", _EPISODES, 1),
    ("ST episodes, any lead", "episodes_any_lead", _EPISODES, 1),
)


def score_tables(rows: Sequence[tuple[str, Figures]]) -> Iterator[str]:
    """One table for each part that was scored, with a line for each name that has that part."""
    for title, part, columns, decimals in _TABLES:
        yield from _table(title, [(name, own[part]) for name, own in rows], columns, decimals)
    rhythms = [(name, own["rhythms"] or {}) for name, own in rows]
    for kind in dict.fromkeys(kind for _, own in rhythms for kind in own):
        parts = [(name, own[kind]) for name, own in rhythms if kind in own]
        # Most records have no episode of most kinds, and their lines would bury the others.
        eventful = [(name, part) for name, part in parts if part["reference_s"] or part["test_s"]]
        yield from _table(f"Rhythm: {kind}", eventful, _EPISODES, 1)


def _table(
    title: str,
    parts: Sequence[tuple[str, Figures | None]],
    columns: Mapping[str, str],
    decimals: int,
) -> Iterator[str]:
    lines = [
        [name, *(_cell(_flat(part)[key], decimals) for key in columns.values())]
        for name, part in parts
        if part
    ]
    if lines:
        yield aligned([[title, *columns], *lines])


def write_scores(path: Path, rows: Sequence[Figures]) -> None:
    flat = [_flat(row) for row in rows]
    named = dict.fromkeys(name for row in flat for name in row)
    # Such a key is left only where it is None.
    parts = ["rhythms", *(part for _, part, _, _ in _TABLES)]
    write_csv(path, [name for name in named if name not in parts], flat)


def _flat(figures: Mapping[str, Any], prefix: str = "") -> Figures:
    flat: Figures = {}
    for name, value in figures.items():
        flat |= (
            _flat(value, f"{prefix}{name}_") if isinstance(value, dict) else {prefix + name: value}
        )
    return flat


def _cell(figure: int | float | None, decimals: int) -> str:
    """A count, or a share in percent. Nearly all is never said as all, nor a little as none."""
    if not isinstance(figure, float):
        return wording.number(figure)
    step = 10.0**-decimals
    percent = min(max(100 * figure, step), 100 - step) if 0 < figure < 1 else 100 * figure
    return wording.number(percent, decimals=decimals)
