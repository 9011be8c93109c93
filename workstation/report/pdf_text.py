"""Text in a PDF. Setting its letters is most of a report's time, and most words recur."""

import io
from collections.abc import Sequence
from typing import Any
from weakref import WeakKeyDictionary

from matplotlib.backend_bases import GraphicsContextBase
from matplotlib.font_manager import FontProperties

_WORDS: WeakKeyDictionary[Any, dict[FontProperties, dict[str, bytes]]] = WeakKeyDictionary()
"""For each PDF that is being written, the operators that show a word at the origin."""


def draw_words(
    renderer: Any,
    pen: GraphicsContextBase,
    placed: Sequence[tuple[float, str]],
    y: float,
    font: FontProperties,
) -> None:
    """Each at its x, as matplotlib's PDF renderer does it, but a word is set only once."""
    file = renderer.file
    known = _WORDS.setdefault(file, {}).setdefault(font, {})
    renderer.check_gc(pen, pen.get_rgb())  # First, so that the colour is not kept with a word.
    for _, word in placed:
        if word not in known:
            page, file.currentstream = file.currentstream, io.BytesIO()
            try:
                renderer.draw_text(pen, 0, 0, word, font, 0)
                known[word] = file.currentstream.getvalue()
            finally:
                file.currentstream = page
    file.write(b"".join(b"q 1 0 0 1 %.3f %.3f cm %bQ\n" % (x, y, known[w]) for x, w in placed))
