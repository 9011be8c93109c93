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
        QrsMethod,
        QualityMethod,
        Reader,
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
    from workstation.model.parameters import parameter
    from workstation.model.source import Channel, Patient, Source
    from workstation.model.trend import Trend
    from workstation.pipeline.scripting import analyze
    from workstation.shipped import resource

# Modules load on first use, so that `--help` does not wait for numpy.
_HOMES = {
    "contract": "check_method",
    "errors": "InputError WorkstationError",
    "hookspecs": "BaselineMethod DenoiseMethod EpisodesMethod Exporter LabelsMethod QrsMethod "
    "QualityMethod Reader ShapeMethod StMethod WavesMethod hookimpl",
    "model.analysis": "Analysis",
    "model.arrays": "Bools Floats Ints Texts known_median runs",
    "model.beats": "Beats Labels StLevels Waves",
    "model.ecg": "Ecg",
    "model.episodes": "AxisShift Episode StFindings",
    "model.explanation": "Curve Explanation Focus Panel",
    "model.parameters": "parameter",
    "model.source": "Channel Patient Source",
    "model.trend": "Trend",
    "pipeline.scripting": "analyze",
    "shipped": "resource",
}

__all__ = [
    "Analysis", "AxisShift", "BaselineMethod", "Beats", "Bools", "Channel", "Curve",
    "DenoiseMethod", "Ecg", "Episode", "EpisodesMethod", "Explanation", "Exporter", "Floats",
    "Focus", "InputError", "Ints", "Labels", "LabelsMethod", "Panel", "Patient", "QrsMethod",
    "QualityMethod", "Reader", "ShapeMethod", "Source", "StFindings", "StLevels", "StMethod",
    "Texts", "Trend", "Waves", "WavesMethod", "WorkstationError", "analyze", "check_method",
    "hookimpl", "known_median", "parameter", "resource", "runs",
]  # fmt: skip

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for module, names in _HOMES.items():
            if name in names.split():
                return getattr(import_module(f"{__name__}.{module}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
