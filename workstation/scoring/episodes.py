"""ST episodes, scored as ANSI/AAMI EC57 has it."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from workstation.model.episodes import Episode
from workstation.scoring.tally import Tally, share


@dataclass(frozen=True)
class EpisodeScore(Tally):
    found: int = 0
    missed: int = 0
    """Of the reference's episodes."""
    true: int = 0
    false: int = 0
    """Of the test's episodes."""
    reference_s: float = 0.0
    test_s: float = 0.0
    overlap_s: float = 0.0

    @property
    def reference_count(self) -> int:
        return self.found + self.missed

    @property
    def errors(self) -> int:
        return self.false + self.missed

    @property
    def sensitivity(self) -> float | None:
        return share(self.found, self.reference_count)

    @property
    def predictivity(self) -> float | None:
        return share(self.true, self.true + self.false)

    @property
    def duration_sensitivity(self) -> float | None:
        return share(self.overlap_s, self.reference_s)

    @property
    def duration_predictivity(self) -> float | None:
        return share(self.overlap_s, self.test_s)


def score_episodes(
    reference: Iterable[Episode],
    test: Iterable[Episode],
    *,
    start_s: float = 0.0,
    union: bool = False,
) -> EpisodeScore:
    """Score the episodes from `start_s` on: each in its own lead, or on the union of leads."""
    expected, given = (_clipped(side, start_s) for side in (reference, test))
    if union:
        expected, given = (
            _merged(replace(episode, lead=0) for episode in side) for side in (expected, given)
        )
    found, true = sum(matched_episodes(expected, given)), sum(matched_episodes(given, expected))
    reference_time, test_time = _merged(expected), _merged(given)
    return EpisodeScore(
        found=found,
        missed=len(expected) - found,
        true=true,
        false=len(given) - true,
        reference_s=sum(episode.duration_s for episode in reference_time),
        test_s=sum(episode.duration_s for episode in test_time),
        overlap_s=sum(_overlap_s(episode, test_time) for episode in reference_time),
    )


def matched_episodes(episodes: Iterable[Episode], others: Iterable[Episode]) -> list[bool]:
    """For each episode, whether the others in its lead cover half of it, or its extremum."""
    cover = _merged(others)

    def is_matched(episode: Episode) -> bool:
        overlap_s = _overlap_s(episode, cover)
        if overlap_s > 0 and overlap_s >= episode.duration_s / 2:
            return True
        return any(o.lead == episode.lead and o.start_s <= episode.peak_s <= o.end_s for o in cover)

    return [is_matched(episode) for episode in episodes]


def _overlap_s(episode: Episode, separate: Sequence[Episode]) -> float:
    return sum(
        max(0.0, min(episode.end_s, other.end_s) - max(episode.start_s, other.start_s))
        for other in separate
        if other.lead == episode.lead
    )


def _clipped(episodes: Iterable[Episode], start_s: float) -> list[Episode]:
    return [
        replace(episode, start_s=max(episode.start_s, start_s))
        for episode in episodes
        if episode.end_s > start_s
    ]


def _merged(episodes: Iterable[Episode]) -> list[Episode]:
    """Overlapping episodes of a lead made one, which keeps the largest extremum."""
    merged: list[Episode] = []
    for episode in sorted(episodes, key=lambda episode: (episode.lead, episode.start_s)):
        if merged and merged[-1].lead == episode.lead and episode.start_s < merged[-1].end_s:
            last = merged[-1]
            larger = max(last, episode, key=_size_uv)
            merged[-1] = replace(larger, start_s=last.start_s, end_s=max(last.end_s, episode.end_s))
        else:
            merged.append(episode)
    return merged


def _size_uv(episode: Episode) -> float:
    return 0.0 if math.isnan(episode.peak_uv) else abs(episode.peak_uv)
