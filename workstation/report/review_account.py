"""What the analysis found, told apart from what the reviewer did about it."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from workstation import wording
from workstation.model.analysis import Analysis
from workstation.model.arrays import Ints, nearest
from workstation.model.beats import SAME_BEAT_S
from workstation.model.spans import MARKED
from workstation.report.timeline import moment


def review_account(analysis: Analysis) -> Iterator[str]:
    yield from _episodes(analysis)
    yield from _measurement(analysis)
    yield _beats(analysis)


def _episodes(analysis: Analysis) -> Iterator[str]:
    statuses = Counter[str](episode.status for episode in analysis.episodes)
    if analysis.summary.episode_count is not None:
        found = len(analysis.automatic.st.episodes)
        said = wording.counted(found, "ST episode") if found else "no ST episode"
        yield f"The analysis found {said}."
    verdicts = ("confirmed", "changed", "rejected", "added")
    acts = [f"{verdict} {statuses[verdict]}" for verdict in verdicts if statuses[verdict]]
    if acts:
        yield f"The reviewer {wording.listed(acts)}."
    if statuses["detected"]:
        yield f"Not yet reviewed: {statuses['detected']}." if acts else "None is reviewed yet."


def _measurement(analysis: Analysis) -> Iterator[str]:
    recording, spans = analysis.recording, analysis.unreadable
    # Where the chosen span has too few beats, the method has widened it.
    if analysis.trend.reference_s and (span_s := analysis.automatic.st.reference_s):
        yield "ST is measured against {} to {}.".format(*(moment(recording, s) for s in span_s))
    for lead in dict.fromkeys(lead for lead, _ in analysis.placed_marks):
        marks = [mark.upper() for placed, mark in analysis.placed_marks if placed == lead]
        points = f"{wording.listed(marks)} point{'s' * (len(marks) > 1)}"
        yield f"The reviewer placed the {points} in {recording.lead_names[lead]}."
    if count := analysis.taken_level_count:
        yield f"The reviewer took {wording.counted(count, 'ST level')} from other methods."
    starts, stops = spans[spans.reason == MARKED].covered_in_any()
    if len(starts):
        marked = wording.duration((stops - starts).sum() / recording.fs_hz)
        yield f"The reviewer marked {marked} as unreadable."


def _beats(analysis: Analysis) -> str:
    found, beats = analysis.automatic.beats, analysis.beats
    before: Ints = np.empty(0, np.intp)
    after = before
    if len(found) and len(beats):
        # The same beat before and after review: each is the other's nearest, and near enough.
        partner = nearest(found.sample, beats.sample)
        mutual = nearest(beats.sample, found.sample)[partner] == np.arange(len(beats))
        apart_s = np.abs(found.sample[partner] - beats.sample) / analysis.recording.fs_hz
        after = np.flatnonzero(mutual & (apart_s <= SAME_BEAT_S))
        before = partner[after]
    counts = {
        "relabelled": int((found.label[before] != beats.label[after]).sum()),
        "moved": int((found.sample[before] != beats.sample[after]).sum()),
        "added": len(beats) - len(after),
        "removed": len(found) - len(before),
    }
    changes = [f"{verb} {wording.counted(n, 'beat')}" for verb, n in counts.items() if n]
    if not changes:
        return "Beats, pauses and runs are as the analysis found them."
    return f"The reviewer {wording.listed(changes)}."
