"""What would meet the protocol, had the reference not moved with posture or conduction."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from workstation import Floats, Trend
from workstation_plugins.episodes import causes
from workstation_plugins.episodes.excursions import Excursion, excursions_of
from workstation_plugins.episodes.protocols import BOUND_UV, Protocol
from workstation_plugins.episodes.reference import Reference
from workstation_plugins.episodes.series import during, or_zero


def absorbed(
    trend: Trend, lead: int, reference: Reference, protocol: Protocol, listed: Sequence[Excursion]
) -> Iterator[Excursion]:
    """A stretch for each axis shift, and the longest spell of another conduction pattern.

    They come one by one, since each holds a reference as long as the recording.
    """
    is_free = np.ones(len(trend.time_s), bool)

    def take(excursion: Excursion) -> None:
        episode = excursion.stretch.episode
        is_free[during(trend, episode.start_s, episode.end_s)] = False

    def without(moved_uv: Floats) -> list[Excursion]:
        # Elsewhere the level is its own reference, so that nothing is listed twice.
        is_open = is_free & (moved_uv != 0)
        own_uv = np.where(is_open, reference.uv - moved_uv, or_zero(trend.st_uv[lead]))
        return [
            replace(each, stretch=replace(each.stretch, reference_uv=reference.uv - moved_uv))
            for each in excursions_of(trend, lead, own_uv, protocol)
        ]

    for each in listed:
        take(each)
    for moved_uv in _steps_uv(trend, reference):
        for first in without(moved_uv)[:1]:
            yield replace(first, cause=causes.POSTURE, doubt=causes.POSTURE)
            take(first)
    if reference.conduction_uv is not None and (spells := without(reference.conduction_uv)):
        longest = max(spells, key=lambda each: each.stretch.episode.duration_s)
        yield replace(longest, cause=causes.CONDUCTION, doubt=causes.CONDUCTION)


def _steps_uv(trend: Trend, reference: Reference) -> Iterator[Floats]:
    """Each shift's step, up to the next shift. One that only undoes the last is left out."""
    times_s = [shift.time_s for shift in reference.shifts]
    last_uv = 0.0
    for shift, (start_s, end_s) in zip(reference.shifts, pairwise([*times_s, np.inf]), strict=True):
        if last_uv and abs(last_uv + shift.step_uv) < BOUND_UV:
            last_uv = 0.0
            continue
        last_uv = shift.step_uv
        yield np.where((start_s < trend.time_s) & (trend.time_s < end_s), shift.step_uv, 0)
