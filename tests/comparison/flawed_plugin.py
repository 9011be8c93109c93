"""Methods with known faults, for recordings of at least 300 s. Installed by the tests."""

import os
import time
from dataclasses import replace

import numpy as np

from workstation import (
    BaselineMethod,
    Curve,
    Explanation,
    Labels,
    LabelsMethod,
    Panel,
    ShapeMethod,
    hookimpl,
    parameter,
)
from workstation_plugins.episodes.tracking import Tracking
from workstation_plugins.qrs.multilead import Multilead
from workstation_plugins.st.j_offset import JOffset


class Careless(Multilead):
    """Misses the first beat after 10 s, and invents one between the first two after 30 s."""

    name = "careless"
    echo_s: float = parameter(0.0, "Also marks the first beat after 50 s again this much later")

    def detect(self, ecg):
        beats = super().detect(ecg)
        missed, pair, echoed = np.searchsorted(ecg.time_s(beats), [10, 30, 50])
        extra = [
            (beats[pair] + beats[pair + 1]) // 2,
            beats[echoed] + round(self.echo_s * ecg.fs_hz),
        ]
        return np.union1d(np.delete(beats, missed), extra)


class AllNormal(LabelsMethod):
    name = "all-normal"

    def label(self, beats, features):
        return Labels(np.full(len(beats), "N"), np.zeros(len(beats), int))


class Raised(JOffset):
    """Reads the second lead 80 µV too high from 70 to 75 s."""

    name = "raised"

    def measure(self, ecg, beats, waves):
        st, time_s = super().measure(ecg, beats, waves), ecg.time_s(beats.sample)
        st.level_uv[1, (time_s > 70) & (time_s < 75)] += 80
        return st


class OneEyed(Tracking):
    """Sees no episode in the second lead."""

    name = "one-eyed"

    def find(self, trend):
        found = super().find(trend)
        return replace(found, episodes=tuple(e for e in found.episodes if e.lead != 1))


class Wavy(ShapeMethod):
    name = "wavy"

    def classify(self, ecg, beats, waves, st):
        return np.full(st.level_uv.shape, "wavy")


class Unruly(BaselineMethod):
    """Does what it is told."""

    name = "unruly"
    working: str = parameter("well", "In the analysis", choices=("well", "raise", "die", "hang"))
    asked: str = parameter("well", "When asked why", choices=("well", "badly", "die", "silent"))

    def estimate(self, ecg, beats):
        if self.working == "raise":
            raise ZeroDivisionError("no wander today")
        if self.working == "die":
            os._exit(3)
        time.sleep(600 * (self.working == "hang"))
        return np.zeros_like(ecg.mv)

    def explain(self, ecg, beats, focus):
        if self.asked == "die":
            os._exit(3)
        line = Curve("zero", [0, 1e4], [0, 0, 0] if self.asked == "badly" else [0, 0])
        answer = Explanation(f"Asked in process {os.getpid()}.", (Panel("Wander", (line,)),))
        return None if self.asked == "silent" else answer


@hookimpl
def ecg_qrs_methods():
    return [Careless]


@hookimpl
def ecg_labels_methods():
    return [AllNormal]


@hookimpl
def ecg_baseline_methods():
    return [Unruly]


@hookimpl
def ecg_st_methods():
    return [Raised]


@hookimpl
def ecg_episodes_methods():
    return [OneEyed]


@hookimpl
def ecg_shape_methods():
    return [Wavy]
