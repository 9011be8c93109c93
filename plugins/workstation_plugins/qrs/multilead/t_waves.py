"""T waves that are taller than the QRS, as in early infarction or hyperkalaemia."""

import numpy as np

from workstation import Bools, Ints
from workstation_plugins.qrs.multilead.channels import Channels

_LATEST_S = 0.36
_BLUNT, _BLUNTER_THAN_QRS = 0.3, 0.4
_NEIGHBOURS = np.arange(-4, 5)
_LIKE_SIZE = 0.6


def are_t_waves(channels: Channels, columns: Ints) -> Bools:
    """Far blunter than the beat just before, and the beats nearby have the same wave there.

    A ventricular beat on a T wave is blunt too, but does not follow every beat so soon.
    """
    sharp_mv, broad_mv = channels.sizes_mv(columns)
    crispness = sharp_mv / (broad_mv + 1e-6)
    delay = np.diff(columns)
    suspect = np.zeros(len(columns), bool)
    suspect[1:] = (delay < channels.envelopes.count(_LATEST_S)) & (
        crispness[1:] < np.minimum(_BLUNT, _BLUNTER_THAN_QRS * crispness[:-1])
    )
    rows, beats = np.flatnonzero(suspect), columns[~suspect]
    if len(rows):
        nearby = beats.take(beats.searchsorted(columns[rows - 1, None]) + _NEIGHBOURS, mode="clip")
        theirs_mv = channels.sizes_mv(nearby + delay[rows - 1, None])[1]
        suspect[rows] = np.quantile(theirs_mv, 0.25, axis=1) > _LIKE_SIZE * broad_mv[rows]
    return suspect
