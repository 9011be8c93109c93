from dataclasses import replace

import numpy as np
import pytest

from workstation import Focus
from workstation.pipeline.config import Pipeline
from workstation.pipeline.runner import Runner
from workstation.recording.importer import ImportOptions, open_recording
from workstation.synthetic import write_wfdb


class Scene:
    """A recording taken as far as its beats, on which each rhythm method can be tried."""

    def __init__(self, path, use):
        pipeline = Pipeline.load("holter", {"rhythm": "vf+v-runs+pauses+brady"} | use)
        self.stages = Runner(open_recording(path, ImportOptions()), pipeline)
        self.methods = pipeline.methods["rhythm"]

    def given(self, name, **changes):
        """The method, and the rhythm that it is given."""
        stages, vf = self.stages, []
        if name != "vf":
            vf = [one for one in self.find("vf") if not one.doubt]
        beats = stages.labelled if name == "vf" else stages.beats
        rhythm = stages.rhythm(f"rhythm.{name}", beats, stages.unreadable, vf)
        return next(one for one in self.methods if one.name == name), replace(rhythm, **changes)

    def find(self, name, **changes):
        method, rhythm = self.given(name, **changes)
        return sorted(method.find(rhythm), key=lambda one: one.start_s)

    def why(self, name, time_s):
        method, rhythm = self.given(name)
        return method.explain(rhythm, Focus(time_s))

    def relabelled(self, start_s, end_s, label):
        beats = self.stages.beats
        time_s = beats.sample / self.stages.recording.fs_hz
        chosen = (time_s >= start_s) & (time_s <= end_s)
        return replace(beats, label=np.where(chosen, label, beats.label))


@pytest.fixture
def scene(tmp_path):
    """From a synthetic recording, or from the path of a real one."""

    def scene(made, **use):
        return Scene(write_wfdb(made, tmp_path / "made") if hasattr(made, "mv") else made, use)

    return scene
