"""Beats that the likeliest train leaves out of a fast ventricular run.

Such a beat is small beside a conducted one, comes far too early for the usual rate, and until it
is found it counts as noise. So it is measured against the ectopic beat before it instead.
"""

import numpy as np

from workstation import Ints
from workstation_plugins.qrs.multilead.candidates import Candidates
from workstation_plugins.qrs.multilead.channels import Channels

_EARLY = 0.9
_SOONEST_S, _LATEST_S, _BEFORE_NEXT_S = 0.28, 0.55, 0.24
_LEAST_HEIGHT = 0.28
_LIKE_SIZE = 0.55
"""In both bands. The T wave of a V beat stays under this in the sharp one."""
_CALM, _CALM_REACH_S = 0.2, 6.0


def missed_in_runs(channels: Channels, candidates: Candidates, beats: Ints) -> Ints:
    """The peaks that soon follow an early beat and are nearly its size, in a calm stretch."""
    time_s, column = candidates.time_s, candidates.column
    is_free = candidates.blend.height > _LEAST_HEIGHT
    is_free[beats] = False
    peaks = np.flatnonzero(is_free)
    place = beats.searchsorted(peaks)
    is_inside = (place > 1) & (place < len(beats))
    peaks, place = peaks[is_inside], place[is_inside]
    earlier, last, following = (beats[place + n] for n in (-2, -1, 0))
    after_s = time_s[peaks] - time_s[last]
    fits = (after_s > _SOONEST_S) & (after_s < _LATEST_S)
    fits &= time_s[following] - time_s[peaks] > _BEFORE_NEXT_S
    fits &= time_s[last] - time_s[earlier] < _EARLY * candidates.usual_rr_s[last]
    peaks, last = peaks[fits], last[fits]
    if not len(peaks):
        return peaks
    size = (channels.sizes_mv(column[peaks]) / channels.sizes_mv(column[last])).min(axis=0)
    noise = candidates.blend.noise[beats]
    is_calm = channels.typical(noise, column[beats], _CALM_REACH_S, column[peaks]) < _CALM
    largest_first = np.flatnonzero(is_calm & (size > _LIKE_SIZE))
    largest_first = largest_first[np.argsort(-size[largest_first])]
    return peaks[largest_first[np.unique(last[largest_first], return_index=True)[1]]]
