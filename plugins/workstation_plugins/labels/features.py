"""The few numbers kept of each beat: its trace in up to three leads, and how far to trust them."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from workstation import Bools, Ecg, Floats, Ints
from workstation_plugins.bands import Series, without_spikes
from workstation_plugins.labels.halves import narrowed, widened
from workstation_plugins.labels.lead_sets import lead_sets, serving
from workstation_plugins.labels.spikes import FINE_FROM_HZ, spikes

QRS_STEP_S = 0.01
P_TIMES_S = np.arange(-15, -6) * 0.02
QRS_TIMES_S = np.arange(-12, 15) * QRS_STEP_S
T_TIMES_S = np.arange(6, 12) * 0.03
TIMES_S = np.concatenate([P_TIMES_S, QRS_TIMES_S, T_TIMES_S])
QRS = slice(len(P_TIMES_S), len(P_TIMES_S) + len(QRS_TIMES_S))
_TRUST, _SPIKE_SIZE, _SPIKE_LEAD, _SPIKE_BRIEF, _LEAD_SET = range(len(TIMES_S), len(TIMES_S) + 5)
"""Only a recording with more than one set of leads has the last."""
_LARGEST_MV = 50.0
_UNREADABLE_TRUST = 0.05


@dataclass(frozen=True, eq=False)
class Features:
    """A view of the (beats, leads, values) half floats: under 300 bytes a beat."""

    values: Floats

    @classmethod
    def of(cls, ecg: Ecg, sample: Ints) -> Self:
        sets = lead_sets(ecg)
        if len(sets) == 1:
            return cls(_described(ecg, sample))
        values = np.empty((len(sample), len(sets[0]), _LEAD_SET + 1), np.float16)
        number = serving(ecg, sets, sample)
        values[..., _LEAD_SET] = number[:, None]
        for n in np.unique(number):
            few = replace(ecg, mv=ecg.mv[sets[n]], usable=ecg.usable[sets[n]], lead_names=())
            values[number == n, :, :_LEAD_SET] = _described(few, sample[number == n])
        return cls(values)

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, rows: Ints | slice) -> Self:
        """As float32, which takes twice the room: ask for a few thousand beats at a time."""
        some = self.values[rows] if isinstance(rows, slice) else self.values.take(rows, axis=0)
        return type(self)(widened(some))

    @cached_property
    def readable(self) -> Bools:
        """(beats,): in some lead."""
        return (self.values[..., _TRUST] == 1).any(axis=1)

    @property
    def lead_set(self) -> Ints:
        """(beats,): 0 for the usual leads, or the number of those that stood in."""
        if self.values.shape[2] > _LEAD_SET:
            return self.values[:, 0, _LEAD_SET].astype(np.int8)
        return np.zeros(len(self), np.int8)

    @property
    def trace_mv(self) -> Floats:
        """(beats, leads, TIMES_S)"""
        return widened(self.values[..., :_TRUST])

    @property
    def qrs_mv(self) -> Floats:
        """(beats, leads, QRS_TIMES_S)"""
        return widened(self.values[..., QRS])

    @property
    def trust(self) -> Floats:
        """(beats, leads): 1, or next to nothing where the lead cannot be read."""
        return widened(self.values[..., _TRUST])

    @property
    def spike_mv(self) -> Floats:
        """(beats, leads): a brief deflection out of a quiet line before the beat; 0 for none."""
        return widened(self.values[..., _SPIKE_SIZE])

    @property
    def spike_lead_s(self) -> Floats:
        """(beats, leads): how long before the beat's mark that is."""
        return widened(self.values[..., _SPIKE_LEAD])

    @property
    def brief_mv(self) -> Floats:
        """(beats, leads): how much of it is too brief for a heart to make; 0 at a low rate."""
        return widened(self.values[..., _SPIKE_BRIEF])


def _described(ecg: Ecg, sample: Ints) -> Floats:
    calm = without_spikes(ecg) if ecg.fs_hz >= FINE_FROM_HZ else Series.of(ecg)
    smooth = calm.low_pass(30, 180)
    wander = smooth.low_pass(8, 30).low_pass(0.7)
    at = ecg.start + sample[:, None] + TIMES_S * ecg.fs_hz
    values = np.empty((len(sample), ecg.lead_count, _LEAD_SET), np.float32)
    np.subtract(smooth.at(at), wander.at(at), out=values.swapaxes(0, 1)[..., :_TRUST])
    values[..., _TRUST] = np.where(ecg.usable[:, sample].T, 1, _UNREADABLE_TRUST)
    values[..., _SPIKE_SIZE:] = spikes(ecg, calm.values, sample)
    return narrowed(values, _LARGEST_MV)
