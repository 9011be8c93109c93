"""Corrections of what is measured, where, and by which methods."""

from workstation.model.beats import Mark
from workstation.review.corrections.base import Correction
from workstation.review.corrections.beats import OnBeats


class MarkSpan(Correction):
    """Takes a span from the analysis, or gives it back. With no lead left, its beats go too."""

    channels: tuple[int, ...]
    start_s: float
    end_s: float
    readable: bool = False

    @property
    def summary(self) -> str:
        return "Gave a span back to the analysis" if self.readable else "Marked a span unreadable"

    @property
    def at_s(self) -> float:
        return self.start_s


class SetReference(Correction):
    span_s: tuple[float, float] | None

    @property
    def summary(self) -> str:
        return "Chose the reference span" if self.span_s else "Left the reference to the analysis"

    @property
    def at_s(self) -> float | None:
        return self.span_s[0] if self.span_s else None


class PlaceMark(Correction):
    """Puts a mark of the median beat at `time_s`. Every beat of the lead moves by as much."""

    channel: int
    mark: Mark
    time_s: float
    offset_s: float | None
    """From the beat's mark; None leaves it to the analysis again."""

    @property
    def summary(self) -> str:
        return f"{'Reset' if self.offset_s is None else 'Moved'} the {self.mark.upper()} point"

    @property
    def at_s(self) -> float:
        return self.time_s


class SetLevels(OnBeats):
    """The ST levels of some beats in one lead, as another pipeline read them."""

    channel: int
    levels_uv: tuple[float, ...]

    def __post_init__(self) -> None:
        if len(self.levels_uv) != len(self.times_s):
            raise ValueError("there must be one level for each beat")

    @property
    def summary(self) -> str:
        return f"Took another method's ST level for {self._beats}"


class AdoptPipeline(Correction):
    """From now on the recording opens with this pipeline, in the window and the commands."""

    toml: str

    @property
    def summary(self) -> str:
        return "Changed the analysis methods"


class KeepComparison(Correction):
    """The pipelines that are side by side in the Compare tab, or none.

    It changes no result, so it is no step to undo and a signature outlasts it: `Review.compared`
    holds it, apart from the corrections.
    """

    tomls: tuple[str, ...]

    @property
    def summary(self) -> str:
        return f"Compared {len(self.tomls)} sets of methods" if self.tomls else "Ended a comparison"
