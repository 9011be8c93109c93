"""Removal of mains hum."""

import numpy as np

from workstation import Curve, DenoiseMethod, Ecg, Explanation, Floats, Focus, Panel, parameter
from workstation_plugins.denoise.hum import REACH_S, Blocks, Hum, suspect_stretches
from workstation_plugins.denoise.panels import before_and_after
from workstation_plugins.stretches import stretch_of

_MAINS_HZ = {"auto": (50.0, 60.0), "50": (50.0,), "60": (60.0,)}


class Mains(DenoiseMethod):
    """Finds 50 or 60 Hz hum and subtracts it; a signal without hum is left alone.

    The hum and its second and third harmonics are fitted between the QRS complexes, and followed
    as they swell and drift. Unlike a notch filter, this cannot ring into the ST segment.
    """

    name = "mains"
    version = "6"

    frequency: str = parameter("auto", "Of the mains, in Hz", choices=tuple(_MAINS_HZ))
    smallest_uv: float = parameter(
        20.0, "Hum with a lower peak is left in", unit="µV", low=2.0, high=200.0
    )

    @property
    def margin_s(self) -> float:
        return REACH_S

    def clean(self, ecg: Ecg) -> Floats:
        mv = ecg.mv
        for part in suspect_stretches(ecg, _MAINS_HZ[self.frequency], self.smallest_uv / 1000):
            blocks, hums = self._search(stretch_of(ecg, part))
            if hums:
                mv = mv.copy() if mv is ecg.mv else mv
                leads = np.flatnonzero(np.any([hum.mv for hum in hums], axis=(0, 2)))
                for lead, hum_mv in zip(leads, blocks.waveform_mv(hums, leads), strict=True):
                    mv[lead, part] -= hum_mv
        return mv

    def explain(self, ecg: Ecg, focus: Focus) -> Explanation:
        blocks, hums = self._search(ecg)
        time_s = ecg.time_s(blocks.centre)
        here = np.abs(time_s - focus.time_s).argmin()
        curves = tuple(
            Curve(f"{hum.frequency_hz:g} Hz", time_s, 1000 * np.abs(hum.mv[focus.lead]))
            for hum in hums
        )
        found = [f"{c.y[here]:.0f} µV at {c.name}" for c in curves if c.y[here] >= 0.5]
        text = (
            f"Hum is subtracted here: {', '.join(found)}."
            if found
            else f"No steady hum of {self.smallest_uv:g} µV is found here, so nothing is removed."
        )
        sizes = (Panel("Size of the hum", curves, "µV"),) if curves else ()
        return Explanation(text, (*before_and_after(ecg, self.clean(ecg), focus), *sizes))

    def _search(self, ecg: Ecg) -> tuple[Blocks, list[Hum]]:
        mains_hz = _MAINS_HZ[self.frequency]
        blocks = Blocks.fit(ecg, mains_hz)
        return blocks, [hum for hz in mains_hz for hum in blocks.hums(hz, self.smallest_uv / 1000)]
