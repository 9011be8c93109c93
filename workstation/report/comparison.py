"""A comparison of methods as a section of the report. Asking for it does not load matplotlib."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from workstation.comparison.listing import Disagreements
from workstation.comparison.sides import Comparison
from workstation.comparison.truth import reviewed_truth
from workstation.model.analysis import Analysis
from workstation.review.corrections import Correction

if TYPE_CHECKING:
    from workstation.report.flow import Flow, Section

TITLE = "Comparison of methods"


def comparison_pages(
    comparison: Comparison, st_apart_uv: float, corrections: Sequence[Correction]
) -> "Section":
    """`corrections` are those of the analysis that is reported."""
    return partial(_add_pages, comparison, st_apart_uv, corrections)


def _add_pages(
    comparison: Comparison,
    st_apart_uv: float,
    corrections: Sequence[Correction],
    flow: "Flow",
    analysis: Analysis,
) -> None:
    from workstation.report.comparison_pages import add_comparison

    reviewed = reviewed_truth(comparison.beats, comparison.analyses, analysis, corrections)
    flow.section(TITLE, needs_mm=60)
    add_comparison(flow, analysis.recording, Disagreements.of(comparison, st_apart_uv), reviewed)
