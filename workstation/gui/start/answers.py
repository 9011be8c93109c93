"""What the user has said about a file's leads, rate and unit.

Answers belong to a file's content: they follow it when it is moved, and another export that is
saved under the same name is asked about afresh.
"""

from collections.abc import Iterable
from pathlib import Path

from workstation.gui.start.cards import Cards
from workstation.recording.importer import ImportOptions

_CARDS = Cards("import-answers", ImportOptions)
_END_BYTES = 1 << 20


def remembered_options(path: Path) -> ImportOptions | None:
    """None if the user has not been asked about this file."""
    content = _content(path) or _content(Path(f"{path}.hea"))
    return _CARDS.get(content) if content else None


def remember_options(paths: Iterable[Path], options: ImportOptions) -> None:
    """For each of the files by which one recording may be opened."""
    for content in filter(None, map(_content, paths)):
        _CARDS.put(content, options)


def _content(path: Path) -> bytes:
    """The size and both ends stand for the whole, which may be gigabytes. Empty if unreadable."""
    try:
        if not path.is_file():
            return b""
        with path.open("rb") as file:
            size, head = path.stat().st_size, file.read(_END_BYTES)
            file.seek(max(size - _END_BYTES, len(head)))
            return b"%d %b%b" % (size, head, file.read())
    except OSError:
        return b""
