"""The few numbers kept of each beat: its trace in up to three leads, and how far to trust them."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from workstation import Ecg, Floats, Ints
from workstation_plugins.bands import Series, without_spikes
from workstation_plugins.few_leads import few_leads
from workstation_plugins.labels.spikes import FINE_FROM_HZ, spikes

QRS_STEP_S = 0.01
P_TIMES_S = np.arange(-15, -6) * 0.02
QRS_TIMES_S = np.arange(-12, 15) * QRS_STEP_S
T_TIMES_S = np.arange(6, 12) * 0.03
TIMES_S = np.concatenate([P_TIMES_S, QRS_TIMES_S, T_TIMES_S])
QRS = slice(len(P_TIMES_S), len(P_TIMES_S) + len(QRS_TIMES_S))
_TELLING_LEADS = ("II", "V1", "V5")
_LARGEST_MV = 50.0
_UNREADABLE_TRUST = 0.05


@dataclass(frozen=True, eq=False)
class Features:
    """A view of the (beats, leads, values) half floats: under 300 bytes a beat."""

    values: Floats

    @classmethod
    def of(cls, ecg: Ecg, sample: Ints) -> Self:
        ecg = few_leads(ecg, _TELLING_LEADS)
        calm = without_spikes(ecg) if ecg.fs_hz >= FINE_FROM_HZ else Series.of(ecg)
        smooth = calm.low_pass(30, 180)
        wander = smooth.low_pass(8, 30).low_pass(0.7)
        at = ecg.start + sample[:, None] + TIMES_S * ecg.fs_hz
        trace = np.subtract(smooth.at(at), wander.at(at))
        trust = np.where(ecg.usable[:, sample], 1, _UNREADABLE_TRUST).astype(np.float32)
        values = np.dstack([trace, trust, *spikes(ecg, calm.values, sample)]).swapaxes(0, 1)
        return cls(np.clip(values, -_LARGEST_MV, _LARGEST_MV).astype(np.float16))

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, rows: Ints | slice) -> Self:
        return type(self)(self.values[rows])

    @property
    def trace_mv(self) -> Floats:
        """(beats, leads, TIMES_S)"""
        return self.values[..., : len(TIMES_S)].astype(np.float32)

    @property
    def qrs_mv(self) -> Floats:
        """(beats, leads, QRS_TIMES_S)"""
        return self.values[..., QRS].astype(np.float32)

    @property
    def trust(self) -> Floats:
        """(beats, leads): 1, or next to nothing where the lead cannot be read."""
        return self.values[..., -4].astype(np.float32)

    @property
    def spike_mv(self) -> Floats:
        """(beats, leads): a brief deflection out of a quiet line before the beat; 0 for none."""
        return self.values[..., -3].astype(np.float32)

    @property
    def spike_lead_s(self) -> Floats:
        """(beats, leads): how long before the beat's mark that is."""
        return self.values[..., -2].astype(np.float32)

    @property
    def brief_mv(self) -> Floats:
        """(beats, leads): how much of it is too brief for a heart to make; 0 at a low rate."""
        return self.values[..., -1].astype(np.float32)
