"""The one table of stages, in the order they run.

Pipeline files, cache keys, `--use`, the Methods dialog, Compare and "Why?" all follow from it.
"""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True, kw_only=True)
class Stage:
    title: str
    """As a cardiologist would call it."""
    step: str
    """What the progress bar says meanwhile."""
    after: str = ""
    """The last stage whose result it needs. Its cached result lapses with that one's."""
    signal: Literal["recorded", "levelled", "filtered"] = "filtered"
    given: tuple[str, ...]
    """What its `explain` takes, by the names in its signature."""
    side_by_side: bool = False
    """Every installed method runs unless it is switched off, rather than one chosen method."""
    shown_s: float = 5.0
    """How much time "Why?" shows at first."""
    on_a_beat: bool = False
    in_microvolts: bool = False


STAGES = {
    "quality": Stage(
        title="Signal quality",
        step="Checking the signal",
        signal="recorded",
        given=("ecg", "focus"),
        shown_s=10.0,
    ),
    "qrs": Stage(
        title="Beats",
        step="Finding beats",
        after="quality",
        signal="recorded",
        given=("ecg", "focus"),
    ),
    "labels": Stage(
        title="Beat labels",
        step="Labelling beats",
        after="qrs",
        signal="recorded",
        given=("unlabelled", "features", "beat"),
        on_a_beat=True,
    ),
    "rhythm": Stage(
        title="Rhythm",
        step="Reading the rhythm",
        after="labels",
        signal="recorded",
        given=("rhythm", "focus"),
        side_by_side=True,
        shown_s=20.0,
    ),
    "baseline": Stage(
        title="Baseline",
        step="Removing baseline wander",
        after="rhythm",
        signal="recorded",
        given=("ecg", "found_beats", "focus"),
        shown_s=6.0,
    ),
    "denoise": Stage(
        title="Noise",
        step="Removing noise",
        after="baseline",
        signal="levelled",
        given=("ecg", "focus"),
        shown_s=2.5,
    ),
    "waves": Stage(
        title="Wave marks",
        step="Measuring ST",
        after="denoise",
        given=("ecg", "beats", "focus"),
        on_a_beat=True,
    ),
    "st": Stage(
        title="ST level",
        step="Measuring ST",
        after="waves",
        given=("ecg", "beats", "waves", "focus"),
        shown_s=3.0,
        on_a_beat=True,
        in_microvolts=True,
    ),
    "episodes": Stage(
        title="Episodes",
        step="Finding ST episodes",
        after="st",
        given=("trend", "focus"),
        shown_s=1200.0,
        in_microvolts=True,
    ),
    "shape": Stage(
        title="ST shape",
        step="Measuring ST",
        after="st",
        given=("ecg", "beats", "waves", "st", "focus"),
        on_a_beat=True,
        in_microvolts=True,
    ),
    "measurements": Stage(
        title="Measurements",
        step="Making the measurements",
        after="episodes",
        given=("analysis", "focus"),
        side_by_side=True,
    ),
}


def stage_of(slot: str) -> Stage:
    """A slot is a stage's name, or "rhythm.vf" for one of several methods side by side."""
    return STAGES[slot.partition(".")[0]]
