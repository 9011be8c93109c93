"""An analysis's findings: what the methods found, with the reviewer's verdicts laid over it."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from workstation.model.analysis import Analysis, FoundRhythm
from workstation.model.arrays import Bools, Floats
from workstation.model.beats import Beats
from workstation.model.episodes import Episode
from workstation.model.findings import ST, Finding, Kind, worst_first
from workstation.model.recording import Recording
from workstation.model.spans import Spans
from workstation.pipeline import rhythm, st_findings
from workstation.pipeline.episodes import described
from workstation.pipeline.runner import Runner
from workstation.review.corrections import FindingSpan
from workstation.review.verdicts import Verdicts

# What is left of an episode beside VF is kept if it could be an episode by itself.
_SHORTEST_PART_S = 30.0


def kinds_with(known: Mapping[str, Kind], verdicts: Verdicts) -> dict[str, Kind]:
    """A finding that the reviewer drew outlasts the plugin that described its kind."""
    unknown = sorted(verdicts.kinds - known.keys())
    return {**known, **{name: Kind(name=name, title=name) for name in unknown}}


def read_rhythm(
    runner: Runner, beats: Beats, corrected: Bools, unreadable: Spans, verdicts: Verdicts
) -> FoundRhythm:
    """Runs the rhythm methods on the corrected beats, each under what stands of those before."""
    recording, fs_hz, pipeline = runner.recording, runner.recording.fs_hz, runner.calls.pipeline
    found = FoundRhythm(kinds=pipeline.kinds, qrs_method=pipeline.methods["qrs"].name)
    underlying: list[Finding] = []
    for slot, method in pipeline.rhythm_methods.items():
        names = [kind.name for kind in method.kinds]
        given = slot, beats, unreadable, underlying
        # Two methods may look for one kind, and one stretch is one finding.
        known = [one for one in found.findings if one.kind in names and one.counts]
        if own := [one for one in runner.findings(*given) if not rhythm.is_hidden(one, known)]:
            found = replace(found, findings=(*found.findings, *own))
        if spans := [span for span in verdicts.drawn if span.kind in names]:
            read = runner.rhythm(*given)
            drawn = (runner.calls.describe_span(slot, read, _bare(span)) for span in spans)
            found = replace(found, drawn=(*found.drawn, *drawn))
        if any(kind.is_underlying for kind in method.kinds):
            laid = _laid(recording, found, names, verdicts, beats.sample / fs_hz)
            underlying += rhythm.underlying(laid, found.kinds)
            beats, corrected = rhythm.beats_under(laid, found.kinds, beats, fs_hz, corrected)
    return found


def rhythm_findings(
    recording: Recording, found: FoundRhythm, verdicts: Verdicts, beats: Beats
) -> list[Finding]:
    """What lies in a rhythm without beats is left out, unless the reviewer has drawn it."""
    kinds = kinds_with(found.kinds, verdicts)
    time_s = beats.sample / recording.fs_hz
    laid = _laid(recording, replace(found, kinds=kinds), kinds.keys() - {ST.name}, verdicts, time_s)
    hiding = rhythm.beatless(laid, kinds)
    return [
        one
        for one in laid
        if not kinds[one.kind].has_beats
        or one.status in ("added", "changed")
        or not rhythm.is_hidden(one, hiding)
    ]


def with_st_measured(
    analysis: Analysis, of_rhythm: Sequence[Finding], kinds: Mapping[str, Kind]
) -> Analysis:
    """With `Automatic.st_by_lead` read from the trend."""
    found, hiding = analysis.automatic.st, rhythm.beatless(of_rhythm, kinds)
    possible = (replace(e, reason=e.reason or "in doubt") for e in found.set_aside)
    parts = (part for e in (*possible, *found.episodes) for part in _outside(e, hiding))
    by_lead = tuple(_measured(analysis, parts))
    return replace(analysis, automatic=replace(analysis.automatic, st_by_lead=by_lead))


def with_findings(analysis: Analysis, of_rhythm: Sequence[Finding], verdicts: Verdicts) -> Analysis:
    """With the ST episodes decided on, and all the findings in the queue's order."""
    recording, automatic = analysis.recording, analysis.automatic
    kinds = kinds_with(automatic.rhythm.kinds, verdicts)

    def bare(span: FindingSpan) -> Finding | None:
        if span.channel is None or (lead := recording.lead_on(span.channel)) is None:
            return None
        return next(_measured(analysis, [unmeasured(lead, span.start_s, span.end_s)]))

    found = {FindingSpan.of(one.episodes[0], recording): one for one in automatic.st_by_lead}
    laid = verdicts.laid_over(found, [ST.name], bare, automatic.rhythm.qrs_method)
    by_lead = sorted(map(_as_decided, laid), key=lambda one: (one.start_s, one.leads))
    events = st_findings.events_of(by_lead, recording.lead_names)
    return replace(
        analysis,
        kinds=kinds,
        findings=worst_first([*of_rhythm, *events], kinds),
        episodes=tuple(one.episodes[0] for one in by_lead if one.urgency != "possible"),
        set_aside=tuple(
            one.episodes[0] for one in by_lead if one.urgency == "possible" and not one.is_reviewed
        ),
    )


def unmeasured(lead: int, start_s: float, end_s: float) -> Episode:
    """An episode whose peak has yet to be read from the trend."""
    middle_s = (start_s + end_s) / 2
    return Episode(lead=lead, start_s=start_s, peak_s=middle_s, end_s=end_s, peak_uv=math.nan)


def _measured(analysis: Analysis, episodes: Iterable[Episode]) -> Iterator[Finding]:
    for episode in described(analysis, episodes):
        yield st_findings.of_episode(episode, analysis.automatic.critical_uv, episode.reason)


def _laid(
    recording: Recording,
    found: FoundRhythm,
    names: Iterable[str],
    verdicts: Verdicts,
    time_s: Floats,
) -> list[Finding]:
    known = {FindingSpan.of(one, recording): one for one in found.drawn}

    def bare(span: FindingSpan) -> Finding:
        kind, lead_count = found.kinds[span.kind], len(recording.leads)
        return known.get(span) or rhythm.completed(_bare(span), kind, time_s, lead_count)

    by_span = {FindingSpan.of(one, recording): one for one in found.findings}
    return verdicts.laid_over(by_span, names, bare, found.qrs_method)


def _bare(span: FindingSpan) -> Finding:
    return Finding(kind=span.kind, start_s=span.start_s, end_s=span.end_s)


def _as_decided(finding: Finding) -> Finding:
    """With the decision copied into its episode."""
    doubt = finding.doubt if finding.urgency == "possible" else ""
    reason = finding.reason if finding.status == "rejected" else doubt
    episode, decided = finding.episodes[0], (finding.status, reason, finding.note)
    if decided == (episode.status, episode.reason, episode.note):
        return finding
    episode = replace(episode, status=finding.status, reason=reason, note=finding.note)
    return replace(finding, episodes=(episode,))


def _outside(episode: Episode, hiding: Sequence[Finding]) -> Iterator[Episode]:
    """The parts of an episode that lie outside the rhythms that have no beats."""
    inside = [one for one in hiding if one.start_s < episode.end_s and one.end_s > episode.start_s]
    if not inside:
        yield episode
        return
    inside.sort(key=lambda one: one.start_s)
    starts_s = [episode.start_s, *(one.end_s for one in inside)]
    ends_s = [*(one.start_s for one in inside), episode.end_s]
    for start_s, end_s in zip(starts_s, ends_s, strict=True):
        if start_s <= episode.peak_s <= end_s and start_s < end_s:
            yield replace(episode, start_s=start_s, end_s=end_s)
        elif end_s - start_s >= _SHORTEST_PART_S:
            part = unmeasured(episode.lead, start_s, end_s)
            yield replace(part, confidence=episode.confidence, reason=episode.reason)
