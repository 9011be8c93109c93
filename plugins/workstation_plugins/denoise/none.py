"""No noise removal."""

from workstation import DenoiseMethod, Ecg, Floats


class NoDenoising(DenoiseMethod):
    """Leaves the signal as it is."""

    name = "none"

    @property
    def margin_s(self) -> float:
        return 0.0

    def clean(self, ecg: Ecg) -> Floats:
        return ecg.mv
