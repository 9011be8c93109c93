"""Each lead's median beat at each stage, over its resting beat, at 25 mm/s and 10 mm/mV."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from workstation import wording
from workstation.report import typeface
from workstation.report.ecg_paper import MM_PER_MV, MM_PER_S, SQUARE_MM, Scale, draw_grid
from workstation.report.flow import Flow
from workstation.report.sheet import Box, Sheet
from workstation.report.style import ALERT, CAPTION, CAPTION_STRONG, INK, REFERENCE
from workstation.stress import table
from workstation.stress.changes import significant
from workstation.stress.measurements import Measurements

_NAME_MM = 15
_CELL_MM = (15, 20)
_MARK_SHARE = 0.36
_REACH_MM = 25
_TITLES_MM, _LEVELS_MM = 7.5, 4


def add_median_beats(flow: Flow, measured: Measurements) -> None:
    rows, marked = measured.rows, significant(measured)
    leads = [
        lead
        for lead in range(len(measured.lead_names))
        if any(np.isfinite(row.reading.beat_uv[lead]).any() for row in rows)
    ]
    if not leads:
        return
    flow.heading("Median beats", needs_mm=_TITLES_MM + 2 * _REACH_MM + _LEVELS_MM + 8)
    flow.caption(
        f"Each lies over the paler resting beat, with a tick where ST is read and the level in mm. "
        f"{MM_PER_S:g} mm/s, {MM_PER_MV:g} mm/mV; a QRS is cut off at {_REACH_MM} mm."
    )
    room_mm = flow.width_mm - _NAME_MM
    parts = np.array_split(np.arange(len(rows)), math.ceil(len(rows) / (room_mm // _CELL_MM[0])))
    for part in (part.tolist() for part in parts):
        cell_mm = _CELL_MM[1] if len(part) * _CELL_MM[1] <= room_mm else _CELL_MM[0]
        for lead in leads:
            height_mm = sum(_reach_mm(measured, lead)) + _LEVELS_MM
            opening = lead == leads[0]
            if flow.keep_together(height_mm + opening * _TITLES_MM) or opening:
                flow.block(_TITLES_MM, partial(_draw_titles, measured, part, cell_mm))
            bold = marked[:, lead].tolist()
            flow.block(height_mm, partial(_draw_lead, measured, part, cell_mm, lead, bold))


def _reach_mm(measured: Measurements, lead: int) -> tuple[int, int]:
    """Whole squares above and below the isoelectric level."""
    extremes_mv = np.array([row.reading.extremes_uv(lead) for row in measured.rows]) / 1000
    above, below = (
        min(math.ceil((reach_mv * MM_PER_MV + 0.5) / SQUARE_MM) * SQUARE_MM, _REACH_MM)
        for reach_mv in (extremes_mv.max(), -extremes_mv.min())
    )
    return above, below


def _draw_titles(
    measured: Measurements, part: Sequence[int], cell_mm: int, sheet: Sheet, box: Box
) -> None:
    for place, row in enumerate(measured.rows[index] for index in part):
        x = box.left + _NAME_MM + (place + 0.5) * cell_mm
        sheet.text(x, box.top, table.short_title(row.phase), CAPTION_STRONG.coloured(INK), "center")
        sheet.text(x, box.top + 3.3, wording.rate(row.reading.rate_bpm), CAPTION, "center")


def _draw_lead(
    measured: Measurements,
    part: Sequence[int],
    cell_mm: int,
    lead: int,
    bold: Sequence[bool],
    sheet: Sheet,
    box: Box,
) -> None:
    above_mm, below_mm = _reach_mm(measured, lead)
    paper = Box(box.left + _NAME_MM, box.top, len(part) * cell_mm, above_mm + below_mm)
    level_mm, rest, strong = (
        paper.top + above_mm,
        measured.rest.reading,
        CAPTION_STRONG.coloured(INK),
    )
    draw_grid(sheet, paper)
    name = typeface.shortened(measured.lead_names[lead], strong, _NAME_MM - 1)
    sheet.text(box.left, level_mm - strong.line_mm / 2, name, strong)
    for index, cell in zip(part, paper.columns([1] * len(part)), strict=True):
        reading = measured.rows[index].reading
        scale = Scale(cell.inset(0.5, 0, 0.5), cell.left + _MARK_SHARE * cell_mm, level_mm)
        if np.isfinite(reading.st_uv[lead]):
            scale.trace(sheet, rest.offset_s, rest.beat_uv[lead] / 1000, REFERENCE, 0.45)
            scale.trace(sheet, reading.offset_s, reading.beat_uv[lead] / 1000, INK, 0.7)
            tick_mv = reading.st_uv[lead] / 1000 + np.array([-0.12, 0.12])
            scale.trace(sheet, reading.point_s[lead], tick_mv, ALERT, 0.5)
        style = CAPTION_STRONG.coloured(ALERT) if bold[index] else CAPTION
        level = table.st_level(measured.rows[index], lead)
        sheet.text(cell.x("center"), paper.bottom + 0.1, level, style, "center")
