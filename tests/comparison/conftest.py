"""Five minutes with a V beat at 20 s and a depression in V5, and methods with known faults."""

from pathlib import Path

import pytest

from workstation.comparison.listing import Disagreements
from workstation.comparison.sides import compare
from workstation.pipeline.config import Pipeline
from workstation.recording.importer import ImportOptions, open_recording
from workstation.synthetic import Ectopic, StEpisode, synthesise, write_wfdb


@pytest.fixture(scope="session")
def made_once(tmp_path_factory):
    folder = tmp_path_factory.mktemp("compared")
    episode = StEpisode(lead=1, start_s=120, end_s=220, peak_uv=-250, onset_s=15, offset_s=15)
    made = synthesise(300, ectopics=[Ectopic(time_s=20)], episodes=[episode], wander_mv=0.1)
    return write_wfdb(made, folder / "five")


@pytest.fixture
def recording(made_once, already_analysed, install_plugin):
    path = already_analysed(made_once)
    install_plugin("flawed", Path(__file__).with_name("flawed_plugin.py").read_text("utf-8"))
    return open_recording(path, ImportOptions())


@pytest.fixture
def against(recording):
    """`against(qrs="careless")` lists the disagreements of the defaults, A, with those, B."""

    def listed(settings={}, **use):  # noqa: B006
        pipelines = Pipeline.load(), Pipeline.load(use=use).with_settings(settings)
        return Disagreements.of(compare(recording, pipelines, annotator="atr"))

    return listed
