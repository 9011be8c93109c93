"""How the twelve leads see the heart and their electrodes."""

from collections.abc import Sequence

import numpy as np

from workstation.model.arrays import Floats

TWELVE_LEADS = ("I", "II", "III", "aVR", "aVL", "aVF", "V1", "V2", "V3", "V4", "V5", "V6")
_MOST_INDEPENDENT = 3

# Dower's lead vectors for I, II and V1 to V6. X points left, Y down and Z backwards.
_DOWER = np.array(
    [
        [0.632, -0.235, 0.059],
        [0.235, 1.066, -0.132],
        [-0.515, 0.157, -0.917],
        [0.044, 0.164, -1.387],
        [0.882, 0.098, -1.277],
        [1.213, 0.127, -0.601],
        [1.125, 0.127, -0.086],
        [0.831, 0.076, 0.230],
    ]
)
_LIMBS_FROM_I_AND_II = np.array([[1, 0], [0, 1], [-1, 1], [-0.5, -0.5], [1, -0.5], [-0.5, 1]])
_TWELVE_FROM_EIGHT = np.block(
    [[_LIMBS_FROM_I_AND_II, np.zeros((6, 6))], [np.zeros((6, 2)), np.eye(6)]]
)


def lead_vectors(names: Sequence[str]) -> Floats:
    """(leads, 3): a lead's voltage is its row times the heart vector."""
    return _from_eight(names) @ _DOWER


def spread(vectors: Floats, lead: int) -> Floats:
    """What each lead sees of an ST change of size one in `lead`."""
    if len(vectors) <= _MOST_INDEPENDENT:
        return np.eye(len(vectors))[lead]
    return vectors @ vectors[lead] / (vectors[lead] @ vectors[lead])


def noise_mixing(names: Sequence[str]) -> Floats:
    """(leads, sources): mixes independent noises of size one, so that III stays II less I."""
    shared_electrode = np.eye(8)
    shared_electrode[1, :2] = 0.5, np.sqrt(0.75)
    mixing = _from_eight(names) @ shared_electrode
    return mixing[:, mixing.any(axis=0)]


def _from_eight(names: Sequence[str]) -> Floats:
    if not names or not set(names) <= set(TWELVE_LEADS):
        raise ValueError(f"leads are one or more of {', '.join(TWELVE_LEADS)}, not {names!r}")
    return _TWELVE_FROM_EIGHT[[TWELVE_LEADS.index(name) for name in names]]
