"""Blocks that lie at the same places in the recording wherever a piece is cut."""

import numpy as np

from workstation import Ecg, Ints


def block_edges(ecg: Ecg, length: int) -> Ints:
    """From 0 to the end of the piece, so the first and the last block may be short."""
    inner = np.arange(-ecg.start % length, ecg.sample_count, length)
    return np.union1d(inner, [0, ecg.sample_count])
