"""The frame of a detector that searches one lead."""

from abc import abstractmethod
from dataclasses import replace

import numpy as np

from workstation import Ecg, Explanation, Focus, Ints, QrsMethod, WorkstationError, parameter

_SAME_BEAT_S = 0.15


class SingleLeadQrs(QrsMethod):
    """Where the chosen lead cannot be read another stands in, or a lost lead would be a pause."""

    lead: int = parameter(0, "The lead to search, counted from 0", low=0, high=31)

    @abstractmethod
    def _detect_in(self, ecg: Ecg) -> Ints:
        """The beats of a piece that has one lead."""

    @abstractmethod
    def _explain_in(self, ecg: Ecg, time_s: float) -> Explanation: ...

    def detect(self, ecg: Ecg) -> Ints:
        found = np.empty(0, np.int64)
        unread = np.ones(ecg.sample_count, bool)
        for lead in self._leads(ecg):
            if (share := unread & ecg.usable[lead]).any():
                beats = self._detect_in(_only(ecg, lead))
                found = np.union1d(found, beats[share[beats]])
                unread &= ~share
        # Two leads can both mark the beat at which one takes over from the other.
        return found[np.diff(found, prepend=-np.inf) > _SAME_BEAT_S * ecg.fs_hz]

    def explain(self, ecg: Ecg, focus: Focus) -> Explanation:
        sample = min(max(round(focus.time_s * ecg.fs_hz) - ecg.start, 0), ecg.sample_count - 1)
        lead = next((n for n in self._leads(ecg) if ecg.usable[n, sample]), self.lead)
        return self._explain_in(_only(ecg, lead), focus.time_s)

    def _leads(self, ecg: Ecg) -> list[int]:
        if self.lead >= ecg.lead_count:
            raise WorkstationError(f"lead must be from 0 to {ecg.lead_count - 1}, not {self.lead}")
        return sorted(range(ecg.lead_count), key=lambda lead: lead != self.lead)


def _only(ecg: Ecg, lead: int) -> Ecg:
    rows = slice(lead, lead + 1)
    return replace(ecg, mv=ecg.mv[rows], usable=ecg.usable[rows], lead_names=ecg.lead_names[rows])
