"""An episode's median beat, drawn over the reference beat of its lead."""

import numpy as np

from workstation.model.analysis import Analysis
from workstation.model.arrays import Floats
from workstation.model.episodes import Episode
from workstation.presentation.medians import (
    AFTER_S,
    BEFORE_S,
    GAINS_MM_PER_MV,
    MM_PER_S,
    beat_and_reference,
)
from workstation.presentation.timeline import moment
from workstation.report.ecg_paper import SQUARE_MM, Scale, draw_grid
from workstation.report.sheet import Box, Sheet
from workstation.report.style import ALERT, CAPTION, INK, REFERENCE

WIDTH_MM = round((BEFORE_S + AFTER_S) * MM_PER_S)


def draw_median_beats(analysis: Analysis, episode: Episode, sheet: Sheet, box: Box) -> None:
    """The box holds whole squares, and two lines of legend below them."""
    peak, reference = beat_and_reference(analysis, episode.lead, episode.peak_s)
    paper = box.inset(bottom=box.height - SQUARE_MM * ((box.height - 7) // SQUARE_MM))
    if peak is None:
        sheet.text(box.x("center"), box.top + 12, "No median beat: too few", CAPTION, "center")
        sheet.text(box.x("center"), box.top + 15.5, "measured beats at the peak", CAPTION, "center")
        return
    scale = _scale(paper, np.concatenate([beat.mv for beat in (peak, reference) if beat]))
    draw_grid(sheet, paper)
    if reference:
        scale.trace(sheet, reference.time_s, reference.mv, REFERENCE, 0.7)
    scale.trace(sheet, peak.time_s, peak.mv, INK, 1.0)
    for name, at_s in peak.marks_s.items():
        if at_s < AFTER_S:
            x, y = float(scale.x(at_s)), float(scale.y(np.interp(at_s, peak.time_s, peak.mv)))
            sheet.line(x, [y - 1.5, y + 1.5], ALERT, 0.7, within=paper)
            sheet.text(x, paper.bottom - 3.6, name, CAPTION.coloured(ALERT), "center")
    top = paper.bottom + 0.5
    x = box.left + sheet.text(box.left, top, "Peak ", CAPTION.coloured(INK))
    if reference:
        when = moment(analysis.recording, reference.centre_s)
        sheet.text(x, top, f"over reference at {when}", CAPTION.coloured(REFERENCE))
    gains = f"Median beats · {MM_PER_S} mm/s · {scale.mm_per_mv:g} mm/mV"
    sheet.text(box.left, top + CAPTION.line_mm - 0.3, gains, CAPTION)


def _scale(paper: Box, mv: Floats) -> Scale:
    """The greatest gain at which the beats fit, with their level on a line of the grid."""
    low_mv, high_mv = np.fmin.reduce(mv, initial=0), np.fmax.reduce(mv, initial=0)
    fitting = (gain for gain in GAINS_MM_PER_MV if (high_mv - low_mv) * gain <= paper.height - 1)
    gain = next(fitting, GAINS_MM_PER_MV[-1])
    level_mm = paper.top + round(paper.height / 2 + gain * (high_mv + low_mv) / 2)
    return Scale(paper, paper.left + BEFORE_S * MM_PER_S, level_mm, MM_PER_S, gain)
