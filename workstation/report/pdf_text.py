"""Text in a PDF. matplotlib takes a millisecond to set a word, so each letter is set only once."""

import io
import re
from itertools import groupby
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

from matplotlib.backend_bases import GraphicsContextBase
from matplotlib.font_manager import FontProperties

_SHOWN = re.compile(rb"(/\w+)\s[\d.]+\sTf.*?\[\s*(\(.*\))\s*\]\s*TJ", re.DOTALL)


class _Glyph(NamedTuple):
    """As the PDF's operators name it."""

    font: bytes
    code: bytes


_GLYPHS: WeakKeyDictionary[Any, dict[tuple[str, ...], dict[str, _Glyph]]] = WeakKeyDictionary()
"""By the PDF that is being written, the font's families, and the letter."""


def draw_letters(
    renderer: Any, pen: GraphicsContextBase, x: float, y: float, text: str, font: FontProperties
) -> None:
    """Side by side and without kerning, just as `typeface.width_mm` measures them."""
    glyphs = _GLYPHS.setdefault(renderer.file, {}).setdefault(tuple(font.get_family()), {})
    renderer.check_gc(pen, pen.get_rgb())
    for letter in text:
        if letter not in glyphs:
            glyphs[letter] = _embedded(renderer, pen, letter, font)
    size_pt = font.get_size_in_points()
    shown = b"".join(
        b"%b %g Tf [%b] TJ " % (name, size_pt, b"".join(glyph.code for glyph in run))
        for name, run in groupby((glyphs[letter] for letter in text), lambda glyph: glyph.font)
    )
    renderer.file.write(b"BT %.3f %.3f Td %bET\n" % (x, y, shown))


def _embedded(renderer: Any, pen: GraphicsContextBase, letter: str, font: FontProperties) -> _Glyph:
    """Has matplotlib draw a letter off the page, which puts it into the file's fonts."""
    file = renderer.file
    page, file.currentstream = file.currentstream, io.BytesIO()
    try:
        renderer.draw_text(pen, 0, 0, letter, font, 0)
        shown = _SHOWN.search(file.currentstream.getvalue())
    finally:
        file.currentstream = page
    assert shown, f"matplotlib did not set {letter!r} as text"
    return _Glyph(*shown.groups())
