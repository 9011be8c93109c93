"""The reviewer's decisions on findings, laid over what the methods find now.

A decision holds while the finding is what the reviewer saw. Otherwise it lapses: the finding is
unreviewed again, and says why. Nothing that was decided disappears without a word.
"""

import math
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import accumulate, compress
from operator import is_, not_
from typing import Self

from workstation.model.episodes import Status
from workstation.model.findings import ST, Finding
from workstation.model.spans import is_mostly_inside, time_inside_s
from workstation.review import corrections as c

FindingEdit = (
    c.ConfirmFindings | c.RejectFindings | c.RedrawFindings | c.NoteFinding | c.ReshapeEpisode
)
NO_LONGER_FOUND = "no longer found"
OVERTAKEN = "inside a longer one"

# How far a finding may move or grow and still be the one that was seen.
_SAME_SHARE = 0.1
_SAME_BOUND_S = {ST.name: 15.0}
_USUAL_SAME_BOUND_S = 0.15
_SAME_SIZE_UV = 20.0


@dataclass(frozen=True)
class _Verdict:
    status: Status = "detected"
    """Apart from a rejection, which a later confirmation lifts."""
    rejection: str | None = None
    shape: str = ""
    note: str | None = None
    is_drawn: bool = False
    """The bounds are the reviewer's, so it stands whatever the methods find."""
    seen: c.Seen | None = None
    """None in format 1, which did not record it."""
    renames: frozenset[c.FindingSpan] = frozenset()
    """Findings of other kinds that it has replaced. They come back if it is rejected."""

    @property
    def is_decided(self) -> bool:
        return self.status != "detected" or self.rejection is not None


@dataclass
class Verdicts:
    _standing: dict[c.FindingSpan, _Verdict] = field(default_factory=dict)
    """The latest comes last."""
    _replaced: set[c.FindingSpan] = field(default_factory=set)

    def __copy__(self) -> Self:
        return type(self)(self._standing.copy(), self._replaced.copy())

    @property
    def kinds(self) -> set[str]:
        return {span.kind for span in self._standing}

    @property
    def drawn(self) -> list[c.FindingSpan]:
        return [span for span, verdict in self._standing.items() if verdict.is_drawn]

    @property
    def spans(self) -> list[c.FindingSpan]:
        """All that bear on what is shown."""
        return [*self._standing, *self._replaced]

    def changed_since(self, earlier: Self) -> list[c.FindingSpan]:
        """The spans whose verdict was entered or undone, or that were replaced or came back."""
        changed: list[tuple[c.FindingSpan, _Verdict]] = []
        now, before = self._standing, earlier._standing
        if len(now) != len(before) or not all(map(is_, now.values(), before.values())):
            for one, other in (now, before), (before, now):
                is_common = map({*map(id, other.values())}.__contains__, map(id, one.values()))
                changed += compress(one.items(), map(not_, is_common))
        renamed = (span for _, verdict in changed for span in verdict.renames)
        return [*(span for span, _ in changed), *renamed, *self._replaced ^ earlier._replaced]

    def within(self, choose: Callable[[Iterable[c.FindingSpan]], list[c.FindingSpan]]) -> Self:
        """Only those on some spans."""
        standing = {span: self._standing[span] for span in choose(self._standing)}
        return type(self)(standing, set(choose(self._still_replaced)))

    @property
    def _still_replaced(self) -> set[c.FindingSpan]:
        rejected = (one for one in self._standing.values() if one.rejection is not None)
        return self._replaced.difference(*(one.renames for one in rejected if one.renames))

    def enter(self, edit: FindingEdit) -> None:
        match edit:
            case c.RedrawFindings():
                self._redraw(edit)
            case c.ConfirmFindings() | c.RejectFindings():
                for seen in edit.findings:
                    self._judge(seen, getattr(edit, "reason", None))
            case c.NoteFinding():
                self._standing[edit.span] = replace(self._taken(edit.span), note=edit.note)
            case c.ReshapeEpisode():
                old = self._taken(span := edit.episode.as_finding)
                status: Status = "added" if old.status == "added" else "changed"
                self._standing[span] = replace(old, status=status, shape=edit.shape)

    def laid_over(
        self,
        found: Mapping[c.FindingSpan, Finding],
        kinds: Iterable[str],
        bare: Callable[[c.FindingSpan], Finding | None],
        qrs_method: str,
    ) -> list[Finding]:
        """The findings of some kinds. `bare` measures a span, or gives None if it cannot be had."""
        tracks: dict[tuple[str, int | None], _Track] = defaultdict(lambda: _Track(bare, qrs_method))
        for span, finding in found.items():
            tracks[span.kind, span.channel].found[span] = finding
        wanted = set(kinds)
        for span, verdict in self._standing.items():
            if span.kind in wanted:
                tracks[span.kind, span.channel].verdicts[span] = verdict
        for span in self._still_replaced:
            tracks[span.kind, span.channel].replaced.append(span)
        return [one for key, track in tracks.items() if key[0] in wanted for one in track.laid()]

    def _judge(self, seen: c.Seen, rejection: str | None) -> None:
        old = self._taken(seen.span)
        confirms = rejection is None and old.status == "detected"
        is_vouched_for = rejection is None and not seen.is_found
        # What is decided on anew was shown with the bounds that format 1 kept.
        was_pinned = bool(seen.text) and seen.is_found and old.is_decided and old.seen is None
        self._standing[seen.span] = replace(
            old,
            status="confirmed" if confirms else old.status,
            rejection=rejection,
            is_drawn=old.is_drawn or is_vouched_for or was_pinned,
            seen=seen if seen.text else None,
        )

    def _taken(self, span: c.FindingSpan) -> _Verdict:
        """Removes it, so that what is entered in its place comes last."""
        return self._standing.pop(span, _Verdict())

    def _redraw(self, edit: c.RedrawFindings) -> None:
        old = [self._taken(span) for span in edit.before]
        # What only the reviewer's own bounds covered comes back when those change.
        self._replaced.update(s for s, v in zip(edit.before, old, strict=True) if not v.is_drawn)
        kinds = {span.kind for span in edit.after}
        renamed = frozenset(span for span in edit.before if span.kind not in kinds)
        shapes = {verdict.shape for verdict in old}
        rejections = [verdict.rejection for verdict in old]
        new = _Verdict(
            status="added" if all(verdict.status == "added" for verdict in old) else "changed",
            rejection=rejections[0]
            if old and None not in rejections and not edit.vouches
            else None,
            shape=shapes.pop() if len(shapes) == 1 else "",
            note="\n".join(dict.fromkeys(verdict.note for verdict in old if verdict.note)) or None,
            is_drawn=True,
            renames=renamed.union(*(verdict.renames for verdict in old)),
        )
        seen = {one.span: one for one in edit.seen}
        for span in edit.after:
            self._taken(span)
            self._standing[span] = replace(new, seen=seen.get(span))


@dataclass
class _Track:
    """One kind in one lead: what is found there, and what was decided."""

    bare: Callable[[c.FindingSpan], Finding | None]
    qrs_method: str
    found: dict[c.FindingSpan, Finding] = field(default_factory=dict)
    verdicts: dict[c.FindingSpan, _Verdict] = field(default_factory=dict)
    replaced: list[c.FindingSpan] = field(default_factory=list)

    def laid(self) -> list[Finding]:
        if not self.verdicts and not self.replaced:
            return list(self.found.values())
        everything, judged = _Index(self.found), _Index(self.verdicts)
        pinned = {span for span in self.verdicts if self._is_pinned(span, everything)}
        taken = _Index([*pinned, *self.replaced])
        current = {}
        for span in self.found:
            near = judged.near(span)
            is_latest = near[-1:] == [span] and span not in pinned
            if is_latest or not self._is_stood_for(span, taken.near(span)):
                # A verdict on a neighbour that is still found is not about this one.
                own = [s for s in near if s not in pinned and (s == span or s not in self.found)]
                current[span] = self._judged(span, own)
        laid, shown = list(current.values()), _Index(current)
        for span, verdict in self.verdicts.items():
            if span in pinned:
                near = judged.near(span)
                remarks = [self.verdicts[s] for s in near if s == span or s not in pinned]
                laid += self._pinned(span, remarks, [current[s] for s in shown.near(span)])
            elif not everything.near(span) and judged.near(span)[-1] == span:
                laid += self._gone(span, verdict)
        return laid

    def _is_pinned(self, span: c.FindingSpan, everything: "_Index") -> bool:
        """Whether its own bounds stand in place of those that are found.

        Format 1 kept the bounds of whatever was decided on. That holds while something is found
        there that is not much longer.
        """
        verdict = self.verdicts[span]
        if verdict.is_drawn or verdict.seen or not verdict.is_decided:
            return verdict.is_drawn
        return any(self._is_stood_for(other, [span]) for other in everything.near(span))

    def _is_stood_for(self, span: c.FindingSpan, taken: Sequence[c.FindingSpan]) -> bool:
        """Whether the reviewer's spans take a finding's place, without hiding its worst part."""
        if not is_mostly_inside(span, taken):
            return False
        if any(_same_bounds(other, span) for other in taken):
            return True
        if self.found[span].urgency_if_true == "critical":
            outside_s = span.duration_s - time_inside_s(taken, span.start_s, span.end_s)
            return outside_s <= _USUAL_SAME_BOUND_S
        return any(other.start_s <= self.found[span].peak_s <= other.end_s for other in taken)

    def _judged(self, span: c.FindingSpan, earlier: Sequence[c.FindingSpan]) -> Finding:
        if not (verdicts := [self.verdicts[one] for one in earlier]):
            return self.found[span]
        finding = _with_remarks(self.found[span], verdicts)
        decided = [one for one in earlier if self.verdicts[one].is_decided]
        if not decided:
            return finding
        verdict = self.verdicts[decided[-1]]
        change = "" if _same_rate(verdict.seen, finding) else "its rate has changed"
        change = change if _same_bounds(decided[-1], span) else "its bounds have changed"
        return self._decided(finding, verdict, change)

    def _pinned(
        self, span: c.FindingSpan, remarks: Sequence[_Verdict], rivals: Sequence[Finding]
    ) -> list[Finding]:
        if (finding := self.found.get(span) or self.bare(span)) is None:
            return []
        finding, verdict = _with_remarks(finding, remarks), self.verdicts[span]
        # Counting both would count the same stretch twice.
        longer = [rival for rival in rivals if rival.counts and is_mostly_inside(span, [rival])]
        if not longer or verdict.rejection is not None:
            return [self._decided(finding, verdict, "")]
        if all(rival.is_reviewed for rival in longer):
            return []
        lapsed = "You drew this, but a longer one is now found here."
        return [replace(finding, urgency="possible", doubt=OVERTAKEN, lapsed=lapsed)]

    def _gone(self, span: c.FindingSpan, verdict: _Verdict) -> list[Finding]:
        if not (verdict.is_decided or verdict.note) or (finding := self.bare(span)) is None:
            return []
        finding = _with_remarks(finding, [verdict])
        if verdict.seen and span.kind != ST.name:
            finding = replace(finding, text=verdict.seen.text)
        finding = replace(finding, doubt=NO_LONGER_FOUND)
        if verdict.rejection is not None:
            return [replace(finding, status="rejected", reason=verdict.rejection)]
        return [
            replace(finding, urgency="possible", lapsed=_lapse(verdict, f"it is {NO_LONGER_FOUND}"))
        ]

    def _decided(self, finding: Finding, verdict: _Verdict, change: str) -> Finding:
        if change := self._change(finding, verdict) or change:
            return replace(finding, lapsed=_lapse(verdict, change))
        if verdict.rejection is not None:
            return replace(finding, status="rejected", reason=verdict.rejection)
        return replace(finding, status=verdict.status, urgency=finding.urgency_if_true)

    def _change(self, finding: Finding, verdict: _Verdict) -> str:
        if (seen := verdict.seen) is None:
            return ""
        if seen.size_uv is not None:
            allowed_uv = max(_SAME_SIZE_UV, _SAME_SHARE * abs(seen.size_uv))
            if not abs(finding.values.get("peak_uv", math.nan) - seen.size_uv) <= allowed_uv:
                return "its size has changed"
        if verdict.is_drawn:
            return ""
        if finding.urgency_if_true == "critical" and not seen.is_critical:
            return "it is now critical"
        if seen.qrs_method != self.qrs_method:
            return "the beats are now found by another method"
        return ""


class _Index:
    """Finds the spans that overlap another, in the order they were given."""

    def __init__(self, spans: Iterable[c.FindingSpan]) -> None:
        self._by_start = sorted(enumerate(spans), key=lambda numbered: numbered[1].start_s)
        self._start_s = [span.start_s for _, span in self._by_start]
        self._reached_s = list(accumulate((span.end_s for _, span in self._by_start), max))

    def near(self, span: c.FindingSpan) -> list[c.FindingSpan]:
        # Neighbouring pauses share a beat, whose time may differ a little between detectors.
        reach_s = min(_USUAL_SAME_BOUND_S, span.duration_s / 4)
        start_s, end_s = span.start_s + reach_s, span.end_s - reach_s
        rows = slice(bisect_right(self._reached_s, start_s), bisect_left(self._start_s, end_s))
        return [other for _, other in sorted(self._by_start[rows]) if other.end_s > start_s]


def _same_bounds(seen: c.FindingSpan, now: c.FindingSpan) -> bool:
    least_s = _SAME_BOUND_S.get(seen.kind, _USUAL_SAME_BOUND_S)
    moved_s = max(abs(seen.start_s - now.start_s), abs(seen.end_s - now.end_s))
    return moved_s <= max(least_s, _SAME_SHARE * seen.duration_s)


def _same_rate(seen: c.Seen | None, now: Finding) -> bool:
    """Beats found between the same bounds can turn a slow run into a tachycardia."""
    if not seen or not seen.rate_bpm or "rate_bpm" not in now.values:
        return True
    return abs(now.values["rate_bpm"] - seen.rate_bpm) <= _SAME_SHARE * seen.rate_bpm


def _with_remarks(finding: Finding, verdicts: Sequence[_Verdict]) -> Finding:
    """The latest note and shape, which outlast a lapse."""
    note = next((verdict.note for verdict in reversed(verdicts) if verdict.note is not None), "")
    shape = next((verdict.shape for verdict in reversed(verdicts) if verdict.shape), "")
    if not note and not shape:
        return finding
    episodes = tuple(replace(one, shape=shape or one.shape) for one in finding.episodes)
    return replace(finding, note=note, episodes=episodes)


def _lapse(verdict: _Verdict, change: str) -> str:
    verb = "rejected" if verdict.rejection is not None else "confirmed"
    if not verdict.is_decided:
        verb = "wrote a note on"
    return f"You {verb} {f'“{verdict.seen.text}”' if verdict.seen else 'this'}, but {change}."
