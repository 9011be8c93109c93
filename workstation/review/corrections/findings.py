"""Decisions on findings."""

from dataclasses import dataclass

from workstation.review.corrections.base import Correction, FindingSpan


@dataclass(frozen=True, kw_only=True)
class Seen:
    """A finding as it was when the reviewer decided. The decision lapses if it changes."""

    span: FindingSpan
    text: str = ""
    """Empty for a decision from format 1, which recorded only the span."""
    is_critical: bool = False
    size_uv: float | None = None
    qrs_method: str = ""
    is_found: bool = True
    """False if no method found it, so that it stands on the reviewer's word."""
    rate_bpm: float | None = None


class _OnFindings(Correction):
    findings: tuple[Seen, ...]

    @property
    def finding_span(self) -> FindingSpan | None:
        return self.findings[0].span if self.findings else None

    @property
    def _findings(self) -> str:
        texts = [seen.text for seen in self.findings]
        return " and ".join(texts) if len(texts) < 3 else f"{texts[0]} and {len(texts) - 1:,} more"


class ConfirmFindings(_OnFindings):
    @property
    def summary(self) -> str:
        return f"Confirmed {self._findings}"


class RejectFindings(_OnFindings):
    reason: str = ""

    @property
    def summary(self) -> str:
        return f"Rejected {self._findings}{': ' * bool(self.reason)}{self.reason}"


class NoteFinding(Correction):
    span: FindingSpan
    note: str

    @property
    def summary(self) -> str:
        return "Wrote a note on a finding" if self.note else "Removed a finding's note"

    @property
    def finding_span(self) -> FindingSpan:
        return self.span


class RedrawFindings(Correction):
    """Findings replaced by others: one for one to resize or rename, none for one to add."""

    before: tuple[FindingSpan, ...] = ()
    after: tuple[FindingSpan, ...] = ()
    seen: tuple[Seen, ...] = ()
    """The size that those `after` had, where they have one."""
    vouches: bool = False
    """Whether they stand even if all those `before` were rejected."""

    @property
    def summary(self) -> str:
        if not self.before or not self.after:
            return "Added a finding" if self.after else "Removed a finding"
        if self.before[0].kind != self.after[0].kind:
            return "Changed a finding's kind"
        if len(self.before) == len(self.after):
            return "Changed a finding's bounds"
        return "Split a finding" if len(self.after) > len(self.before) else "Merged findings"

    @property
    def finding_span(self) -> FindingSpan | None:
        return next(iter(self.after or self.before), None)
