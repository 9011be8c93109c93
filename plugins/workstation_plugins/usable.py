"""The mask of what can be read, for the kernels that walk along it beside the signal."""

from workstation import Bools, Ecg


def usable_of(ecg: Ecg) -> Bools:
    """A piece that a caller has made may have a mask of another shape, which C would overrun."""
    if ecg.usable.shape != ecg.mv.shape:
        raise ValueError(f"usable must have the shape {ecg.mv.shape}, not {ecg.usable.shape}")
    return ecg.usable
