"""Corrections of beats."""

from workstation.review.corrections.base import Correction


class AddBeat(Correction):
    time_s: float
    label: str = "N"

    @property
    def summary(self) -> str:
        return f"Added a beat, {self.label}"

    @property
    def at_s(self) -> float:
        return self.time_s


class MoveBeat(Correction):
    from_s: float
    to_s: float
    label: str
    """The beat's label, which goes with it."""

    @property
    def summary(self) -> str:
        return f"Moved a beat by {1000 * (self.to_s - self.from_s):+.0f} ms"

    @property
    def at_s(self) -> float:
        return self.to_s


class OnBeats(Correction):
    times_s: tuple[float, ...]

    @property
    def at_s(self) -> float | None:
        return self.times_s[0] if self.times_s else None

    @property
    def _beats(self) -> str:
        return "a beat" if len(self.times_s) == 1 else f"{len(self.times_s):,} beats"


class DeleteBeats(OnBeats):
    @property
    def summary(self) -> str:
        return f"Deleted {self._beats}"


class RelabelBeats(OnBeats):
    """It also vouches for the beats: they stay even if another detector misses them."""

    label: str

    @property
    def summary(self) -> str:
        return f"Labelled {self._beats} {self.label}"


class GroupBeats(OnBeats):
    """Makes the beats one new template: part of one to split it, or all of several to merge."""

    @property
    def summary(self) -> str:
        return f"Made a template of {self._beats}"
