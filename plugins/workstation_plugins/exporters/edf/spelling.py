"""Names in ASCII, which is all that an EDF header may hold."""

import re
import unicodedata

# Unicode's name for a letter gives its plain form, as in LATIN SMALL LETTER O WITH STROKE.
_LATIN = re.compile(r"LATIN \w+ (?:LETTER|LIGATURE) (?:DOTLESS )?(.+?)(?: WITH .*)?")
_SPELT_OUT = {"SHARP S": "SS", "THORN": "TH", "ETH": "D", "ENG": "NG", "SCHWA": "A"}
_APOSTROPHES = "‘’ʼʻʾʿ´′"
_BY_CATEGORY = {"Pd": "-", "Pi": '"', "Pf": '"', "Mn": "", "Cf": ""}


def in_ascii(text: str) -> str:
    """Groß becomes Gross. Text in another script is left out whole: a part of a name misleads."""
    spaced = " ".join(re.sub(f"[{_APOSTROPHES}]", "'", text).split())
    plain = "".join(map(_plain, unicodedata.normalize("NFKD", spaced)))
    return plain if plain.isascii() and plain.isprintable() else ""


def _plain(character: str) -> str:
    if latin := _LATIN.fullmatch(unicodedata.name(character, "")):
        letters = _SPELT_OUT.get(latin[1], latin[1].split()[-1])
        return letters.capitalize() if character.isupper() else letters.lower()
    return _BY_CATEGORY.get(unicodedata.category(character), character)
