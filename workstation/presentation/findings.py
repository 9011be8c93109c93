"""The findings in sentences, whatever their kind."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from workstation import wording
from workstation.model.analysis import Analysis
from workstation.model.episodes import Episode
from workstation.model.findings import ST, Finding, Kind
from workstation.model.spans import time_inside_s
from workstation.presentation.timeline import moment

LASTING_S = 30.0
"""From this length on, a finding is a stretch of time rather than a moment."""
_POORLY_MEASURED = 0.8
_NEARLY_ALL = 0.9


def by_kind(findings: Iterable[Finding]) -> dict[str, list[Finding]]:
    """The order stays: each kind's worst comes first, and so does the worst kind."""
    groups: dict[str, list[Finding]] = {}
    for finding in findings:
        groups.setdefault(finding.kind, []).append(finding)
    return groups


def counted(analysis: Analysis) -> list[Finding]:
    return [finding for finding in analysis.findings if finding.counts]


def possible(analysis: Analysis) -> list[Finding]:
    return [one for one in analysis.findings if not one.counts and one.status != "rejected"]


def possibly_critical(analysis: Analysis) -> list[Finding]:
    return [one for one in possible(analysis) if one.urgency_if_true == "critical"]


def is_lasting(alike: Sequence[Finding]) -> bool:
    """Whether the time inside these findings says more than their number."""
    return any(finding.duration_s >= LASTING_S for finding in alike)


def placed(analysis: Analysis, finding: Finding) -> str:
    """As in "Pause 4.1 s at 03:12:40", "AF 2 h 10 min from 14:19:05"."""
    word = "from" if finding.duration_s >= LASTING_S else "at"
    return f"{wording.finding(finding)} {word} {moment(analysis.recording, finding.start_s)}"


def titled(analysis: Analysis, finding: Finding) -> str:
    """For its strip, as in "Critical: Pause 4.1 s at 03:12:40 (confirmed)"."""
    urgency = "Critical: " * (finding.urgency == "critical")
    return f"{urgency}{placed(analysis, finding)} ({wording.STATUSES[finding.status].lower()})"


def amount(kind: Kind, count: int) -> str:
    """As in "12 pauses", "1 V run", "3 episodes of VF or flutter"."""
    if kind.plural == f"{kind.title}s" or (kind.plural and count != 1):
        return f"{count:,} {_in_sentence(kind.title if count == 1 else kind.plural)}"
    return f"{wording.counted(count, 'episode')} of {_in_sentence(kind.title)}"


def amounts(analysis: Analysis, findings: Iterable[Finding]) -> str:
    """As in "2 pauses and 1 V run"."""
    groups = by_kind(findings).items()
    return wording.listed([amount(analysis.kinds[kind], len(alike)) for kind, alike in groups])


def described(analysis: Analysis, alike: Sequence[Finding]) -> str:
    """Findings of one kind: the first in full, and how many there are and for how long."""
    first, is_largest = alike[0], True
    parts = [placed(analysis, first)]
    if first.episodes:
        largest = max((one.episodes[0] for one in alike), key=size_uv)
        is_largest = size_uv(largest) == size_uv(first.episodes[0])
        parts[0] += f" for {wording.duration(first.duration_s)}{_st_details(first.episodes[0])}"
    if len(alike) > 1:
        several = amount(analysis.kinds[first.kind], len(alike))
        parts.append(f"{'the worst' if is_largest else 'one'} of {several}")
        if critical := sum(one.urgency == "critical" for one in alike):
            parts[-1] += f" ({'all' if critical == len(alike) else critical} critical)"
        if is_lasting(alike):
            parts.append(_time_inside(analysis, alike))
    text = f"{', '.join(parts)}."
    if not is_largest:
        lead, at = analysis.recording.lead_names[largest.lead], largest.peak_s
        size = wording.millimetres(largest.peak_uv)
        text += f" The largest is {size} in {lead} at {moment(analysis.recording, at)}."
    return text


def review_state(alike: Sequence[Finding]) -> str:
    """As in "confirmed", or "3 confirmed, 38 not reviewed"."""
    states = Counter(wording.STATUSES[finding.status].lower() for finding in alike)
    counts = [f"{count:,} {state}" for state, count in states.most_common()]
    return ", ".join(counts if len(states) > 1 else states)


def not_found(analysis: Analysis) -> list[str]:
    """The kinds that were looked for, and of which not even a possible finding stands."""
    standing = {finding.kind for finding in analysis.findings if finding.status != "rejected"}
    if analysis.summary.episode_count is None:
        standing.add(ST.name)
    kinds = sorted(analysis.automatic.rhythm.kinds.values(), key=lambda kind: -kind.gravity)
    return [_in_sentence(kind.title) for kind in kinds if kind.name not in standing]


def st_limits(analysis: Analysis) -> Iterator[str]:
    """Where the absence of episodes means little."""
    recording, summary = analysis.recording, analysis.summary
    uncalibrated = [lead.name for lead in recording.leads if not lead.calibrated]
    patchy = [
        f"{lead.name} ({wording.percent(measured_s, recording.duration_s)})"
        for lead, measured_s in zip(recording.leads, summary.st_measured_s, strict=True)
        if lead.calibrated and measured_s < _POORLY_MEASURED * recording.duration_s
    ]
    if uncalibrated:
        yield f"ST was not measured in {', '.join(uncalibrated)}: the signal is not calibrated."
    if patchy and any(summary.st_measured_s) and not recording.is_resting:
        yield f"ST could be measured for only part of the time in {', '.join(patchy)}."


def size_uv(episode: Episode) -> float:
    """For ranking: 0 when it was not measured."""
    return abs(np.nan_to_num(episode.peak_uv))


def rates(episode: Episode) -> str:
    """As in "62 bpm before, up to 118", or as much of it as is known."""
    before_bpm, highest_bpm = episode.rate_before_bpm, episode.highest_rate_bpm
    if not wording.is_known(highest_bpm):
        return ""
    if not wording.is_known(before_bpm):
        return f"up to {wording.rate(highest_bpm)}"
    return f"{wording.rate(before_bpm)} before, up to {wording.number(highest_bpm)}"


def chosen_shape(episode: Episode) -> str:
    """Empty unless the reviewer overruled the commonest shape."""
    shares = episode.shape_shares
    if not episode.shape or shares.get(episode.shape) == max(shares.values(), default=0):
        return ""
    return f"{wording.shape(episode.shape)}, set by the reviewer"


def _st_details(episode: Episode) -> str:
    share = episode.shape_shares.get(episode.shape, 1.0)
    is_mixed = not chosen_shape(episode) and share < _NEARLY_ALL
    details = [
        "mainly " * is_mixed + wording.shape(episode.shape),
        rates(episode),
        "may be rate-related" * bool(episode.rate_related),
    ]
    return f" ({'; '.join(filter(None, details))})" * any(details)


def _time_inside(analysis: Analysis, alike: Sequence[Finding]) -> str:
    # An ST event also spans the leads that are merely possible, which are not in the burden.
    parts = [e for one in alike for e in one.episodes if e in analysis.episodes]
    return f"{wording.duration(time_inside_s(parts or alike))} in all"


def _in_sentence(title: str) -> str:
    """A word loses its capital, and an abbreviation such as AF or V keeps it."""
    return title[:1].lower() + title[1:] if title[1:2].islower() else title
