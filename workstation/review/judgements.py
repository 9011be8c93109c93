"""The corrections that confirm, reject or redraw findings as the reviewer sees them."""

import math
from collections.abc import Iterable, Iterator, Sequence

from workstation.model.analysis import Analysis
from workstation.model.episodes import Episode
from workstation.model.findings import Finding
from workstation.pipeline.episodes import described
from workstation.pipeline.st_findings import of_episode
from workstation.review import corrections as c
from workstation.review.findings import unmeasured
from workstation.review.verdicts import NO_LONGER_FOUND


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
    rows = slice(*analysis.beat_times_s.searchsorted([span.start_s - 1e-6, span.end_s + 1e-6]))
    times_s = analysis.beat_times_s[rows][analysis.beats.label[rows] != label].tolist()
    return [c.RelabelBeats(times_s=tuple(times_s), label=label)] if label and times_s else []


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
