"""`analyze`: a folder of results for each recording, and one table of them all."""

import json
from contextlib import suppress
from dataclasses import astuple, replace
from importlib.metadata import version
from pathlib import Path
from typing import Any

import click

from workstation.cache.store import key_of
from workstation.cli.batch import Crew
from workstation.cli.folders import main_file, recordings_in
from workstation.cli.options import PATH, batch_options, review_option, shared_options
from workstation.cli.tables import write_csv
from workstation.errors import StorageError, WorkstationError, reason_for
from workstation.files import written_whole
from workstation.home import reviews_folder
from workstation.model.analysis import Analysis
from workstation.pipeline.exporting import export
from workstation.pipeline.opening import open_recording
from workstation.pipeline.runner import analyse, stages_for
from workstation.pipeline.scripting import Request
from workstation.progress import Progress
from workstation.review.decisions import decide

Row = dict[str, Any]

_FILES = {"beats.csv": "csv", "episodes.csv": "episodes-csv", "summary.json": "json"}
_STAMP = ".finished"
_FIGURES = (
    "duration_s", "analysable_s", "beat_count", "mean_rate_bpm", "min_rate_bpm", "max_rate_bpm",
    "pause_count", "v_run_count", "episode_count", "st_burden_s", "axis_shift_count",
)  # fmt: skip
_COLUMNS = ("recording", "path", *_FIGURES, "s_beats", "v_beats", "warnings", "error")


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
        stages_for(recording, pipeline, decide(corrections)).keys["all"],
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
    _remove_results(folder, keeping=recording.files)
    for done, (name, exporter) in enumerate(_FILES.items()):
        progress("Writing the results", done / len(_FILES))
        export(analysis, exporter, folder / name, overwrite=True)
    row = _row(analysis)
    with written_whole(folder / _STAMP) as temporary:
        temporary.write_text(json.dumps({"key": key, "sizes": _sizes(folder), "row": row}))
    return row, False


def _remove_results(folder: Path, keeping: tuple[Path, ...]) -> None:
    """Files of two different runs must never be left side by side."""
    try:
        for name in (_STAMP, *reversed(_FILES)):
            if (folder / name).resolve() not in [file.resolve() for file in keeping]:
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
        "s_beats": summary.label_counts["S"],
        "v_beats": summary.label_counts["V"],
        "warnings": " ".join(summary.warnings),
    }


def _gist(row: Row) -> str:
    count = row["episode_count"]
    episodes = "ST not measured" if count is None else f"{count} ST episode{'s' * (count != 1)}"
    return f"{row['beat_count']:,} beats, {episodes}"
