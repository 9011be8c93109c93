"""What identifies a recording. Reviews are stored under it, so it must never change."""

import hashlib
from collections.abc import Sequence

import numpy as np

from workstation.model.arrays import Floats


class Fingerprint:
    """SHA-256 over the rate and over every channel's samples as float32, fed in any pieces.

    It ignores the file's name, its header's text, and which leads are analysed.
    """

    def __init__(self, channel_count: int, frame_rate_hz: float) -> None:
        self._rate = f"{frame_rate_hz:.6g}".encode()
        self._channels = [hashlib.sha256() for _ in range(channel_count)]

    def update(self, channels: Sequence[Floats]) -> None:
        for digest, values in zip(self._channels, channels, strict=True):
            # Adding zero makes −0 into 0, and NaN too has more than one bit pattern.
            with np.errstate(over="ignore"):
                canonical = values.astype("<f4", copy=False) + np.float32(0)
            canonical[np.isnan(canonical)] = np.nan
            digest.update(canonical.data)

    def hexdigest(self) -> str:
        return hashlib.sha256(self._rate + b"".join(c.digest() for c in self._channels)).hexdigest()
