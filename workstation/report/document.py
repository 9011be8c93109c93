"""The whole report: its sections in order, the frame around each page, and the PDF."""

import io
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from numpy.typing import NDArray

from workstation import wording
from workstation.files import written_whole
from workstation.model.analysis import Analysis
from workstation.presentation.findings import counted, possibly_critical
from workstation.progress import Progress, unreported
from workstation.report import typeface
from workstation.report.anonymous import anonymised
from workstation.report.diary import add_diary
from workstation.report.episodes import add_episodes
from workstation.report.flow import Flow, Section
from workstation.report.front_page import add_front_page
from workstation.report.hourly import add_hourly_table
from workstation.report.letterhead import Letterhead
from workstation.report.measurements import add_measurements
from workstation.report.options import PAPERS_MM, ReportOptions
from workstation.report.particulars import birth_date, title_of
from workstation.report.provenance import add_provenance, add_short_provenance, software
from workstation.report.rhythm import add_examples, add_rhythm, add_uncounted
from workstation.report.sheet import Box, Sheet, house_style
from workstation.report.stress import stress_pages
from workstation.report.style import CAPTION, CAUTION, GOOD, SMALL, SMALL_STRONG
from workstation.report.trends import add_trends

__all__ = ["Report", "ReportOptions", "write_report"]

_WIDTH_MM = 180
"""The same on either paper, so that a strip is too."""
_TOP_MM, _BOTTOM_MM = 20, 17
_PART_MM, _NARROWEST_PART_MM = 60, 10
_PAGES_WHEN_NORMAL = 3
_USUAL = ReportOptions()


class Report:
    """A report that has been laid out. A page is drawn only when it is asked for."""

    def __init__(
        self, analysis: Analysis, options: ReportOptions, extra: Sequence[Section] = ()
    ) -> None:
        self._analysis = anonymised(analysis) if options.anonymous else analysis
        self._options = replace(options, letterhead=Letterhead()) if options.anonymous else options
        self._size_mm = PAPERS_MM[options.paper]
        side_mm = (self._size_mm[0] - _WIDTH_MM) / 2
        area = Box(0, 0, *self._size_mm).inset(side_mm, _TOP_MM, side_mm, _BOTTOM_MM)
        sections: list[Section] = [
            partial(add_front_page, options=self._options),
            stress_pages,
            add_trends,
            add_hourly_table,
            add_rhythm,
            partial(add_episodes, every_one=options.every_episode),
            add_uncounted,
            add_diary,
            add_measurements,
            add_examples,
            *extra,
            add_provenance,
        ]
        if analysis.recording.is_resting:  # Page one shows every beat, and there is no trend.
            sections = [sections[0], add_uncounted, add_diary, *extra, add_short_provenance]
        self._flow = self._laid_out(Flow(area, "Summary"), sections)
        is_normal = not (counted(analysis) or possibly_critical(analysis))
        if is_normal and len(self) > _PAGES_WHEN_NORMAL:
            self._flow = self._laid_out(Flow(area, "Summary", is_compact=True), sections)

    def __len__(self) -> int:
        return len(self._flow.pages)

    @property
    def contents(self) -> dict[str, int]:
        """The page, from 1, on which each section starts."""
        return self._flow.contents

    def picture(self, index: int, width_px: int) -> NDArray[np.uint8]:
        """One page as (rows, columns, RGBA)."""
        with house_style():
            figure = self._figure(index)
            figure.set_dpi(width_px / figure.get_figwidth())
            canvas = FigureCanvasAgg(figure)
            canvas.draw()
            return np.array(canvas.buffer_rgba())

    def pdf(self, progress: Progress = unreported) -> bytes:
        """A vector PDF. `progress` may raise, to cancel."""
        content = io.BytesIO()
        with house_style(), PdfPages(content, metadata=self._metadata) as pdf:
            for index in range(len(self)):
                pdf.savefig(self._figure(index))
                progress("Writing the report", (index + 1) / len(self))
        return content.getvalue()

    def _laid_out(self, flow: Flow, sections: Sequence[Section]) -> Flow:
        with house_style():
            for section in sections:
                section(flow, self._analysis)
        flow.fill_last_page()
        return flow

    @property
    def _metadata(self) -> dict[str, str | None]:
        title = f"{title_of(self._analysis)}: {self._analysis.recording.name}"
        undated = {"CreationDate": None} if self._options.anonymous else {}
        return {"Title": typeface.printable(title), "Creator": software(), **undated}

    def _figure(self, index: int) -> Figure:
        sheet = Sheet(*self._size_mm)
        self._draw_header(sheet)
        for draw, box in self._flow.pages[index].blocks:
            draw(sheet, box)
        self._draw_footer(sheet, index)
        return sheet.figure

    def _draw_header(self, sheet: Sheet) -> None:
        area, write_up = self._flow.area, self._analysis.write_up
        top, patient, signature = area.top - 9, write_up.patient, write_up.signature
        state = f"Signed by {signature.name}" if signature else "Draft"
        style = SMALL_STRONG.coloured(GOOD if signature else CAUTION)
        state_mm = sheet.text(area.right, top, typeface.shortened(state, style, 70), style, "right")
        born = patient.born and f"born {birth_date(patient.born)}"
        who = [patient.name, patient.identifier, born, wording.patient_line(patient)]
        # Drawn in one piece, a right-to-left name would reverse the numbers beside it.
        x, end = area.left, area.right - state_mm - 5
        for part in filter(None, [*who, self._analysis.recording.name]):
            if (room_mm := min(end - x, _PART_MM)) > _NARROWEST_PART_MM:
                x += sheet.text(x, top, " · " * (x > area.left), SMALL)
                x += sheet.text(x, top, typeface.shortened(part, SMALL, room_mm - 3), SMALL)
        sheet.line([area.left, area.right], top + SMALL.line_mm + 0.8)

    def _draw_footer(self, sheet: Sheet, index: int) -> None:
        area, top = self._flow.area, self._flow.area.bottom + 4
        sheet.line([area.left, area.right], top - 1)
        sheet.text(area.left, top, f"{software()} · {wording.DISCLAIMER}", CAPTION)
        place = f"{self._flow.pages[index].section} · Page {index + 1} of {len(self)}"
        sheet.text(area.right, top, place, CAPTION, "right")


def write_report(
    analysis: Analysis,
    path: Path,
    options: ReportOptions = _USUAL,
    progress: Progress = unreported,
    extra: Sequence[Section] = (),
) -> None:
    """Whole or not at all. `extra` sections come after the findings and before the methods."""
    # In memory first, so that a process stopped meanwhile leaves no patient's pages behind.
    content = Report(analysis, options, extra).pdf(progress)
    with written_whole(path) as temporary:
        temporary.write_bytes(content)
