"""What two extreme recordings cost, from a cold cache: a long gap, and very many fast leads.

python -m benchmarks.extremes [gap] [wide]
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from workstation.synthetic import synthesise

ANALYSE = """
import resource, sys, time, scipy.signal, workstation, workstation.registry
workstation.analyze, workstation.registry.registry()
began_s = time.process_time()
beat_count = workstation.analyze(sys.argv[1]).summary.beat_count
peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3
print(f"{beat_count} beats, {time.process_time() - began_s:.1f} s of CPU, {peak_mb:.0f} MB", end="")
"""


def with_gap(path, gap_s=3 * 86_400):
    """EDF+D: two leads at 250 Hz for 40 s, the gap, and 40 s more."""
    counts = np.rint(200 * synthesise(80, leads=("II", "V5"), wander_mv=0.2).mv).astype("<i2")
    fields = [("0", 8), ("X X X X", 80), ("Startdate 06-MAR-2020 X X X", 80), ("06.03.20", 8)]
    fields += [("09.00.00", 8), (1024, 8), ("EDF+D", 44), (80, 8), (1, 8), (3, 4)]
    ecg = ["", "mV", -160, 160, -32_000, 32_000, "", 250, ""]
    timekeeper = ["EDF Annotations", "", "", -1, 1, -32_768, 32_767, "", 10, ""]
    signals = [["ECG II", *ecg], ["ECG V5", *ecg], timekeeper]
    for n, width in enumerate((16, 80, 8, 8, 8, 8, 8, 80, 8, 32)):
        fields += [(signal[n], width) for signal in signals]
    with path.open("wb") as file:
        file.write("".join(str(value).ljust(width) for value, width in fields).encode())
        for second in range(80):
            onset = b"+%d\x14\x14" % (second + gap_s * (second >= 40))
            file.write(counts[:, 250 * second :][:, :250].tobytes() + onset.ljust(20, b"\0"))
    return path


def wide(path, minutes=8):
    """WFDB: 32 leads at 10 kHz."""
    mv = synthesise(60, leads=("II",), fs_hz=10_000, wander_mv=0.2).mv[0]
    counts = np.rint(np.outer(mv, np.linspace(500, 1500, 32))).astype("<i2")
    with path.with_suffix(".dat").open("wb") as file:
        file.writelines([counts] * minutes)
    leads = (f"{path.stem}.dat 16 1000/mV 16 0 0 0 0 ECG{n}\n" for n in range(32))
    path.write_text(f"{path.stem} 32 10000\n{''.join(leads)}")
    return path


CASES = {"gap": (with_gap, "gap.edf"), "wide": (wide, "wide.hea")}

if __name__ == "__main__":
    for name in sys.argv[1:] or CASES:
        with tempfile.TemporaryDirectory() as folder:
            make, file_name = CASES[name]
            command = [sys.executable, "-c", ANALYSE, make(Path(folder, file_name))]
            home = {"ECG_WORKSTATION_HOME": folder}
            cost = subprocess.check_output(command, env=os.environ | home, text=True)
            cache_mb = sum(p.stat().st_size for p in Path(folder, "cache").iterdir()) / 1e6
            print(f"{name}: {cost} of memory, {cache_mb:.0f} MB of cache")
