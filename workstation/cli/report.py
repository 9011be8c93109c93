"""`report`: the PDF of one recording."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import click
from click.core import ParameterSource

from workstation import wording
from workstation.cli.batch import run_one
from workstation.cli.options import PATH, overwrite_option, review_option, shared_options
from workstation.errors import ConfigError, InputError
from workstation.export import replacing
from workstation.files import written_whole
from workstation.progress import Progress
from workstation.recording.importer import open_recording
from workstation.report.letterhead import Letterhead, read_logo
from workstation.report.signed import stored_report
from workstation.request import Request
from workstation.review.analysis import runner_for
from workstation.review.decisions import decide
from workstation.stress.times import propose

_LAYOUT_OPTIONS = ("paper", "anonymous", "every_episode", "clinic", "logo")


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
@click.option("--clinic", metavar="NAME", help="The clinic's name, for page one.")
@click.option("--logo", metavar="FILE", type=PATH, help="The clinic's logo, as PNG or JPEG.")
@click.option("--signed", is_flag=True, help="Write the report that was signed last, unchanged.")
@overwrite_option
@shared_options
@review_option
def report(
    recording: Path, out: Path, signed: bool, overwrite: bool, request: Request, **options: Any
) -> None:
    """Write the report of a recording, with the reviewer's corrections."""
    if signed:
        _check_nothing_would_change(request)
        click.echo(f"Wrote {out}. {run_one(_write_signed, recording, request, out, overwrite)}")
        return
    options["letterhead"] = _letterhead(options.pop("clinic"), options.pop("logo"))
    for warning in run_one(_write, recording, request, out, overwrite, options):
        click.echo(f"Warning: {warning}", err=True)
    click.echo(f"Wrote {out}")


def _letterhead(clinic: str | None, logo: Path | None) -> Letterhead:
    """The saved one is replaced whole, so that one clinic's name never gets another's logo."""
    if clinic is None and logo is None:
        return Letterhead.saved()
    return Letterhead(clinic=clinic or "", logo=read_logo(logo) if logo else b"")


def _check_nothing_would_change(request: Request) -> None:
    source = click.get_current_context().get_parameter_source
    given = [name for name in _LAYOUT_OPTIONS if source(name) is not ParameterSource.DEFAULT]
    if given := [*given, *["no-review"] * (not request.reviewed)]:
        option = given[0].replace("_", "-")
        raise InputError(f"A signed report never changes: give --signed without --{option}")


def _write_signed(
    path: Path, request: Request, out: Path, overwrite: bool, progress: Progress
) -> str:
    """Gives who signed it, and what has changed since. Nothing is analysed."""
    recording = open_recording(path, request.options, progress)
    corrections = request.corrections_of(recording)
    decisions, key = decide(corrections), ""
    with suppress(ConfigError):  # The methods that it was signed with may be gone.
        key = runner_for(recording, request.pipeline_for(corrections), decisions).keys["all"]
    write_up = decisions.write_up(recording, key)
    if not (last := write_up.signature or next(reversed(write_up.earlier_signatures), None)):
        raise InputError(f"{recording.name} has no signed report: nobody has signed it off")
    if not (content := stored_report(corrections, last)):
        raise InputError(f"{wording.signed(last)} That sign-off did not store its report")
    with replacing(recording, out, overwrite=overwrite), written_whole(out) as temporary:
        temporary.write_bytes(content)
    return wording.signed(last)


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
