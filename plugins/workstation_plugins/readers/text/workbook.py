"""An Excel sheet, read as the text table that it would be if saved as one."""

import zipfile
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import datetime, time, timedelta
from pathlib import Path

from workstation import InputError, Reader, Source
from workstation_plugins.readers.binary import head, reporting_damage
from workstation_plugins.readers.text.file import TextFile
from workstation_plugins.readers.text.reader import table_source

_MOST_UNPACKED_BYTES = 1 << 29
_MOST_ROWS = 1 << 20
"""Excel's own limit."""
_MOST_CELLS = 20_000_000


class XlsxReader(Reader):
    """Excel workbooks (.xlsx), with one row a sample."""

    name = "xlsx"

    def recognises(self, path: Path) -> bool:
        if head(path, 4) != b"PK\3\4":
            return False
        try:
            with reporting_damage("XLSX"), zipfile.ZipFile(path) as archive:
                return "xl/workbook.xml" in archive.namelist()
        except InputError:
            return path.suffix.lower() == ".xlsx"

    def open(self, path: Path, fs_hz: float | None) -> Source:
        sheets = _sheets(path)
        if not sheets:
            raise InputError("the workbook is empty")
        title = max(sheets, key=lambda title: sheets[title].count(b"\n"))
        source = table_source(TextFile(path, sheets[title]), fs_hz)
        warnings = list(source.warnings)
        if len(sheets) > 1:
            warnings.append(f"Of the {len(sheets)} sheets only the longest, {title!r}, is read.")
        if sheets[title].count(b"\n") == _MOST_ROWS:
            warnings.append("The sheet is full, so Excel may have cut the recording short.")
        return replace(source, warnings=tuple(warnings))


def _sheets(path: Path) -> dict[str, bytes]:
    """Those that hold anything, by title."""
    import openpyxl

    with path.open("rb") as file, reporting_damage("XLSX"):
        if sum(part.file_size for part in zipfile.ZipFile(file).infolist()) > _MOST_UNPACKED_BYTES:
            raise InputError(f"the workbook unpacks to over {_MOST_UNPACKED_BYTES >> 20} MB")
        workbook = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
        texts = {}
        for sheet in workbook.worksheets:
            sheet.reset_dimensions()  # some writers state a wrong size
            texts[sheet.title] = _table(sheet.iter_rows(values_only=True))
    return {title: text for title, text in texts.items() if text.strip()}


def _table(rows: Iterable[Sequence[object]]) -> bytes:
    lines, width = [], 1
    for row in rows:
        width = max(width, len(row))
        lines.append(("\t".join(map(_cell, row)), max(len(row), 1)))
        if len(lines) > _MOST_ROWS or width * len(lines) > _MOST_CELLS:
            raise InputError("the sheet is too large: save it as CSV")
    # A sheet leaves out the empty cells at the end of a row.
    return "".join(line + "\t" * (width - count) + "\n" for line, count in lines).encode()


def _cell(value: object) -> str:
    match value:
        case None:
            return ""
        case bool():
            return str(int(value))
        case datetime() | time():
            return value.isoformat(timespec="milliseconds")
        case timedelta():
            minutes, seconds = divmod(value.total_seconds(), 60)
            return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    return " ".join(str(value).split())
