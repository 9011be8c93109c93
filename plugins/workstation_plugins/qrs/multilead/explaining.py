"""The detector's working, in words and curves."""

import numpy as np

from workstation import Curve, Ecg, Explanation, Focus, Panel
from workstation_plugins.qrs.multilead.blend import Blend
from workstation_plugins.qrs.multilead.candidates import threshold
from workstation_plugins.qrs.multilead.flutter import in_flutter
from workstation_plugins.qrs.multilead.rhythm import REFRACTORY_S
from workstation_plugins.qrs.multilead.search import Search


def explanation(search: Search, searched: tuple[str, ...], ecg: Ecg, focus: Focus) -> Explanation:
    """`searched` are the names of the leads in the search, which may be fewer than `ecg` has."""
    found, time_s = search.candidates, search.channels.envelopes.times_s()
    blend = Blend.of(search.channels, search.scaled, search.learnt_from)
    names = searched or [f"ECG {n + 1}" for n in range(search.channels.lead_count)]
    trust = 100 * blend.lead_weights
    now = trust[:, np.abs(time_s - focus.time_s).argmin()]
    leads = np.argsort(-now)
    shares = ", ".join(f"{names[n]} {now[n]:.0f}%" for n in leads)
    passed_over = np.delete(np.arange(len(found.column)), search.beats)
    mv = ecg.mv[focus.lead]
    marks = np.clip(np.rint(search.samples()).astype(np.int64) - ecg.start, 0, len(mv) - 1)
    trace = (
        Curve("ECG", ecg.time_s(np.arange(len(mv))), mv),
        Curve("Beats", ecg.time_s(marks), mv[marks], "points"),
    )
    peaks = (
        Curve("All leads", time_s, blend.height),
        Curve("Threshold", time_s, threshold(blend.noise), "dashed"),
        Curve("Beats", found.time_s[search.beats], found.blend.height[search.beats], "points"),
        Curve("Passed over", found.time_s[passed_over], found.blend.height[passed_over], "points"),
    )
    shown = ecg.lead_names[focus.lead] if ecg.lead_names else focus.lead + 1
    return Explanation(
        _verdict(search, focus.time_s) + (f" Weight of the leads: {shares}." * (len(leads) > 1)),
        (
            Panel(f"ECG, {shown}", trace, "mV"),
            Panel("QRS energy", peaks, "share of a usual beat"),
            Panel("Weight", tuple(Curve(names[n], time_s, trust[n]) for n in sorted(leads)), "%"),
        ),
    )


def _verdict(search: Search, time_s: float) -> str:
    if in_flutter(search.channels, time_s):
        return "The waves run together here, as in ventricular flutter: each swing is a beat."
    found = search.candidates
    near = np.flatnonzero(np.abs(found.time_s - time_s) < 0.6 * REFRACTORY_S)
    if not len(near):
        return "No beat: nothing here comes near the size of a QRS."
    peak = max(near, key=lambda n: (n in search.beats, found.blend.height[n]))
    if peak in search.beats and peak not in search.train:
        verdict = "A beat, because it soon follows an early one of like size, as in a V run"
    elif peak in search.beats:
        clear = found.evidence[peak] > 0
        verdict = "A beat" if clear else "A beat, though faint, because the rhythm calls for one"
    elif peak in search.t_waves:
        verdict = "No beat, because it is blunt and follows the beats nearby too, as a T wave does"
    elif peak in search.train:
        verdict = "No beat, because the peaks here neither repeat nor stand out from the noise"
    elif found.evidence[peak] > 0:
        verdict = "No beat, because it lies too close to a likelier one, as a P or T wave does"
    else:
        verdict = "No beat"
    every = np.ones(len(found.column), bool)
    likeness = search.shapes.likeness(search.learnt_from, every)[peak]
    height, limit = found.blend.height[peak], threshold(found.blend.noise)[peak]
    return (
        f"{verdict}: the peak is {height:.0%} of a usual QRS against a threshold of {limit:.0%}, "
        f"and correlates {likeness:.2f} with the beats nearby."
    )
