"""The default detector."""

import numpy as np

from workstation import Bools, Ecg, Explanation, Focus, Ints, QrsMethod, runs
from workstation_plugins.few_leads import few_leads, needs_all_leads
from workstation_plugins.qrs.multilead.channels import CONTEXT_S
from workstation_plugins.qrs.multilead.explaining import explanation
from workstation_plugins.qrs.multilead.rhythm import REFRACTORY_S
from workstation_plugins.qrs.multilead.search import Search
from workstation_plugins.running import widened
from workstation_plugins.stretches import stretch_of


class Multilead(QrsMethod):
    """Finds beats in the leads together, trusting each lead as far as it is clean.

    The envelopes of every lead, in a sharp and a broad band, are blended by their signal-to-noise
    ratio of the moment. The peaks of the blend are weighed by height and, in noise, by shape, and
    the train of them that makes the likeliest rhythm is kept. Polarity plays no part.
    Of many leads four are searched, and the others only where those cannot be read.
    """

    name = "multilead"
    version = "5"

    @property
    def margin_s(self) -> float:
        return CONTEXT_S + 20

    def detect(self, ecg: Ecg) -> Ints:
        few = few_leads(ecg)
        sample = _beats(few)
        if not (needs_all := needs_all_leads(ecg, few)).any():
            return sample
        # The two searches overlap, so that a beat at the border is not lost between them.
        by_all, reach = self._beats_around(ecg, needs_all), ecg.samples(REFRACTORY_S / 2)
        is_near = needs_all.take(by_all + np.array([[-reach], [0], [reach]]), mode="clip")
        return _apart(np.append(sample[~needs_all[sample]], by_all[is_near.any(axis=0)]), reach)

    def explain(self, ecg: Ecg, focus: Focus) -> Explanation:
        few, sample = few_leads(ecg), round(focus.time_s * ecg.fs_hz) - ecg.start
        searched = ecg if needs_all_leads(ecg, few).take(sample, mode="clip") else few
        return explanation(Search.of(searched), searched.lead_names, ecg, focus)

    def _beats_around(self, ecg: Ecg, wanted: Bools) -> Ints:
        """Those of the stretches that hold the wanted samples and their margins."""
        bounds = zip(*runs(widened(wanted, ecg.samples(self.margin_s))), strict=True)
        found = [start + _beats(stretch_of(ecg, slice(start, stop))) for start, stop in bounds]
        return np.concatenate(found)


def _beats(ecg: Ecg) -> Ints:
    sample = np.rint(Search.of(ecg).samples()).astype(np.int64) - ecg.start
    return _apart(sample.clip(0, ecg.sample_count - 1), 0)


def _apart(sample: Ints, reach: int) -> Ints:
    """In order, without any that is within `reach` of the one before."""
    sample = np.sort(sample)
    return sample[np.diff(sample, prepend=-reach - 1) > reach]
