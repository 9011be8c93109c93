"""What would meet the protocol, had the reference not moved with posture or conduction."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from workstation import Floats, Trend
from workstation_plugins.episodes import causes
from workstation_plugins.episodes.excursions import Excursion
from workstation_plugins.episodes.features import Stretch
from workstation_plugins.episodes.protocols import BOUND_UV, Protocol
from workstation_plugins.episodes.reference import Reference
from workstation_plugins.episodes.score import shipped_score
from workstation_plugins.episodes.series import during, or_zero


def absorbed(
    trend: Trend, lead: int, reference: Reference, protocol: Protocol, listed: Sequence[Excursion]
) -> Iterator[Excursion]:
    """A stretch for each axis shift, and the longest spell of another conduction pattern.

    They come one by one, since each holds a reference as long as the recording.
    """
    is_free = np.ones(len(trend.time_s), bool)

    def take(stretch: Stretch) -> None:
        is_free[during(trend, stretch.episode.start_s, stretch.episode.end_s)] = False

    def without(moved_uv: Floats) -> list[Stretch]:
        # Elsewhere the level is its own reference, so that nothing is listed twice.
        is_open, unmoved_uv = is_free & (moved_uv != 0), reference.uv - moved_uv
        own_uv = np.where(is_open, unmoved_uv, or_zero(trend.st_uv[lead]))
        episodes = protocol.episodes(lead, trend.time_s, trend.st_uv[lead] - own_uv)
        return [Stretch(each, trend, unmoved_uv) for each in episodes]

    def put_down_to(cause: str, stretch: Stretch) -> Excursion:
        return Excursion(stretch, shipped_score(), doubt=cause, cause=cause)

    for each in listed:
        take(each.stretch)
    for moved_uv in _steps_uv(trend, reference):
        for first in without(moved_uv)[:1]:
            yield put_down_to(causes.POSTURE, first)
            take(first)
    if reference.conduction_uv is not None and (spells := without(reference.conduction_uv)):
        yield put_down_to(causes.CONDUCTION, max(spells, key=lambda each: each.episode.duration_s))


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
