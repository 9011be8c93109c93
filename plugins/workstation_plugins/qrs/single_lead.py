"""The frame of a detector that searches one lead."""

from abc import abstractmethod
from dataclasses import replace

import numpy as np
import scipy

from workstation import Ecg, Explanation, Focus, Ints, QrsMethod, WorkstationError, parameter

_SAME_BEAT_S = 0.15
_STRAIGHT_S = 0.5


class SingleLeadQrs(QrsMethod):
    """Where the chosen lead cannot be read another stands in, or a lost lead would be a pause.

    Noise in every lead is searched as it is, as the papers do.
    """

    lead: int = parameter(0, "The lead to search, counted from 0", low=0, high=31)

    @abstractmethod
    def _detect_in(self, ecg: Ecg) -> Ints:
        """The beats of a piece that has one lead."""

    @abstractmethod
    def _explain_in(self, ecg: Ecg, time_s: float) -> Explanation: ...

    def detect(self, ecg: Ecg) -> Ints:
        ecg, found = _searchable(ecg), np.empty(0, np.int64)
        unread = np.ones(ecg.sample_count, bool)
        for lead in self._leads(ecg):
            if (share := unread & ecg.usable[lead]).any():
                beats = self._detect_in(_only(ecg, lead))
                found = np.union1d(found, beats[share[beats]])
                unread &= ~share
        # Two leads can both mark the beat at which one takes over from the other.
        return found[np.diff(found, prepend=-np.inf) > _SAME_BEAT_S * ecg.fs_hz]

    def explain(self, ecg: Ecg, focus: Focus) -> Explanation:
        ecg = _searchable(ecg)
        sample = min(max(round(focus.time_s * ecg.fs_hz) - ecg.start, 0), ecg.sample_count - 1)
        lead = next((n for n in self._leads(ecg) if ecg.usable[n, sample]), self.lead)
        return self._explain_in(_only(ecg, lead), focus.time_s)

    def _leads(self, ecg: Ecg) -> list[int]:
        if self.lead >= ecg.lead_count:
            raise WorkstationError(f"lead must be from 0 to {ecg.lead_count - 1}, not {self.lead}")
        return sorted(range(ecg.lead_count), key=lambda lead: lead != self.lead)


def _searchable(ecg: Ecg) -> Ecg:
    if not (hidden := ~ecg.usable.any(axis=0)).any():
        return ecg
    # A bridged gap, a flat line and a clipped stretch are all straight, and hold nothing to find.
    bend_mv = np.abs(scipy.ndimage.correlate1d(ecg.mv, [1, -2, 1]))
    rounding_mv = 4 * np.spacing(np.abs(ecg.mv) + 1)
    size = ecg.samples(_STRAIGHT_S) | 1
    straight = scipy.ndimage.minimum_filter1d(bend_mv <= rounding_mv, size)
    straight = scipy.ndimage.maximum_filter1d(straight, size + 2)
    return replace(ecg, usable=ecg.usable | hidden & ~straight)


def _only(ecg: Ecg, lead: int) -> Ecg:
    rows = slice(lead, lead + 1)
    return replace(ecg, mv=ecg.mv[rows], usable=ecg.usable[rows], lead_names=ecg.lead_names[rows])
