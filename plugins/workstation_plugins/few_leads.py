"""A few leads out of many. More add time, and little to what is known of beats and rhythm."""

from dataclasses import replace

import numpy as np

from workstation import Bools, Ecg

_TELLING_LEADS = ("II", "V1", "V3", "V5")


def few_leads(ecg: Ecg, wanted: tuple[str, ...] = _TELLING_LEADS) -> Ecg:
    """Those wanted, or as many others. They must not depend on the signal, or cuts would show."""
    if ecg.lead_count <= len(wanted):
        return ecg
    chosen = chosen_leads(ecg, wanted)
    names = tuple(ecg.lead_names[lead] for lead in chosen) if ecg.lead_names else ()
    return replace(ecg, mv=ecg.mv[chosen], usable=ecg.usable[chosen], lead_names=names)


def needs_all_leads(ecg: Ecg, few: Ecg) -> Bools:
    """For each sample, whether at most one of the few can be read while one of the others can."""
    if few is ecg or few.usable[:2].all():
        return np.zeros(ecg.sample_count, bool)
    of_few, of_all = (one.usable.sum(axis=0, dtype=np.uint8) for one in (few, ecg))
    return (of_few <= 1) & (of_all > of_few)


def with_stand_ins(ecg: Ecg) -> Ecg:
    """The few leads. While one of them is unreadable, a readable one of the others stands in."""
    if (few := few_leads(ecg)) is ecg:
        return ecg
    others = np.delete(np.arange(ecg.lead_count), chosen_leads(ecg, _TELLING_LEADS))
    for row in np.flatnonzero(~few.usable.all(axis=1)):
        # Each tries the others in an order of its own, so that they seldom take the same one.
        for other in np.roll(others, -row * len(others) // few.lead_count):
            stands_in = ecg.usable[other] & ~few.usable[row]
            np.copyto(few.mv[row], ecg.mv[other], where=stands_in)
            few.usable[row] |= stands_in
            if few.usable[row].all():
                break
    return few


def chosen_leads(ecg: Ecg, wanted: tuple[str, ...]) -> list[int]:
    names = [name.upper().removeprefix("ECG").strip() for name in ecg.lead_names]
    if set(wanted) <= set(names):
        return [names.index(name) for name in wanted]
    return np.linspace(0, ecg.lead_count - 1, len(wanted)).round().astype(int).tolist()
