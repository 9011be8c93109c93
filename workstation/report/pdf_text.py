"""Text in a PDF. Setting its letters is most of a report's time, and half of the lines recur."""

import io
from typing import Any
from weakref import WeakKeyDictionary

from matplotlib.backend_bases import GraphicsContextBase
from matplotlib.font_manager import FontProperties

_LINES: WeakKeyDictionary[Any, dict[tuple[str, FontProperties], bytes]] = WeakKeyDictionary()
"""For each PDF that is being written, the operators that show a line at the origin."""


def draw_text(
    renderer: Any, pen: GraphicsContextBase, x: float, y: float, text: str, font: FontProperties
) -> None:
    """As matplotlib's PDF renderer does it, but each line is set only once."""
    file = renderer.file
    lines, key = _LINES.setdefault(file, {}), (text, font)
    renderer.check_gc(pen, pen.get_rgb())  # First, so that the colour is not kept with the line.
    if key not in lines:
        page, file.currentstream = file.currentstream, io.BytesIO()
        try:
            renderer.draw_text(pen, 0, 0, text, font, 0)
            lines[key] = file.currentstream.getvalue()
        finally:
            file.currentstream = page
    file.write(b"q 1 0 0 1 %.3f %.3f cm %bQ\n" % (x, y, lines[key]))
