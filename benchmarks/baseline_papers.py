"""The baseline methods in the experiments of Lee and Park (1998) and of Park and Kim (2014)."""

import numpy as np
import scipy
import wfdb

from benchmarks.data import data_folder, records
from workstation import BaselineMethod, Beats, Ecg, Floats
from workstation_plugins.baseline.adaptive import AdaptiveFilter
from workstation_plugins.baseline.highpass import Highpass
from workstation_plugins.baseline.morphology_pair import MorphologyPair
from workstation_plugins.baseline.open_close import OpenClose
from workstation_plugins.baseline.waf import WaveletAdaptiveFilter

FS_HZ = 360
NO_BEATS = Beats(np.empty(0, np.int64), np.empty(0, "U1"), np.empty(0, np.int64), np.empty(0))

# Each method, with the paper's J and ST levels in mV (Table 2) and removed power (Table 1).
LEE_PARK = (
    (WaveletAdaptiveFilter(), -0.032, -0.032, 3.936),
    (AdaptiveFilter(), -0.462, -0.326, 3.929),
    (Highpass(), -0.297, -0.193, 3.681),
)
# Each method, with the paper's error in dB under the ramp and under the sine (Table 1).
PARK_KIM = {
    "pair with median": (MorphologyPair(), -7.9, -16.5),
    "open-close": (OpenClose(), -7.8, -16.4),
    "plain pair": (MorphologyPair(median=False), -7.4, -15.9),
}


def levelled_mv(method: BaselineMethod, mv: Floats) -> Floats:
    """Each row is filtered on its own."""
    return mv - method.estimate(Ecg.from_array(mv, FS_HZ), NO_BEATS)


def triangle_test() -> None:
    print("A 1.5 mV, 100 ms triangle, in mV: the worst of its 128 places in a Haar block")
    print(f"{'':10}{'J':>8}{'J+80':>8}{'tilt':>8}{'paper J':>10}{'paper ST':>10}")
    j = 2 * FS_HZ + np.arange(128)
    half_width = 0.05 * FS_HZ
    mv = 1.5 * np.maximum(
        1 - np.abs(np.arange(4 * FS_HZ) - j[:, None] + half_width) / half_width, 0
    )
    for method, paper_j, paper_st, _ in LEE_PARK:
        j_mv, st_mv = levelled_mv(method, mv)[np.arange(len(j)), [j, j + round(0.08 * FS_HZ)]]
        worst = "".join(f"{max(v, key=abs):8.3f}" for v in (j_mv, st_mv, np.abs(st_mv - j_mv)))
        print(f"{method.name:10}{worst}{paper_j:10.3f}{paper_st:10.3f}")


def slow_power(mv: Floats) -> float:
    hz, power = scipy.signal.periodogram(mv[0], FS_HZ, detrend=False)
    return float(power[hz < 0.8].sum())


def removed_power() -> None:
    totals = np.zeros(2 + len(LEE_PARK))
    headers = records("mitdb")
    for header in headers:
        mv = wfdb.rdrecord(header.with_suffix(""), channels=[0]).p_signal.T
        signals = mv, mv - mv.mean(), *(levelled_mv(method, mv) for method, *_ in LEE_PARK)
        totals += [slow_power(signal) for signal in signals]
    print(f"\nPower removed below 0.8 Hz, lead 0 of {len(headers)} mitdb records")
    print(f"{'':10}{'of all':>10}{'of all but the offset':>24}{'paper, ×10⁴':>14}")
    for (method, *_, paper), left in zip(LEE_PARK, totals[2:], strict=True):
        of_all, of_wander = 1 - left / totals[:2]
        print(f"{method.name:10}{of_all:10.1%}{of_wander:24.1%}{paper:14.3f}")


def ramp_and_sine() -> None:
    """The paper names no excerpt, so every one is used, and no offset, so both readings are."""
    signal = wfdb.rdrecord(data_folder() / "mitdb" / "100", channels=[0]).p_signal[:, 0]
    time_s = np.arange(10 * FS_HZ) / FS_HZ
    recorded = signal[: len(signal) // len(time_s) * len(time_s)].reshape(-1, len(time_s))
    centred = recorded - np.median(recorded, axis=1, keepdims=True)
    drifts = {"ramp": 0.06 * time_s - 0.3, "sine": 0.1 * np.sin(2 * np.pi * 0.1 * time_s)}
    print(f"\nError in dB on {len(recorded)} excerpts of 10 s from record 100")
    print(f"{'':28}" + "".join(f"{name:>18}" for name in PARK_KIM) + "   the paper's order")
    for column, (name, drift_mv) in enumerate(drifts.items(), 1):
        print(f"{name + ', paper':28}" + "".join(f"{r[column]:18.1f}" for r in PARK_KIM.values()))
        for reading, mv in (("as recorded", recorded), ("less its median", centred)):
            errors_db = [
                10 * np.log10(np.mean((levelled_mv(method, mv + drift_mv) - mv) ** 2))
                for method, *_ in PARK_KIM.values()
            ]
            order = "holds" if errors_db == sorted(errors_db) else "does not hold"
            cells = "".join(f"{db:18.1f}" for db in errors_db)
            print(f"{name + ', ' + reading:28}{cells}   {order}")


if __name__ == "__main__":
    triangle_test()
    removed_power()
    ramp_and_sine()
