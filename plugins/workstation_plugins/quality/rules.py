from collections.abc import Mapping

import numpy as np

from workstation import Bools, Ecg, QualityMethod
from workstation_plugins.bands import Series


class Rules(QualityMethod):
    """Marks, lead by lead, a flat line."""

    name = "rules"

    def assess(self, ecg: Ecg) -> Mapping[str, Bools]:
        blocks = Series.of(ecg).blocks(2.0)
        flat = np.ptp(blocks.values, axis=1) < 0.005
        return {"flat line": flat[:, blocks.nearest(ecg.start + np.arange(ecg.sample_count))]}
