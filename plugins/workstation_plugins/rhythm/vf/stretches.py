"""From scores step by step to stretches of ventricular rhythm."""

from collections.abc import Iterator

import numpy as np

from workstation import Floats, runs
from workstation_plugins.rhythm.vf.network import OTHER, STEP_S

ARTEFACT = "may be artefact"
LIKELY, SURE = 0.5, 0.9
_SURE_FOR_S = 2.5
_LULL_S, _LONGEST_LULL_S = 1.0, 10.0
_RULED_OUT, _RULED_OUT_S = 0.05, 2.0


def ventricular_stretches(shares: Floats, shortest_s: float) -> Iterator[slice]:
    """The steps that are likely ventricular, joined across lulls."""
    score = 1 - shares[:, OTHER]
    stretches: list[slice] = []
    for start, stop in np.transpose(runs(score > LIKELY)).tolist():
        stretch = slice(start, stop)
        while stretches and _is_one(score, stretches[-1], stretch):
            stretch = slice(stretches.pop().start, stop)
        stretches.append(stretch)
    return (s for s in stretches if (score[s] > LIKELY).sum() * STEP_S >= shortest_s)


def is_sure(score: Floats, sure: float) -> bool:
    return bool((score > sure).sum() * STEP_S >= _SURE_FOR_S)


def _is_one(score: Floats, before: slice, after: slice) -> bool:
    """Fibrillation waxes and wanes. A lull is bridged if it is brief and shows no other rhythm."""
    lull = score[before.stop : after.start]
    sides_s = STEP_S * np.sqrt((before.stop - before.start) * (after.stop - after.start))
    brief = len(lull) * STEP_S <= np.clip(sides_s / 2, _LULL_S, _LONGEST_LULL_S)
    return bool(brief and (lull < _RULED_OUT).sum() * STEP_S < _RULED_OUT_S)
