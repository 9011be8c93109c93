"""The reader of a table of samples, with the rate that it states or shows."""

from datetime import datetime, time
from functools import partial
from math import isclose
from pathlib import Path

import numpy as np

from workstation import InputError, Reader, Source
from workstation_plugins.readers.channels import classified
from workstation_plugins.readers.dates import DAY_S, later
from workstation_plugins.readers.diary import with_diary
from workstation_plugins.readers.limb_leads import with_twelve_leads
from workstation_plugins.readers.text.columns import Column, Role
from workstation_plugins.readers.text.file import TextFile
from workstation_plugins.readers.text.headings import unit_s
from workstation_plugins.readers.text.samples import Samples
from workstation_plugins.readers.text.timeline import WITHOUT_GAPS, Runs

_RATES_AGREE_WITHIN = 0.02
_ECG_RATES_HZ = (20, 10_000)
_UNIX_TIMES_S = (9e8, 4e9)
_SPREADSHEET_EPOCH = datetime(1899, 12, 30)
_SPREADSHEET_DAYS = (25_000, 75_000)
_TOLERATED_ERROR_S = 1.0
_TOLERATED_ERROR_SHARE = 0.02


class TextReader(Reader):
    """CSV and other text tables, with one row a sample."""

    name = "text"
    version = "3"
    is_fallback = True

    def recognises(self, path: Path) -> bool:
        return path.is_file() and TextFile(path).is_text

    def open(self, path: Path, fs_hz: float | None) -> Source:
        return table_source(TextFile(path), fs_hz)


def table_source(file: TextFile, fs_hz: float | None) -> Source:
    try:
        with np.errstate(over="raise", invalid="raise", divide="raise"):
            samples = Samples(file)
            rate_hz, runs, warnings = _timing(samples, fs_hz)
    except ArithmeticError as error:
        raise InputError("its times are too large or too small to be times") from error
    layout = samples.layout
    source = Source(
        channels=classified(
            [column.name for column in layout.signals],
            [column.unit for column in layout.signals],
            ecg_format=False,
        ),
        frame_rate_hz=rate_hz,
        frame_count=int(runs.frames(np.array(samples.row_count))),
        read=partial(samples.read, runs),
        files=(file.path,),
        started=layout.started or _spreadsheet_start(samples),
        patient=layout.headings.patient,
        warnings=(*samples.warnings, *warnings),
    )
    return with_twelve_leads(with_diary(source))


def _timing(samples: Samples, given_hz: float | None) -> tuple[float | None, Runs, list[str]]:
    """The rate, where each row lies, and warnings about both."""
    stated_hz = samples.layout.headings.fs_hz
    timeline, axis = samples.timeline, samples.layout.axis
    if timeline is None or axis is None or timeline.step is None:
        return stated_hz or given_hz, WITHOUT_GAPS, []
    warnings = []
    length_s = _unit_s(axis, timeline.first_time, timeline.step)
    shown_hz = timeline.rate_hz(length_s) if length_s else None
    step = 1 / (shown_hz * length_s) if shown_hz and length_s else timeline.step
    rate_hz = stated_hz or shown_hz or given_hz
    if stated_hz and shown_hz and not isclose(stated_hz, shown_hz, rel_tol=_RATES_AGREE_WITHIN):
        rate_hz = given_hz
        warnings.append(f"The heading says {stated_hz:g} Hz, but the times show {shown_hz:g} Hz.")
    elif shown_hz and axis.role is Role.TIME_WITHOUT_UNIT and not (stated_hz or given_hz):
        warnings.append(
            f"The times have no unit. They are read so as to give {shown_hz:g} Hz, "
            "the only rate that fits an ECG."
        )
    runs = timeline.runs(step)
    error_frames = timeline.worst_error_frames(runs, step)
    error_s = error_frames / rate_hz if rate_hz else 0
    if error_s > _TOLERATED_ERROR_S or (
        error_s and error_frames > _TOLERATED_ERROR_SHARE * samples.row_count
    ):
        warnings.append(
            f"The times are uneven: samples are read at one rate, up to {error_s:.1f} s from "
            "their stamps, so heart rates may be wrong."
        )
    return rate_hz, runs, warnings


def _unit_s(axis: Column, first_time: float, step: float) -> float | None:
    """Times without a unit are understood only as fractions of a second or a day, or as Unix time.

    Whole numbers could as well be milliseconds, microseconds or a count.
    """
    if axis.role is not Role.TIME_WITHOUT_UNIT:
        return {Role.TIME: unit_s(axis.unit), Role.STAMP: 1.0}.get(axis.role)
    earliest_s, latest_s = _UNIX_TIMES_S
    unix = (each for each in (1e-3, 1e-6, 1e-9) if earliest_s < first_time * each < latest_s)
    lowest_hz, highest_hz = _ECG_RATES_HZ
    lengths_s = next(unix, 1.0), DAY_S
    return next((s for s in lengths_s if lowest_hz <= round(1 / (step * s)) <= highest_hz), None)


def _spreadsheet_start(samples: Samples) -> datetime | time | None:
    """A spreadsheet counts days from its epoch, and gives the time of day as their fraction."""
    timeline, axis = samples.timeline, samples.layout.axis
    if timeline is None or axis is None or timeline.step is None:
        return None
    days = float(timeline.first_time)
    if _unit_s(axis, days, timeline.step) != DAY_S:
        return None
    delay_s = round(days * DAY_S, 3)
    if _SPREADSHEET_DAYS[0] < days < _SPREADSHEET_DAYS[1]:
        return later(_SPREADSHEET_EPOCH, delay_s)
    return later(time.min, delay_s) if 60 <= delay_s < DAY_S else None
