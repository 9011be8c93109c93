"""The order in which findings are put to the reader: the worst first, many of a kind together."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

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


def queue_of(analysis: Analysis) -> list[QueueEntry]:
    alike: dict[tuple[Urgency, str], list[Finding]] = defaultdict(list)
    for finding in analysis.findings:
        alike["possible" if finding.doubt else finding.urgency_if_true, finding.kind].append(
            finding
        )
    entries = []
    for (urgency, name), findings in alike.items():
        findings.sort(key=lambda f: (f.urgency_if_true != "critical", -f.severity, f.start_s))
        kind = analysis.kinds[name]
        if len(findings) < (_MANY_ST if name == ST.name and urgency != "possible" else _MANY):
            entries += [QueueEntry(kind=kind, urgency=urgency, leading=(one,)) for one in findings]
        else:
            leading = _leading(findings)
            led = {id(one) for one in leading}
            rest = tuple(one for one in findings if id(one) not in led)
            entries.append(QueueEntry(kind=kind, urgency=urgency, leading=leading, rest=rest))

    def rank(entry: QueueEntry) -> tuple[int, bool, int, str]:
        may_be_critical = any(one.urgency_if_true == "critical" for one in entry.findings)
        kind = entry.kind
        return URGENCIES.index(entry.urgency), not may_be_critical, -kind.gravity, kind.name

    return sorted(entries, key=rank)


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
