"""An exercise test, as the reviewer has described it."""

from dataclasses import dataclass
from itertools import accumulate


@dataclass(frozen=True, kw_only=True)
class ProtocolStage:
    duration_s: float
    speed_mph: float
    grade_percent: float


@dataclass(frozen=True, kw_only=True)
class ExerciseProtocol:
    name: str
    stages: tuple[ProtocolStage, ...]


@dataclass(frozen=True, kw_only=True)
class Observation:
    """What was typed in for one row of the stage table."""

    row: str
    systolic_mmhg: int | None = None
    diastolic_mmhg: int | None = None
    symptoms: str = ""


@dataclass(frozen=True, kw_only=True)
class ExerciseTest:
    protocol: ExerciseProtocol
    start_s: float
    peak_s: float
    """Exercise ends, and recovery begins."""
    end_s: float
    """Recovery ends."""
    proposed: bool = True
    """The times come from the heart rate, and the reviewer has not yet set or accepted them."""
    angina_index: int | None = None
    observations: tuple[Observation, ...] = ()
    is_peak_confirmed: bool = True
    """False until the reviewer has placed or confirmed the peak, on which recovery depends."""
    stopped_for: str = ""

    @property
    def stage_starts_s(self) -> tuple[float, ...]:
        """The start of each stage that was reached, and then of recovery."""
        durations_s = (stage.duration_s for stage in self.protocol.stages[:-1])
        starts_s = accumulate(durations_s, initial=self.start_s)
        return (*(start_s for start_s in starts_s if start_s < self.peak_s), self.peak_s)
