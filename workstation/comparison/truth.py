"""What is known to be right: from a record's annotations, or from the reviewer's corrections."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from workstation.comparison.beat_table import NO_BEAT, BeatTable
from workstation.comparison.counterparts import FindingIndex, counterparts, of_rhythm
from workstation.model.analysis import Analysis
from workstation.model.arrays import Bools, Floats, Texts, nearest
from workstation.model.beats import SAME_BEAT_S
from workstation.model.episodes import Episode
from workstation.model.spans import overlaps
from workstation.model.trend import Trend
from workstation.review import corrections as c
from workstation.scoring.beats import match_beats, score_beats
from workstation.scoring.episodes import score_episodes
from workstation.scoring.record import Score, score_record, scores_st
from workstation.scoring.reference import Reference
from workstation.scoring.rhythms import score_rhythms, scored_kinds

UNKNOWN = "?"


@dataclass(frozen=True, kw_only=True, eq=False)
class Truth:
    label: Texts
    """For each row of the beat table: a label, `NO_BEAT` or `UNKNOWN`."""
    episodes: tuple[Episode, ...]
    """The real ones, and the rejected ones. A shape is given only where it was decided."""
    has_every_episode: bool
    findings: FindingIndex
    """Of rhythm: the real ones, and the rejected ones."""
    complete_kinds: Sequence[str] = ()
    """The kinds for which `findings` is complete."""
    levels_uv: Mapping[tuple[int, int], float] = field(default_factory=dict)
    """By lead and row of the beat table."""
    beat_count: int
    """How many beats have a known label."""
    scores: tuple[Score, ...]
    unread_counts: tuple[int, ...] = ()
    """For each side, the missed beats that lie where it can read no lead."""
    st_errors_uv: tuple[float | None, ...]
    """For each side, the mean distance from the ST figures that it gives."""


def annotated_truth(table: BeatTable, analyses: Sequence[Analysis], reference: Reference) -> Truth:
    """The whole recording is scored, from its first second."""
    recording = analyses[0].recording
    label = np.full(len(table.time_s), NO_BEAT if len(reference.beat_times_s) else UNKNOWN, "U1")
    rows, beats = match_beats(table.time_s, reference.beat_times_s)
    label[rows] = reference.beat_labels[beats]
    for span_s in reference.flutter_s:
        label[table.rows_between(*span_s)] = UNKNOWN
    return Truth(
        label=label,
        episodes=reference.episodes,
        has_every_episode=scores_st(recording, reference, st_annotated=False),
        findings=FindingIndex(reference.rhythms or ()),
        complete_kinds=scored_kinds(reference.rhythms),
        beat_count=len(reference.beat_times_s),
        scores=tuple(
            score_record(recording, reference, a.beats, a.episodes, findings=a.findings, start_s=0)
            for a in analyses
        ),
        unread_counts=tuple(_unread_count(a, reference) for a in analyses),
        st_errors_uv=tuple(_peak_error_uv(a, reference.episodes) for a in analyses),
    )


def reviewed_truth(
    table: BeatTable,
    analyses: Sequence[Analysis],
    reviewed: Analysis,
    corrections: Sequence[c.Correction],
) -> Truth | None:
    """Only what the reviewer has decided: a beat left alone is not a beat found to be right."""
    label = _reviewed_labels(table, reviewed, corrections)
    episodes = _reviewed_episodes(reviewed, corrections)
    levels_uv = _reviewed_levels_uv(table, reviewed, corrections)
    beat_count = int(reviewed.corrected.sum() + (label == NO_BEAT).sum())
    findings = [one for one in of_rhythm(reviewed) if one.is_reviewed]
    if not (beat_count or episodes or findings or levels_uv):
        return None
    decided = FindingIndex(findings)

    def score(side: int, analysis: Analysis) -> Score:
        judged = np.sort(table.beat[side, (label != UNKNOWN) & (table.beat[side] >= 0)])
        beats = score_beats(
            reviewed.beat_times_s[reviewed.corrected],
            analysis.beat_times_s[judged],
            reference_labels=reviewed.beats.label[reviewed.corrected],
            test_labels=analysis.beats.label[judged],
        )
        real = [episode for episode in episodes if episode.status != "rejected"]
        on_decided = [
            episode
            for episode in analysis.episodes
            if counterparts(episode, episodes) or any(counterparts(e, [episode]) for e in real)
        ]
        return Score(
            beats=beats if beat_count else None,
            episodes=score_episodes(real, on_decided) if episodes else None,
            rhythms=score_rhythms(
                findings,
                (one for one in of_rhythm(analysis) if decided.overlapping(one)),
                dict.fromkeys(one.kind for one in findings),
            ),
        )

    leads, rows = np.array([*levels_uv], np.int64).reshape(-1, 2).T
    return Truth(
        label=label,
        episodes=episodes,
        has_every_episode=False,
        findings=decided,
        levels_uv=levels_uv,
        beat_count=beat_count,
        scores=tuple(score(side, analysis) for side, analysis in enumerate(analyses)),
        st_errors_uv=tuple(
            _mean_size(own_uv[leads, rows] - [*levels_uv.values()]) for own_uv in table.level_uv
        ),
    )


def _reviewed_labels(
    table: BeatTable, reviewed: Analysis, corrections: Sequence[c.Correction]
) -> Texts:
    removed_s = [t for one in corrections if isinstance(one, c.DeleteBeats) for t in one.times_s]
    removed_s += [one.from_s for one in corrections if isinstance(one, c.MoveBeat)]
    label = np.where(_is_near(table.time_s, np.sort(removed_s)), NO_BEAT, UNKNOWN)
    rows, beats = match_beats(table.time_s, reviewed.beat_times_s)
    label[rows] = np.where(reviewed.corrected[beats], reviewed.beats.label[beats], UNKNOWN)
    return label


def _reviewed_episodes(
    reviewed: Analysis, corrections: Sequence[c.Correction]
) -> tuple[Episode, ...]:
    reshaped = {one.episode for one in corrections if isinstance(one, c.ReshapeEpisode)}
    return tuple(
        episode
        if c.EpisodeSpan.of(episode, reviewed.recording) in reshaped
        else replace(episode, shape="")
        for episode in reviewed.episodes
        if episode.status != "detected"
    )


def _reviewed_levels_uv(
    table: BeatTable, reviewed: Analysis, corrections: Sequence[c.Correction]
) -> dict[tuple[int, int], float]:
    levels_uv: dict[tuple[int, int], float] = {}
    for one in corrections:
        if isinstance(one, c.SetLevels):
            lead = reviewed.recording.lead_on(one.channel)
            rows, taken = match_beats(table.time_s, np.array(one.times_s))
            pairs = zip(rows.tolist(), taken.tolist(), strict=True)
            levels_uv |= {(lead, row): one.levels_uv[n] for row, n in pairs if lead is not None}
    return levels_uv


def _is_near(times_s: Floats, ordered_s: Floats) -> Bools:
    if not len(ordered_s):
        return np.zeros(len(times_s), bool)
    return np.abs(ordered_s[nearest(ordered_s, times_s)] - times_s) <= SAME_BEAT_S


def _unread_count(analysis: Analysis, reference: Reference) -> int:
    recording, times_s = analysis.recording, reference.beat_times_s
    missed_s = np.delete(times_s, match_beats(times_s, analysis.beat_times_s)[0])
    for start_s, end_s in reference.flutter_s:
        missed_s = missed_s[(missed_s < start_s) | (missed_s > end_s)]
    sample = np.rint(missed_s * recording.fs_hz).astype(np.int64)
    hidden = analysis.unreadable.covered_in_all(len(recording.leads))
    return int(overlaps(hidden, sample, sample + 1).sum())


def _peak_error_uv(analysis: Analysis, episodes: Sequence[Episode]) -> float | None:
    """An episode that runs past the end of an excerpt may have no marked peak."""
    last = len(analysis.trend.time_s) - 1
    errors_uv = [
        analysis.deviation_uv[e.lead, min(int(e.peak_s / Trend.STEP_S), last)] - e.peak_uv
        for e in episodes
        if np.isfinite(e.peak_s)
    ]
    return _mean_size(np.array(errors_uv))


def _mean_size(errors: Floats) -> float | None:
    known = errors[np.isfinite(errors)]
    return float(np.abs(known).mean()) if len(known) else None
