"""For how much of real recordings ST is measured, and which get a `conduction` finding."""

import numpy as np
import wfdb

from benchmarks.data import records, scratch_home
from workstation import analyze

ENOUGH = 0.8
PACED = {"102", "104", "107", "217"}
_BLOCKED_BEATS = 100


def has_block(header_stem: str) -> bool:
    """Whether the cardiologists marked bundle branch block or pre-excitation."""
    found = wfdb.rdann(header_stem, "atr")
    blocked = sum(symbol in "LR" for symbol in found.symbol)
    return blocked >= _BLOCKED_BEATS or any(note.startswith("(PREX") for note in found.aux_note)


def report(database: str) -> None:
    shares, locked, entries = {}, set(), {}
    for n, header in enumerate(records(database)):
        if header.stem in PACED:
            continue
        with scratch_home():
            analysis = analyze(header)
        shares[header.stem] = np.isfinite(analysis.trend.st_uv).mean()
        locked |= {header.stem} if n % 4 == 3 else set()
        found = [one for one in analysis.findings if one.kind == "conduction"]
        is_marked = database == "mitdb" and has_block(str(header.with_suffix("")))
        if found or is_marked:
            texts = (one.text + " (possible)" * (not one.counts) for one in found)
            entries[header.stem + " (marked)" * is_marked] = "; ".join(texts) or "MISSED"
    for title, names in ("all", shares), ("every fourth", locked):
        enough = sum(shares[name] >= ENOUGH for name in names)
        print(f"{database}, {title}: ST for {ENOUGH:.0%} of the time in {enough} of {len(names)}")
    print(
        "  least:", *(f"{name} {shares[name]:.0%}" for name in sorted(shares, key=shares.get)[:5])
    )
    for name, text in entries.items():
        print(f"  {name}: {text}", flush=True)


if __name__ == "__main__":
    for name in ("mitdb", "svdb", "nsrdb"):
        report(name)
