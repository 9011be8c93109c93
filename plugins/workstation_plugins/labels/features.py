"""The few numbers kept of each beat: its trace in up to three leads, and how far to trust them."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from workstation import Ecg, Floats, Ints
from workstation_plugins.bands import Series, without_spikes

QRS_STEP_S = 0.01
P_TIMES_S = np.arange(-15, -6) * 0.02
QRS_TIMES_S = np.arange(-12, 15) * QRS_STEP_S
T_TIMES_S = np.arange(6, 12) * 0.03
TIMES_S = np.concatenate([P_TIMES_S, QRS_TIMES_S, T_TIMES_S])
QRS = slice(len(P_TIMES_S), -len(T_TIMES_S))
_MOST_LEADS = 3
_TELLING_LEADS = ("II", "V1", "V5")
_LARGEST_MV = 50.0
_SPIKE_BEFORE_S, _QRS_AFTER_S = 0.14, 0.1
_UNREADABLE_TRUST = 0.05


@dataclass(frozen=True, eq=False)
class Features:
    """A view of the (beats, leads, values) half floats: under 300 bytes a beat."""

    values: Floats

    @classmethod
    def of(cls, ecg: Ecg, sample: Ints) -> Self:
        leads = _chosen_leads(ecg)
        ecg = Ecg(mv=ecg.mv[leads], fs_hz=ecg.fs_hz, usable=ecg.usable[leads], start=ecg.start)
        calm = without_spikes(ecg)
        smooth = calm.low_pass(30, 180)
        wander = smooth.low_pass(8, 30).low_pass(0.7)
        at = ecg.start + sample[:, None] + TIMES_S * ecg.fs_hz
        trace = np.subtract(smooth.at(at), wander.at(at))
        trust = np.where(ecg.usable[:, sample], 1, _UNREADABLE_TRUST)
        values = np.dstack([trace, trust, _spike_mv(ecg, calm, sample)]).swapaxes(0, 1)
        return cls(np.clip(values, -_LARGEST_MV, _LARGEST_MV).astype(np.float16))

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, rows: Ints | slice) -> Self:
        return type(self)(self.values[rows])

    @property
    def trace_mv(self) -> Floats:
        """(beats, leads, TIMES_S)"""
        return self.values[..., :-2].astype(np.float32)

    @property
    def qrs_mv(self) -> Floats:
        """(beats, leads, QRS_TIMES_S)"""
        return self.values[..., :-2][..., QRS].astype(np.float32)

    @property
    def trust(self) -> Floats:
        """(beats, leads): 1, or next to nothing where the lead cannot be read."""
        return self.values[..., -2].astype(np.float32)

    @property
    def spike_mv(self) -> Floats:
        """(beats, leads): the tallest thing before the beat too brief for a heart to make."""
        return self.values[..., -1].astype(np.float32)


def _chosen_leads(ecg: Ecg) -> list[int]:
    """The same in every piece, so it cannot depend on the signal."""
    names = [name.upper().removeprefix("ECG").strip() for name in ecg.lead_names]
    if ecg.lead_count > _MOST_LEADS and set(_TELLING_LEADS) <= set(names):
        return [names.index(name) for name in _TELLING_LEADS]
    count = min(ecg.lead_count, _MOST_LEADS)
    return np.linspace(0, ecg.lead_count - 1, count).round().astype(int).tolist()


def _spike_mv(ecg: Ecg, calm: Series, sample: Ints) -> Floats:
    removed = Ecg(mv=ecg.mv - calm.values, fs_hz=ecg.fs_hz, usable=ecg.usable)
    sizes_mv = np.abs(removed.around(sample, _SPIKE_BEFORE_S, _SPIKE_BEFORE_S + _QRS_AFTER_S))
    before = ecg.samples(_SPIKE_BEFORE_S)
    # Hum and muscle noise go on after the QRS.
    return sizes_mv[..., : before + 1].max(axis=2) - sizes_mv[..., -before:].max(axis=2)
