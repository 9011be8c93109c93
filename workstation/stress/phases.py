"""The rows of the stage table: when each is read, and the workload then."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

from workstation.model.exercise import ExerciseTest, ProtocolStage

REST_S = 60.0
WINDOW_S = 15.0
_RESTING_METS = 1.0
_STEADY_AFTER_S = 120.0
_METRES_A_MINUTE_PER_MPH = 26.8224
_LAST_RECOVERY_MINUTE = 15


@dataclass(frozen=True, kw_only=True)
class Phase:
    kind: Literal["rest", "stage", "peak", "recovery"]
    number: int = 0
    """Of the stage, or the minute of recovery."""
    start_s: float
    end_s: float
    """It is read from the beats between these times."""
    elapsed_s: float | None = None
    """Since exercise began; in recovery, since it ended."""
    stage: ProtocolStage | None = None
    mets: float | None = None

    @property
    def name(self) -> str:
        """Also what an `Observation` refers to, so it stays the same when the times move."""
        word = self.kind.capitalize()
        return word if self.kind in ("rest", "peak") else f"{word} {self.number}"

    @property
    def time_s(self) -> float:
        return (self.start_s + self.end_s) / 2


def phases(test: ExerciseTest) -> Iterator[Phase]:
    """Rest, the end of each finished stage, the peak, and each minute of recovery."""
    yield Phase(kind="rest", start_s=max(test.start_s - REST_S, 0), end_s=test.start_s)
    mets = _RESTING_METS
    for number, (start_s, end_s) in enumerate(pairwise(test.stage_starts_s), 1):
        stage = test.protocol.stages[number - 1]
        # Oxygen uptake takes time to settle, so a stage just begun earns only part of its load.
        settled = min((end_s - start_s) / min(stage.duration_s, _STEADY_AFTER_S), 1)
        mets += settled * (steady_mets(stage) - mets)
        yield Phase(
            kind="peak" if end_s == test.peak_s else "stage",
            number=number,
            start_s=end_s - WINDOW_S,
            end_s=end_s,
            elapsed_s=end_s - test.start_s,
            stage=stage,
            mets=mets,
        )
    for minute in range(1, min(int((test.end_s - test.peak_s) / 60), _LAST_RECOVERY_MINUTE) + 1):
        time_s = test.peak_s + 60 * minute
        yield Phase(
            kind="recovery",
            number=minute,
            start_s=time_s - WINDOW_S / 2,
            end_s=time_s + WINDOW_S / 2,
            elapsed_s=60.0 * minute,
        )


def steady_mets(stage: ProtocolStage) -> float:
    """By the ACSM walking equation, at every speed."""
    speed = stage.speed_mph * _METRES_A_MINUTE_PER_MPH
    return (3.5 + 0.1 * speed + 1.8 * speed * stage.grade_percent / 100) / 3.5
