"""The contracts of methods that take a whole analysis: exporters and measurements."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from unittest import mock

from workstation.contract.cases import checking
from workstation.hookspecs import Exporter, MeasurementsMethod
from workstation.model.analysis import Analysis
from workstation.model.explanation import Focus
from workstation.pipeline.calls import Calls
from workstation.pipeline.config import Pipeline
from workstation.request import analyze
from workstation.synthetic import Ectopic, StEpisode, synthesise, write_wfdb


def check_exporter(exporter: Exporter) -> None:
    with _analyses() as (folder, analyses):
        for case, analysis in analyses.items():
            with checking(case):
                (path := folder / f"{case}.partial").touch()
                exporter.write(analysis, path)
                if len(analysis.beats) and not path.stat().st_size:
                    raise AssertionError("nothing was written to the path that it was given")


def check_measurements(method: MeasurementsMethod) -> None:
    calls = Calls(Pipeline.load().with_method("measurements", method))
    slot = f"measurements.{method.name}"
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
    """A scratch folder, and an analysis for each named case."""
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
