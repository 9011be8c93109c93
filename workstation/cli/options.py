"""The options that commands share."""

import os
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any

import click

from workstation.errors import WouldOverwriteError

Command = Callable[..., Any]

PATH = click.Path(path_type=Path, readable=False)


def _pairs(
    context: click.Context, option: click.Parameter, given: tuple[str, ...]
) -> dict[str, str]:
    for text in given:
        if "=" not in text:
            raise click.UsageError(f"{option.opts[0]} takes {option.metavar}, not {text!r}")
    return {name.strip(): value.strip() for name, value in (text.split("=", 1) for text in given)}


_SHARED = (
    click.option(
        "--pipeline",
        metavar="PRESET|FILE.toml",
        help="Default: the one adopted in the recording's review, or else holter.",
    ),
    click.option(
        "--use", metavar="STAGE=PLUGIN", multiple=True, callback=_pairs, help="Swap one method."
    ),
    click.option(
        "--set",
        "settings",
        metavar="STAGE.PARAM=VALUE",
        multiple=True,
        callback=_pairs,
        help="Change one parameter.",
    ),
    click.option("--leads", metavar="0,V5", help="Channels to analyse, by number from 0 or name."),
    click.option("--fs", "fs_hz", metavar="HZ", type=float, help="The sampling rate."),
    click.option("--units", metavar="UNIT", help="V, mV, uV, or the size of a count, as 4.88uV."),
)

review_option = click.option(
    "--no-review", is_flag=True, help="Leave out the reviewer's corrections."
)


def shared_options(command: Command) -> Command:
    """Adds them, and hands them to the command as one checked `request`."""

    @wraps(command)
    def with_request(
        pipeline: str | None,
        use: dict[str, str],
        settings: dict[str, str],
        leads: str | None,
        fs_hz: float | None,
        units: str | None,
        no_review: bool = False,
        **others: Any,
    ) -> Any:
        from workstation.pipeline.config import presets
        from workstation.recording.leads import ImportOptions
        from workstation.request import Request

        is_file = pipeline and pipeline not in presets() and Path(pipeline).is_file()
        request = Request(
            pipeline=Path(pipeline).absolute() if pipeline and is_file else pipeline,
            use=use,
            settings=settings,
            options=ImportOptions(leads=leads, fs_hz=fs_hz, units=units),
            reviewed=not no_review,
        )
        request.check()
        return command(request=request, **others)

    for option in reversed(_SHARED):
        with_request = option(with_request)
    return with_request


def overwrite_option(command: Command) -> Command:
    """Adds --overwrite, and names it as the remedy when a file is in the way."""

    @click.option(
        "--overwrite", is_flag=True, help="Replace even a file not written for this recording."
    )
    @wraps(command)
    def with_remedy(**options: Any) -> Any:
        try:
            return command(**options)
        except WouldOverwriteError as error:
            raise WouldOverwriteError(f"{error}: give --overwrite to replace it") from error

    return with_remedy


def batch_options(command: Command) -> Command:
    """Adds the options of a command that takes many recordings, as one `batch`."""

    @click.option(
        "--jobs", metavar="N", type=click.IntRange(1), default=1, help="Recordings at a time."
    )
    @click.option("--scheduler", metavar="ADDRESS", help="Send the work to this Dask scheduler.")
    @click.option(
        "--timeout",
        metavar="SECONDS",
        type=click.FloatRange(0, min_open=True),
        help="Give a recording up after this long without progress. Default: 900.",
    )
    @wraps(command)
    def with_batch(jobs: int, scheduler: str | None, timeout: float | None, **others: Any) -> Any:
        from workstation import worker
        from workstation.cli.batch import PATIENCE_S, Batch

        # The other workers load while the recordings are being listed.
        context = click.get_current_context()
        for _ in range(0 if scheduler else min(jobs, os.cpu_count() or 1) - 1):
            context.with_resource(worker.head_start(command.__module__))
        return command(batch=Batch(jobs, scheduler, timeout or PATIENCE_S), **others)

    return with_batch
