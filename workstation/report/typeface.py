"""Text as it was typed, in any script: which font draws it, how wide it is, where lines break."""

import re
import unicodedata
from collections.abc import Iterator
from functools import cache

from matplotlib.font_manager import FontProperties, fontManager
from matplotlib.ft2font import FT2Font

from workstation.report.style import MM_PER_PT, TextStyle
from workstation.shipped import resource

_TEXT, _STRONG, _HANGUL = "Report Text", "Report Strong", "Report Hangul"
_FALLBACKS = (_HANGUL, "DejaVu Sans")
FAMILIES = (_TEXT, *_FALLBACKS)
"""These come with the program or with matplotlib, so they print the same everywhere."""
_WORD = re.compile(
    r" *[^ ]+(?:(?<=\d) (?:bpm|mm|µV|ms|s|min|h|[VS])\b[^ ]*|(?<=min) \d\d s\b[^ ]*)*"
)
"""A number keeps its unit."""

for _path in resource("fonts").glob("*.ttf"):
    fontManager.addfont(_path)


def printable(text: str) -> str:
    """One line. A character that no font here has is spelt out, as in [U+0E44], not dropped."""
    if text.isascii() and text.isprintable():
        return text
    return "".join(map(_printable, unicodedata.normalize("NFC", text)))


def font_for(text: str, style: TextStyle) -> FontProperties:
    """The fonts that together have all its characters. The text must be printable."""
    needed = {_family_with(character, style.strong) or _TEXT for character in set(text)}
    first = _STRONG if style.strong else _TEXT
    families = [family for family in _families(style.strong) if family in needed] or [first]
    return _properties(tuple(families), style.size_pt)


def width_mm(text: str, style: TextStyle) -> float:
    width_em = sum(_advance_em(character, style.strong) for character in printable(text))
    return width_em * style.size_pt * MM_PER_PT


def is_plain(line: str) -> bool:
    """Whether its letters simply stand side by side, unlike those of Arabic, Hindi or Thai."""
    return line.isascii() or all(map(_is_plain, line))


def shortened(text: str, style: TextStyle, room_mm: float) -> str:
    """One line that fits, with an ellipsis if something is missing."""
    line = " ".join(text.split())
    if width_mm(line, style) <= room_mm:
        return line
    return next(_cut(printable(line), style, room_mm - width_mm("…", style))) + "…"


def wrapped(text: str, style: TextStyle, room_mm: float) -> list[str]:
    """At least one line. Line breaks and indents stay as they were typed."""
    typed_lines = text.expandtabs(4).splitlines() or [""]
    return [line for typed in typed_lines for line in _wrapped(printable(typed), style, room_mm)]


def _wrapped(text: str, style: TextStyle, room_mm: float) -> Iterator[str]:
    line, used_mm = "", 0.0
    for word in _WORD.findall(text):
        if line and used_mm + width_mm(word, style) > room_mm:
            yield line
            line, word = "", word.lstrip(" ")
        if line:
            line, used_mm = line + word, used_mm + width_mm(word, style)
        else:
            *full_lines, line = _cut(word, style, room_mm)
            yield from full_lines
            used_mm = width_mm(line, style)
    yield line


def _cut(text: str, style: TextStyle, room_mm: float) -> Iterator[str]:
    start, used_mm = 0, 0.0
    for index, character in enumerate(text):
        advance_mm = _advance_em(character, style.strong) * style.size_pt * MM_PER_PT
        if used_mm + advance_mm > room_mm and index > start:
            yield text[start:index]
            start, used_mm = index, 0.0
        used_mm += advance_mm
    yield text[start:]


def _printable(character: str) -> str:
    if character.isspace() and character != "\N{NO-BREAK SPACE}":
        return " "
    if unicodedata.category(character) == "Cc":
        return ""
    if _family_with(character, False):
        return character
    return "" if unicodedata.category(character) == "Cf" else f"[U+{ord(character):04X}]"


@cache
def _is_plain(character: str) -> bool:
    is_attached = unicodedata.category(character) in ("Mn", "Mc", "Me", "Cf")
    is_ours = _family_with(character, False) in (_TEXT, _HANGUL)
    return is_ours and not is_attached and ord(character) <= 0xFFFF


@cache
def _properties(families: tuple[str, ...], size_pt: float) -> FontProperties:
    properties = FontProperties(family=list(families), size=size_pt)
    if len(families) == 1:  # Or matplotlib looks the font up again for every line.
        properties.set_file(fontManager.findfont(properties))
    return properties


@cache
def _advance_em(character: str, strong: bool) -> float:
    font = _font(_family_with(character, strong) or _TEXT)
    assert font is not None
    font.set_size(100, 72)
    return font.load_char(ord(character)).linearHoriAdvance / 65536 / 100


@cache
def _family_with(character: str, strong: bool) -> str | None:
    for family in _families(strong):
        if (font := _font(family)) and font.get_char_index(ord(character)):
            return family
    return None


@cache
def _families(strong: bool) -> tuple[str, ...]:
    """The bundled fonts, then the installed ones, but none of placeholders or maths symbols."""
    installed = {
        entry.name
        for entry in fontManager.ttflist
        if (entry.weight, entry.style) == (400, "normal")
        and not entry.name.startswith(("Last Resort", "cm", "STIX"))
    }
    return (_STRONG if strong else _TEXT, *_FALLBACKS, *sorted(installed - {*_FALLBACKS}))


@cache
def _font(family: str) -> FT2Font | None:
    try:
        font = FT2Font(
            fontManager.findfont(FontProperties(family=[family]), fallback_to_default=False)
        )
    except (OSError, RuntimeError, ValueError):
        return None
    return font if font.scalable else None
