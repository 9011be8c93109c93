"""Finding one analysis's episode among another's."""

from collections.abc import Iterable

from workstation.model.episodes import Episode
from workstation.scoring.episodes import matched_episodes


def counterparts(episode: Episode, others: Iterable[Episode]) -> list[Episode]:
    """Those that match it as EC57 has it, the closest first. An elevation is no depression."""
    touching = [
        other
        for other in others
        if other.lead == episode.lead
        and other.start_s < episode.end_s
        and other.end_s > episode.start_s
        and not other.peak_uv * episode.peak_uv < 0
    ]
    if not touching or not matched_episodes([episode], touching)[0]:
        return []
    return sorted(touching, key=lambda other: -_likeness(episode, other))


def _likeness(one: Episode, other: Episode) -> float:
    shared_s = min(one.end_s, other.end_s) - max(one.start_s, other.start_s)
    return shared_s / (one.duration_s + other.duration_s - shared_s)
