"""`analyze`: a folder of results for each recording, and one table of them all."""

import json
from contextlib import ExitStack, suppress
from dataclasses import astuple
from pathlib import Path
from typing import Any

import click

from workstation import wording
from workstation.cache.store import key_of
from workstation.cli.batch import Batch
from workstation.cli.options import PATH, batch_options, review_option, shared_options
from workstation.cli.results import TABLE, Place, check_table, places
from workstation.cli.tables import write_csv
from workstation.errors import StorageError, WorkstationError, reason_for
from workstation.export import exported
from workstation.files import written_whole
from workstation.model.analysis import Analysis
from workstation.model.findings import Finding
from workstation.model.recording import Recording
from workstation.progress import Progress
from workstation.recording.folders import recordings_in
from workstation.recording.importer import open_recording
from workstation.request import Request
from workstation.review.analysis import analyse, runner_for
from workstation.review.corrections import Correction
from workstation.review.decisions import decide
from workstation.shipped import program_version

Row = dict[str, Any]

# They are removed in this order and arrive in the reverse, so a summary means that all are there.
_FILES = {
    "summary.json": "json",
    "findings.csv": "findings-csv",
    "episodes.csv": "episodes-csv",
    "beats.csv": "csv",
}
_STAMP = ".finished"
_FIGURES = (
    "duration_s", "analysable_s", "beat_count", "mean_rate_bpm", "min_rate_bpm", "max_rate_bpm",
    "pause_count", "v_run_count", "episode_count", "st_burden_s", "axis_shift_count",
)  # fmt: skip
_COLUMNS = (
    "recording", "path", *_FIGURES, "st_measured_s", "s_beats", "v_beats", "warnings", "error",
    "critical_count", "critical", "possibly_critical", "worst_finding", "finding_count",
    "possible_count", "af_burden_percent",
)  # fmt: skip
_MOSTLY_MEASURED = 0.8
_MOST_NAMED = 3


@click.command()
@click.argument("recordings", metavar="RECORDING...", type=PATH, nargs=-1, required=True)
@click.option("--out", metavar="DIR", type=PATH, required=True, help="Where the results go.")
@shared_options
@review_option
@batch_options
def analyze(recordings: tuple[Path, ...], out: Path, request: Request, batch: Batch) -> int:
    """Write findings.csv, beats.csv, episodes.csv and summary.json into DIR/NAME.

    Critical findings are also printed.

    A RECORDING may be a folder. Results that are up to date are left as they are. If
    DIR/NAME holds those of another recording, they stay, and these go to DIR/NAME-2.
    """
    found = places(recordings_in(recordings, request.options, ignoring=out), out.absolute())
    if is_cohort := list(found) != [recordings[0]]:
        check_table(out)
    rows: dict[Path, Row] = {}
    for path, outcome in batch.run(_write_results, {p: (request, at) for p, at in found.items()}):
        meant = found[path].folder(found[path].number).name
        if isinstance(outcome, WorkstationError):
            rows[path] = {"recording": meant, "error": str(outcome)}
            continue
        row, was_done, name = outcome
        rows[path] = {"recording": name, **row}
        click.echo(f"{out / name}: {_gist(row)}{' (up to date)' if was_done else ''}")
        for title, column in ("CRITICAL", "critical"), ("Possibly critical", "possibly_critical"):
            if row[column]:
                click.echo(f"{title}: {name}: {row[column]}")
        if name != meant:
            click.echo(f"Warning: the results of {path} are in {out / name}, not {meant}", err=True)
        if row["warnings"]:
            click.echo(f"Warning: {name}: {row['warnings']}", err=True)
    if is_cohort:
        write_csv(out / TABLE, _COLUMNS, [{"path": str(path), **rows[path]} for path in found])
    return int(any("error" in row for row in rows.values()))


def _write_results(
    path: Path, request: Request, place: Place, progress: Progress
) -> tuple[Row, bool, str]:
    """Gives the totals, whether they were up to date, and the folder's name."""
    recording = open_recording(path, request.options, progress)
    corrections = request.corrections_of(recording)
    pipeline = request.pipeline_for(corrections)
    if folder := place.earlier(recording):
        with suppress(OSError, ValueError, KeyError, TypeError, RecursionError):
            stamp = json.loads((folder / _STAMP).read_bytes())
            methods_key = runner_for(recording, pipeline, decide(corrections)).keys["all"]
            key = _key(recording, corrections, methods_key)
            if stamp["key"] == key and stamp["sizes"] == _sizes(folder):
                return stamp["row"], True, folder.name
    analysis = analyse(recording, pipeline, corrections, progress)
    row, folder = _row(analysis), place.claimed(recording)
    sizes = []
    # Nothing in the folder changes until every new file is whole.
    with ExitStack() as stack:
        for done, (name, exporter) in enumerate(_FILES.items()):
            progress("Writing the results", done / len(_FILES))
            file = stack.enter_context(exported(analysis, exporter, folder / name))
            sizes.append(file.stat().st_size)
        key = _key(recording, corrections, analysis.automatic.key)
        # A stamp that is lost only makes the next run write the results again.
        new_stamp = stack.enter_context(written_whole(folder / _STAMP, durable=False))
        new_stamp.write_text(json.dumps({"key": key, "sizes": sizes, "row": row}))
        _remove_results(folder)
    return row, False, folder.name


def _key(recording: Recording, corrections: tuple[Correction, ...], methods_key: str) -> str:
    """It covers all that the files depend on."""
    header = str(recording.started), astuple(recording.patient), repr(recording.notes)
    given = str(recording.path), header, repr(corrections)
    return key_of(program_version(), methods_key, given, _COLUMNS)


def _remove_results(folder: Path) -> None:
    """Files of two different runs must never be left side by side."""
    try:
        for name in (_STAMP, *_FILES):
            (folder / name).unlink(missing_ok=True)
    except OSError as error:
        raise StorageError(f"Cannot write to {folder}: {reason_for(error)}") from error


def _sizes(folder: Path) -> list[int]:
    return [(folder / name).stat().st_size for name in _FILES]


def _row(analysis: Analysis) -> Row:
    summary, worst = analysis.summary, [one for one in analysis.findings if one.counts][:1]
    grave = [
        f for f in analysis.findings if f.urgency_if_true == "critical" and f.status != "rejected"
    ]
    measured = {one.name: one.value for one in analysis.measurements}
    figures = {name: getattr(summary, name) for name in _FIGURES}
    figures["af_burden_percent"] = measured.get("af_burden_percent")
    return {
        **{name: round(v, 1) if isinstance(v, float) else v for name, v in figures.items()},
        "st_measured_s": round(max(summary.st_measured_s), 1),
        "s_beats": summary.label_counts["S"],
        "v_beats": summary.label_counts["V"],
        "warnings": " ".join(summary.warnings),
        "critical_count": summary.critical_count,
        "critical": _named([one for one in grave if one.counts]),
        "possibly_critical": _named([one for one in grave if not one.counts]),
        "worst_finding": _named(worst),
        "finding_count": sum(summary.finding_counts.values()),
        "possible_count": summary.possible_count,
    }


def _named(findings: list[Finding]) -> str:
    """The first few and the worst of each other kind, with times from the start, then a count."""
    worst_of_kind = {one.kind: one for one in reversed(findings)}
    named = [
        f"{wording.finding(one)} at {wording.elapsed(one.start_s)}"
        for place, one in enumerate(findings)
        if place < _MOST_NAMED or one is worst_of_kind[one.kind]
    ]
    rest = len(findings) - len(named)
    return "; ".join(named) + f"; and {rest:,} more" * bool(rest)


def _gist(row: Row) -> str:
    count = row["episode_count"]
    episodes = "ST not measured" if count is None else f"{count} ST episode{'s' * (count != 1)}"
    if count is not None and row["st_measured_s"] < _MOSTLY_MEASURED * row["duration_s"]:
        share = wording.percent(row["st_measured_s"], row["duration_s"])
        episodes += f" in the {share} of the time for which ST was measured"
    findings = wording.counted(row["finding_count"], "finding")
    return f"{row['beat_count']:,} beats, {findings}, {episodes}"
