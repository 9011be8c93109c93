"""A few seconds of ECG at 25 mm/s and 10 mm/mV, with the beats' labels."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from workstation.model.analysis import Analysis
from workstation.model.arrays import Floats, known_median
from workstation.model.findings import Finding
from workstation.presentation.timeline import moment
from workstation.report import typeface
from workstation.report.ecg_paper import MM_PER_MV, MM_PER_S, SQUARE_MM, Scale, draw_grid
from workstation.report.flow import Flow
from workstation.report.sheet import Box, Sheet
from workstation.report.style import ALERT, CAPTION, CAPTION_STRONG, INK, STRONG, WHITE, TextStyle

HALF_MM = 85
"""The width of each of two strips side by side, in whole squares."""
PULSE_MM = 10
_PULSE_S = (0.08, 0.12, 0.12, 0.32, 0.32, 0.36)
_PULSE_MV = (0, 0, 1, 1, 0, 0)
_TALLEST_MM = 70
"""Three leads of this height still fit a page."""
_TEXT_MM = 4


@dataclass(frozen=True)
class Trace:
    """A lead's samples, and the paper that they need above and below their level."""

    lead: int
    mv: Floats
    above_mm: int
    below_mm: int

    @property
    def cut_off(self) -> bool:
        height_mm = self.mv * MM_PER_MV
        return bool(np.any((height_mm > self.above_mm) | (height_mm < -self.below_mm)))


class Strip:
    """Each lead gets the height that it needs, so the gain never has to change."""

    def __init__(
        self,
        analysis: Analysis,
        centre_s: float,
        leads: Sequence[int],
        width_mm: float,
        marked: Finding | None = None,
    ) -> None:
        recording = analysis.recording
        length_s = (width_mm - PULSE_MM) / MM_PER_S
        start_s = min(centre_s - length_s / 2, recording.duration_s - length_s)
        self._analysis, self._marked = analysis, marked
        self._start = recording.sample_at(start_s)
        self._stop = recording.sample_at(self._start / recording.fs_hz + length_s)
        mv = analysis.filtered.read(self._start, self._stop)
        self._rows = [trace_of(lead, mv[lead], recording.leads[lead].calibrated) for lead in leads]
        self.height_mm = sum(row.above_mm + row.below_mm for row in self._rows) + 2 * _TEXT_MM

    def draw(self, sheet: Sheet, box: Box) -> None:
        recording = self._analysis.recording
        self._draw_labels(sheet, box)
        top = box.top + _TEXT_MM
        for row in self._rows:
            lead = recording.leads[row.lead]
            paper = Box(box.left, top, box.width, row.above_mm + row.below_mm)
            draw_grid(sheet, paper, calibrated=lead.calibrated)
            if lead.calibrated:
                draw_pulse(sheet, Scale(paper, box.left, top + row.above_mm))
            scale = Scale(paper, box.left + PULSE_MM, top + row.above_mm)
            scale.trace(sheet, np.arange(len(row.mv)) / recording.fs_hz, row.mv)
            draw_tag(sheet, paper, self._title(row))
            top = paper.bottom
        self._draw_mark(sheet, box.left + PULSE_MM, box.top + _TEXT_MM)
        start = moment(recording, self._start / recording.fs_hz)
        sheet.text(box.left, top + 0.5, f"From {start}", CAPTION)
        sheet.text(box.right, top + 0.5, self._legend(), CAPTION, "right")

    @property
    def _beats(self) -> slice:
        return slice(*np.searchsorted(self._analysis.beats.sample, [self._start, self._stop]))

    def _draw_labels(self, sheet: Sheet, box: Box) -> None:
        analysis = self._analysis
        beats = analysis.beats[self._beats]
        x = box.left + PULSE_MM + (beats.sample - self._start) / analysis.recording.fs_hz * MM_PER_S
        for at, label, corrected in zip(
            x, beats.label, analysis.corrected[self._beats], strict=True
        ):
            style = CAPTION if label == "N" else CAPTION_STRONG.coloured(ALERT)
            sheet.text(at, box.top + 0.4, f"{label}*" if corrected else label, style, "center")

    def _draw_mark(self, sheet: Sheet, left_mm: float, top_mm: float) -> None:
        """A bar over the part that the finding takes."""
        if finding := self._marked:
            shown_s = np.divide([self._start, self._stop], self._analysis.recording.fs_hz)
            span_s = np.clip([finding.start_s, finding.end_s], *shown_s) - shown_s[0]
            colour = self._analysis.kinds[finding.kind].colour
            sheet.line(left_mm + MM_PER_S * span_s, top_mm, colour, 2)

    def _title(self, row: Trace) -> str:
        lead = self._analysis.recording.leads[row.lead]
        spans = self._analysis.unreadable.within(self._start, self._stop)
        reasons = ", ".join(np.unique(spans.reason[spans.lead == row.lead]))
        remarks = [
            "" if lead.calibrated else "height not calibrated",
            reasons and f"unreadable: {reasons}",
            "cut off at the paper's edge" if row.cut_off else "",
        ]
        return " · ".join(filter(None, [lead.name, *remarks]))

    def _legend(self) -> str:
        leads = self._analysis.recording.leads
        parts = [
            "* corrected" if self._analysis.corrected[self._beats].any() else "",
            "filtered",
            f"{MM_PER_S:g} mm/s",
            f"{MM_PER_MV:g} mm/mV" if any(leads[row.lead].calibrated for row in self._rows) else "",
        ]
        return " · ".join(filter(None, parts))


def draw_pulse(sheet: Sheet, scale: Scale) -> None:
    scale.trace(sheet, _PULSE_S, _PULSE_MV)


def draw_tag(sheet: Sheet, paper: Box, text: str, colour: str = INK) -> None:
    """On white, in the paper's top left corner."""
    style = CAPTION_STRONG.coloured(colour)
    text = typeface.shortened(text, style, paper.width - 2)
    backing = Box(paper.left + 0.3, paper.top + 0.3, typeface.width_mm(text, style) + 1.2, 3.2)
    sheet.rectangle(backing, WHITE)
    sheet.text(paper.left + 0.9, paper.top + 0.2, text, style)


def add_strip(
    flow: Flow, analysis: Analysis, centre_s: float, title: str, leads: Sequence[int]
) -> None:
    add_titled_strip(flow, Strip(analysis, centre_s, leads, flow.width_mm), title)


def add_titled_strip(flow: Flow, strip: Strip, title: str, style: TextStyle = STRONG) -> None:
    flow.space(2)
    flow.keep_together(style.line_mm + strip.height_mm)
    flow.allow_break()
    flow.paragraph(typeface.shortened(title, style, flow.width_mm), style)
    flow.space(-1)
    flow.block(strip.height_mm, strip.draw)


def add_strips_abreast(flow: Flow, titled: Sequence[tuple[str, Strip]]) -> None:
    """One or two that are `HALF_MM` wide."""

    def draw(sheet: Sheet, box: Box) -> None:
        places = box.columns([1, 1], gap=box.width - 2 * HALF_MM)
        for (title, strip), place in zip(titled, places, strict=False):
            sheet.text(place.left, place.top, typeface.shortened(title, STRONG, HALF_MM), STRONG)
            strip.draw(sheet, place.inset(top=STRONG.line_mm))

    flow.space(2)
    flow.allow_break()
    flow.block(STRONG.line_mm + max(strip.height_mm for _, strip in titled), draw)


def trace_of(lead: int, samples: Floats, calibrated: bool) -> Trace:
    mv = samples - known_median(samples)
    if not calibrated:
        mv = mv / (np.fmax.reduce(np.abs(mv), initial=0) or 1)

    def squares_mm(reach_mv: float) -> int:
        return math.ceil((reach_mv * MM_PER_MV + 1) / SQUARE_MM) * SQUARE_MM

    # The calibration pulse needs 1 mV, and the lead's name a square above that.
    above_mm = squares_mm(np.fmax.reduce(mv, initial=1))
    below_mm = squares_mm(np.fmax.reduce(-mv, initial=0))
    above_mm = min(above_mm, max(_TALLEST_MM - below_mm, _TALLEST_MM // 2))
    return Trace(lead, mv, above_mm, min(below_mm, _TALLEST_MM - above_mm))
