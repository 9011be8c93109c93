"""`export`: one recording through one exporter."""

import os
from pathlib import Path

import click

from workstation.cli.batch import run_one
from workstation.cli.options import PATH, overwrite_option, review_option, shared_options
from workstation.export import export as write_export
from workstation.progress import Progress
from workstation.registry import registry
from workstation.request import Request


@click.command()
@click.argument("recording", type=PATH)
@click.option(
    "--format", "name", metavar="NAME", required=True, help="An exporter that `plugins` lists."
)
@click.option("--out", metavar="PATH", required=True, help="A file, or a folder.")
@overwrite_option
@shared_options
@review_option
def export(recording: Path, name: str, out: str, overwrite: bool, request: Request) -> None:
    """Write the results of a recording, with the reviewer's corrections, in another format."""
    registry().method("exporter", name)
    written = run_one(_write, recording, request, name, out, overwrite)
    click.echo(f"Wrote {written}")


def _write(
    path: Path, request: Request, name: str, out: str, overwrite: bool, progress: Progress
) -> Path:
    analysis = request.analysis_of(path, progress)
    target = Path(out)
    if target.is_dir() or out.endswith(("/", os.sep)):
        target /= analysis.recording.name + registry().method("exporter", name).suffix
    progress("Writing the file", 0.0)
    write_export(analysis, name, target, overwrite=overwrite)
    return target
