"""One row an ST episode."""

import math
from pathlib import Path
from typing import Any

from workstation import Analysis, Exporter
from workstation_plugins.exporters.cells import numbers, table, texts


class EpisodesCsv(Exporter):
    """Every ST episode with its measures and status, the rejected ones too, for a spreadsheet."""

    name = "episodes-csv"
    suffix = ".episodes.csv"

    def write(self, analysis: Analysis, path: Path) -> None:
        def each(field: str) -> list[Any]:
            return [getattr(episode, field) for episode in analysis.episodes]

        shapes = sorted({shape for shares in each("shape_shares") for shape in shares})
        columns = {
            "lead": numbers(each("lead")),
            "lead_name": texts([analysis.recording.lead_names[lead] for lead in each("lead")]),
            "start_s": numbers(each("start_s"), 3),
            "peak_s": numbers(each("peak_s"), 3),
            "end_s": numbers(each("end_s"), 3),
            "peak_uv": numbers(each("peak_uv"), 1),
            "shape": texts(each("shape")),
            "status": texts(each("status")),
            "duration_s": numbers(each("duration_s"), 3),
            "onset_rate_bpm": numbers(each("onset_rate_bpm"), 1),
            "peak_rate_bpm": numbers(each("peak_rate_bpm"), 1),
            "area_uv_s": numbers(each("area_uv_s")),
            "confidence": numbers(each("confidence"), 2),
            "rate_related": numbers(each("rate_related")),
            "reason": texts(each("reason")),
            "note": texts(each("note")),
            "rate_before_bpm": numbers(each("rate_before_bpm"), 1),
            "highest_rate_bpm": numbers(each("highest_rate_bpm"), 1),
        }
        for shape in shapes:
            shares = [found.get(shape, 0) if found else math.nan for found in each("shape_shares")]
            columns[f"share_{shape}"] = numbers(shares, 3)
        path.write_bytes(table(columns))
