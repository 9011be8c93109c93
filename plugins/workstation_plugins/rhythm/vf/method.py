from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from workstation import (
    Beats,
    Ecg,
    Explanation,
    Finding,
    Floats,
    Focus,
    Ints,
    Kind,
    Rhythm,
    RhythmMethod,
    parameter,
)
from workstation_plugins.rhythm.vf import evidence, network
from workstation_plugins.rhythm.vf.panels import SHOWN_S, ecg_panel, score_panels
from workstation_plugins.rhythm.vf.stretches import ARTEFACT, SURE, is_sure, ventricular_stretches
from workstation_plugins.running import running_mean

VF = Kind(name="vf", title="VF or flutter", colour="#c62828", gravity=100, has_beats=False)
_FIBRILLATION_AHEAD = np.array([0.0, -1.0, 1.0])
_FRINGE_S = 15.0
"""Tachycardia that leads into an episode or out of it for less than this is part of it."""
_CHAOTIC_FOR_S = 2.0
_LISTED_FROM_S = 3.0
_SMOOTHING_S = 4.5


class Fibrillation(RhythmMethod):
    """Finds ventricular fibrillation and flutter in the signal, whatever its beats and quality."""

    name = "vf"
    version = "4"
    kinds = (VF,)
    step_s = network.STEP_S

    shortest_s: float = parameter(4.0, "A shorter episode is only possible", unit="s", low=0.0)
    sure: float = parameter(SURE, "The score that a counted episode must reach", low=0.5, high=1.0)

    def scan(self, ecg: Ecg, beats: Beats, sample: Ints) -> Floats:
        return evidence.shares_at(ecg, sample).astype(np.float16)

    def find(self, rhythm: Rhythm) -> Iterable[Finding]:
        shares = rhythm.scan.astype(np.float32)
        for steps in self._episodes(shares):
            ventricular = 1 - shares[steps, network.OTHER]
            found = Finding(
                kind=VF.name,
                start_s=steps.start * self.step_s,
                end_s=min(steps.stop * self.step_s, rhythm.duration_s),
                doubt=self._doubt(ventricular),
                confidence=float(ventricular.mean()),
            )
            yield self.describe(rhythm, found)

    def describe(self, rhythm: Rhythm, finding: Finding) -> Finding:
        return replace(finding, urgency="critical")

    def explain(self, rhythm: Rhythm, focus: Focus) -> Explanation:
        here = (one for one in self.find(rhythm) if one.start_s <= focus.time_s <= one.end_s)
        if (found := next(here, None)) is None:
            text = "No fibrillation or flutter was found here."
        else:
            text = (
                "The leads swing without rest between beats, and a network fitted to recorded "
                f"arrests scores the waves {found.confidence:.2f} out of 1 as ventricular. "
            )
            text += f"It is only possible: {found.doubt}." if found.doubt else "It holds no beats."
        ecg = rhythm.ecg(focus.time_s - SHOWN_S, focus.time_s + SHOWN_S)
        return Explanation(text, (ecg_panel(ecg, focus.lead), *score_panels(ecg)))

    def _episodes(self, shares: Floats) -> Iterator[slice]:
        """The parts of the ventricular stretches that are more like VF than like tachycardia."""
        for stretch in ventricular_stretches(shares, _LISTED_FROM_S):
            ahead = shares[stretch] @ _FIBRILLATION_AHEAD
            smooth = running_mean(ahead[None], round(_SMOOTHING_S / self.step_s) // 2)[0]
            chaotic = stretch.start + np.flatnonzero(smooth > 0)
            fringe = _FRINGE_S / self.step_s
            for part in np.split(chaotic, 1 + np.flatnonzero(np.diff(chaotic) > 2 * fringe)):
                if len(part) * self.step_s >= _CHAOTIC_FOR_S:
                    start = stretch.start if part[0] - stretch.start < fringe else part[0]
                    stop = stretch.stop if stretch.stop - part[-1] < fringe else part[-1] + 1
                    yield slice(int(start), int(stop))

    def _doubt(self, ventricular: Floats) -> str:
        if not is_sure(ventricular, self.sure):
            return ARTEFACT
        if len(ventricular) * self.step_s < self.shortest_s:
            return f"under {self.shortest_s:g} s"
        return ""
