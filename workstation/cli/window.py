"""`open` and `demo`: the window."""

from dataclasses import replace
from pathlib import Path

import click

from workstation.cli.display import require_window
from workstation.cli.options import PATH, shared_options
from workstation.recording.leads import ImportOptions
from workstation.recording.sources import named_errors, reader_for
from workstation.request import Request
from workstation.shipped import samples


@click.command("open")
@click.argument("recording", type=PATH, required=False)
@shared_options
def open_window(recording: Path | None, request: Request) -> int:
    """Open the window, on RECORDING or on the start screen."""
    if recording and not recording.exists():
        with named_errors(recording):
            reader_for(recording)
    return _run(recording, request)


@click.command()
@click.argument("sample", type=click.Choice(list(samples())), default="holter")
@shared_options
def demo(sample: str, request: Request) -> int:
    """Open the window on a synthetic sample: a Holter, or a 12-lead exercise test."""
    if sample == "stress" and not request.pipeline:
        request = replace(request, pipeline="stress")
    return _run(samples()[sample], request)


def _run(path: Path | None, request: Request) -> int:
    require_window()
    from workstation.gui.app import run

    chosen = request.pipeline or request.use or request.settings
    options = None if request.options == ImportOptions() else request.options
    return run(path, request.pipeline_for() if chosen else None, options)
