"""The default detector."""

import numpy as np

from workstation import Ecg, Explanation, Focus, Ints, QrsMethod
from workstation_plugins.qrs.multilead.channels import CONTEXT_S
from workstation_plugins.qrs.multilead.explaining import explanation
from workstation_plugins.qrs.multilead.search import Search


class Multilead(QrsMethod):
    """Finds beats in all leads together, trusting each lead as far as it is clean.

    The envelopes of every lead, in a sharp and a broad band, are blended by their signal-to-noise
    ratio of the moment. The peaks of the blend are weighed by height and, in noise, by shape, and
    the train of them that makes the likeliest rhythm is kept. Polarity plays no part.
    """

    name = "multilead"
    version = "4"

    @property
    def margin_s(self) -> float:
        return CONTEXT_S + 20

    def detect(self, ecg: Ecg) -> Ints:
        sample = np.rint(Search.of(ecg).samples()).astype(np.int64) - ecg.start
        return np.unique(np.clip(sample, 0, ecg.sample_count - 1))

    def explain(self, ecg: Ecg, focus: Focus) -> Explanation:
        return explanation(Search.of(ecg), ecg, focus)
