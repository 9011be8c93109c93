"""Synthetic recordings, which add fast sinus rhythm, changes of posture and large ST shifts."""

from typing import Literal

from numpy.random import Generator

from training.labels.records import Record
from workstation.synthetic import TWELVE_LEADS, Ectopic, PostureShift, StEpisode, synthesise

_DURATION_S = 120


def synthetic(random: Generator) -> Record:
    def moment_s() -> float:
        return random.uniform(5, _DURATION_S - 10)

    def ectopic() -> Ectopic:
        count = int(random.choice((1, 1, 1, 2, 3, 6, 12, 30)))
        if random.random() < 0.5:
            return Ectopic(time_s=moment_s(), label="S", count=count)
        coupling = random.uniform(0.55, 0.9)
        form: Literal[0, 1] = 1 if random.integers(2) else 0
        return Ectopic(time_s=moment_s(), count=count, form=form, coupling=coupling)

    is_exercise = random.random() < 0.25
    top_bpm = 190 if is_exercise else 95
    episode = StEpisode(start_s=30, end_s=90, peak_uv=random.uniform(-500, 900))
    shift = PostureShift(time_s=moment_s(), turn_deg=random.uniform(-70, 70))
    made = synthesise(
        _DURATION_S,
        leads=random.choice(TWELVE_LEADS, 2, replace=False).tolist(),
        seed=int(random.integers(2**31)),
        rate_bpm=[(time_s, random.uniform(50, top_bpm)) for time_s in (0, 60, 120)],
        variability=random.uniform(0, 0.09),
        qrs_s=random.choice((0.08, 0.092, 0.092, 0.11, 0.15)),
        t_scale=random.uniform(0.5, 2),
        ectopics=[ectopic() for _ in range(random.integers(2 if is_exercise else 8))],
        episodes=[episode] * (random.random() < 0.3),
        shifts=[shift] * (random.random() < 0.3),
        wander_mv=random.uniform(0, 0.4),
        muscle_uv=random.uniform(0, 40),
    )
    return Record("synthetic", made.mv, made.fs_hz, made.beat_times_s, made.beats.label)
