"""One row a finding."""

from pathlib import Path
from typing import Any

from workstation import Analysis, Exporter
from workstation_plugins.exporters.cells import numbers, table, texts


class FindingsCsv(Exporter):
    """Every finding, the worst first, with the possible and rejected ones, for a spreadsheet."""

    name = "findings-csv"
    suffix = ".findings.csv"

    def write(self, analysis: Analysis, path: Path) -> None:
        def each(field: str) -> list[Any]:
            return [getattr(finding, field) for finding in analysis.findings]

        columns = {
            "kind": texts(each("kind")),
            "urgency": texts(each("urgency")),
            "start_s": numbers(each("start_s"), 3),
            "peak_s": numbers(each("peak_s"), 3),
            "end_s": numbers(each("end_s"), 3),
            "leads": texts([" ".join(map(str, leads)) for leads in each("leads")]),
            "status": texts(each("status")),
            "confidence": numbers(each("confidence"), 2),
            **{name: texts(each(name)) for name in ("text", "doubt", "lapsed", "reason", "note")},
        }
        path.write_bytes(table(columns))
