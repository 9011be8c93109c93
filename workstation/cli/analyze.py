"""`analyze`: a folder of results for each recording, and one table of them all."""

import json
from contextlib import ExitStack, suppress
from dataclasses import astuple, replace
from importlib.metadata import version
from pathlib import Path
from typing import Any

import click

from workstation import wording
from workstation.cache.store import key_of
from workstation.cli.batch import Crew
from workstation.cli.folders import main_file, recordings_in
from workstation.cli.options import PATH, batch_options, review_option, shared_options
from workstation.cli.tables import write_csv
from workstation.errors import StorageError, WorkstationError, reason_for
from workstation.export import exported
from workstation.files import written_whole
from workstation.home import reviews_folder
from workstation.model.analysis import Analysis
from workstation.progress import Progress
from workstation.recording.importer import open_recording
from workstation.request import Request
from workstation.review.analysis import analyse, runner_for
from workstation.review.decisions import decide

Row = dict[str, Any]

# They are removed in this order and arrive in the reverse, so a summary means that all are there.
_FILES = {"summary.json": "json", "episodes.csv": "episodes-csv", "beats.csv": "csv"}
_STAMP = ".finished"
_FIGURES = (
    "duration_s", "analysable_s", "beat_count", "mean_rate_bpm", "min_rate_bpm", "max_rate_bpm",
    "pause_count", "v_run_count", "episode_count", "st_burden_s", "axis_shift_count",
)  # fmt: skip
_COLUMNS = (
    "recording", "path", *_FIGURES, "st_measured_s", "s_beats", "v_beats", "warnings", "error",
)  # fmt: skip
_MOSTLY_MEASURED = 0.8


@click.command()
@click.argument("recordings", metavar="RECORDING...", type=PATH, nargs=-1, required=True)
@click.option("--out", metavar="DIR", type=PATH, required=True, help="Where the results go.")
@shared_options
@review_option
@batch_options
def analyze(recordings: tuple[Path, ...], out: Path, request: Request, crew: Crew) -> int:
    """Write beats.csv, episodes.csv and summary.json into DIR/NAME for each recording.

    A RECORDING may be a folder. Results that are up to date are left as they are.
    """
    names = _folder_names(recordings_in(recordings, request.options, ignoring=out))
    if crew.scheduler:
        request = replace(request, reviews_folder=reviews_folder())
    tasks = {path: (request, out.absolute() / name) for path, name in names.items()}
    rows: dict[Path, Row] = {}
    for path, outcome in crew.run(_write_results, tasks):
        if isinstance(outcome, WorkstationError):
            rows[path] = {"error": str(outcome)}
            continue
        rows[path], was_done = outcome
        click.echo(f"{out / names[path]}: {_gist(rows[path])}{' (up to date)' if was_done else ''}")
        if rows[path]["warnings"]:
            click.echo(f"Warning: {names[path]}: {rows[path]['warnings']}", err=True)
    if list(names) != [recordings[0]]:
        table = [{"recording": name, "path": str(p), **rows[p]} for p, name in names.items()]
        write_csv(out / "summary.csv", _COLUMNS, table)
    return int(any("error" in row for row in rows.values()))


def _write_results(
    path: Path, request: Request, folder: Path, progress: Progress
) -> tuple[Row, bool]:
    recording = open_recording(path, request.options, progress)
    corrections = request.corrections_of(recording)
    pipeline = request.pipeline_for(corrections)
    key = key_of(
        version("ecg-workstation"),
        runner_for(recording, pipeline, decide(corrections)).keys["all"],
        [
            str(recording.path),
            str(recording.started),
            astuple(recording.patient),
            repr(corrections),
        ],
    )
    with suppress(OSError, ValueError, KeyError, TypeError):
        stamp = json.loads((folder / _STAMP).read_bytes())
        if stamp["key"] == key and stamp["sizes"] == _sizes(folder):
            return stamp["row"], True
    analysis = analyse(recording, pipeline, corrections, progress)
    row = _row(analysis)
    sizes = []
    # Nothing in the folder changes until every new file is whole.
    with ExitStack() as stack:
        for done, (name, exporter) in enumerate(_FILES.items()):
            progress("Writing the results", done / len(_FILES))
            file = stack.enter_context(exported(analysis, exporter, folder / name, overwrite=True))
            sizes.append(file.stat().st_size)
        new_stamp = stack.enter_context(written_whole(folder / _STAMP))
        new_stamp.write_text(json.dumps({"key": key, "sizes": sizes, "row": row}))
        _remove_results(folder)
    return row, False


def _remove_results(folder: Path) -> None:
    """Files of two different runs must never be left side by side."""
    try:
        for name in (_STAMP, *_FILES):
            (folder / name).unlink(missing_ok=True)
    except OSError as error:
        raise StorageError(f"Cannot write to {folder}: {reason_for(error)}") from error


def _sizes(folder: Path) -> list[int]:
    return [(folder / name).stat().st_size for name in _FILES]


def _folder_names(paths: list[Path]) -> dict[Path, str]:
    """The file's name without its suffix; a second recording of that name gets a number."""
    names: dict[Path, str] = {}
    stems = {main_file(path).stem.casefold() for path in paths}
    taken: set[str] = set()
    for path in paths:
        name = stem = main_file(path).stem
        number = 1
        while name.casefold() in taken or (number > 1 and name.casefold() in stems):
            number += 1
            name = f"{stem}-{number}"
        taken.add(name.casefold())
        names[path] = name
    return names


def _row(analysis: Analysis) -> Row:
    summary = analysis.summary
    figures = {name: getattr(summary, name) for name in _FIGURES}
    return {
        **{name: round(v, 1) if isinstance(v, float) else v for name, v in figures.items()},
        "st_measured_s": round(max(summary.st_measured_s), 1),
        "s_beats": summary.label_counts["S"],
        "v_beats": summary.label_counts["V"],
        "warnings": " ".join(summary.warnings),
    }


def _gist(row: Row) -> str:
    count = row["episode_count"]
    episodes = "ST not measured" if count is None else f"{count} ST episode{'s' * (count != 1)}"
    if count is not None and row["st_measured_s"] < _MOSTLY_MEASURED * row["duration_s"]:
        share = wording.percent(row["st_measured_s"], row["duration_s"])
        episodes += f" in the {share} of the time for which ST was measured"
    return f"{row['beat_count']:,} beats, {episodes}"
