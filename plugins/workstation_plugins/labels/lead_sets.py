"""Which three leads of many each beat is seen in.

Shapes can be compared only within the same leads. So while the usual three are all lost, a whole
other set stands in, and its beats are labelled among themselves.
"""

import numpy as np

from workstation import Bools, Ecg, Ints, runs
from workstation_plugins.few_leads import chosen_leads

_TELLING_LEADS = ("II", "V1", "V5")
_LEAST_LOST_S = 4.0
_OVERHANG_S = 5.0
"""The stand-ins also take the beats to either side, so that a run of V has normal beats beside it.

The two together must be less than the method's margin, or the cuts between pieces would show.
"""


def lead_sets(ecg: Ecg) -> list[Ints]:
    """The usual leads first. Each other set is spread over the rest."""
    if ecg.lead_count <= (size := len(_TELLING_LEADS)):
        return [np.arange(ecg.lead_count)]
    usual = np.array(chosen_leads(ecg, _TELLING_LEADS))
    others = np.delete(np.arange(ecg.lead_count), usual)
    return [usual, *np.resize(others, (size, -(-len(others) // size))).T]


def serving(ecg: Ecg, sets: list[Ints], sample: Ints) -> Ints:
    """For each beat, the number of its set."""
    number, overhang = np.zeros(len(sample), int), ecg.samples(_OVERHANG_S)
    lost = ~_readable(ecg, sets[0])
    for n, leads in enumerate(sets[1:], 1):
        if not lost.any():
            break
        readable = _readable(ecg, leads)
        starts, stops = runs(lost & readable)
        long = stops - starts >= ecg.samples(_LEAST_LOST_S)
        begun = np.searchsorted(starts[long] - overhang, sample, "right")
        ended = np.searchsorted(stops[long] + overhang, sample, "right")
        number[(begun > ended) & readable[sample] & (number == 0)] = n
        lost &= ~readable
    return number


def _readable(ecg: Ecg, leads: Ints) -> Bools:
    """For each sample, in any of these leads."""
    return np.logical_or.reduce(ecg.usable[leads])
