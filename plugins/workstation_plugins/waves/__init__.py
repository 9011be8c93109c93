"""Ways to find the bounds of each beat's waves."""

from workstation import WavesMethod, hookimpl
from workstation_plugins.waves.median_beat import MedianBeat
from workstation_plugins.waves.slope_threshold import SlopeThreshold


@hookimpl
def ecg_waves_methods() -> list[type[WavesMethod]]:
    return [MedianBeat, SlopeThreshold]
