"""A comparison's pages as a PDF of their own, and its charts as pictures."""

from functools import partial
from pathlib import Path

from matplotlib.backends.backend_pdf import PdfPages

from workstation import wording
from workstation.comparison.listing import Disagreements
from workstation.comparison.truth import Truth
from workstation.files import written_whole
from workstation.report import comparison_charts as charts
from workstation.report import typeface
from workstation.report.comparison import TITLE
from workstation.report.comparison_pages import add_comparison, most_disputed_leads
from workstation.report.flow import Draw, Flow
from workstation.report.options import PAPERS_MM
from workstation.report.provenance import software
from workstation.report.sheet import Box, Sheet, house_style
from workstation.report.style import CAPTION

_MARGIN_MM = 15
_PICTURE_MM = 180
_PICTURE_MARGIN_MM = 4
_PICTURE_DPI = 200


def write_pdf(listed: Disagreements, reviewed: Truth | None, path: Path) -> None:
    recording, size_mm = listed.comparison.recording, PAPERS_MM["A4"]
    area = Box(0, 0, *size_mm).inset(_MARGIN_MM, _MARGIN_MM, _MARGIN_MM, _MARGIN_MM + 2)
    with written_whole(path) as temporary, house_style(), PdfPages(temporary) as pdf:
        flow = Flow(area, TITLE)
        flow.section(TITLE)
        add_comparison(flow, recording, listed, reviewed)
        name = typeface.shortened(recording.name, CAPTION, 45)
        for number, page in enumerate(flow.pages, 1):
            sheet, foot = Sheet(*size_mm), area.bottom + 4
            for draw, box in page.blocks:
                draw(sheet, box)
            sheet.text(area.left, foot, f"{software()} · {wording.DISCLAIMER}", CAPTION)
            sheet.text(
                area.right, foot, f"{name} · Page {number} of {len(flow.pages)}", CAPTION, "right"
            )
            pdf.savefig(sheet.figure)


def write_bland_altman(listed: Disagreements, path: Path) -> None:
    _write_picture(
        [partial(charts.draw_bland_altman, listed.comparison)], charts.BLAND_ALTMAN_MM, path
    )


def write_trends(listed: Disagreements, path: Path) -> None:
    draw = partial(charts.draw_trend, listed.comparison, listed.comparison.recording)
    _write_picture(
        [partial(draw, n) for n in most_disputed_leads(listed) or [0]], charts.TREND_MM, path
    )


def _write_picture(draws: list[Draw], each_mm: float, path: Path) -> None:
    edge = _PICTURE_MARGIN_MM
    with written_whole(path) as temporary, house_style():
        sheet = Sheet(_PICTURE_MM + 2 * edge, len(draws) * each_mm + 2 * edge)
        for n, draw in enumerate(draws):
            draw(sheet, Box(edge, edge + n * each_mm, _PICTURE_MM, each_mm))
        sheet.figure.savefig(temporary, format="png", dpi=_PICTURE_DPI)
