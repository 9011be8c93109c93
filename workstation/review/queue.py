"""The order in which findings are put to the reader: the worst first, many of a kind together."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from operator import attrgetter

from workstation.model.analysis import Analysis
from workstation.model.findings import ST, URGENCIES, Finding, Kind, Urgency

_MANY = 4
# Each ST episode that counts deserves its own look, up to a point.
_MANY_ST = 10
# Rejecting the longest brings up the next longest, until it is clear that there are many false.
_MOST_REJECTED_ALONE = 2


@dataclass(frozen=True, kw_only=True, eq=False)
class QueueEntry:
    kind: Kind
    urgency: Urgency
    """As it was found, so that deciding on a finding does not move it."""
    leading: tuple[Finding, ...]
    """Shown one at a time: the only one, or the worst, the longest and the fastest."""
    rest: tuple[Finding, ...] = ()
    """Shown as pages of strips, the worst first."""

    @cached_property
    def findings(self) -> tuple[Finding, ...]:
        return *self.leading, *self.rest

    @cached_property
    def ids(self) -> frozenset[int]:
        """The `id` of each of its findings."""
        return frozenset(map(id, self.findings))

    @cached_property
    def rank(self) -> tuple[int, bool, int, str]:
        may_be_critical = any(one.urgency_if_true == "critical" for one in self.findings)
        kind = self.kind
        return URGENCIES.index(self.urgency), not may_be_critical, -kind.gravity, kind.name


def queue_of(analysis: Analysis, earlier: Iterable[QueueEntry] = ()) -> list[QueueEntry]:
    """An `earlier` entry is kept if it would hold the very same findings."""
    alike: dict[tuple[Urgency, str], list[Finding]] = defaultdict(list)
    for one in analysis.findings:
        alike["possible" if one.doubt else one.urgency_if_true, one.kind].append(one)
    entries, kept = [], {entry.ids: entry for entry in earlier}
    for (urgency, name), findings in alike.items():
        is_few = len(findings) < (_MANY_ST if name == ST.name and urgency != "possible" else _MANY)
        for part in ([one] for one in _worst_first(findings)) if is_few else [findings]:
            entry = kept.get(frozenset(map(id, part)))
            entries.append(entry or _entry(analysis.kinds[name], urgency, _worst_first(part)))
    return sorted(entries, key=attrgetter("rank"))


def _worst_first(findings: Iterable[Finding]) -> list[Finding]:
    return sorted(findings, key=lambda f: (f.urgency_if_true != "critical", -f.severity, f.start_s))


def _entry(kind: Kind, urgency: Urgency, findings: Sequence[Finding]) -> QueueEntry:
    leading = _leading(findings)
    led = {*map(id, leading)}
    rest = tuple(one for one in findings if id(one) not in led)
    return QueueEntry(kind=kind, urgency=urgency, leading=leading, rest=rest)


def _leading(findings: Sequence[Finding]) -> tuple[Finding, ...]:
    standing = [one for one in findings if one.status != "rejected"]
    if len(findings) - len(standing) > _MOST_REJECTED_ALONE or not standing:
        standing = list(findings)
    chosen = [standing[0]]
    if standing[0].kind != ST.name:
        chosen.append(max(standing, key=lambda one: one.duration_s))
        if standing[0].values.get("beat_count", 0) > 2:  # A pause has no rate to speak of.
            chosen.append(max(standing, key=lambda one: one.values.get("rate_bpm", -math.inf)))
    return tuple({id(one): one for one in chosen}.values())
