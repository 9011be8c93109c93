"""The error of the isoelectric level, on the records that its network was not fitted to."""

import numpy as np

from training.isoelectric_beats import examples, flattest_before_onset_s, level_mv
from workstation_plugins.waves import bounds
from workstation_plugins.waves.isoelectric import isoelectric_cost, isoelectric_s
from workstation_plugins.waves.qrs import ONSET_SHARE

GROSS_UV = 75.0


def main() -> None:
    beats = examples(locked=True)
    mv = np.array([[beat.mv] for beat in beats], np.float32)
    activity = bounds.Activity.of(mv)
    onset = bounds.bound(activity, bounds.ONSET, ONSET_SHARE)
    rr_s = np.array([beat.rr_s for beat in beats])
    found_s = (
        isoelectric_s(isoelectric_cost(mv, activity, onset.time_s, rr_s)),
        flattest_before_onset_s(activity, onset),
    )
    errors_uv = 1000 * np.abs(
        [[level_mv(beat.mv, s) for beat, s in zip(beats, at_s, strict=True)] for at_s in found_s]
    )
    print(f"Mean error in µV, and the share over {GROSS_UV:g} µV")
    print("| beats | content | count | network | flattest before the onset |")
    cases = [(beat.change, "50 Hz" if beat.is_lossy else "full") for beat in beats]
    for case in sorted(set(cases)):
        chosen = errors_uv[:, [case == other for other in cases]]
        cells = (f"{uv.mean():.0f}, {(uv > GROSS_UV).mean():.1%}" for uv in chosen)
        print("", *case, chosen.shape[1], *cells, "", sep=" | ")


if __name__ == "__main__":
    main()
