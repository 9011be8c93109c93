"""The few numbers kept of each beat: its trace in up to three leads, and how far to trust them."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from workstation import Bools, Ecg, Floats, Ints
from workstation_plugins.bands import Series, without_spikes

QRS_STEP_S = 0.01
P_TIMES_S = np.arange(-15, -6) * 0.02
QRS_TIMES_S = np.arange(-12, 15) * QRS_STEP_S
T_TIMES_S = np.arange(6, 12) * 0.03
TIMES_S = np.concatenate([P_TIMES_S, QRS_TIMES_S, T_TIMES_S])
QRS = slice(len(P_TIMES_S), len(P_TIMES_S) + len(QRS_TIMES_S))
_MOST_LEADS = 3
_TELLING_LEADS = ("II", "V1", "V5")
_FLAT_MV, _LARGEST_MV = 0.005, 50.0
SPIKE_NEAR_S, _SPIKE_FAR_S, _QRS_AFTER_S = 0.14, 0.25, 0.1
_QUIET_FROM_S, _QUIET_TO_S = 0.04, 0.014
_LEAST_SPIKE_MV, _OVER_STIR = 0.08, 1.2
_FINE_FROM_HZ = 200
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
        is_fine = ecg.fs_hz >= _FINE_FROM_HZ
        smooth = (calm if is_fine else Series.of(ecg)).low_pass(30, 180)
        wander = smooth.low_pass(8, 30).low_pass(0.7)
        at = ecg.start + sample[:, None] + TIMES_S * ecg.fs_hz
        trace = np.subtract(smooth.at(at), wander.at(at))
        trust = np.where(ecg.usable[:, sample], 1, _UNREADABLE_TRUST)
        columns = [trace, trust, *_spikes(ecg, calm, sample), np.full_like(trust, is_fine)]
        values = np.dstack(columns).swapaxes(0, 1)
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
    def is_flat(self) -> Bools:
        """(beats,): a mark where no lead moves."""
        return np.ptp(self.qrs_mv, axis=2).max(axis=1) < _FLAT_MV

    @property
    def is_fine(self) -> bool:
        """Whether the samples are close enough to tell a spike from the tip of an R wave."""
        return bool(self.values[:1, :, -1].any())


def _chosen_leads(ecg: Ecg) -> list[int]:
    """The same in every piece, so it cannot depend on the signal."""
    names = [name.upper().removeprefix("ECG").strip() for name in ecg.lead_names]
    if ecg.lead_count > _MOST_LEADS and set(_TELLING_LEADS) <= set(names):
        return [names.index(name) for name in _TELLING_LEADS]
    count = min(ecg.lead_count, _MOST_LEADS)
    return np.linspace(0, ecg.lead_count - 1, count).round().astype(int).tolist()


def _spikes(ecg: Ecg, calm: Series, sample: Ints) -> tuple[Floats, Floats]:
    """`spike_mv` and `spike_lead_s`. Of an atrial and a ventricular spike, the second is taken."""
    removed = Ecg(mv=ecg.mv - calm.values, fs_hz=ecg.fs_hz, usable=ecg.usable)
    sizes_mv = np.abs(removed.around(sample, _SPIKE_FAR_S, _SPIKE_FAR_S))
    mark = ecg.samples(_SPIKE_FAR_S)
    # Hum and muscle noise go on after the QRS.
    noise_mv = sizes_mv[..., mark + ecg.samples(_QRS_AFTER_S) :].max(axis=2)
    quiet = np.arange(-ecg.samples(_QUIET_FROM_S), 1 - ecg.samples(_QUIET_TO_S))[:, None, None]

    def tallest(within_s: float) -> tuple[Floats, Floats]:
        before_mv = sizes_mv[..., mark - ecg.samples(within_s) : mark + 1]
        lead = before_mv.shape[2] - 1 - before_mv.argmax(axis=2)
        size_mv = before_mv.max(axis=2) - noise_mv
        columns = np.maximum(sample - lead + quiet, 0)
        stir_mv = np.ptp(ecg.mv[np.arange(ecg.lead_count)[:, None], columns], axis=0)
        abrupt = size_mv > np.maximum(_LEAST_SPIKE_MV, _OVER_STIR * stir_mv)
        return size_mv * abrupt, lead * abrupt / ecg.fs_hz

    near, far = tallest(SPIKE_NEAR_S), tallest(_SPIKE_FAR_S)
    return np.where(near[0] > 0, near[0], far[0]), np.where(near[0] > 0, near[1], far[1])
