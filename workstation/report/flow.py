"""Blocks that follow one another down the page, and on to the next.

Laying out is quick and draws nothing, so the number of pages is known at once, and any one of
them can be drawn alone.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

from workstation.model.analysis import Analysis
from workstation.report import typeface
from workstation.report.sheet import Box, Sheet
from workstation.report.style import ACCENT, BODY, CAPTION, HEADING, SECTION, TextStyle

Draw = Callable[[Sheet, Box], object]


@dataclass
class Page:
    section: str
    blocks: list[tuple[Draw, Box]] = field(default_factory=list)


class Flow:
    def __init__(self, area: Box, first_section: str) -> None:
        self.area = area
        self.pages = [Page(first_section)]
        self.contents: dict[str, int] = {first_section: 1}
        """The page on which each section starts."""
        self._top_mm = area.top

    @property
    def width_mm(self) -> float:
        return self.area.width

    @property
    def room_mm(self) -> float:
        """The height that is left on this page."""
        return self.area.bottom - self._top_mm

    def section(self, title: str, *, needs_mm: float | None = None) -> None:
        """Start a new page, or go on below if `needs_mm` of the section fit there."""
        self.space(7)
        self.keep_together(self.area.height if needs_mm is None else needs_mm + 10)
        if not self.pages[-1].blocks:
            self.pages[-1].section = title
        self.contents[title] = len(self.pages)
        self.block(SECTION.line_mm + 3.5, partial(_draw_section, title))

    def heading(self, text: str, *, needs_mm: float = 15) -> None:
        """It stays on one page with the first `needs_mm` of what follows."""
        self.space(3.5)
        self.keep_together(HEADING.line_mm + 1 + needs_mm)
        self.paragraph(text, HEADING)

    def paragraph(self, text: str, style: TextStyle = BODY, *, bullet: bool = False) -> None:
        """Text of any length, exactly as typed."""
        indent_mm = 4 if bullet else 0
        for index, line in enumerate(typeface.wrapped(text, style, self.width_mm - indent_mm)):
            mark = "•" if bullet and index == 0 else ""
            self.block(style.line_mm, partial(_draw_line, mark, indent_mm, line, style))
        self.space(1)

    def caption(self, text: str) -> None:
        self.space(1)
        self.paragraph(text, CAPTION)

    def block(self, height_mm: float, draw: Draw) -> None:
        """Reserve the full width. `draw(sheet, box)` is called whenever that page is drawn."""
        self.keep_together(height_mm)
        box = Box(self.area.left, self._top_mm, self.width_mm, height_mm)
        self.pages[-1].blocks.append((draw, box))
        self._top_mm += height_mm

    def space(self, height_mm: float) -> None:
        if self.pages[-1].blocks:
            self._top_mm += height_mm

    def keep_together(self, height_mm: float) -> bool:
        """Turn the page unless this much fits on it, and say whether it was turned."""
        if height_mm <= self.room_mm + 1e-6 or not self.pages[-1].blocks:
            return False
        self.pages.append(Page(next(reversed(self.contents))))
        self._top_mm = self.area.top
        return True


Section = Callable[[Flow, Analysis], None]
"""Adds its blocks, or none. In an anonymous report the analysis is already anonymous."""


def _draw_section(title: str, sheet: Sheet, box: Box) -> None:
    sheet.text(box.left, box.top, title, SECTION)
    sheet.line([box.left, box.right], box.top + SECTION.line_mm + 0.5, ACCENT, 0.8)


def _draw_line(
    mark: str, indent_mm: float, line: str, style: TextStyle, sheet: Sheet, box: Box
) -> None:
    sheet.text(box.left + 0.5, box.top, mark, style)
    sheet.text(box.left + indent_mm, box.top, line, style)
