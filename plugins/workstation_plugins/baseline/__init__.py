"""Ways to estimate baseline wander."""

from workstation import BaselineMethod, hookimpl
from workstation_plugins.baseline.adaptive import AdaptiveFilter
from workstation_plugins.baseline.highpass import Highpass
from workstation_plugins.baseline.morphology_pair import MorphologyPair
from workstation_plugins.baseline.none import NoBaseline
from workstation_plugins.baseline.open_close import OpenClose
from workstation_plugins.baseline.spline import Spline
from workstation_plugins.baseline.waf import WaveletAdaptiveFilter


@hookimpl
def ecg_baseline_methods() -> list[type[BaselineMethod]]:
    return [
        Spline,
        WaveletAdaptiveFilter,
        MorphologyPair,
        OpenClose,
        AdaptiveFilter,
        Highpass,
        NoBaseline,
    ]
