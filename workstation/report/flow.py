"""Blocks that follow one another down the page, and on to the next.

Laying out is quick and draws nothing, so the number of pages is known at once, and any one of
them can be drawn alone.
"""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from functools import partial

from workstation.model.analysis import Analysis
from workstation.report import typeface
from workstation.report.sheet import Box, Sheet
from workstation.report.style import ACCENT, BODY, CAPTION, HEADING, SECTION, TextStyle

Draw = Callable[[Sheet, Box], object]

_SECTION_MM = SECTION.line_mm + 2.5
_SECTION_GAP_MM = 5
_LEAST_FILLED = 0.35


@dataclass
class Page:
    section: str
    blocks: list[tuple[Draw, Box]] = field(default_factory=list)
    breaks: dict[int, str] = field(default_factory=dict)
    """The blocks that could start a page, each with the section that it is in."""


class Flow:
    def __init__(self, area: Box, first_section: str, *, is_compact: bool = False) -> None:
        self.area = area
        self.is_compact = is_compact
        """Whether the sections should leave out what a normal recording can do without."""
        self.printed: set[Hashable] = set()
        """The strips so far, so that none is printed twice."""
        self.pages = [Page(first_section)]
        self.contents: dict[str, int] = {first_section: 1}
        """The page on which each section starts."""
        self._top_mm = area.top
        self._is_under_section = False

    @property
    def width_mm(self) -> float:
        return self.area.width

    @property
    def room_mm(self) -> float:
        """The height that is left on this page."""
        return self.area.bottom - self._top_mm

    def section(self, title: str, *, needs_mm: float = 40) -> None:
        """It starts a new page unless its first `needs_mm` fit on this one."""
        self._is_under_section = False
        self.space(_SECTION_GAP_MM)
        self.keep_together(needs_mm + _SECTION_MM)
        if not self.pages[-1].blocks:
            self.pages[-1].section = title
        self._add_title(title)

    def heading(self, text: str, *, needs_mm: float = 15) -> None:
        """It stays on one page with the first `needs_mm` of what follows."""
        self.space(2.5 * (not self._is_under_section))
        self.keep_together(HEADING.line_mm + 1 + needs_mm)
        self.paragraph(text, HEADING)

    def paragraph(self, text: str, style: TextStyle = BODY) -> None:
        """Text of any length, exactly as typed."""
        for line in typeface.wrapped(text, style, self.width_mm):
            self.block(style.line_mm, partial(_draw_line, line, style))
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
        self._is_under_section = False

    def space(self, height_mm: float) -> None:
        if self.pages[-1].blocks:
            self._top_mm += height_mm

    def keep_together(self, height_mm: float) -> bool:
        """Turn the page unless this much fits on it, and say whether it was turned."""
        blocks = self.pages[-1].blocks
        if height_mm <= self.room_mm + 1e-6 or len(blocks) <= self._is_under_section:
            return False
        title = next(reversed(self.contents))
        self.pages[-1].breaks.pop(len(blocks) - self._is_under_section, None)
        self.pages.append(Page(title))
        self._top_mm = self.area.top
        if self._is_under_section:  # A section's title goes along with its first block.
            blocks.pop()
            self._add_title(title)
        return True

    def allow_break(self) -> None:
        """What comes next may be moved to the last page, if that would be nearly empty."""
        if not self._is_under_section:
            page = self.pages[-1]
            page.breaks[len(page.blocks)] = next(reversed(self.contents))

    def fill_last_page(self) -> None:
        """When all is laid out: moves the end of the page before to a last page that is short."""
        least_mm = _LEAST_FILLED * self.area.height
        if len(self.pages) < 3 or self.area.height - self.room_mm >= least_mm:
            return
        before, last = self.pages[-2:]
        for first, title in reversed(before.breaks.items()):
            top_mm = before.blocks[first][1].top
            moved_mm = before.blocks[-1][1].bottom - top_mm + _SECTION_GAP_MM
            if top_mm - self.area.top < least_mm or moved_mm > self.room_mm:
                return
            if self.area.height - self.room_mm + moved_mm >= least_mm:
                moved = _lowered(before.blocks[first:], self.area.top - top_mm)
                last.blocks, last.section = moved + _lowered(last.blocks, moved_mm), title
                del before.blocks[first:]
                staying = {before.section, *(t for n, t in before.breaks.items() if n < first)}
                for name in {*before.breaks.values()} - staying:
                    self.contents[name] = len(self.pages)
                return

    def _add_title(self, title: str) -> None:
        self.contents[title] = len(self.pages)
        self._is_under_section = False
        self.allow_break()
        self.block(_SECTION_MM, partial(_draw_section, title))
        self._is_under_section = True


Section = Callable[[Flow, Analysis], None]
"""Adds its blocks, or none. In an anonymous report the analysis is already anonymous."""


def _lowered(blocks: list[tuple[Draw, Box]], by_mm: float) -> list[tuple[Draw, Box]]:
    return [(draw, replace(box, top=box.top + by_mm)) for draw, box in blocks]


def _draw_section(title: str, sheet: Sheet, box: Box) -> None:
    sheet.text(box.left, box.top, title, SECTION)
    sheet.line([box.left, box.right], box.top + SECTION.line_mm + 0.5, ACCENT, 0.8)


def _draw_line(line: str, style: TextStyle, sheet: Sheet, box: Box) -> None:
    sheet.text(box.left, box.top, line, style)
