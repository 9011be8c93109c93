"""The findings in sentences, whatever their kind."""

import re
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
_FAST_BPM = 100
_SHARES, _THROUGHOUT_PERCENT = ("share_percent", "paced_percent"), 90
_MOST_VARIETIES = 3
_ENDS_S = 3.0
"""A finding runs from beat to beat, so it misses a little at either end of a recording."""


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


def leading(analysis: Analysis) -> Finding | None:
    """The one that heads the report."""
    return next(iter(counted(analysis) or possibly_critical(analysis)), None)


def is_lasting(alike: Sequence[Finding]) -> bool:
    """Whether the time inside these findings says more than their number."""
    return bool(np.median([finding.duration_s for finding in alike]) >= LASTING_S)


def is_intermittent(alike: Sequence[Finding]) -> bool:
    """Whether they come and go within their spans, whose length then overstates them."""
    shares = (one.values.get(name, 100) for one in alike for name in _SHARES)
    return min(shares) < _THROUGHOUT_PERCENT


def fastest(alike: Sequence[Finding]) -> Finding | None:
    """The fastest of several runs, unless it is the first: a long, slow one may rank above it."""
    one = max(alike, key=_rate_bpm)
    return one if one is not alike[0] and _rate_bpm(one) > _FAST_BPM else None


def varieties(alike: Sequence[Finding]) -> list[Finding]:
    """The worst of each that is named differently, such as a wide QRS and pre-excitation."""
    firsts: dict[str, Finding] = {}
    for one in alike:
        name = re.split(r",| of | [+−]?\d", one.text)[0]
        firsts.setdefault(name, one)
    return list(firsts.values())[:_MOST_VARIETIES]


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
    if kind.plural and count != 1:
        return f"{count:,} {_in_sentence(kind.plural)}"
    if kind.plural.endswith("s"):
        return f"1 {_in_sentence(kind.plural[:-1])}"
    return f"{wording.counted(count, 'episode')} of {_in_sentence(kind.title)}"


def amounts(analysis: Analysis, findings: Iterable[Finding]) -> str:
    """As in "2 pauses (1 critical) and 1 V run"."""
    return wording.listed([_how_many(analysis, alike) for alike in by_kind(findings).values()])


def described(analysis: Analysis, alike: Sequence[Finding]) -> str:
    """Findings of one kind, for a table: the worst in full, and then how many there are."""
    first = alike[0]
    text = placed(analysis, first)
    if first.episodes:
        text += f" for {wording.duration(first.duration_s)}{_st_details(first.episodes[0])}"
    if len(alike) > 1:
        text += f", the worst of {_how_many(analysis, alike)}{_time_inside(analysis, alike)}"
    return " ".join(
        [
            f"{text}.",
            *(f"{what.capitalize()}: {text}." for what, text in _extremes(analysis, alike)),
        ]
    )


def narrated(analysis: Analysis, alike: Sequence[Finding]) -> str:
    """The same for a conclusion, as in "There were 2 pauses. The worst was 4.1 s at 03:12:40."."""
    worst = _without_title(analysis, alike[0])
    if alike[0].episodes:
        worst += f", lasting {wording.duration(alike[0].duration_s)}"
    if len(alike) == 1:
        title, whole_s = analysis.kinds[alike[0].kind].title, analysis.recording.duration_s
        says_no_more = alike[0].text == f"{title} {wording.duration(alike[0].duration_s)}"
        if says_no_more and alike[0].duration_s > whole_s - _ENDS_S and whole_s > LASTING_S:
            return f"There was {_in_sentence(title)} throughout the recording."
        return f"There was {_how_many(analysis, alike)}: {worst}."
    others = (f"{what} {text}" for what, text in _extremes(analysis, alike))
    return (
        f"There were {_how_many(analysis, alike)}{_time_inside(analysis, alike)}. "
        f"{'; '.join([f'The worst was {worst}', *others])}."
    )


def review_state(alike: Sequence[Finding]) -> str:
    """As in "confirmed", or "3 confirmed" over "38 not reviewed"."""
    states = Counter(wording.STATUSES[finding.status].lower() for finding in alike)
    counts = [f"{count:,} {state}" for state, count in states.most_common()]
    return "\n".join(counts if len(states) > 1 else states)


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


def _how_many(analysis: Analysis, alike: Sequence[Finding]) -> str:
    text = amount(analysis.kinds[alike[0].kind], len(alike))
    critical = sum(one.urgency == "critical" for one in alike)
    if not critical:
        return text
    which = "" if len(alike) == 1 else "all " if critical == len(alike) else f"{critical:,} "
    return f"{text} ({which}critical)"


def _extremes(analysis: Analysis, alike: Sequence[Finding]) -> Iterator[tuple[str, str]]:
    """What the worst would otherwise hide: a faster run, another variety, another ST extreme."""
    if not alike[0].episodes:
        if (run := fastest(alike)) and "bpm" in run.text:
            yield "the fastest", _without_title(analysis, run)
        for other in varieties(alike)[1:]:
            yield "also", _without_title(analysis, other)
        return
    leading = [one.episodes[0] for one in alike]
    for what, sign in ("the deepest depression", -1), ("the highest elevation", 1):
        largest = max((e for e in leading if sign * e.peak_uv > 0), key=size_uv, default=None)
        if largest and largest is not leading[0]:
            lead, at = analysis.recording.lead_names[largest.lead], largest.peak_s
            size = wording.millimetres(largest.peak_uv)
            yield what, f"{size} in {lead} at {moment(analysis.recording, at)}"


def _without_title(analysis: Analysis, finding: Finding) -> str:
    """As in "4.1 s at 03:12:40", where the kind has just been named."""
    title = re.escape(analysis.kinds[finding.kind].title)
    return _in_sentence(re.sub(rf"^{title},? (of )?", "", placed(analysis, finding)))


def _rate_bpm(finding: Finding) -> float:
    return float(np.nan_to_num(finding.values.get("rate_bpm", 0)))


def _time_inside(analysis: Analysis, alike: Sequence[Finding]) -> str:
    if not is_lasting(alike):
        return ""
    # An ST event also spans the leads that are merely possible, which are not in the burden.
    parts = [e for one in alike for e in one.episodes if e in analysis.episodes]
    time = wording.duration(time_inside_s(parts or alike))
    return f", on and off over {time}" if is_intermittent(alike) else f", {time} in all"


def _in_sentence(title: str) -> str:
    """A word loses its capital, and an abbreviation such as AF or V keeps it."""
    return title[:1].lower() + title[1:] if title[1:2].islower() else title
