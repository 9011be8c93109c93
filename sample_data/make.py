"""Make the synthetic sample recordings: `python sample_data/make.py [FOLDER]`."""

import sys
from dataclasses import replace
from datetime import time
from pathlib import Path

import numpy as np

from workstation.synthetic import (
    TWELVE_LEADS,
    Artefact,
    AtrialFibrillation,
    Ectopic,
    Pause,
    PostureShift,
    StDrift,
    StEpisode,
    Synthetic,
    synthesise,
    write_wfdb,
)

STEP_UV = 5.0


def minutes(*points: tuple[float, float]) -> list[tuple[float, float]]:
    return [(60 * minute, value) for minute, value in points]


def episode(
    lead: int, shape: str, peak_uv: float, start: float, peak: float, end: float
) -> StEpisode:
    """Its times are in minutes."""
    return StEpisode(
        lead=lead,
        shape=shape,
        peak_uv=peak_uv,
        start_s=60 * start,
        end_s=60 * end,
        onset_s=60 * (peak - start),
        offset_s=60 * (end - peak),
    )


def holter() -> Synthetic:
    v5, ii, v2 = range(3)
    random = np.random.default_rng(1)
    af = AtrialFibrillation(start_s=34 * 60, end_s=39 * 60, rate_bpm=98)
    return synthesise(
        2 * 3600,
        leads=("V5", "II", "V2"),
        seed=1,
        rate_bpm=minutes(
            (0, 70), (10, 73), (14, 98), (18, 108), (23, 78), (35, 68), (43, 70), (46, 77),
            (52, 67), (62, 64), (63, 57), (77, 55), (78, 76), (84, 80), (89, 116), (92, 121),
            (97, 84), (106, 74), (111, 82), (120, 70),
        ),
        ectopics=[
            *(Ectopic(time_s=t) for t in (6, *random.uniform(60, 7200, 70))),
            *(Ectopic(time_s=t, form=1, coupling=0.68) for t in random.uniform(60, 7200, 24)),
            *(
                Ectopic(time_s=t, label="S", coupling=0.68)
                for t in random.uniform(60, 7200, 30)
                if not af.start_s <= t <= af.end_s
            ),
            *(Ectopic(time_s=1920 + 1.75 * n) for n in range(6)),
            Ectopic(time_s=1095, count=2),
            Ectopic(time_s=2790, count=5, form=1),
            Ectopic(time_s=5500, count=2, form=1),
        ],
        pauses=[Pause(time_s=4260, duration_s=2.6)],
        arrhythmias=[af],
        episodes=[
            episode(v5, "horizontal", -210, 12, 17.5, 24),
            episode(ii, "concave", 240, 41, 45, 50),
            episode(v2, "negative-t", -160, 41.5, 45, 49.5),
            episode(v5, "downsloping", -270, 85, 91.5, 99),
            episode(ii, "upsloping", -150, 86, 91, 96),
            episode(v2, "convex", 300, 107, 110, 114),
        ],
        shifts=[
            PostureShift(time_s=62 * 60, lead=ii, step_uv=-125, turn_deg=28),
            PostureShift(time_s=77.5 * 60, lead=ii, step_uv=125, turn_deg=-28),
        ],
        drifts=[StDrift(lead=v5, level_uv=minutes((0, 0), (60, -20), (120, -30)))],
        wander_mv=minutes(
            (0, 0.08), (10, 0.1), (16, 0.3), (24, 0.1), (61, 0.08), (62, 0.5), (63, 0.05),
            (77, 0.05), (77.5, 0.5), (79, 0.12), (91, 0.35), (98, 0.1),
        ),
        muscle_uv=minutes(
            (0, 7), (10, 8), (16, 20), (24, 7), (61.7, 6), (62, 35), (62.3, 4), (77.2, 4),
            (77.5, 35), (78, 8), (91, 24), (98, 7),
        ),
        mains_uv=4,
        artefacts=[
            Artefact(start_s=1680, end_s=1725, rms_mv=0.9),
            Artefact(start_s=3300, end_s=3390, lead=v2),
        ],
    )  # fmt: skip


def stress() -> Synthetic:
    """Two minutes of rest, 8:20 of the Bruce protocol, and six minutes of recovery."""
    avf, v5 = TWELVE_LEADS.index("aVF"), TWELVE_LEADS.index("V5")
    peak = 2 + 8 + 20 / 60
    changes = [
        episode(v5, "horizontal", -215, 4, peak, peak + 3),
        episode(v5, "downsloping", -190, peak, peak + 2.8, peak + 7.5),
        episode(avf, "horizontal", -105, 5, peak + 0.3, peak + 6),
    ]
    return synthesise(
        60 * (peak + 6),
        leads=TWELVE_LEADS,
        seed=2,
        rate_bpm=minutes(
            (0, 71), (2, 72), (2.4, 86), (3, 97), (5, 104), (5.7, 117), (8, 127), (8.8, 141),
            (peak, 153), (peak + 0.25, 150), (peak + 1, 133), (peak + 2, 113), (peak + 3, 101),
            (peak + 6, 88),
        ),
        ectopics=[Ectopic(time_s=t, coupling=0.7) for t in (395, 548, 590, 668, 701, 745)],
        episodes=[replace(change, after_j_s=0.06) for change in changes],
        wander_mv=minutes((1.9, 0.05), (2.2, 0.15), (peak, 0.35), (peak + 0.6, 0.12), (16, 0.06)),
        muscle_uv=minutes((1.9, 5), (2.2, 16), (peak, 34), (peak + 0.6, 10), (16, 5)),
        mains_uv=3,
    )  # fmt: skip


def main(folder: Path) -> None:
    for name, made, started, comments in (
        ("holter", holter(), time(9, 0), ["Age: 64  Sex: F", "Synthetic two-hour Holter"]),
        ("stress", stress(), time(10, 30), ["Age: 58  Sex: M", "Synthetic Bruce exercise test"]),
    ):
        path = folder / f"synthetic-{name}"
        write_wfdb(made, path, comments=comments, started=started, step_uv=STEP_UV, compressed=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent)
