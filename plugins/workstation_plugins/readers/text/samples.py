"""One pass over a file's rows, which leaves an index for reading any stretch of them."""

import re
from functools import lru_cache

import numpy as np

from workstation import Floats, InputError
from workstation_plugins.readers.text.columns import find_layout
from workstation_plugins.readers.text.file import TextFile
from workstation_plugins.readers.text.packets import evened
from workstation_plugins.readers.text.rows import Rows, parse_rows
from workstation_plugins.readers.text.table import find_table, split
from workstation_plugins.readers.text.timeline import BackwardsError, Runs, Timeline

_KEPT_BLOCKS = 8
_MOST_MISSPELLED = 0.05
_FOOTER = re.compile(
    r'[\s,;|]*($|"?(total|sum|summe|mean|average|mittelwert|min|max)\b)', re.IGNORECASE
)


class Samples:
    def __init__(self, file: TextFile) -> None:
        self._file = file
        self._blocks = list(file.blocks())
        opening = file.text(*self._blocks[0])
        if not opening.strip():
            raise InputError("the file is empty")
        table = find_table(opening.splitlines())
        self._preamble_length = len(table.preamble)
        self.layout = find_layout(table)
        self.timeline = Timeline(self.layout.axis.role) if self.layout.axis else None
        self.warnings: list[str] = []
        self._rows = lru_cache(_KEPT_BLOCKS)(self._parse)
        try:
            counts = self._scan()
        except BackwardsError:
            self.timeline = None
            counts = self._scan()
            self.timeline = self._evened_timeline(counts)
        self._first_rows = np.cumsum([0, *counts])
        self.row_count = int(self._first_rows[-1])
        if self.row_count == 0:
            raise InputError("the text has no complete row of samples")

    def read(self, runs: Runs, start: int, stop: int) -> list[Floats]:
        values = np.full((len(self.layout.signals), stop - start), np.nan)
        first_frames = runs.frames(self._first_rows)
        first = int(np.searchsorted(first_frames, start, "right")) - 1
        last = min(int(np.searchsorted(first_frames, stop)), len(self._blocks))
        for block in range(first, last):
            frames = runs.frames(np.arange(*self._first_rows[block : block + 2]))
            rows = self._rows(block).values
            if len(rows) != len(frames):
                raise InputError("the file changed while it was being read")
            wanted = slice(*np.searchsorted(frames, [start, stop]))
            values[:, frames[wanted] - start] = rows[wanted].T
        return list(values)

    def _scan(self) -> list[int]:
        """The number of rows in each block."""
        counts, example = [], ""
        unreadable_count = misspelled_count = blank_count = 0
        for block in range(len(self._blocks)):
            rows = self._rows(block)
            counts.append(len(rows.values))
            unreadable_count += len(rows.unreadable)
            misspelled_count += sum(any(map(str.isdigit, cell)) for cell in rows.unreadable)
            blank_count += rows.blank_count
            example = example or next(iter(rows.unreadable), "")[:20]
            if self.timeline and rows.times is not None:
                self.timeline.add(rows.times)
        if misspelled_count > max(_MOST_MISSPELLED * sum(counts), 2):
            raise InputError(f"many cells hold numbers in a form that is not read, as {example!r}")
        if unreadable_count:
            self.warnings.append(
                f"Cells that are not numbers, such as {example!r}, are read as gaps "
                f"({unreadable_count:,} in all)."
            )
        is_double_spaced = blank_count > sum(counts) / 2
        if blank_count and not self.layout.axis and not is_double_spaced:
            self.warnings.append(
                f"Lines without a sample are passed over ({blank_count:,} in all). The file has "
                "no times, so if they stand for lost samples, what follows them comes too early."
            )
        return counts

    def _evened_timeline(self, counts: list[int]) -> Timeline:
        """Needs all the times at once, so it is made only for a file whose times step back."""
        assert self.layout.axis
        blocks = (self._rows(block).times for block in range(len(self._blocks)))
        times = evened(np.concatenate([each.copy() for each in blocks if each is not None]))
        timeline = Timeline(self.layout.axis.role)
        for block in np.split(times, np.cumsum(counts)):
            timeline.add(block)
        self.warnings.append(
            "Some rows are stamped a little early or late. They are read in the file's order."
        )
        return timeline

    def _parse(self, block: int) -> Rows:
        text = self._file.text(*self._blocks[block])
        lines = text.splitlines()[self._preamble_length if block == 0 else 0 :]
        if block == len(self._blocks) - 1:
            if lines and not text.endswith(("\n", "\r")) and self._stops_midway(lines[-1]):
                lines.pop()
            while lines and _FOOTER.match(lines[-1]):
                lines.pop()
        return parse_rows(lines, self.layout)

    def _stops_midway(self, line: str) -> bool:
        return len(split(line, self.layout.separator)) <= self.layout.signals[-1].index
