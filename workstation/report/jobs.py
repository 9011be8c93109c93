"""What the window has a worker process do. Only that process loads matplotlib."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from workstation.export import export, replacing
from workstation.model.analysis import Analysis
from workstation.model.notes import Signature
from workstation.progress import Progress
from workstation.report.options import ReportOptions
from workstation.review.corrections import SignOff

if TYPE_CHECKING:
    from workstation.report.flow import Section


@dataclass(frozen=True, eq=False)
class ReportInput:
    """Everything that a report is made from."""

    analysis: Analysis
    options: ReportOptions
    extra: tuple["Section", ...] = ()


@dataclass(frozen=True, eq=False)
class Preview:
    page_count: int
    contents: dict[str, int]
    pictures: dict[int, NDArray[np.uint8]]
    """(rows, columns, RGBA) by the page's index."""


def draw_pages(
    report_input: ReportInput, indices: Sequence[int], width_px: int, progress: Progress
) -> Preview:
    from workstation.report.document import Report

    report = Report(report_input.analysis, report_input.options, report_input.extra)
    pictures = {}
    for done, index in enumerate(n for n in indices if n < len(report)):
        progress("Drawing the report", done / len(indices))
        pictures[index] = report.picture(index, width_px)
    return Preview(len(report), report.contents, pictures)


def save_report(report_input: ReportInput, path: Path, progress: Progress) -> None:
    from workstation.report.document import write_report

    analysis = report_input.analysis
    # The window has asked already.
    with replacing(analysis.recording, path, overwrite=True):
        write_report(analysis, path, report_input.options, progress, report_input.extra)


def signed_report(report_input: ReportInput, sign_off: SignOff, progress: Progress) -> bytes:
    """The PDF as it reads once signed. It is never anonymous."""
    from workstation.report.document import Report

    write_up = report_input.analysis.write_up
    earlier = write_up.earlier_signatures
    if write_up.signature:
        earlier += (replace(write_up.signature, superseded="before later changes"),)
    signature = Signature(name=sign_off.name, at=sign_off.at, has_report=True)
    write_up = replace(write_up, signature=signature, earlier_signatures=earlier)
    analysis = replace(report_input.analysis, write_up=write_up)
    options = replace(report_input.options, anonymous=False)
    return Report(analysis, options, report_input.extra).pdf(progress)


def save_export(
    analysis: Analysis, name: str, path: Path, overwrite: bool, progress: Progress
) -> None:
    progress(f"Writing {path.name}", 0.0)
    export(analysis, name, path, overwrite=overwrite)
