"""What the analysis found, told apart from what the reviewer did about it."""

import re
from collections import Counter
from collections.abc import Iterator

import numpy as np

from workstation import wording
from workstation.model.analysis import Analysis
from workstation.model.arrays import Ints, nearest
from workstation.model.beats import SAME_BEAT_S
from workstation.model.findings import Finding, Urgency
from workstation.model.spans import MARKED
from workstation.presentation import findings
from workstation.presentation.timeline import moment

_MOST_NAMED = 3


def review_account(analysis: Analysis) -> Iterator[str]:
    yield from _decisions(analysis)
    yield from _measurement(analysis)
    yield _beats(analysis)


def unreviewed(analysis: Analysis) -> str:
    """The critical findings by name, and the number of the others. Empty if all were reviewed."""
    when = "not reviewed at signing" if analysis.write_up.signature else "not yet reviewed"
    critical, sentences = analysis.unseen_critical, []
    if critical:
        named = "; ".join(findings.placed(analysis, one) for one in critical[:_MOST_NAMED])
        more = f"; and {len(critical) - _MOST_NAMED:,} more" * (len(critical) > _MOST_NAMED)
        sentences.append(
            f"{wording.counted(len(critical), 'critical finding')} {when}: {named}{more}."
        )
    others = Counter(one.urgency for one in analysis.findings if not one.is_reviewed)
    nouns: dict[Urgency, str] = {
        "abnormal": "other " * bool(critical) + "finding",
        "possible": "possible finding",
    }
    if counts := [
        wording.counted(others[name], noun) for name, noun in nouns.items() if others[name]
    ]:
        sentences.append(f"{wording.listed(counts)} {when}.")
    return " ".join(sentences)


def lapses(analysis: Analysis) -> Iterator[str]:
    """The first few decisions that no longer hold, and the number of the others."""
    lapsed = [one for one in analysis.findings if one.lapsed]
    for one in lapsed[:_MOST_NAMED]:
        yield f"A decision has lapsed, at {moment(analysis.recording, one.start_s)}. {lapse(one)}"
    if rest := lapsed[_MOST_NAMED:]:
        yield f"Later pages list {wording.counted(len(rest), 'more lapsed decision')}."


def lapse(finding: Finding) -> str:
    """The window says "You", and the report "The reviewer"."""
    return re.sub("^You ", "The reviewer ", finding.lapsed)


def _decisions(analysis: Analysis) -> Iterator[str]:
    statuses = Counter[str](finding.status for finding in analysis.findings)
    verdicts = ("confirmed", "changed", "rejected", "added")
    if acts := [f"{verdict} {statuses[verdict]:,}" for verdict in verdicts if statuses[verdict]]:
        total = wording.counted(len(analysis.findings), "finding")
        yield f"Of {total}, the reviewer {wording.listed(acts)}."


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
        return "The beats are as the analysis found them."
    return f"The reviewer {wording.listed(changes)}."
