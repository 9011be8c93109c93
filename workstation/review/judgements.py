"""The corrections that confirm, reject or redraw findings as the reviewer sees them."""

import math
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from workstation.model.analysis import Analysis
from workstation.model.arrays import Ints
from workstation.model.beats import LABELS
from workstation.model.episodes import Episode
from workstation.model.findings import Finding
from workstation.model.spans import Timed
from workstation.pipeline.episodes import described
from workstation.pipeline.st_findings import of_episode
from workstation.review import corrections as c
from workstation.review.findings import unmeasured
from workstation.review.verdicts import NO_LONGER_FOUND

_BOUND_S = 1e-6
"""A run begins and ends on a beat, whose time may be rounded otherwise."""


def confirming(analysis: Analysis, findings: Iterable[Finding]) -> c.ConfirmFindings:
    """A lead that is merely possible is not counted along with the rest of its event."""
    seen: list[c.Seen] = []
    listed = {(one.lead, one.start_s, one.end_s) for one in analysis.episodes}
    for finding in findings:
        counted = [one for one in finding.episodes if (one.lead, one.start_s, one.end_s) in listed]
        seen += _seen(analysis, finding, counted or finding.episodes)
    return c.ConfirmFindings(findings=tuple(seen))


def rejecting(
    analysis: Analysis, findings: Iterable[Finding], reason: str = ""
) -> c.RejectFindings:
    seen = (one for finding in findings for one in _seen(analysis, finding, finding.episodes))
    return c.RejectFindings(findings=tuple(seen), reason=reason)


def spans_of(analysis: Analysis, finding: Finding) -> tuple[c.FindingSpan, ...]:
    """One for each lead of an ST finding, and just one for any other."""
    return tuple(c.FindingSpan.of(one, analysis.recording) for one in finding.episodes or [finding])


def redrawing(
    analysis: Analysis,
    before: Sequence[c.FindingSpan],
    after: Sequence[c.FindingSpan],
    *,
    vouching: bool = False,
) -> c.RedrawFindings:
    """It records the size of ST. `vouching` lifts a rejection of those that are replaced."""
    seen = []
    for span in after:
        lead = None if span.channel is None else analysis.recording.lead_on(span.channel)
        if lead is not None:
            [episode] = described(analysis, [unmeasured(lead, span.start_s, span.end_s)])
            seen.append(_seen_episode(analysis, episode, is_found=False))
    return c.RedrawFindings(
        before=tuple(before), after=tuple(after), seen=tuple(seen), vouches=vouching
    )


def labelling(analysis: Analysis, span: c.FindingSpan, label: str) -> list[c.RelabelBeats]:
    """What gives every beat of a span the label: nothing if they have it, or if it is empty."""
    rows = _beats_in(analysis, span)
    times_s = analysis.beat_times_s[rows][analysis.beats.label[rows] != label].tolist()
    return [c.RelabelBeats(times_s=tuple(times_s), label=label)] if label and times_s else []


def relabelling(analysis: Analysis, rows: Ints, label: str) -> list[c.Correction]:
    """Of some beats, in order. A decision on a run gives way when all its beats say otherwise."""
    times_s, labels = analysis.beat_times_s[rows], analysis.beats.label
    made: list[c.Correction] = [c.RelabelBeats(times_s=tuple(times_s.tolist()), label=label)]
    first_s, last_s = float(times_s[0]) - _BOUND_S, float(times_s[-1]) + _BOUND_S
    for run in (f for f in analysis.findings if f.start_s <= last_s and f.end_s >= first_s):
        own = analysis.kinds[run.kind].beat_label
        if not own or run.status not in (("rejected",) if label == own else ("added", "changed")):
            continue
        inside = _beats_in(analysis, run)
        unlike = inside.start + np.flatnonzero(labels[inside] != label)
        if len(unlike) and np.isin(unlike, rows).all():
            reason = f"{LABELS[label]} beats"
            made.append(
                confirming(analysis, [run]) if label == own else rejecting(analysis, [run], reason)
            )
    return made


def _beats_in(analysis: Analysis, span: Timed) -> slice:
    bounds_s = span.start_s - _BOUND_S, span.end_s + _BOUND_S
    return slice(*analysis.beat_times_s.searchsorted(bounds_s).tolist())


def _seen(analysis: Analysis, finding: Finding, episodes: Sequence[Episode]) -> Iterator[c.Seen]:
    is_found = finding.doubt != NO_LONGER_FOUND
    if not finding.episodes:
        rate_bpm = finding.values.get("rate_bpm", math.nan)
        yield c.Seen(
            span=c.FindingSpan.of(finding, analysis.recording),
            text=finding.text,
            is_critical=finding.urgency_if_true == "critical",
            qrs_method=analysis.automatic.rhythm.qrs_method,
            is_found=is_found,
            rate_bpm=float(rate_bpm) if math.isfinite(rate_bpm) else None,
        )
    yield from (_seen_episode(analysis, episode, is_found=is_found) for episode in episodes)


def _seen_episode(analysis: Analysis, episode: Episode, *, is_found: bool) -> c.Seen:
    finding = of_episode(episode, analysis.automatic.critical_uv)
    return c.Seen(
        span=c.FindingSpan.of(episode, analysis.recording),
        text=finding.text,
        is_critical=finding.urgency == "critical",
        size_uv=None if math.isnan(episode.peak_uv) else episode.peak_uv,
        qrs_method=analysis.automatic.rhythm.qrs_method,
        is_found=is_found,
    )
