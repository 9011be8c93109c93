"""One row a beat."""

from pathlib import Path

import numpy as np

from workstation import Analysis, Exporter, known_median
from workstation_plugins.exporters.cells import Cells, heading, lines, numbers, texts

_ROWS_AT_ONCE = 20_000


class BeatsCsv(Exporter):
    """Every beat with its label, wave times and ST levels, for a spreadsheet.

    Times are from the recording's start, and a wave's time is the median over the leads.
    """

    name = "csv"
    suffix = ".csv"

    def write(self, analysis: Analysis, path: Path) -> None:
        with path.open("wb") as file:
            for first in range(0, len(analysis.beats) or 1, _ROWS_AT_ONCE):
                columns = _columns(analysis, slice(first, first + _ROWS_AT_ONCE))
                file.write((b"" if first else heading(columns)) + lines(columns.values()))


def _columns(analysis: Analysis, rows: slice) -> dict[str, Cells]:
    beats, waves, st = analysis.beats[rows], analysis.waves[rows], analysis.st[rows]
    time_s = analysis.beat_times_s[rows]
    return {
        "sample": numbers(beats.sample),
        "time_s": numbers(time_s, 4),
        "label": texts(beats.label),
        "qrs_onset_s": numbers(time_s + known_median(waves.onset_s, axis=0), 4),
        "j_point_s": numbers(time_s + known_median(waves.j_s, axis=0), 4),
        **{f"st_uv_{lead}": numbers(level_uv, 1) for lead, level_uv in enumerate(st.level_uv)},
        "st_point_s": numbers(time_s + known_median(st.point_s, axis=0), 4),
        "t_peak_s": numbers(time_s + known_median(waves.t_peak_s, axis=0), 4),
        "rr_s": numbers(beats.rr_s, 4),
        "group": numbers(np.where(beats.group < 0, np.nan, beats.group)),
        "corrected": numbers(analysis.corrected[rows]),
        **{f"shape_{lead}": texts(names) for lead, names in enumerate(analysis.shapes[rows].name)},
        "paced": numbers(beats.paced),
        "t_end_s": numbers(time_s + known_median(waves.t_end_s, axis=0), 4),
    }
