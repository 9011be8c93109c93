"""`report`: the PDF of one recording."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from workstation.cli.batch import run_one
from workstation.cli.options import PATH, overwrite_option, review_option, shared_options
from workstation.export import replacing
from workstation.progress import Progress
from workstation.request import Request
from workstation.stress.times import propose


@click.command()
@click.argument("recording", type=PATH)
@click.option("--out", metavar="FILE.pdf", type=PATH, required=True, help="The file to write.")
@click.option(
    "--paper", type=click.Choice(["A4", "Letter"], case_sensitive=False), default="A4", help="Size."
)
@click.option("--anonymous", is_flag=True, help="Leave out all that identifies the patient.")
@click.option(
    "--every-episode", is_flag=True, help="Print a strip for every episode, however many."
)
@overwrite_option
@shared_options
@review_option
def report(recording: Path, out: Path, overwrite: bool, request: Request, **options: Any) -> None:
    """Write the report of a recording, with the reviewer's corrections."""
    for warning in run_one(_write, recording, request, out, overwrite, options):
        click.echo(f"Warning: {warning}", err=True)
    click.echo(f"Wrote {out}")


def _write(
    path: Path,
    request: Request,
    out: Path,
    overwrite: bool,
    options: dict[str, Any],
    progress: Progress,
) -> tuple[str, ...]:
    from workstation.report.document import ReportOptions, write_report

    analysis = request.analysis_of(path, progress)
    write_up = analysis.write_up
    # A signed report must not gain pages that nobody has seen.
    if request.pipeline == "stress" and not (write_up.exercise or write_up.signature):
        proposed = propose(analysis.trend, analysis.recording.duration_s)
        analysis = replace(analysis, write_up=replace(write_up, exercise=proposed))
    with replacing(analysis.recording, out, overwrite=overwrite):
        write_report(analysis, out, ReportOptions(**options), progress)
    return analysis.summary.warnings
