"""The command line. A command's module loads when it is called, so that `--help` is quick."""

import difflib
import gc
import glob
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

import click

from workstation.errors import WorkstationError, reason_for

_SUMMARIES = {
    "open": "Open the window, on a recording if one is given (the default).",
    "demo": "Open the window on a synthetic sample.",
    "analyze": "Write beats, episodes and a summary for recordings or folders.",
    "report": "Write a recording's PDF report.",
    "export": "Write a recording's results in another format.",
    "compare": "Compare methods on one recording.",
    "evaluate": "Score a pipeline against reference annotations.",
    "plugins": "List the methods, their parameters, and the plugins they come from.",
    "cache": "Show, limit or clear the cache.",
}
_MODULES = {"open": "window", "demo": "window"}
_IN_A_WORKER = ("analyze", "report", "export")
_INTERRUPTED = 130


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_SUMMARIES)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _SUMMARIES:
            return None
        name = f"{__name__}.{_MODULES.get(cmd_name, cmd_name)}"
        if cmd_name in _IN_A_WORKER:
            from workstation.worker import YOUNG_OBJECTS, head_start

            gc.set_threshold(YOUNG_OBJECTS)
            ctx.with_resource(head_start(name))
        items = vars(import_module(name)).values()
        commands = (item for item in items if isinstance(item, click.Command))
        return next(command for command in commands if command.name == cmd_name)

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(_SUMMARIES.items()))

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        first = args[0] if args else ""
        if first in (*_SUMMARIES, "-h", "--help", "--version"):
            return super().parse_args(ctx, args)
        is_file = Path(first).exists() or Path(f"{first}.hea").exists()
        if not is_file and (meant := difflib.get_close_matches(first, _SUMMARIES, 1, 0.75)):
            raise click.UsageError(f"There is no command {first!r}: did you mean {meant[0]}?")
        return super().parse_args(ctx, ["open", *args])


@click.group(
    cls=_Commands,
    subcommand_metavar="[RECORDING | COMMAND ...]",
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(package_name="ecg-workstation")
def _group() -> None:
    """Review Holter and exercise ECG for ischaemia. Research software, not a medical device."""


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if reconfigure := getattr(stream, "reconfigure", None):
            reconfigure(errors="replace")  # A console may lack µ, or the letters of a name.
    if arguments is None:
        arguments = expanded(sys.argv[1:]) if os.name == "nt" else sys.argv[1:]
    try:
        if not arguments:
            return _start_screen()
        return _group.main(arguments, "ecg-workstation", standalone_mode=False) or 0
    except click.ClickException as error:
        complain(error.format_message())
        return error.exit_code
    except WorkstationError as error:
        complain(error)
        return 1
    except OSError as error:
        complain(f"{error.filename}: {reason_for(error)}" if error.filename else reason_for(error))
        return 1
    except click.Abort:
        return _INTERRUPTED


def _start_screen() -> int:
    """With no options to check, the window need not wait for the plugins to load."""
    from workstation.cli.display import require_window

    require_window()
    from workstation.gui.app import run

    return run()


def expanded(arguments: Sequence[str]) -> list[str]:
    """Wildcards, which Windows leaves to the program.

    click's own expansion would read holter[1].edf as a pattern, and open holter1.edf.
    """
    found = []
    for argument in arguments:
        is_pattern = any(wildcard in argument for wildcard in "*?")
        matches = glob.glob(argument.replace("[", "[[]"), recursive=True) if is_pattern else []  # noqa: PTH207
        found += sorted(matches) or [argument]
    return found


def complain(cause: object) -> None:
    click.echo("Error: " + " ".join(str(cause).split()), err=True)
