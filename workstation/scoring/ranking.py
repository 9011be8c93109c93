"""Which of several pipelines did best on the same records."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from statistics import fmean

from workstation.scoring.record import Score

Merit = tuple[float, ...]
"""Larger is better. Later figures break ties."""


@dataclass(frozen=True)
class Measure:
    description: str
    merit: Callable[[Score], Merit | None]


def measure_for(stages: Collection[str], scores: Collection[Score]) -> Measure:
    """The measure closest to the last of the varied stages, among those that have a reference."""
    if set(stages) <= {"quality", "qrs"}:
        preferred = [_BEATS, _EPISODES]
    elif set(stages) <= {"quality", "qrs", "labels"}:
        preferred = [_LABELS, _BEATS, _EPISODES]
    elif set(stages) <= {"quality", "qrs", "labels", "rhythm"}:
        preferred = [_RHYTHMS, _LABELS, _BEATS, _EPISODES]
    else:
        preferred = [_EPISODES, _BEATS]
    return next((m for m in (*preferred, _RHYTHMS) if all(map(m.merit, scores))), preferred[0])


def ranks(scores: Mapping[str, Score], measure: Measure) -> dict[str, int]:
    """From 1, the best first. Equals share a rank."""
    merits = {name: measure.merit(score) or () for name, score in scores.items()}
    places = {name: 1 + sum(other > merits[name] for other in merits.values()) for name in merits}
    return dict(sorted(places.items(), key=lambda item: item[1]))


def _f1(sensitivity: float | None, predictivity: float | None) -> float:
    if not (sensitivity and predictivity):
        return 0.0
    return 2 * sensitivity * predictivity / (sensitivity + predictivity)


def _beats(score: Score) -> Merit | None:
    return (-score.beats.errors,) if score.beats else None


def _labels(score: Score) -> Merit | None:
    if not (beats := score.beats):
        return None
    present = [label for label in "SV" if beats.label_count(label)]
    each = [_f1(beats.label_sensitivity(c), beats.label_predictivity(c)) for c in present]
    return (fmean(each),) if each else None


def _episodes(score: Score) -> Merit | None:
    if not (episodes := score.episodes):
        return None
    return (
        _f1(episodes.sensitivity, episodes.predictivity),
        _f1(episodes.duration_sensitivity, episodes.duration_predictivity),
        -episodes.false,
    )


def _rhythms(score: Score) -> Merit | None:
    if not score.rhythms:
        return None
    noted = [part for part in score.rhythms.values() if part.reference_count]
    return (
        fmean([_f1(part.sensitivity, part.predictivity) for part in noted] or [0]),
        fmean([_f1(p.duration_sensitivity, p.duration_predictivity) for p in noted] or [0]),
        -sum(part.false for part in score.rhythms.values()),
    )


_BEATS = Measure("fewest false and missed beats", _beats)
_LABELS = Measure("mean F1 of the S and V labels", _labels)
_RHYTHMS = Measure("mean F1 of the noted rhythms' episodes, then of their duration", _rhythms)
_EPISODES = Measure("F1 of ST episodes in their own leads, then of their duration", _episodes)
