"""The whole plugin contract.

A plugin is a module, named by an `ecg_workstation` entry point, whose hooks return method
classes. A method's fields are its parameters, and its functions are pure: arrays in, arrays out.

The workstation cuts a long recording into pieces, adds `margin_s` to both sides, may run pieces
on several threads, and keeps the middle of each answer. So an answer must depend on nothing
farther away than the margin. A piece has at least one sample, and may have no beats.
"""

import inspect
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar, dataclass_transform

import numpy as np
import pluggy

from workstation.model.analysis import Analysis
from workstation.model.arrays import Bools, Floats, Ints, Texts
from workstation.model.beats import Beats, Labels, StLevels, Waves
from workstation.model.ecg import Ecg
from workstation.model.episodes import StFindings
from workstation.model.explanation import Explanation, Focus
from workstation.model.findings import Finding, Kind
from workstation.model.measurements import Measurement
from workstation.model.rhythm import Rhythm
from workstation.model.source import Source
from workstation.model.trend import Trend

PROJECT = "ecg_workstation"
hookimpl = pluggy.HookimplMarker(PROJECT)
hookspec = pluggy.HookspecMarker(PROJECT)


@dataclass_transform(frozen_default=True, kw_only_default=True)
class Method(ABC):
    """Every subclass becomes a frozen dataclass. Its docstring's first line describes it."""

    name: ClassVar[str]
    version: ClassVar[str] = "1"
    """Change it whenever the results change, so that cached ones are not reused."""
    citation: ClassVar[str] = ""

    def __init_subclass__(cls) -> None:
        cls.__doc__ = cls.__doc__ or " "  # or dataclass would put the signature there
        dataclass(frozen=True, kw_only=True)(cls)

    @classmethod
    def description(cls) -> str:
        return inspect.cleandoc(cls.__doc__ or "").partition("\n")[0].strip()


class Reader(Method):
    @abstractmethod
    def recognises(self, path: Path) -> bool:
        """Judge by the content. The path may not exist: a WFDB record can be named bare."""

    @abstractmethod
    def open(self, path: Path, fs_hz: float | None) -> Source:
        """Raise `InputError` for a bad file. `fs_hz` is the rate that the user gave, if any."""

    is_fallback: ClassVar[bool] = False
    """A reader that accepts nearly anything, such as text, is asked after the others."""


class StageMethod(Method):
    """A stage's optional `explain` gets the arguments of its main function, and the focus."""

    @property
    def margin_s(self) -> float:
        """How far to either side the signal can affect an answer."""
        return 10.0


class QualityMethod(StageMethod):
    @abstractmethod
    def assess(self, ecg: Ecg) -> Mapping[str, Bools]:
        """For each reason, a (leads, samples) mask of what cannot be read. Gaps are known."""

    def explain(self, ecg: Ecg, focus: Focus) -> Explanation | None:
        return None


class QrsMethod(StageMethod):
    @abstractmethod
    def detect(self, ecg: Ecg) -> Ints:
        """The sample of each beat in the raw signal, rising."""

    def explain(self, ecg: Ecg, focus: Focus) -> Explanation | None:
        return None


class LabelsMethod(StageMethod):
    """Beats are described piece by piece and then labelled all at once, so groups are global."""

    def describe(self, ecg: Ecg, beats: Beats) -> Floats:
        """(beats, ...) features of the raw signal. All are held in memory: keep them small."""
        return np.empty((len(beats), 0), np.float32)

    @abstractmethod
    def label(self, beats: Beats, features: Floats) -> Labels:
        """Label and group every beat of the recording. They arrive as ungrouped Q."""

    def explain(self, beats: Beats, features: Floats, beat: int) -> Explanation | None:
        return None


class RhythmMethod(StageMethod):
    """Every installed one runs, each for its own kinds, and again after each correction."""

    kinds: ClassVar[tuple[Kind, ...]]
    step_s: ClassVar[float] = 1.0

    def scan(self, ecg: Ecg, beats: Beats, sample: Ints) -> Floats:
        """(len(sample), ...) features of the raw signal around the middle of every `step_s`.

        It runs once, on the beats as they were first labelled. Leave it out if the beats, and
        a look at a few places with `Rhythm.ecg`, are enough.
        """
        return np.empty((len(sample), 0), np.float32)

    @abstractmethod
    def find(self, rhythm: Rhythm) -> Iterable[Finding]:
        """The findings of the whole recording. Doubt gives one a `doubt`, and never hides it."""

    def describe(self, rhythm: Rhythm, finding: Finding) -> Finding:
        """The text, urgency and values of a bare span that the reviewer has drawn or resized."""
        return finding

    def explain(self, rhythm: Rhythm, focus: Focus) -> Explanation | None:
        return None


class BaselineMethod(StageMethod):
    @abstractmethod
    def estimate(self, ecg: Ecg, beats: Beats) -> Floats:
        """The (leads, samples) wander in mV, which the workstation subtracts."""

    def explain(self, ecg: Ecg, beats: Beats, focus: Focus) -> Explanation | None:
        return None


class DenoiseMethod(StageMethod):
    @abstractmethod
    def clean(self, ecg: Ecg) -> Floats:
        """The (leads, samples) signal in mV. Every later stage works on this."""

    def explain(self, ecg: Ecg, focus: Focus) -> Explanation | None:
        return None


class WavesMethod(StageMethod):
    @abstractmethod
    def delineate(self, ecg: Ecg, beats: Beats) -> Waves:
        """The isoelectric point, QRS onset, J point, T peak and T end of each beat."""

    def explain(self, ecg: Ecg, beats: Beats, focus: Focus) -> Explanation | None:
        return None


class StMethod(StageMethod):
    @abstractmethod
    def measure(self, ecg: Ecg, beats: Beats, waves: Waves) -> StLevels:
        """The ST level of each beat. The workstation blanks those in unreadable spans."""

    def explain(self, ecg: Ecg, beats: Beats, waves: Waves, focus: Focus) -> Explanation | None:
        return None


class EpisodesMethod(StageMethod):
    @property
    def critical_uv(self) -> tuple[float, float]:
        """The depression and the elevation from which an episode is critical."""
        return -300.0, 200.0

    @abstractmethod
    def find(self, trend: Trend) -> StFindings:
        """Reference levels, episodes and axis shifts, from the whole recording's trend."""

    def explain(self, trend: Trend, focus: Focus) -> Explanation | None:
        return None


class ShapeMethod(StageMethod):
    @abstractmethod
    def classify(self, ecg: Ecg, beats: Beats, waves: Waves, st: StLevels) -> Texts:
        """(leads, beats) names of the ST shape; empty for none. Episodes get their shares."""

    def explain(
        self, ecg: Ecg, beats: Beats, waves: Waves, st: StLevels, focus: Focus
    ) -> Explanation | None:
        return None


class MeasurementsMethod(StageMethod):
    """Every installed one runs, last of all, on the analysis as the reviewer has corrected it."""

    @abstractmethod
    def measure(self, analysis: Analysis) -> Iterable[Measurement]:
        """The same names for every recording, with None for what could not be measured."""

    def explain(self, analysis: Analysis, focus: Focus) -> Explanation | None:
        return None


class Exporter(Method):
    suffix: ClassVar[str]

    @abstractmethod
    def write(self, analysis: Analysis, path: Path) -> None:
        """Write one file. The path is temporary: the workstation moves it into place when whole."""


class Hooks:
    """A plugin implements any of these, marked with `@hookimpl`."""

    @hookspec
    def ecg_readers(self) -> Iterable[type[Reader]]:
        """File formats."""
        return ()

    @hookspec
    def ecg_quality_methods(self) -> Iterable[type[QualityMethod]]:
        """Ways to mark what cannot be read."""
        return ()

    @hookspec
    def ecg_qrs_methods(self) -> Iterable[type[QrsMethod]]:
        """Ways to find beats."""
        return ()

    @hookspec
    def ecg_labels_methods(self) -> Iterable[type[LabelsMethod]]:
        """Ways to label and group beats."""
        return ()

    @hookspec
    def ecg_rhythm_methods(self) -> Iterable[type[RhythmMethod]]:
        """Ways to find pauses, runs, AF and any other kind of finding."""
        return ()

    @hookspec
    def ecg_baseline_methods(self) -> Iterable[type[BaselineMethod]]:
        """Ways to estimate baseline wander."""
        return ()

    @hookspec
    def ecg_denoise_methods(self) -> Iterable[type[DenoiseMethod]]:
        """Ways to remove noise."""
        return ()

    @hookspec
    def ecg_waves_methods(self) -> Iterable[type[WavesMethod]]:
        """Ways to find the bounds of each beat's waves."""
        return ()

    @hookspec
    def ecg_st_methods(self) -> Iterable[type[StMethod]]:
        """Ways to read the ST level."""
        return ()

    @hookspec
    def ecg_episodes_methods(self) -> Iterable[type[EpisodesMethod]]:
        """Ways to find ST episodes."""
        return ()

    @hookspec
    def ecg_shape_methods(self) -> Iterable[type[ShapeMethod]]:
        """Ways to name the shape of the ST segment."""
        return ()

    @hookspec
    def ecg_measurements_methods(self) -> Iterable[type[MeasurementsMethod]]:
        """Named figures for the summary and the report."""
        return ()

    @hookspec
    def ecg_exporters(self) -> Iterable[type[Exporter]]:
        """Output formats."""
        return ()
