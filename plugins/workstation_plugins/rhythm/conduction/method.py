from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from workstation import (
    Beats,
    Bools,
    Curve,
    Ecg,
    Explanation,
    Finding,
    Floats,
    Focus,
    Ints,
    Kind,
    Panel,
    Rhythm,
    RhythmMethod,
    parameter,
)
from workstation_plugins.rhythm.conduction import widths
from workstation_plugins.rhythm.conduction.widths import FEWEST_BEATS, SAME_SIZE_S
from workstation_plugins.waves.averaging import BLOCK_S
from workstation_plugins.waves.qrs import DELTA_FROM_S

CONDUCTION = Kind(name="conduction", title="Abnormal conduction", colour="#7d86c9", gravity=20)
_NEAR_LIMIT_S = 0.01
_NARROW_SHARE = 0.05
"""The patient's narrow QRS is the one that this share of the widths are under."""
_WIDENED_S = 0.035
"""A QRS this much wider than the patient's narrow one is blocked, even just under the limit."""
_THROUGHOUT = 0.9


class Conduction(RhythmMethod):
    """Finds conducted beats that are wide, or that begin with a delta wave.

    A median beat stands for every 15 s. Spells that come and go are listed as one stretch.
    """

    name = "conduction"
    version = "2"
    kinds = (CONDUCTION,)
    step_s = BLOCK_S

    wide_s: float = parameter(0.12, "A QRS this long is wide", unit="s", low=0.1, high=0.2)
    joined_s: float = parameter(600.0, "Closer spells are listed as one", unit="s", low=0.0)

    @property
    def margin_s(self) -> float:
        return widths.MARGIN_S

    def scan(self, ecg: Ecg, beats: Beats, sample: Ints) -> Floats:
        return widths.scanned(ecg, beats, sample)

    def find(self, rhythm: Rhythm) -> Iterable[Finding]:
        width_s, slur_s = _measured_s(rhythm)
        if not np.isfinite(width_s).any():
            return
        has_delta = slur_s >= DELTA_FROM_S
        known_s = np.sort(width_s[np.isfinite(width_s)])
        narrow_s = np.interp(_NARROW_SHARE * (len(known_s) - 1), np.arange(len(known_s)), known_s)
        widened_s = float(narrow_s) + _WIDENED_S
        is_wide = width_s >= min(max(widened_s, self.wide_s - _NEAR_LIMIT_S), self.wide_s)
        for pattern, size_s in (has_delta, slur_s), (is_wide & ~has_delta, width_s):
            for steps in self._stretches(pattern, size_s):
                span = slice(steps[0], steps[-1] + 1)
                share = float(pattern[span].sum() / np.isfinite(width_s[span]).sum())
                finding = _finding(rhythm, steps, width_s, share, has_delta=pattern is has_delta)
                qrs_s = finding.values["qrs_ms"] / 1000
                if pattern is has_delta or qrs_s >= min(widened_s, self.wide_s + _NEAR_LIMIT_S):
                    yield finding
                # Else it is a QRS just under the limit, which noise now and then takes over it.
                elif share >= 0.5 and len(steps) >= np.isfinite(width_s).sum() / 4:
                    yield replace(finding, doubt=f"close to the limit of {1000 * self.wide_s:g} ms")

    def explain(self, rhythm: Rhythm, focus: Focus) -> Explanation:
        def panel(title: str, values_s: Floats, limit_s: float) -> Panel:
            curves = (
                Curve(title, rhythm.scan_s, 1000 * values_s, "points"),
                Curve("Limit", rhythm.scan_s, np.full(len(values_s), 1000 * limit_s), "dashed"),
            )
            return Panel(title, curves, "ms")

        width_s, slur_s = _measured_s(rhythm)
        return Explanation(
            f"The median conducted beat is measured every minute, and every {BLOCK_S:g} s where "
            "its shape changes. A wide QRS points to bundle branch block, and a slow start of the "
            "QRS to a delta wave.",
            (
                panel("QRS width", width_s, self.wide_s),
                panel("From the isoelectric point to the steep QRS", slur_s, DELTA_FROM_S),
            ),
        )

    def _stretches(self, pattern: Bools, size_s: Floats) -> Iterator[Ints]:
        """The steps of each. Noise seldom gives the same size twice in a row, as a block does."""
        twice = pattern[1:] & pattern[:-1] & (np.abs(np.diff(size_s)) < SAME_SIZE_S)
        held = np.append(twice, False) | np.append(False, twice)
        is_strip = np.isfinite(size_s).sum() == 1
        if len(steps := np.flatnonzero(pattern if is_strip else held)):
            apart_s = (np.diff(steps) - 1) * BLOCK_S
            yield from np.split(steps, np.flatnonzero(apart_s > self.joined_s) + 1)


def _measured_s(rhythm: Rhythm) -> Floats:
    """(2, steps): the scan, without the steps whose beats no longer count as conducted."""
    step = (rhythm.time_s[rhythm.beats.trusted] // BLOCK_S).astype(np.int64)
    counts = np.bincount(step, minlength=len(rhythm.scan))[: len(rhythm.scan)]
    return np.where(counts >= FEWEST_BEATS, rhythm.scan.T, np.nan)


def _finding(
    rhythm: Rhythm, steps: Ints, width_s: Floats, share: float, *, has_delta: bool
) -> Finding:
    qrs_s = float(np.median(width_s[steps]))
    is_last = steps[-1] == len(width_s) - 1
    text = "Pre-excitation, QRS" if has_delta else "Wide QRS"
    return Finding(
        kind=CONDUCTION.name,
        start_s=float(steps[0] * BLOCK_S),
        end_s=rhythm.duration_s if is_last else float((steps[-1] + 1) * BLOCK_S),
        peak_s=float(rhythm.scan_s[steps[np.abs(width_s[steps] - qrs_s).argmin()]]),
        text=f"{text} {1000 * qrs_s:.0f} ms" + f", {share:.0%} of the time" * (share < _THROUGHOUT),
        values={"qrs_ms": 1000 * qrs_s, "share_percent": 100 * share},
    )
