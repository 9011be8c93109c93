"""One record's beats, labels, rhythms and ST episodes against its reference."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Self, TypeVar

from workstation.model.beats import Beats
from workstation.model.episodes import Episode
from workstation.model.findings import Finding
from workstation.model.recording import Recording
from workstation.scoring.beats import BeatScore, score_beats
from workstation.scoring.episodes import EpisodeScore, score_episodes
from workstation.scoring.reference import Reference
from workstation.scoring.rhythms import score_rhythms, scored_kinds
from workstation.scoring.tally import Tally

EC57_START_S = 300.0
"""ANSI/AAMI EC57 leaves a method the first five minutes to learn in."""

T = TypeVar("T", bound=Tally)


@dataclass(frozen=True, kw_only=True)
class Score:
    """A part is None where the reference or the recording gives nothing to measure it by."""

    beats: BeatScore | None = None
    episodes: EpisodeScore | None = None
    """Each episode in its own lead."""
    episodes_any_lead: EpisodeScore | None = None
    """On the union of the leads."""
    rhythms: Mapping[str, EpisodeScore] = field(default_factory=dict)
    """By kind."""

    @classmethod
    def pooled(cls, scores: Sequence[Self]) -> Self:
        rhythms: dict[str, EpisodeScore] = {}
        for kind, part in (item for score in scores for item in score.rhythms.items()):
            rhythms[kind] = rhythms.get(kind, EpisodeScore()) + part
        return cls(
            beats=_total(score.beats for score in scores),
            episodes=_total(score.episodes for score in scores),
            episodes_any_lead=_total(score.episodes_any_lead for score in scores),
            rhythms=rhythms,
        )


def score_record(
    recording: Recording,
    reference: Reference,
    beats: Beats,
    episodes: Iterable[Episode],
    *,
    findings: Iterable[Finding] | None = None,
    start_s: float = EC57_START_S,
    st_annotated: bool = False,
) -> Score:
    """Score what was found in a recording, from `start_s` on.

    Episodes are scored if the reference has any ST mark, or else if `st_annotated`:
    in a database of ST episodes, a record without a mark is one without an episode.
    """
    if recording.duration_s <= start_s:
        return Score()
    beat_score = None
    if len(reference.beat_times_s):
        beat_score = score_beats(
            reference.beat_times_s,
            beats.sample / recording.fs_hz,
            reference_labels=reference.beat_labels,
            test_labels=beats.label,
            start_s=start_s,
            unscored_s=reference.flutter_s,
        )
    rhythms = {}
    if findings is not None and reference.rhythms is not None:
        kinds = scored_kinds(reference.rhythms)
        rhythms = score_rhythms(reference.rhythms, findings, kinds, start_s=start_s)
    if not scores_st(recording, reference, st_annotated):
        return Score(beats=beat_score, rhythms=rhythms)
    expected = [e for e in reference.episodes if recording.leads[e.lead].calibrated]
    given = [episode for episode in episodes if episode.status != "rejected"]
    return Score(
        beats=beat_score,
        episodes=score_episodes(expected, given, start_s=start_s),
        episodes_any_lead=score_episodes(expected, given, start_s=start_s, union=True),
        rhythms=rhythms,
    )


def scores_st(recording: Recording, reference: Reference, st_annotated: bool) -> bool:
    is_measured = any(lead.calibrated for lead in recording.leads)
    return is_measured and (st_annotated or reference.marks_st)


def _total(parts: Iterable[T | None]) -> T | None:
    known = [part for part in parts if part is not None]
    return sum(known[1:], known[0]) if known else None
