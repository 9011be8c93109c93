"""ST episodes as findings: first lead by lead, then one for each event."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

from workstation import wording
from workstation.model.episodes import Episode, Status
from workstation.model.findings import ST, Finding, Urgency

_MOST_LEADS_NAMED = 3


def of_episode(episode: Episode, critical_uv: tuple[float, float], doubt: str = "") -> Finding:
    is_critical = episode.peak_uv <= critical_uv[0] or episode.peak_uv >= critical_uv[1]
    urgency: Urgency = "critical" if is_critical else "abnormal"
    return Finding(
        kind=ST.name,
        start_s=episode.start_s,
        peak_s=episode.peak_s,
        end_s=episode.end_s,
        leads=(episode.lead,),
        urgency="possible" if doubt else urgency,
        urgency_if_true=urgency,
        doubt=doubt,
        confidence=episode.confidence,
        text=f"{wording.direction(episode)} {wording.millimetres(episode.peak_uv)}",
        values={"peak_uv": episode.peak_uv},
        episodes=(episode,),
    )


def events_of(by_lead: Sequence[Finding], lead_names: Sequence[str]) -> list[Finding]:
    """Episodes at the same time in several leads make one finding.

    A merely possible one goes along with a counted event that covers most of it, and never
    joins two such events into one.
    """
    events: list[Finding] = []
    for is_rejected in False, True:
        alike = [one for one in by_lead if (one.status == "rejected") == is_rejected]
        groups = _together(one for one in alike if one.urgency != "possible")
        spans_s = [(group[0].start_s, max(one.end_s for one in group)) for group in groups]
        alone: list[Finding] = []
        for one in (one for one in alike if one.urgency == "possible"):
            covering = (
                group
                for group, (start_s, end_s) in zip(groups, spans_s, strict=True)
                if min(end_s, one.end_s) - max(start_s, one.start_s) >= one.duration_s / 2
                and not _needs_own_look(one, group)
            )
            next(covering, alone).append(one)
        events += [_event(group, lead_names) for group in (*groups, *_together(alone))]
    return events


def _needs_own_look(possible: Finding, event: Sequence[Finding]) -> bool:
    """Confirming the event must not clear a lapse, or a lead that may be worse than all of it."""
    is_worse = possible.urgency_if_true == "critical" and all(
        one.urgency != "critical" for one in event
    )
    return is_worse or bool(possible.lapsed)


def _together(findings: Iterable[Finding]) -> list[list[Finding]]:
    """Groups in which each overlaps another by half of the shorter of the two."""
    groups: list[list[Finding]] = []
    reached_s: list[float] = []
    for one in sorted(findings, key=lambda one: one.start_s):
        still_open = (n for n, end_s in enumerate(reached_s) if end_s > one.start_s)
        joined = (n for n in still_open if any(_coincide(one, other) for other in groups[n]))
        if (n := next(joined, len(groups))) == len(groups):
            groups.append([])
            reached_s.append(one.end_s)
        groups[n].append(one)
        reached_s[n] = max(reached_s[n], one.end_s)
    return groups


def _coincide(one: Finding, other: Finding) -> bool:
    shared_s = min(one.end_s, other.end_s) - max(one.start_s, other.start_s)
    return shared_s >= min(one.duration_s, other.duration_s) / 2


def _event(group: Sequence[Finding], lead_names: Sequence[str]) -> Finding:
    leading = [one for one in group if one.urgency != "possible"] or list(group)
    leading.sort(key=lambda one: (one.urgency_if_true == "critical", _size_uv(one)), reverse=True)
    worst, *_ = ordered = [*leading, *(one for one in group if one not in leading)]
    leads = tuple(dict.fromkeys(lead for one in ordered for lead in one.leads))
    # A lead that moves the other way is not said to be depressed, or raised, with the worst.
    is_raised = worst.values["peak_uv"] > 0
    alike = dict.fromkeys(
        one.leads[0] for one in leading if (one.values["peak_uv"] > 0) == is_raised
    )
    named = [lead_names[lead] for lead in alike][:_MOST_LEADS_NAMED]
    others = len({one.leads[0] for one in leading}) - len(named)
    more = f" (+{wording.counted(others, 'lead')})" * bool(others)
    known = [one.confidence for one in leading if not math.isnan(one.confidence)]
    confidence = max(known, default=math.nan)
    by_size = worst.urgency == "critical" or not known
    return replace(
        worst,
        start_s=min(one.start_s for one in group),
        end_s=max(one.end_s for one in group),
        leads=leads,
        confidence=confidence,
        severity=_size_uv(worst) if by_size else confidence,
        text=f"{worst.text} in {', '.join(named)}{more}",
        status=_status({one.status for one in leading}),
        note="\n".join(dict.fromkeys(one.note for one in ordered if one.note)),
        lapsed=next((one.lapsed for one in leading if one.lapsed), ""),
        episodes=tuple(one.episodes[0] for one in ordered),
    )


def _size_uv(finding: Finding) -> float:
    peak_uv = finding.values["peak_uv"]
    return 0.0 if math.isnan(peak_uv) else abs(peak_uv)


def _status(statuses: set[Status]) -> Status:
    if "detected" in statuses:
        return "detected"
    return statuses.pop() if len(statuses) == 1 else "changed"
