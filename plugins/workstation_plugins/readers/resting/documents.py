"""Untrusted XML: no entity is expanded, and nothing that it points to is fetched."""

from __future__ import annotations

import re
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from workstation import InputError
from workstation_plugins.readers.binary import decoded, head, read_whole

if TYPE_CHECKING:
    from xml.etree.ElementTree import Element

_MOST_BYTES = 1 << 26
_DECLARED = re.compile(rb"<\?xml[^>]{0,80}encoding=[\"']([\w-]{1,30})")
_COMMENT = re.compile(r"<!--.*?(-->|\Z)", re.DOTALL)
_FIRST_TAG = re.compile(r"<(?:\w+:)?(\w+)")


def root_name(path: Path) -> str:
    """From the start of the file alone; empty if it is not XML."""
    start = head(path, 1 << 14).replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    if not start.startswith(b"<"):
        return ""
    tag = _FIRST_TAG.search(_COMMENT.sub("", start.decode("latin-1")))
    return tag[1] if tag else ""


def read_document(path: Path) -> Element:
    """Its tags are without their namespaces, which differ from version to version."""
    from defusedxml import DefusedXmlException, ElementTree

    try:
        root: Element = ElementTree.fromstring(_text(read_whole(path, _MOST_BYTES)).lstrip())
    except DefusedXmlException as error:
        raise InputError("the XML declares entities, which are not safe to read") from error
    except (ElementTree.ParseError, UnicodeError) as error:
        raise InputError(f"the XML is damaged or cut short ({error})") from error
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return root


def text_at(element: Element, path: str) -> str:
    return (element.findtext(path) or "").strip()


def attribute_at(element: Element, path: str, name: str) -> str:
    found = element.find(path)
    return "" if found is None else found.get(name, "").strip()


def number(text: str, meaning: str, default: float | None = None) -> float:
    """Some machines write the decimal comma of their country."""
    if not text and default is not None:
        return default
    if not re.fullmatch(r"[-+]?(\d{1,15}([.,]\d*)?|[.,]\d+)([eE][-+]?\d\d?)?", text):
        raise InputError(f"it gives {text[:20]!r} as the {meaning}")
    return float(text.replace(",", "."))


def _text(content: bytes) -> str:
    """A file that an editor has saved again may no longer be in the encoding that it declares."""
    if content[:2] in (b"<\0", b"\0<"):
        return content.decode("utf-16-le" if content[0] else "utf-16-be")
    declared = _DECLARED.match(content)
    if declared and not re.match(rb"(?i)utf|iso-8859-1$", declared[1]):
        with suppress(LookupError, ValueError):
            return content.decode(declared[1].decode())
    return decoded(content)
