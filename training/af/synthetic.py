"""Rhythms that the databases hardly hold: regular flutter, block and junctional rhythm."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from training.af.cases import Case
from workstation.synthetic import TWELVE_LEADS, AtrialFibrillation, Block, synthesise

_DURATION_S = 70
_ROUNDS = 36


def synthetic_cases(random: np.random.Generator) -> Iterator[Case]:
    for round_ in range(_ROUNDS):
        for n, (note, spans) in enumerate(_rhythms(random)):
            made = synthesise(
                _DURATION_S,
                fs_hz=125,
                leads=["II", str(random.choice(TWELVE_LEADS))],
                seed=100 * round_ + n,
                rate_bpm=random.uniform(50, 110 if note == "(BII" else 150),
                variability=random.uniform(0, 0.1),
                t_scale=random.uniform(0.2, 1.3),
                arrhythmias=spans,
                muscle_uv=random.uniform(3, 20),
            )
            yield Case(
                database="synthetic",
                name=f"{round_}-{n}",
                ecg=made.ecg,
                beats=made.beats,
                fs_hz=made.fs_hz,
                duration_s=_DURATION_S,
                notes=[(0.0, note)],
            )


def _rhythms(random: np.random.Generator) -> list[tuple[str, Sequence[AtrialFibrillation | Block]]]:
    """With sinus rhythm and AF, so that being synthetic tells the network nothing."""
    af = AtrialFibrillation(start_s=0, end_s=_DURATION_S, rate_bpm=random.uniform(45, 150))
    regular = replace(af, irregularity=random.uniform(0, 0.015))
    flutters = [
        replace(regular, rate_bpm=60 * hz / ratio, wave_hz=hz, wave_uv=random.uniform(80, 200))
        for hz, ratio in zip(random.uniform(4, 5.5, 2), (4, random.choice([3, 5])), strict=True)
    ]
    block = Block(
        start_s=0,
        end_s=_DURATION_S,
        conducted=int(random.integers(2, 7)),
        pr_growth_s=random.uniform(0, 0.06),
    )
    return [
        ("(AFIB", [af]),
        *(("(AFL", [flutter]) for flutter in flutters),
        ("(N", []),
        ("(NOD", [replace(regular, wave_uv=0)]),
        ("(BII", [block]),
        ("(BII", [replace(block, conducted=int(random.choice([0, 2, 3])))]),
    ]
