"""A rhythm finding of any kind that one side has and another lacks."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from workstation.comparison.counterparts import FindingIndex, covers, of_rhythm
from workstation.comparison.disagreements import NONE, Disagreement, Ruling
from workstation.comparison.sides import Comparison
from workstation.comparison.truth import Truth
from workstation.errors import WorkstationError
from workstation.model.analysis import Analysis
from workstation.model.findings import Finding
from workstation.review import corrections as c
from workstation.review.judgements import confirming, redrawing, rejecting


@dataclass(frozen=True, eq=False)
class FindingDisagreement(Disagreement):
    kind, stage = "finding", "rhythm"

    finding: Finding
    each: tuple[Sequence[Finding], ...]
    """What each side has of that kind there: all of it, less than half, or nothing."""

    @property
    def title(self) -> str:
        kinds = (analysis.kinds.get(self.finding.kind) for analysis in self.comparison.analyses)
        return next(kind.title for kind in kinds if kind)

    @property
    def slot(self) -> str:
        """The method to ask why, also on a side that finds nothing here."""
        methods = (
            item for side in self.comparison.sides for item in side.pipeline.rhythm_methods.items()
        )
        return next(
            slot for slot, one in methods if self.finding.kind in (k.name for k in one.kinds)
        )

    @property
    def values(self) -> list[str]:
        return [
            own[0].text + f" and {len(own) - 1:,} more" * (len(own) > 1) if own else NONE
            for own in self.each
        ]

    def ruling(self, truth: Truth) -> Ruling | None:
        known = truth.findings.overlapping(self.finding)
        if not known and self.finding.kind not in truth.complete_kinds:
            return None
        is_real = covers(_counted(known), self.finding)
        right = tuple(covers(own, self.finding) == is_real for own in self.each)
        return Ruling(self.title if is_real else NONE, right)

    def corrections(self, side: int, reviewed: Analysis) -> list[c.Correction]:
        own, present = self.each[side], FindingIndex(reviewed.findings).overlapping(self.finding)
        if not all(covers([self.finding, *own], one) for one in _counted(present)):
            raise WorkstationError("This is part of a longer finding: correct it in Review")
        if not own:
            return [rejecting(reviewed, _counted(present) or present or [self.finding])]
        alike = [one for one in present if covers(own, one)]
        if all(covers(alike, one) for one in own) and _counted(present) == _counted(alike):
            return [confirming(reviewed, alike)]
        before, after = (
            [c.FindingSpan.of(one, reviewed.recording) for one in some] for some in (present, own)
        )
        return [redrawing(reviewed, before, after, vouching=True)]


def finding_disagreements(comparison: Comparison) -> Iterator[FindingDisagreement]:
    """Each stretch once, under the longest finding that a side has there."""
    sides = [FindingIndex(_counted(of_rhythm(analysis))) for analysis in comparison.analyses]
    told: set[int] = set()
    every = (one for side in sides for one in side.findings)
    for finding in sorted(every, key=lambda one: -one.duration_s):
        if id(finding) in told:
            continue
        each = tuple(side.overlapping(finding) for side in sides)
        if not all(covers(own, finding) for own in each):
            told |= {id(one) for own in each for one in own if covers([finding], one)}
            span_s = finding.start_s, finding.end_s
            yield FindingDisagreement(comparison, finding.peak_s, span_s, None, finding, each)


def _counted(findings: Iterable[Finding]) -> list[Finding]:
    return [one for one in findings if one.counts]
