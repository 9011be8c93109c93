"""ECG Workstation's public API. What is named here keeps working in every later release."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from workstation.contract import check_method
    from workstation.errors import InputError, WorkstationError
    from workstation.hookspecs import (
        BaselineMethod,
        DenoiseMethod,
        EpisodesMethod,
        Exporter,
        LabelsMethod,
        MeasurementsMethod,
        QrsMethod,
        QualityMethod,
        Reader,
        RhythmMethod,
        ShapeMethod,
        StMethod,
        WavesMethod,
        hookimpl,
    )
    from workstation.model.analysis import Analysis
    from workstation.model.arrays import Bools, Floats, Ints, Texts, known_median, runs
    from workstation.model.beats import Beats, Labels, StLevels, Waves
    from workstation.model.ecg import Ecg
    from workstation.model.episodes import AxisShift, Episode, StFindings
    from workstation.model.explanation import Curve, Explanation, Focus, Panel
    from workstation.model.findings import Finding, Kind
    from workstation.model.measurements import Measurement
    from workstation.model.parameters import parameter
    from workstation.model.rhythm import Rhythm
    from workstation.model.source import Channel, Note, Patient, Source
    from workstation.model.trend import Trend
    from workstation.request import analyze
    from workstation.shipped import resource

# Modules load on first use, so that `--help` does not wait for numpy.
_HOMES = {
    "contract": "check_method",
    "errors": "InputError WorkstationError",
    "hookspecs": "BaselineMethod DenoiseMethod EpisodesMethod Exporter LabelsMethod "
    "MeasurementsMethod QrsMethod QualityMethod Reader RhythmMethod ShapeMethod StMethod "
    "WavesMethod hookimpl",
    "model.analysis": "Analysis",
    "model.arrays": "Bools Floats Ints Texts known_median runs",
    "model.beats": "Beats Labels StLevels Waves",
    "model.ecg": "Ecg",
    "model.episodes": "AxisShift Episode StFindings",
    "model.explanation": "Curve Explanation Focus Panel",
    "model.findings": "Finding Kind",
    "model.measurements": "Measurement",
    "model.parameters": "parameter",
    "model.rhythm": "Rhythm",
    "model.source": "Channel Note Patient Source",
    "model.trend": "Trend",
    "request": "analyze",
    "shipped": "resource",
}

__all__ = [
    "Analysis", "AxisShift", "BaselineMethod", "Beats", "Bools", "Channel", "Curve",
    "DenoiseMethod", "Ecg", "Episode", "EpisodesMethod", "Explanation", "Exporter", "Finding",
    "Floats", "Focus", "InputError", "Ints", "Kind", "Labels", "LabelsMethod", "Measurement",
    "MeasurementsMethod", "Note", "Panel", "Patient", "QrsMethod", "QualityMethod", "Reader",
    "Rhythm", "RhythmMethod", "ShapeMethod", "Source", "StFindings", "StLevels", "StMethod",
    "Texts", "Trend", "Waves", "WavesMethod", "WorkstationError", "analyze", "check_method",
    "hookimpl", "known_median", "parameter", "resource", "runs",
]  # fmt: skip

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for module, names in _HOMES.items():
            if name in names.split():
                return getattr(import_module(f"{__name__}.{module}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
