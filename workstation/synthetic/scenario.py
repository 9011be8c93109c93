"""What can happen in a synthetic recording.

`lead` is an index among the leads. With up to three leads, an ST change shows in its own lead
alone. With more, it is a vector along that lead, and the others see their share of it.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from workstation.model.arrays import Floats

Course = float | Sequence[tuple[float, float]]
"""A constant, or (time_s, value) points joined by straight lines."""


def value_at(course: Course, time_s: Floats) -> Floats:
    points = np.array(course, float) if isinstance(course, Sequence) else np.array([[0, course]])
    return np.interp(time_s, points[:, 0], points[:, 1])


def smooth_step(x: Floats) -> Floats:
    """0 up to x = 0 and 1 from x = 1, without corners."""
    x = np.clip(x, 0, 1)
    return x * x * (3 - 2 * x)


@dataclass(frozen=True, kw_only=True)
class Ectopic:
    """Premature beats in place of the first sinus beat that is due from `time_s`."""

    time_s: float
    label: Literal["S", "V"] = "V"
    count: int = 1
    """2 is a couplet, and more is a run."""
    form: Literal[0, 1] = 0
    """Of a V beat: 0 from the right outflow tract, 1 from the left ventricle."""
    coupling: float = 0.62
    """The interval before it, as a share of the sinus interval."""
    rate_bpm: float | None = None
    """Of a run. Left out, it is 150 bpm, or that of the coupling if that is faster."""


@dataclass(frozen=True, kw_only=True)
class Pause:
    """The interval that holds `time_s` lasts `duration_s`."""

    time_s: float
    duration_s: float = 2.5


@dataclass(frozen=True, kw_only=True)
class AtrialFibrillation:
    """Irregular beats without P waves. Flutter has no `irregularity`, and large waves at 5 Hz."""

    start_s: float
    end_s: float
    rate_bpm: float = 95.0
    irregularity: float = 0.22
    """The standard deviation of the intervals, as a share of their mean."""
    wave_uv: float = 45.0
    wave_hz: float = 6.5


@dataclass(frozen=True, kw_only=True)
class Block:
    """Of every `conducted + dropped` P waves, the last `dropped` have no QRS.

    With none conducted the block is complete, and a narrow escape rhythm takes over.
    """

    start_s: float
    end_s: float
    conducted: int = 1
    dropped: int = 1
    pr_growth_s: float = 0.0
    """How much longer each PR interval is than the one before it, as in Wenckebach block."""
    escape_bpm: float = 36.0


@dataclass(frozen=True, kw_only=True)
class VentricularFlutter:
    """A large wave without beats or a baseline. With an `irregularity` of 0.2 it is VF."""

    start_s: float
    end_s: float
    rate_bpm: float = 260.0
    irregularity: float = 0.02
    """The share by which its rate swings. Its size swings by twice as much."""
    peak_mv: float = 0.9


Arrhythmia = AtrialFibrillation | Block | VentricularFlutter


@dataclass(frozen=True, kw_only=True)
class StEpisode:
    """The ST level leaves its resting value at `start_s`, and is back by `end_s`."""

    start_s: float
    end_s: float
    peak_uv: float
    """At J + 80 ms, or J + 60 ms above 120 bpm. Concave and convex are meant to be positive."""
    after_j_s: float | None = None
    """Where `peak_uv` holds instead, so that the beat does not jump as the rate passes 120."""
    shape: str = "horizontal"
    lead: int = 0
    onset_s: float = 30.0
    """The time to reach full size. With 0 here and in `offset_s`, every beat has the shape."""
    offset_s: float = 30.0

    def strength(self, time_s: Floats) -> Floats:
        """From 0 outside the episode to 1 at its height."""
        fit = min((self.end_s - self.start_s) / max(self.onset_s + self.offset_s, 1e-9), 1)
        onset_s, offset_s = (max(s * fit, 1e-9) for s in (self.onset_s, self.offset_s))
        rising = smooth_step((time_s - self.start_s) / onset_s)
        return rising * smooth_step((self.end_s - time_s) / offset_s)


@dataclass(frozen=True, kw_only=True)
class PostureShift:
    """The QRS axis turns and the ST level steps, within a few seconds and for good."""

    time_s: float
    step_uv: float = -120.0
    turn_deg: float = 25.0
    lead: int = 0

    def strength(self, time_s: Floats) -> Floats:
        return smooth_step((time_s - self.time_s) / 4 + 0.5)


@dataclass(frozen=True, kw_only=True)
class StDrift:
    """A change of the ST level that is no episode. A constant gives an abnormal resting level."""

    level_uv: Course
    lead: int = 0


@dataclass(frozen=True, kw_only=True)
class Artefact:
    """A stretch of electrode motion and heavy muscle noise."""

    start_s: float
    end_s: float
    rms_mv: float = 0.6
    lead: int | None = None
    """None for all leads."""
