from collections.abc import Mapping

from workstation import Bools, Ecg, QualityMethod


class NoQuality(QualityMethod):
    """Reads everything: only gaps in the recording are left out."""

    name = "none"

    @property
    def margin_s(self) -> float:
        return 0.0

    def assess(self, ecg: Ecg) -> Mapping[str, Bools]:
        return {}
