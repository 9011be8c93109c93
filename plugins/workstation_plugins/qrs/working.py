"""The words and curves with which the published detectors show their working."""

from collections.abc import Mapping

import numpy as np

from workstation import Curve, Ecg, Floats, Panel
from workstation_plugins.qrs.peaks import REFRACTORY_S, P, V, beat_samples


def peak_at(verdicts: Mapping[P, V], time_s: float) -> P | None:
    """The peak that a reader means by a time."""
    near = [peak for peak in verdicts if abs(peak.time_s - time_s) <= REFRACTORY_S]
    return min(near, key=lambda peak: abs(peak.time_s - time_s), default=None)


def verdict_text(verdicts: Mapping[P, V], time_s: float, subject: str, unit: str) -> str:
    peak = peak_at(verdicts, time_s)
    if peak is None:
        return f"No beat: {subject} has no peak here, or the lead cannot be read."
    verdict = verdicts[peak]
    return (
        f"{'A beat' if verdict.is_beat else 'No beat'}: {verdict.reason}. Here {subject} "
        f"reaches {peak.size:.3g} {unit}, against a threshold of {verdict.threshold:.3g} {unit}."
    )


def signal_curve(name: str, ecg: Ecg, values: Floats) -> Curve:
    return Curve(name, ecg.time_s(np.arange(len(values))), values)


def ecg_panel(ecg: Ecg, verdicts: Mapping[P, V]) -> Panel:
    mv, beats = ecg.mv[0], beat_samples(verdicts)
    curves = (signal_curve("ECG", ecg, mv), Curve("Beats", ecg.time_s(beats), mv[beats], "points"))
    return Panel(", ".join(("ECG", *ecg.lead_names)), curves, "mV")


def peaks_curve(name: str, verdicts: Mapping[P, V], *, beats: bool) -> Curve:
    points = [(peak.time_s, peak.size) for peak in verdicts if verdicts[peak].is_beat == beats]
    x, y = np.reshape(points, (-1, 2)).T
    return Curve(name, x, y, "points")


def threshold_steps(verdicts: Mapping[P, V]) -> Curve:
    """Each peak's threshold, drawn from the peak before it."""
    times_s = np.repeat([peak.time_s for peak in verdicts], 2)
    thresholds = np.repeat([verdict.threshold for verdict in verdicts.values()], 2)
    return Curve("Threshold", times_s[:-1], thresholds[1:], "dashed")
