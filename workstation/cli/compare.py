"""`compare`: two to four pipelines on one recording, as the window's Compare tab has them."""

import json
import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import click

from workstation.cli import complain
from workstation.cli.batch import PATIENCE_S, step_bar
from workstation.cli.options import PATH, overwrite_option, review_option, shared_options
from workstation.cli.tables import aligned, write_csv
from workstation.cli.vary import Variation, variants, vary_option
from workstation.comparison import records
from workstation.comparison.listing import KINDS, ST_APART_UV, Disagreements
from workstation.comparison.naming import LETTERS, check_sides, side_names
from workstation.comparison.scoreboard import Group, scoreboard
from workstation.comparison.sides import compare as compared
from workstation.comparison.sides import prepare_side, setting_of, usual_annotator
from workstation.comparison.truth import reviewed_truth
from workstation.errors import InputError, PluginError
from workstation.export import check_target, replacing
from workstation.files import written_whole
from workstation.pipeline.config import Pipeline
from workstation.progress import Progress
from workstation.recording.importer import open_recording
from workstation.request import Request, rebuilding_cache
from workstation.review.analysis import analyse
from workstation.worker import Worker

_FILES = (
    "scoreboard.csv", "disagreements.csv", "comparison.json", "comparison.pdf", "bland-altman.png",
    "st-trends.png",
)  # fmt: skip


@click.command()
@click.argument("recording", type=PATH)
@vary_option
@click.option("--out", metavar="DIR", type=PATH, required=True, help="Where the results go.")
@click.option(
    "--reference", metavar="SUFFIX", help="Annotations to score by. Default: atr, if there."
)
@click.option(
    "--st-apart",
    "st_apart_uv",
    metavar="MICROVOLTS",
    type=click.FloatRange(0, min_open=True),
    default=ST_APART_UV,
    help=f"ST levels farther apart are a disagreement. Default: {ST_APART_UV:g}.",
)
@overwrite_option
@shared_options
@review_option
def compare(
    recording: Path,
    variations: list[Variation],
    out: Path,
    reference: str | None,
    st_apart_uv: float,
    overwrite: bool,
    request: Request,
) -> int:
    """Write the scoreboard, the disagreements and the figures of two to four pipelines.

    --vary makes the sides. They are analysed without the reviewer's corrections, and scored
    against them. A side that fails is left out.
    """
    if not 2 <= (count := math.prod(len(v.choices) for v in variations)) <= len(LETTERS):
        example = "--vary qrs=summed-wavelet,phase-portrait"
        raise click.UsageError(f"--vary must make 2 to 4 sides, not {count}: for one, {example}")
    if not math.isfinite(st_apart_uv):
        raise click.UsageError(f"--st-apart takes a number of microvolts, not {st_apart_uv}")
    requests = [*variants(request, variations).values()]
    annotator = reference and reference.removeprefix(".")
    with Worker(PATIENCE_S) as worker, step_bar() as progress:

        def run(function: Callable[..., Any], *arguments: object) -> Any:
            return rebuilding_cache(partial(worker.run, function, *arguments, progress=progress))

        pipelines, working = run(_pipelines, recording, requests, out, overwrite), []
        for name, pipeline in zip(side_names(pipelines), pipelines, strict=True):
            try:
                run(_prepare, recording, request, pipeline)
                working.append(pipeline)
            except PluginError as error:
                complain(f"{name} is left out: {error}")
        if len(working) < 2:
            return 1
        text = run(_write, recording, request, working, annotator, st_apart_uv, out, overwrite)
    click.echo(f"{text}\n\nWrote {out}")
    return int(len(working) < len(pipelines))


def _pipelines(
    path: Path, requests: Sequence[Request], out: Path, overwrite: bool, progress: Progress
) -> list[Pipeline]:
    recording = open_recording(path, requests[0].options, progress)
    for name in _FILES:
        check_target(recording, out / name, overwrite=overwrite)
    corrections = requests[0].corrections_of(recording)
    pipelines = [request.pipeline_for(corrections) for request in requests]
    check_sides(pipelines)
    return pipelines


def _prepare(path: Path, request: Request, pipeline: Pipeline, progress: Progress) -> None:
    recording = open_recording(path, request.options, progress)
    prepare_side(recording, pipeline, setting_of(request.corrections_of(recording)), progress)


def _write(
    path: Path,
    request: Request,
    pipelines: Sequence[Pipeline],
    annotator: str | None,
    st_apart_uv: float,
    out: Path,
    overwrite: bool,
    progress: Progress,
) -> str:
    from workstation.report import comparison_files

    recording = open_recording(path, request.options, progress)
    corrections = request.corrections_of(recording)
    scored_by = annotator or usual_annotator(recording)
    comparison = compared(recording, pipelines, setting_of(corrections), scored_by, progress)
    if annotator and comparison.warning:
        raise InputError(comparison.warning)
    reviewed = None
    if corrections:
        as_reviewed = analyse(recording, Request().pipeline_for(corrections), corrections, progress)
        reviewed = reviewed_truth(comparison.beats, comparison.analyses, as_reviewed, corrections)
    listed, groups = Disagreements.of(comparison, st_apart_uv), scoreboard(comparison, reviewed)

    progress("Writing the comparison", 0.0)
    paths = [out / name for name in _FILES]
    board, disagreements, summary, pages, bland_altman, trends = paths
    with replacing(recording, *paths, overwrite=overwrite):
        write_csv(board, *records.scoreboard_table(comparison, groups))
        write_csv(disagreements, *records.disagreement_table(listed, reviewed))
        with written_whole(summary) as temporary:
            temporary.write_text(json.dumps(records.summary(listed, groups), indent=2) + "\n")
        comparison_files.write_pdf(listed, reviewed, pages)
        comparison_files.write_bland_altman(listed, bland_altman)
        comparison_files.write_trends(listed, trends)
    return "\n\n".join(_paragraphs(listed, groups))


def _paragraphs(listed: Disagreements, groups: Sequence[Group]) -> Iterator[str]:
    comparison = listed.comparison
    yield "\n".join(side.title for side in comparison.sides)
    for warning in filter(None, [*comparison.recording.warnings, comparison.warning]):
        yield f"Warning: {warning}"
    letters = [side.letter for side in comparison.sides]
    for group in groups:
        lines = [[group.title, *letters], *([f"  {f.title}", *f.texts] for f in group.figures)]
        yield f"{aligned(lines)}\n{group.note}".rstrip()
    counts = ([f"  {KINDS[kind]}", f"{count:,}"] for kind, count in listed.counts().items())
    yield aligned([["Disagreements", f"{len(listed):,}"], *counts])
