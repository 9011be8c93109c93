"""Ways to remove noise."""

from workstation import DenoiseMethod, hookimpl
from workstation_plugins.denoise.mains import Mains
from workstation_plugins.denoise.none import NoDenoising
from workstation_plugins.denoise.wavelet_threshold import WaveletThreshold


@hookimpl
def ecg_denoise_methods() -> list[type[DenoiseMethod]]:
    return [Mains, WaveletThreshold, NoDenoising]
