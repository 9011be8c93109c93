"""QRS onsets, J points and T ends against the cardiologists of LUDB and of the QT Database.

Each method marks the beats that the default pipeline finds. Where marks are per lead, ours or
theirs, the median over the leads counts.
"""

import warnings
from collections import defaultdict
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import wfdb

from benchmarks.data import records, scratch_home
from workstation import Analysis, Floats, analyze, known_median
from workstation.model.arrays import nearest
from workstation.model.beats import SAME_BEAT_S
from workstation_plugins.waves import ecg_waves_methods

_NOT_BEATS = {"(", ")", "p", "t", "u"}
_PEER_REACH_S = 10.0
_LATEST_T_S = 0.7

Marks = Floats
"""(beats, 4): the samples of the QRS peak, its onset, J and the T end; NaN where there is none."""


def annotated(header: Path, extension: str) -> Marks:
    found = wfdb.rdann(str(header.with_suffix("")), extension)
    symbol, sample = ["", *found.symbol, ""], [0, *found.sample, 0]
    rows: list[list[float]] = []
    for n in range(1, len(symbol) - 1):
        end = sample[n + 1] if symbol[n + 1] == ")" else np.nan
        if symbol[n] not in _NOT_BEATS:
            rows.append([sample[n], sample[n - 1] if symbol[n - 1] == "(" else np.nan, end, np.nan])
        elif symbol[n] == "t" and rows and sample[n] - rows[-1][0] < _LATEST_T_S * found.fs:
            rows[-1][3] = end
    marks = np.array(rows, float).reshape(-1, 4)
    return marks[np.isfinite(marks[:, 2])]


def reference(header: Path) -> Marks:
    """LUDB is annotated lead by lead: a beat counts when half of the leads have it."""
    if header.with_suffix(".q1c").exists():
        return annotated(header, "q1c")
    record = wfdb.rdheader(header.with_suffix(""))
    marks = np.vstack([annotated(header, lead) for lead in record.sig_name])
    marks = marks[marks[:, 0].argsort()]
    beats = np.split(marks, np.flatnonzero(np.diff(marks[:, 0]) > SAME_BEAT_S * record.fs) + 1)
    return np.array([known_median(beat, axis=0) for beat in beats if 2 * len(beat) >= record.n_sig])


def ours(analysis: Analysis) -> Marks:
    sample, waves = analysis.beats.sample, analysis.waves
    bounds_s = known_median(np.array([waves.onset_s, waves.j_s, waves.t_end_s]), axis=1)
    return np.column_stack([sample, *(sample + bounds_s * analysis.recording.fs_hz)])


def neurokit(analysis: Analysis, truth: Marks) -> Marks:
    """Its own cleaning, peaks and wavelet delineator, in lead II or else the first lead."""
    import neurokit2

    recording, names = analysis.recording, [n.lower() for n in analysis.recording.lead_names]
    fs_hz = round(recording.fs_hz)
    start = int(max(truth[0, 0] - _PEER_REACH_S * fs_hz, 0))
    stop = int(min(truth[-1, 0] + _PEER_REACH_S * fs_hz, recording.sample_count))
    mv = recording.signal.read(start, stop)[names.index("ii") if "ii" in names else 0]
    with warnings.catch_warnings(action="ignore"):
        clean = neurokit2.ecg_clean(mv, fs_hz)
        peaks = neurokit2.ecg_peaks(clean, fs_hz)[1]["ECG_R_Peaks"]
        waves = neurokit2.ecg_delineate(clean, peaks, fs_hz)[1]
    bounds = (waves[f"ECG_{name}"] for name in ("R_Onsets", "R_Offsets", "T_Offsets"))
    return start + np.column_stack([peaks, *bounds])


def errors_ms(found: Marks, truth: Marks, fs_hz: float) -> Floats:
    """(reference beats, 3): of the onset, J and the T end; NaN for a beat that was not marked."""
    if not len(found):
        return np.full((len(truth), 3), np.nan)
    error_s = (found[nearest(found[:, 0], truth[:, 0])] - truth) / fs_hz
    return np.where(np.abs(error_s[:, :1]) <= SAME_BEAT_S, 1000 * error_s[:, 1:], np.nan)


def report(database: str) -> None:
    results: dict[str, dict[str, Floats]] = defaultdict(dict)
    for header in records(database):
        truth, marks = reference(header), {}
        for method in ecg_waves_methods():
            analysis = analyze(header, use={"waves": method.name})
            marks[method.name] = ours(analysis)
        if find_spec("neurokit2"):
            marks["NeuroKit2"] = neurokit(analysis, truth)
        for name, found in marks.items():
            results[name][header.stem] = errors_ms(found, truth, analysis.recording.fs_hz)
    print(f"{database:17}{'beats':>12}{'onset, ms':>15}{'J, ms':>15}{'T end, ms':>15}", end="")
    print(f"{'the same, every 4th':>24}{'T ends':>12}   costliest records (mean J)")
    for name, by_record in results.items():
        error_ms = np.vstack(list(by_record.values()))
        marked = f"{np.isfinite(error_ms[:, 1]).sum()}/{len(error_ms)}"
        cells = "".join(f"{f'{np.nanmean(e):+.1f} ± {np.nanstd(e):.1f}':>15}" for e in error_ms.T)
        locked_ms = np.vstack(list(by_record.values())[3::4])[:, 2]
        cells += f"{f'{np.nanmean(locked_ms):+.1f} ± {np.nanstd(locked_ms):.1f}':>24}"
        cells += f"{np.isfinite(error_ms[:, 2]).sum():12}"
        worst = sorted(by_record.items(), key=lambda item: -np.nansum(item[1][:, 1] ** 2))[:3]
        costliest = ", ".join(f"{record} {np.nanmean(e[:, 1]):+.0f}" for record, e in worst)
        print(f"{name:17}{marked:>12}{cells}   {costliest}", flush=True)


if __name__ == "__main__":
    with scratch_home():
        report("ludb")
        report("qtdb")
