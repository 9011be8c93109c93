"""Ways to find beats."""

from workstation import QrsMethod, hookimpl
from workstation_plugins.qrs.multilead import Multilead
from workstation_plugins.qrs.phase_portrait import PhasePortrait
from workstation_plugins.qrs.slope_fold import SlopeFold
from workstation_plugins.qrs.summed_wavelet import SummedWavelet


@hookimpl
def ecg_qrs_methods() -> list[type[QrsMethod]]:
    return [Multilead, SummedWavelet, PhasePortrait, SlopeFold]
