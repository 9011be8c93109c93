"""What the ventricular network weighed around a moment, for "Why?"."""

import numpy as np

from workstation import Curve, Ecg, Floats, Panel
from workstation_plugins.rhythm.smooth import smoothed
from workstation_plugins.rhythm.vf import evidence, network

SHOWN_S = 30.0
"""To either side of the moment asked about."""


def ecg_panel(ecg: Ecg, lead: int) -> Panel:
    time_s = ecg.time_s(np.arange(ecg.sample_count))
    return Panel("ECG", (Curve(ecg.lead_names[lead], time_s, ecg.mv[lead]),), "mV")


def score_panels(ecg: Ecg) -> tuple[Panel, ...]:
    smooth, steps = smoothed(ecg), evidence.steps_in(ecg)
    time_s = (steps + 0.5) * network.STEP_S
    evenness, live = evidence.restlessness(smooth.signal, steps)
    by_lead = evidence.lead_log_shares(smooth.signal, steps)
    shares = evidence.pooled(by_lead, live)

    def curves(values: Floats) -> list[Curve]:
        return [
            Curve(name, time_s, row) for name, row in zip(smooth.lead_names, values, strict=True)
        ]

    limit = Curve("Limit", time_s, np.full(len(time_s), evidence.RESTLESS), "dashed")
    pooled = (
        Curve("Fibrillation or flutter", time_s, shares[:, network.FIBRILLATION]),
        Curve("Tachycardia", time_s, shares[:, network.TACHYCARDIA]),
    )
    return (
        Panel("Score in all leads together", pooled),
        Panel("Ventricular score by lead", (*curves(1 - np.exp(by_lead[..., network.OTHER])),)),
        Panel("Lack of rest between beats", (*curves(evenness), limit)),
    )
