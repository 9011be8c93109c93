"""`evaluate`: a pipeline, or several, against reference annotations."""

import json
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import click

from workstation import wording
from workstation.cli.batch import Batch
from workstation.cli.options import PATH, batch_options, overwrite_option, shared_options
from workstation.cli.score_tables import score_tables, write_scores
from workstation.cli.tables import aligned
from workstation.cli.vary import Variation, variants, vary_option
from workstation.errors import InputError, WouldOverwriteError
from workstation.files import written_whole
from workstation.progress import Progress
from workstation.recording.folders import main_file, recordings_in
from workstation.request import Request
from workstation.scoring.cohort import Outcomes, cohort_results
from workstation.scoring.evaluation import Evaluation, Rules, evaluate_record
from workstation.scoring.figures import Figures
from workstation.scoring.record import EC57_START_S

_JSON, _CSV = "scores.json", "scores.csv"


@click.command()
@click.argument("recordings", metavar="RECORDING...", type=PATH, nargs=-1, required=True)
@click.option(
    "--reference", metavar="SUFFIX", default="atr", help="Of the annotation files. Default: atr."
)
@click.option(
    "--start",
    "start_s",
    metavar="SECONDS",
    type=click.FloatRange(0),
    default=EC57_START_S,
    help="Score from here on. Default: 300, as in ANSI/AAMI EC57; papers often use 0.",
)
@click.option(
    "--st-annotated", is_flag=True, help="A record without any ST mark has no ST episode."
)
@vary_option
@click.option("--json", "as_json", is_flag=True, help="Print JSON in place of the tables.")
@click.option("--out", metavar="DIR", type=PATH, help="Also write scores.json and scores.csv here.")
@overwrite_option
@shared_options
@batch_options
def evaluate(
    recordings: tuple[Path, ...],
    reference: str,
    start_s: float,
    st_annotated: bool,
    variations: list[Variation],
    as_json: bool,
    out: Path | None,
    overwrite: bool,
    request: Request,
    batch: Batch,
) -> int:
    """Score beats, labels, rhythms and ST episodes against reference annotations.

    A RECORDING may be a folder. Scores are kept in the cache, so a second run does only what is
    new. A reviewer's corrections and adopted pipeline are never used.
    """
    if not math.isfinite(start_s):
        raise click.UsageError(f"--start takes a number of seconds, not {start_s}")
    if not (annotator := reference.removeprefix(".")).replace("_", "").isalnum():
        raise click.UsageError(f"--reference takes a suffix such as atr, not {reference!r}")
    rules = Rules(annotator=annotator, start_s=start_s, st_annotated=st_annotated)
    requests = variants(replace(request, reviewed=False), variations)
    paths = [main_file(path) for path in recordings_in(recordings, request.options, ignoring=out)]
    if out and not overwrite:
        _check_earlier_scores(out, paths)
    outcomes = _outcomes(paths, requests, rules, batch)
    pipelines = {choice: varied.pipeline_for() for choice, varied in requests.items()}
    results = cohort_results(paths, pipelines, outcomes, rules, [v.stage for v in variations])

    every = [outcome for own in outcomes.values() for outcome in own.values()]
    scored = [outcome for outcome in every if isinstance(outcome, Evaluation)]
    text = json.dumps(results, indent=2)
    if as_json or scored:
        click.echo(text if as_json else "\n\n".join(_paragraphs(results)))
    if cached := sum(evaluation.was_cached for evaluation in scored):
        click.echo(f"Up to date from an earlier run: {cached} of {len(scored)}", err=True)
    if out:
        with written_whole(out / _JSON) as temporary:
            temporary.write_text(text + "\n")
        write_scores(out / _CSV, list(_rows(results)))
    return int(len(scored) < len(every))


def _check_earlier_scores(out: Path, paths: Sequence[Path]) -> None:
    """They may be replaced if each of their recordings is being scored again."""
    existing = [out / name for name in (_JSON, _CSV) if (out / name).is_file()]
    if not existing:
        return
    try:
        records = json.loads((out / _JSON).read_bytes())["choices"][0]["records"]
        earlier = {Path(record["path"]).resolve() for record in records}
    except (OSError, ValueError, LookupError, TypeError, RecursionError) as error:
        cause = "exists, and is not from an earlier run of evaluate"
        raise WouldOverwriteError(f"{existing[0]} {cause}") from error
    if earlier - {path.resolve() for path in paths}:
        raise WouldOverwriteError(f"{out / _JSON} holds the scores of other recordings")


def _outcomes(
    paths: Sequence[Path], requests: Mapping[str, Request], rules: Rules, batch: Batch
) -> dict[str, Outcomes]:
    """One choice after another, so that a method that fails costs only its own results."""
    outcomes: dict[str, Outcomes] = {}
    bad: dict[Path, InputError] = {}
    for choice, request in requests.items():
        tasks = {path: (request, rules) for path in paths if path not in bad}
        outcomes[choice] = {**bad, **dict(batch.run(_evaluated, tasks) if tasks else ())}
        bad = {path: e for path, e in outcomes[choice].items() if isinstance(e, InputError)}
    return outcomes


def _evaluated(path: Path, request: Request, rules: Rules, progress: Progress) -> Evaluation:
    return evaluate_record(path, request.pipeline_for(), request.options, rules, progress)


def _paragraphs(results: Figures) -> Iterator[str]:
    choices, start_s = results["choices"], results["start_s"]
    records = choices[0]["records"]
    count = max(choice["pooled"]["record_count"] for choice in choices)
    left_out = f" ({len(records) - count} more could not be scored)" * (count < len(records))
    span = f"from {wording.elapsed(start_s)} on" if start_s else "from start to end"
    yield f"{wording.counted(count, 'record')} against .{results['annotator']}, {span}{left_out}."

    if choices[0]["choice"]:
        yield _ranking(results)
        rows = [(choice["choice"], choice["pooled"]) for choice in choices if choice["rank"]]
    else:
        rows = [(record["record"], record) for record in records]
        rows += [("Pooled", choices[0]["pooled"])] * (count > 1)
    yield from score_tables(rows)
    if without := sum(not record["error"] and not record["episodes"] for record in records):
        yield (
            f"ST episodes are not scored in {wording.counted(without, 'record')} without ST marks "
            "or a known unit. If no mark means no episode, give --st-annotated."
        )


def _ranking(results: Figures) -> str:
    lines = [["Choice", "Rank", "Records", "CPU s"]]
    for choice in results["choices"]:
        pooled = choice["pooled"]
        run_time = wording.number(pooled["run_time_s"], decimals=1)
        place = str(choice["rank"] or "failed")
        lines.append([choice["choice"], place, str(pooled["record_count"]), run_time])
    measure = results["ranked_by"]
    title = f"Ranked by {measure}." if measure else "Not ranked: no choice scored every record."
    return f"{title}\n{aligned(lines)}"


def _rows(results: Figures) -> Iterator[Figures]:
    for choice in results["choices"]:
        for row in (*choice["records"], {"record": "pooled", **choice["pooled"]}):
            yield {"choice": choice["choice"], "rank": choice["rank"], **row}
