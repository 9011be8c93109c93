"""The reviewer's decisions laid over the detected beats and the rhythms that were found.

A whole analysis takes these steps for all of the recording, and an amendment for a stretch of it.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from workstation.model.arrays import Bools
from workstation.model.beats import Beats
from workstation.model.findings import Finding, Kind
from workstation.model.recording import Recording
from workstation.model.spans import Spans
from workstation.pipeline.rhythm import beats_under
from workstation.review.beat_edits import edited_beats
from workstation.review.clusters import Stretch, stretches
from workstation.review.decisions import Decisions

_MOST_STRETCHES = 12
_LEAST_APART_S = 60.0


@dataclass(frozen=True, eq=False)
class Overlay:
    recording: Recording
    labelled: Beats
    unreadable: Spans
    """As corrected."""
    decisions: Decisions
    samples: range | None = None
    """The stretch, or None for all. Beats within a second of its ends may be wrong."""

    @cached_property
    def edited(self) -> tuple[Beats, Bools]:
        """The beats as corrected, and which of them the reviewer has placed or labelled."""
        steps = self.decisions.beats
        return edited_beats(self.recording, self.labelled, steps, self.unreadable, self.samples)

    def stretches(self, spans_s: Iterable[Stretch]) -> list[Stretch]:
        """A few that hold all the spans. Each costs as much as a long run of beats does."""
        return stretches(spans_s, max(self.recording.duration_s / _MOST_STRETCHES, _LEAST_APART_S))

    def under(self, findings: Sequence[Finding], kinds: Mapping[str, Kind]) -> tuple[Beats, Bools]:
        """The same, as the underlying rhythms among some findings leave them."""
        (beats, corrected), fs_hz = self.edited, self.recording.fs_hz
        if self.samples is not None:
            start_s, end_s = self.samples.start / fs_hz, self.samples.stop / fs_hz
            findings = [one for one in findings if one.start_s <= end_s and one.end_s >= start_s]
        return beats_under(findings, kinds, beats, fs_hz, corrected)
