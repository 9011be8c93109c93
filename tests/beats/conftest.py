from dataclasses import dataclass, replace

import numpy as np
import pytest

from workstation import Beats, Ecg
from workstation.scoring import score_beats
from workstation_plugins.labels.learned import Learned
from workstation_plugins.qrs.multilead import Multilead
from workstation_plugins.quality.rules import Rules


@dataclass
class Reading:
    """The three stages run on an array, one after the other."""

    ecg: Ecg
    masks: dict
    beats: Beats

    @property
    def time_s(self):
        return self.beats.sample / self.ecg.fs_hz

    def errors(self, true_s):
        score = score_beats(np.asarray(true_s), self.time_s)
        return score.missed, score.false

    def share(self, reason, lead, start_s, end_s):
        return self.masks[reason][lead, self.ecg.samples(start_s) : self.ecg.samples(end_s)].mean()

    @property
    def pauses_s(self):
        return self.beats.rr_s[self.beats.rr_s >= 2].tolist()


@pytest.fixture
def labeller():
    return Learned()


@pytest.fixture
def read(labeller):
    def read(mv, fs_hz=250.0):
        ecg = Ecg.from_array(mv, fs_hz)
        masks = dict(Rules().assess(ecg))
        ecg = replace(ecg, usable=~np.any([*masks.values()], axis=0))
        sample = Multilead().detect(ecg)
        rr_s = np.diff(sample, prepend=np.nan) / fs_hz
        rr_s[np.diff(np.cumsum(~ecg.usable.any(axis=0))[sample], prepend=0) > 0] = np.nan
        beats = Beats(sample, np.full(len(sample), "Q"), np.full(len(sample), -1), rr_s)
        found = labeller.label(beats, labeller.describe(ecg, beats))
        return Reading(ecg, masks, replace(beats, **found.arrays()))

    return read


@pytest.fixture
def with_spikes():
    def with_spikes(made, times_s, size_mv=3.0):
        """Pacing spikes of 2 ms."""
        mv = made.mv.copy()
        for step in range(made.ecg.samples(0.002)):
            mv[:, np.rint(times_s * made.fs_hz).astype(int) + step] += size_mv
        return mv

    return with_spikes


@pytest.fixture
def flutter_mv():
    """Twenty seconds at 250 Hz of a ventricular rhythm near 240 bpm that twists about its axis."""
    time_s = np.arange(5000) / 250
    phase = 2 * np.pi * 4 * time_s + 2 * np.sin(2 * np.pi * 0.2 * time_s)
    twist = 2 * np.pi * 0.15 * time_s + np.array([[0], [1.2]])
    return np.cos(twist) * (np.sin(phase) + 0.3 * np.sin(2 * phase)) + 0.3 * np.cos(phase)
