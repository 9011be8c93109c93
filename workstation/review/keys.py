"""Digests of what the methods were given, which tell whether they must run again."""

from collections.abc import Sequence

import numpy as np

from workstation.cache import store
from workstation.model.analysis import Analysis
from workstation.model.findings import ST, Finding
from workstation.review.decisions import Decisions


def measurement_key(decisions: Decisions, rhythms: Sequence[Finding]) -> str:
    """Stands for every decision that a method has to see. `rhythms` are the underlying ones."""
    drawn = [span for span in decisions.verdicts.drawn if span.kind != ST.name]
    return store.key_of(
        decisions.edits_key,
        *_key_parts([(one.kind, one.start_s, one.end_s) for one in rhythms]),
        *_key_parts([(span.kind, span.start_s, span.end_s) for span in drawn]),
        sorted(tuple(vars(mark).values()) for mark in decisions.marks.values()),
        decisions.reference_s,
        decisions.stage_starts_s,
    )


def counted_key(analysis: Analysis) -> str:
    """Stands for which findings count and which are rejected: a named measurement may ask."""
    return store.key_of(*_key_parts([counted_as(one) for one in analysis.findings]))


def counted_as(finding: Finding) -> tuple[str, float, float, bool, bool]:
    is_rejected = finding.status == "rejected"
    return finding.kind, finding.start_s, finding.end_s, finding.counts, is_rejected


def _key_parts(rows: Sequence[tuple[str, *tuple[float, ...]]]) -> tuple[object, object]:
    """The names apart from the numbers, which are far quicker to digest as an array."""
    ordered = sorted(rows)
    return [row[0] for row in ordered], np.array([row[1:] for row in ordered], np.float64)
