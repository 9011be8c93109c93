"""The contracts of readers, and of what takes a whole analysis: exporters and measurements."""

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import pairwise
from pathlib import Path
from unittest import mock

import numpy as np

from workstation.contract.cases import checking
from workstation.errors import InputError
from workstation.hookspecs import Exporter, MeasurementsMethod, Reader
from workstation.model.analysis import Analysis
from workstation.model.explanation import Focus
from workstation.pipeline.calls import Calls
from workstation.pipeline.config import Pipeline
from workstation.recording.sources import open_source
from workstation.request import analyze
from workstation.synthetic import Ectopic, StEpisode, synthesise, write_wfdb

_MOST_FRAMES = 100_000


def check_reader(reader: Reader, sample: Path) -> None:
    with checking("the sample"):
        if not reader.recognises(sample):
            raise AssertionError("it is not recognised")
        source = open_source(reader, sample, None)
        count = min(source.frame_count, _MOST_FRAMES)
        whole = source.read(0, count)
    with checking("the sample read in pieces"):
        cuts = sorted({0, 1, count // 3, count // 2 + 1, count})
        parts = [source.read(start, stop) for start, stop in pairwise(cuts)]
        for number, channel in enumerate(whole):
            np.testing.assert_array_equal(np.concatenate([part[number] for part in parts]), channel)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for file in source.files:
            shutil.copyfile(file, folder / file.name)
        copy = folder / source.files[0].name
        content = copy.read_bytes()
        with checking("a path that does not exist"), suppress(InputError):
            if reader.recognises(folder / "absent"):
                raise AssertionError("it is recognised")
        spoilt = {
            "an empty file": b"",
            "a foreign file": bytes(range(256)) * 8,
            "a file cut in its header": content[:20],
            "a file cut short": content[: len(content) * 2 // 3],
        }
        for case, spoilt_content in spoilt.items():
            copy.write_bytes(spoilt_content)
            with checking(case), suppress(InputError):
                if reader.recognises(copy) and (cut := open_source(reader, copy, None)).frame_count:
                    cut.read(max(cut.frame_count - _MOST_FRAMES, 0), cut.frame_count)


def check_exporter(exporter: Exporter) -> None:
    with _analyses() as (folder, analyses):
        for case, analysis in analyses.items():
            with checking(case):
                (path := folder / f"{case}.partial").touch()
                exporter.write(analysis, path)
                if len(analysis.beats) and not path.stat().st_size:
                    raise AssertionError("nothing was written to the path that it was given")


def check_measurements(method: MeasurementsMethod) -> None:
    calls, slot = (
        Calls(Pipeline.load().with_method("measurements", method)),
        f"measurements.{method.name}",
    )
    names: list[str] = []
    with _analyses() as (_, analyses):
        for case, analysis in analyses.items():
            with checking(case):
                given = [one.name for one in calls.measure_whole(slot, analysis)]
                if given != (names := names or given):
                    raise AssertionError("it must give the same names for every recording")
                calls.explain(slot, analysis, Focus(analysis.recording.duration_s / 2))


@contextmanager
def _analyses() -> Iterator[tuple[Path, dict[str, Analysis]]]:
    """A scratch folder, and by the name of each case, its analysis."""
    episodes = [StEpisode(start_s=90, end_s=190, peak_uv=-200)]
    usual = synthesise(200, ectopics=[Ectopic(time_s=30)], episodes=episodes)
    flat = synthesise(2, leads=("II",))
    flat.mv[:] = 0
    cases = {"beats and an episode": usual, "no beats": flat}
    with (
        tempfile.TemporaryDirectory() as name,
        mock.patch.dict(os.environ, ECG_WORKSTATION_HOME=name),
    ):
        paths = [
            write_wfdb(made, Path(name) / f"record{n}") for n, made in enumerate(cases.values())
        ]
        yield Path(name), dict(zip(cases, map(analyze, paths), strict=True))
