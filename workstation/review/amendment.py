"""Showing corrections at once, without calling any method.

Beats, counts, the trend and the reviewer's verdicts follow. New beats are not yet measured, and
marks, reference and what the methods found stay, until `analyse` settles them.
"""

from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from dataclasses import replace
from functools import cached_property

from workstation.model.analysis import Analysis, reuse_derived
from workstation.model.findings import ST, Finding, Kind
from workstation.model.spans import Spans, Timed
from workstation.pipeline.rhythm import beatless, underlying
from workstation.review.beat_edits import edited_spans
from workstation.review.changed_beats import with_beats_changed
from workstation.review.changed_findings import ChangedFindings
from workstation.review.changed_st import ChangedSt
from workstation.review.clusters import Stretch
from workstation.review.corrections import Correction, FindingSpan, MarkSpan
from workstation.review.decisions import Decisions, common_length, decide
from workstation.review.findings import kinds_with, rhythm_findings, with_findings
from workstation.review.keys import counted_as, counted_key, measurement_key
from workstation.review.overlay import Overlay
from workstation.review.verdicts import Verdicts

_REACH_S = 30.0
"""How far from an edit the trend may change, with room to spare."""
_ST_REACH_S = 600.0 + _REACH_S
"""An ST episode's measures read the heart rate of the ten minutes before it."""


def amend(base: Analysis, corrections: Sequence[Correction]) -> Analysis:
    """`base`, a result of `analyse`, under other corrections."""
    return Amender(base).amend(corrections)


class Amender:
    """Gives what `amend` gives, but works out only what differs from its last answer."""

    def __init__(self, base: Analysis, corrections: Sequence[Correction] | None = None) -> None:
        """`corrections` are those that `base` was analysed with, if they are known."""
        self._base = self._shown = base
        self._decisions = None if corrections is None else decide(corrections)
        self._underlying = underlying(base.findings, base.kinds)
        self._beatless_s = _bounds_s(beatless(self._underlying, base.kinds))
        self._is_summed = True
        """Whether the findings are known to count as when the named measurements were made."""
        self._corrections = None if corrections is None else tuple(corrections)
        self._prepared: Amender | None = None
        """A copy that has taken in the corrections that may come next."""
        self._previous: Amender | None = None
        """A copy from before the last step, for an undo."""

    def prepare(self, corrections: Sequence[Correction]) -> Analysis:
        """What `amend` would give. If it is next asked for just that, it answers at once."""
        (ahead := copy(self)).amend(corrections)
        self._prepared = ahead
        return ahead._shown

    def amend(self, corrections: Sequence[Correction]) -> Analysis:
        corrections, copies = tuple(corrections), (self._prepared, self._previous)
        self._prepared = self._previous = None
        if known := next((one for one in copies if one and one._corrections == corrections), None):
            vars(self).update(vars(known))
            return self._shown
        previous = copy(self)
        self._take_in(corrections)
        # Once a beat has come or gone, the copy would hold all beats' measurements a second time.
        if self._shown.waves is previous._shown.waves:
            self._previous = previous
        return self._shown

    def _take_in(self, corrections: tuple[Correction, ...]) -> None:
        decisions, automatic = decide(corrections), self._base.automatic
        before = self._decisions
        shown = self._where_changed(before, decisions) if before else self._everywhere(decisions)
        is_measured = automatic.measured_for == measurement_key(decisions, self._underlying)
        if is_measured and not self._is_summed:
            self._is_summed = automatic.summed_for in ("", counted_key(shown))
        shown = replace(
            shown,
            write_up=decisions.write_up(shown.recording, automatic.key),
            correction_count=decisions.correction_count,
            settled=is_measured and self._is_summed,
        )
        reuse_derived(shown, self._shown)
        self._corrections, self._decisions, self._shown = corrections, decisions, shown

    def _everywhere(self, decisions: Decisions) -> Analysis:
        base, verdicts, self._is_summed = self._base, decisions.verdicts, False
        recording, automatic = base.recording, base.automatic
        unreadable = edited_spans(recording, automatic.unreadable, decisions.spans)
        overlay = Overlay(recording, automatic.labelled, unreadable, decisions)
        of_rhythm = rhythm_findings(recording, automatic.rhythm, verdicts, overlay.edited[0])
        shown = replace(base, kinds=kinds_with(automatic.rhythm.kinds, verdicts))
        shown = with_beats_changed(shown, base, overlay, of_rhythm, (0, recording.duration_s))
        self._underlying = underlying(of_rhythm, shown.kinds)
        st = ChangedSt(base, self._beatless_changed_s(of_rhythm, shown.kinds))
        return with_findings(st.measured_in(shown, of_rhythm), of_rhythm, verdicts)

    def _where_changed(self, before: Decisions, decisions: Decisions) -> Analysis:
        base, old, verdicts = self._base, self._shown, decisions.verdicts
        changed = verdicts.changed_since(before.verdicts)
        kinds = kinds_with(base.automatic.rhythm.kinds, verdicts) if changed else old.kinds
        shown = old if kinds == old.kinds else replace(old, kinds=kinds)
        unreadable, marked = self._unreadable(before.spans, decisions.spans)
        overlay = Overlay(base.recording, base.automatic.labelled, unreadable, decisions)
        edited_s = decisions.beats.changed_since(before.beats).tolist()
        changed_s = overlay.stretches([*zip(edited_s, edited_s, strict=True), *_bounds_s(marked)])
        is_st_measured_here = bool(changed_s) and old.automatic is not base.automatic
        if changed or is_st_measured_here or self._measured_near(changed_s, verdicts):
            return self._with_verdicts(shown, overlay, changed, changed_s)
        return self._with_beats(shown, overlay, changed_s)

    def _with_verdicts(
        self,
        shown: Analysis,
        overlay: Overlay,
        decided: list[FindingSpan],
        changed_s: list[Stretch],
    ) -> Analysis:
        old, verdicts = self._shown, overlay.decisions.verdicts
        # A rhythm without beats hides findings of every kind, so it is laid along with any.
        always: list[FindingSpan | Finding] = [*decided, *beatless(self._underlying, old.kinds)]

        def laid() -> ChangedFindings:
            near = self._measured_near(changed_s, verdicts)
            return ChangedFindings(old, overlay, [*always, *near])

        some = laid()
        beatless_s = self._beatless_changed_s(some.of_rhythm, shown.kinds)
        if hiding_s := beatless_s | self._beatless_changed_s(self._underlying, old.kinds):
            always += [FindingSpan(kind, *one) for kind in shown.kinds for one in hiding_s]
            always += ChangedSt(self._base, hiding_s).spans
            some = laid()
        was, now = underlying(some.replaced, old.kinds), underlying(some.of_rhythm, shown.kinds)
        if rhythms := {*map(counted_as, was)} ^ {*map(counted_as, now)}:
            changed_s = overlay.stretches([*changed_s, *(rhythm[1:3] for rhythm in rhythms)])
            some = laid()
        self._underlying = some.outside(self._underlying) + underlying(some.of_rhythm, shown.kinds)
        shown = self._with_beats(shown, overlay, changed_s)
        shown = ChangedSt(self._base, beatless_s).measured_in(shown, some.of_rhythm)
        merged, new = some.merged_into(shown)
        # Compared as text, since NaN never equals itself. The window then keeps its list.
        if not decided and repr([*new]) == repr(some.replaced):
            return shown
        self._is_summed &= sorted(map(counted_as, new)) == sorted(map(counted_as, some.replaced))
        return merged

    def _beatless_changed_s(
        self, rhythms: Iterable[Finding], kinds: Mapping[str, Kind]
    ) -> set[Stretch]:
        """The rhythms without beats that have come or gone since the methods ran."""
        return _bounds_s(beatless(rhythms, kinds)) ^ self._beatless_s

    def _with_beats(self, shown: Analysis, overlay: Overlay, changed_s: list[Stretch]) -> Analysis:
        for stretch in changed_s:
            shown = with_beats_changed(shown, self._base, overlay, self._underlying, stretch)
        return shown

    def _unreadable(
        self, before: Sequence[MarkSpan], now: Sequence[MarkSpan]
    ) -> tuple[Spans, list[MarkSpan]]:
        """Also the marks that were made or undone."""
        recording, same = self._base.recording, common_length(before, now)
        if same < len(before):
            unreadable = edited_spans(recording, self._base.automatic.unreadable, now)
        else:
            unreadable = edited_spans(recording, self._shown.unreadable, now[same:])
        return unreadable, [*before[same:], *now[same:]]

    def _measured_near(self, changed_s: list[Stretch], verdicts: Verdicts) -> list[FindingSpan]:
        """The reviewer's spans that no method has measured, so that they follow the beats."""
        return [
            span
            for start_s, end_s in changed_s
            for span in verdicts.spans
            if span.end_s >= start_s - _REACH_S
            and span.start_s <= end_s + (_ST_REACH_S if span.kind == ST.name else _REACH_S)
            and span not in self._found
        ]

    @cached_property
    def _found(self) -> set[FindingSpan]:
        automatic, recording = self._base.automatic, self._base.recording
        of_st = {FindingSpan.of(one.episodes[0], recording) for one in automatic.st_by_lead}
        return of_st | {FindingSpan.of(one, recording) for one in automatic.rhythm.findings}


def _bounds_s(spans: Iterable[Timed]) -> set[Stretch]:
    return {(one.start_s, one.end_s) for one in spans}
