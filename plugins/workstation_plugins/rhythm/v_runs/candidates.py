"""The stretches that may be V runs: from the labels, from the network, and from the QRS width."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from workstation import Bools, Rhythm, runs
from workstation_plugins.rhythm.v_runs.scan import SHARES, TRIPLET, WAS_V
from workstation_plugins.rhythm.v_runs.triplets import links
from workstation_plugins.rhythm.v_runs.wide import wide_tachycardias
from workstation_plugins.rhythm.vf import network
from workstation_plugins.rhythm.vf.stretches import ARTEFACT, SURE, is_sure, ventricular_stretches

FEWEST_BEATS = 3
_REGULAR, _REGULAR_BEATS = 0.08, 5
_SHORTEST_S = 1.5
_NEXT_BEAT_S, _QUICK_S = 0.2, 0.6
_FRINGE_BEATS, _FRINGE_S = 3, 1.0


@dataclass(frozen=True, order=True)
class Candidate:
    start_s: float
    end_s: float
    score: float
    doubt: str


def candidates(rhythm: Rhythm, real: float) -> list[Candidate]:
    """Those that overlap are one, but a doubtful one never lengthens one that is sure."""
    found = list(_by_labels(rhythm, real))
    found += _partly_unreadable(rhythm)
    unlabelled = (*_by_network(rhythm), *_by_width(rhythm))
    found += [_trimmed(rhythm, one) for one in unlabelled if not _is_overruled(rhythm, one)]
    sure = _joined([one for one in found if not one.doubt])
    starts_s, ends_s = np.reshape([(one.start_s, one.end_s) for one in sure], (-1, 2)).T

    def is_new(one: Candidate) -> bool:
        shared_s = np.minimum(ends_s, one.end_s) - np.maximum(starts_s, one.start_s)
        return bool(shared_s.clip(0).sum() < (one.end_s - one.start_s) / 2)

    doubtful = _joined([one for one in found if one.doubt and is_new(one)])
    return sure + [part for one in doubtful for part in _outside(rhythm, one, sure)]


def _is_overruled(rhythm: Rhythm, one: Candidate) -> bool:
    """Whether most of it was labelled V at first, and no longer is."""
    steps = _steps(rhythm, one.start_s, one.end_s)
    following = rhythm.time_s.searchsorted(rhythm.scan_s[steps])
    is_v = following < len(rhythm.beats)
    is_v[is_v] = rhythm.beats.label[following[is_v]] == "V"
    return bool(((rhythm.scan[steps, WAS_V] > 0) & ~is_v).mean() >= 0.5)


def _outside(rhythm: Rhythm, one: Candidate, sure: list[Candidate]) -> Iterator[Candidate]:
    """What is left of a doubtful stretch beside the sure ones, so that no beat is in two runs."""
    inside = [s for s in sure if s.start_s <= one.end_s and s.end_s >= one.start_s]
    if not inside:
        yield one
        return
    starts_s = [one.start_s, *(s.end_s + _NEXT_BEAT_S for s in inside)]
    ends_s = [*(s.start_s - _NEXT_BEAT_S for s in inside), one.end_s]
    for start_s, end_s in zip(starts_s, ends_s, strict=True):
        if _has_beats(rhythm, start_s, end_s) or end_s - start_s >= _SHORTEST_S:
            yield replace(one, start_s=start_s, end_s=end_s)


def _by_labels(rhythm: Rhythm, real: float) -> Iterator[Candidate]:
    in_af = rhythm.inside("af")
    firsts, lasts = runs(links(rhythm.beats))
    is_run = lasts - firsts + 1 >= FEWEST_BEATS
    for first, last in zip(firsts[is_run], lasts[is_run], strict=True):
        start_s, end_s = rhythm.time_s[[first, last]].tolist()
        scores = rhythm.scan[_steps(rhythm, start_s, end_s), TRIPLET].astype(np.float32)
        if np.isnan(scores).all():  # Only the reviewer's labels make it a run.
            yield Candidate(start_s, end_s, 1.0, "")
            continue
        score = float(np.quantile(scores[~np.isnan(scores)], 0.75))
        doubt = ARTEFACT if score < real else ""
        if not doubt and in_af[first] and not _is_regular(rhythm, first, last):
            doubt = "irregular and within AF: may be aberrant conduction"
        yield Candidate(start_s, end_s, score, doubt)


def _partly_unreadable(rhythm: Rhythm) -> Iterator[Candidate]:
    """V beats in quick succession, with an unreadable moment between two of them."""
    v = rhythm.beats.label == "V"
    firsts, lasts = runs(v[:-1] & v[1:] & (np.diff(rhythm.time_s) < _QUICK_S))
    is_run = lasts - firsts + 1 >= FEWEST_BEATS
    for first, last in zip(firsts[is_run], lasts[is_run], strict=True):
        if np.isnan(rhythm.beats.rr_s[first + 1 : last + 1]).any():
            start_s, end_s = rhythm.time_s[[first, last]].tolist()
            yield Candidate(start_s, end_s, 0.0, ARTEFACT)


def _is_regular(rhythm: Rhythm, first: int, last: int) -> bool:
    changes = np.abs(np.diff(np.log(rhythm.beats.rr_s[first + 1 : last + 1])))
    return last - first + 1 >= _REGULAR_BEATS and bool(np.median(changes) < _REGULAR)


def _by_network(rhythm: Rhythm) -> Iterator[Candidate]:
    shares = rhythm.scan[:, SHARES].astype(np.float32)
    for one in rhythm.underlying:
        if one.kind == "vf":
            shares[_steps(rhythm, one.start_s, one.end_s)] = np.eye(3)[network.OTHER]
    for steps in ventricular_stretches(shares, _SHORTEST_S):
        score = 1 - shares[steps, network.OTHER]
        start_s, end_s = rhythm.scan_s[[steps.start, steps.stop - 1]].tolist()
        doubt = "" if is_sure(score, SURE) and _has_beats(rhythm, start_s, end_s) else ARTEFACT
        yield Candidate(start_s, end_s, float(score.mean()), doubt)


def _by_width(rhythm: Rhythm) -> Iterator[Candidate]:
    for rows, doubt in wide_tachycardias(rhythm):
        start_s, end_s = rhythm.time_s[[rows.start, rows.stop - 1]].tolist()
        yield Candidate(start_s, end_s, 0.5, doubt)


def _trimmed(rhythm: Rhythm, one: Candidate) -> Candidate:
    """To its outermost beats, and to V beats if there are any near the ends."""
    rows = rhythm.rows(one.start_s, one.end_s)
    time_s, v = rhythm.time_s[rows], rhythm.beats.label[rows] == "V"
    if len(time_s) < FEWEST_BEATS:
        return one
    first, last = _fringe(v), len(v) - 1 - _fringe(v[::-1])
    if last - first + 1 < FEWEST_BEATS:
        first, last = 0, len(v) - 1
    return replace(
        one,
        start_s=float(time_s[first]) if time_s[0] - one.start_s < _FRINGE_S else one.start_s,
        end_s=float(time_s[last]) if one.end_s - time_s[-1] < _FRINGE_S else one.end_s,
    )


def _fringe(v: Bools) -> int:
    return int(v[:_FRINGE_BEATS].argmax())


def _joined(found: list[Candidate]) -> list[Candidate]:
    joined: list[Candidate] = []
    for one in sorted(found):
        if joined and one.start_s <= (before := joined[-1]).end_s:
            surer = max(before, one, key=lambda either: either.score)
            joined[-1] = replace(surer, start_s=before.start_s, end_s=max(before.end_s, one.end_s))
        else:
            joined.append(one)
    return joined


def _has_beats(rhythm: Rhythm, start_s: float, end_s: float) -> bool:
    return len(rhythm.time_s[rhythm.rows(start_s, end_s)]) >= FEWEST_BEATS


def _steps(rhythm: Rhythm, start_s: float, end_s: float) -> slice:
    return slice(int(start_s / network.STEP_S), int(end_s / network.STEP_S) + 1)
