"""Lee and Park's removal of muscle noise."""

import numpy as np

from workstation import (
    Curve,
    DenoiseMethod,
    Ecg,
    Explanation,
    Floats,
    Focus,
    Panel,
    known_median,
    parameter,
)
from workstation_plugins import papers
from workstation_plugins.denoise.panels import before_and_after

_LOWEST_HZ = 22.5
"""Where D3 ends at the paper's 360 Hz."""
_BLOCK_S = 2.0
_MEDIAN_TO_SD = 1.4826


class WaveletThreshold(DenoiseMethod):
    """Removes muscle noise above about 22 Hz, and keeps what stands out from it, such as the QRS.

    Coefficients of D1 to D3 under a threshold become zero, and the signal is rebuilt. At other
    rates than 360 Hz, the levels are those of the same band.

    Departures: the paper gives no rule for the threshold. Here it is a multiple of each level's
    noise, taken from the median coefficient of every 2 s or so. The paper uses only Haar.
    """

    name = "wavelet-threshold"
    citation = papers.LEE_PARK

    threshold: float = parameter(
        3.0, "Smallest coefficient kept, in standard deviations of the noise", low=0.5, high=10.0
    )
    wavelet: str = parameter(
        "haar", "Haar leaves small steps; sym4 is smooth", choices=("haar", "sym4")
    )

    def clean(self, ecg: Ecg) -> Floats:
        import pywt

        lead_in, approximation, details = self._transform(ecg)
        for detail in details:
            detail *= np.abs(detail) >= self._limit_mv(detail)
        flat = [level.reshape(ecg.lead_count, -1) for level in (approximation, *details)]
        rebuilt = pywt.waverec(flat, self.wavelet, "periodization")
        return rebuilt[:, lead_in : lead_in + ecg.sample_count]

    def explain(self, ecg: Ecg, focus: Focus) -> Explanation:
        lead_in, _, details = self._transform(ecg)
        panels = []
        for level, detail in enumerate(reversed(details), 1):
            size_mv = np.abs(detail[focus.lead])
            limit_mv = np.broadcast_to(self._limit_mv(size_mv), size_mv.shape)
            time_s = ecg.time_s((np.arange(size_mv.size) + 0.5) * 2**level - lead_in)
            curves = (
                Curve("Coefficient", time_s, size_mv.ravel()),
                Curve("Threshold", time_s, limit_mv.ravel(), "dashed"),
            )
            top_hz = ecg.fs_hz / 2**level
            panels.append(Panel(f"D{level}, {top_hz / 2:.0f} to {top_hz:.0f} Hz", curves, "mV"))
        return Explanation(
            "In each band, what stays under the threshold is taken for muscle noise and removed. "
            "The threshold rises and falls with the noise.",
            (*before_and_after(ecg, self.clean(ecg), focus), *panels),
        )

    def _transform(self, ecg: Ecg) -> tuple[int, Floats, list[Floats]]:
        """The samples put in front, then each level as (leads, blocks, coefficients)."""
        import pywt

        levels = max(1, round(np.log2(ecg.fs_hz / 2 / _LOWEST_HZ)))
        block = 2 ** round(np.log2(ecg.fs_hz * _BLOCK_S))
        # A spare block at each end keeps the wrap-around of the transform out of the signal.
        lead_in = block + ecg.start % block
        lead_out = block + -(lead_in + ecg.sample_count) % block
        padded = np.pad(ecg.mv, ((0, 0), (lead_in, lead_out)), "symmetric")
        approximation, *details = (
            level.reshape(ecg.lead_count, padded.shape[1] // block, -1)
            for level in pywt.wavedec(padded, self.wavelet, "periodization", levels)
        )
        return lead_in, approximation, details

    def _limit_mv(self, detail: Floats) -> Floats:
        return self.threshold * _MEDIAN_TO_SD * known_median(np.abs(detail))[..., None]
