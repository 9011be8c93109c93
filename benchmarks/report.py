"""Processor time of the report and of each exporter, on a day of two leads.

python -m benchmarks.report
"""

import time
from collections.abc import Callable
from functools import partial

from benchmarks import long_recordings
from benchmarks.data import scratch_home
from workstation import analyze
from workstation.export import export
from workstation.progress import unreported
from workstation.registry import registry
from workstation.report.document import Report, ReportOptions, write_report
from workstation.report.jobs import ReportInput, draw_pages


def measure(title: str, work: Callable[[], object]) -> None:
    began_s = time.process_time()
    work()
    print(f"{title:<24}{time.process_time() - began_s:6.2f} s")


def main() -> None:
    with scratch_home() as home:
        analysis, options = analyze(long_recordings.day()), ReportOptions()
        print(f"{len(analysis.beats):,} beats, {len(analysis.episodes)} episodes")
        for name in registry().methods("exporter"):
            measure(name, partial(export, analysis, name, home / name))
        pages = len(Report(analysis, options))
        measure(f"PDF, {pages} pages", partial(write_report, analysis, home / "report.pdf"))
        measure(
            "preview of page 1",
            partial(draw_pages, ReportInput(analysis, options), [0], 880, unreported),
        )


if __name__ == "__main__":
    main()
