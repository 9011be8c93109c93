"""The detector's working, in words and curves."""

import numpy as np

from workstation import Curve, Ecg, Explanation, Focus, Panel
from workstation_plugins.qrs.multilead.candidates import threshold
from workstation_plugins.qrs.multilead.flutter import in_flutter
from workstation_plugins.qrs.multilead.rhythm import REFRACTORY_S
from workstation_plugins.qrs.multilead.search import Search

_LEADS_DRAWN = 4


def explanation(search: Search, ecg: Ecg, focus: Focus) -> Explanation:
    blend, found, time_s = search.blend, search.candidates, search.channels.envelopes.times_s()
    names = ecg.lead_names or [f"ECG {n + 1}" for n in range(ecg.lead_count)]
    trust = 100 * blend.lead_weights
    now = trust[:, np.abs(time_s - focus.time_s).argmin()]
    leads = np.argsort(-now)[:_LEADS_DRAWN]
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
        Curve("Beats", found.time_s[search.beats], found.height[search.beats], "points"),
        Curve("Passed over", found.time_s[passed_over], found.height[passed_over], "points"),
    )
    return Explanation(
        _verdict(search, focus.time_s) + (f" Weight of the leads: {shares}." * (len(leads) > 1)),
        (
            Panel(f"ECG, {names[focus.lead]}", trace, "mV"),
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
    peak = max(near, key=lambda n: (n in search.beats, found.height[n]))
    if peak in search.beats:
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
    return (
        f"{verdict}: the peak is {found.height[peak]:.0%} of a usual QRS against a threshold of "
        f"{threshold(found.noise)[peak]:.0%}, and correlates {found.likeness[peak]:.2f} with the "
        "beats nearby."
    )
