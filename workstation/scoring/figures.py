"""A score as named figures. The names are in `evaluate`'s JSON and CSV, so they must not change."""

from typing import Any

from workstation.model.beats import LABELS
from workstation.scoring.beats import CLASSES, BeatScore
from workstation.scoring.record import Score

Figures = dict[str, Any]

_SHARED = ("reference_count", "found", "missed", "false", "sensitivity", "predictivity")
_OF_BEATS = (*_SHARED, "error_rate")
_OF_EPISODES = (
    *_SHARED, "true", "duration_sensitivity", "duration_predictivity", "reference_s", "test_s",
    "overlap_s",
)  # fmt: skip


def figures_of(score: Score) -> Figures:
    """Shares run from 0 to 1. A part or a figure that cannot be measured is None."""
    return {
        "beats": _named(score.beats, _OF_BEATS),
        "labels": score.beats and {label: _of_label(score.beats, label) for label in LABELS},
        "episodes": _named(score.episodes, _OF_EPISODES),
        "episodes_any_lead": _named(score.episodes_any_lead, _OF_EPISODES),
        "rhythms": {kind: _named(part, _OF_EPISODES) for kind, part in score.rhythms.items()}
        or None,
    }


def _named(part: object, names: tuple[str, ...]) -> Figures | None:
    return {name: getattr(part, name) for name in names} if part else None


def _of_label(beats: BeatScore, label: str) -> Figures:
    return {
        "reference_count": beats.label_count(label),
        "sensitivity": beats.label_sensitivity(label),
        "predictivity": beats.label_predictivity(label),
        "called": dict(zip(CLASSES, beats.confusion[CLASSES.index(label)].tolist(), strict=True)),
    }
