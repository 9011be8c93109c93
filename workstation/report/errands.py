"""What the window has a worker process do. Only that process loads matplotlib."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from workstation.export import export
from workstation.model.analysis import Analysis
from workstation.progress import Progress
from workstation.report.options import ReportOptions

if TYPE_CHECKING:
    from workstation.report.flow import Section


@dataclass(frozen=True, eq=False)
class Order:
    """Everything that a report is made from."""

    analysis: Analysis
    options: ReportOptions
    extra: tuple["Section", ...] = ()


@dataclass(frozen=True, eq=False)
class Proofs:
    page_count: int
    contents: dict[str, int]
    pictures: dict[int, NDArray[np.uint8]]
    """(rows, columns, RGBA) by the page's index."""


def draw_pages(order: Order, indices: Sequence[int], width_px: int, progress: Progress) -> Proofs:
    from workstation.report.document import Report

    report = Report(order.analysis, order.options, order.extra)
    pictures = {}
    for done, index in enumerate(n for n in indices if n < len(report)):
        progress("Drawing the report", done / len(indices))
        pictures[index] = report.picture(index, width_px)
    return Proofs(len(report), report.contents, pictures)


def save_report(order: Order, path: Path, progress: Progress) -> None:
    from workstation.report.document import write_report

    write_report(order.analysis, path, order.options, progress, order.extra)


def save_export(
    analysis: Analysis, name: str, path: Path, overwrite: bool, progress: Progress
) -> None:
    progress(f"Writing {path.name}", 0.0)
    export(analysis, name, path, overwrite=overwrite)
