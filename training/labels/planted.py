"""A patient's real beats laid out in rhythms that the databases hold too few of.

Each beat is cut into its P wave and the rest, and the parts are added up at new times.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import scipy
from numpy.random import Generator

from training.labels.records import Record
from workstation import Floats, Ints

_BEFORE_S, _JOIN_S, _AFTER_S = 0.3, 0.08, 0.46
_LONG_ENOUGH_S = 0.66
_FEWEST_NORMAL = 50


@dataclass(frozen=True)
class Beat:
    rr_s: float
    label: str = "N"
    p_wave: str = "sinus"
    """Or "ectopic", "none", or "blocked" for a sinus P wave with another before it."""
    is_aberrant: bool = False


def planted(record: Record, duration_s: float, random: Generator) -> Record | None:
    """None for a patient with too few undisturbed beats."""
    fs_hz, pools = record.fs_hz, _pools(record, random)
    if len(pools["N"]) < _FEWEST_NORMAL:
        return None
    beats = list(_script(duration_s, len(pools["V"]) > 0, random))
    time_s = np.cumsum([beat.rr_s for beat in beats]) + 1
    window = np.arange(-round(_BEFORE_S * fs_hz), round(_AFTER_S * fs_hz))
    window_s = window / fs_hz
    p_share = np.interp(window_s, (-0.3, -0.27, -_JOIN_S - 0.02, -_JOIN_S + 0.01), (0, 1, 1, 0))
    rest_share = np.interp(window_s, (-_JOIN_S - 0.02, -_JOIN_S + 0.01, 0.36, 0.46), (0, 1, 1, 0))
    ectopic_gain = random.uniform(-1, 0.9, (len(record.mv), 1))
    ectopic_delay_s = random.uniform(-0.03, 0.04)
    # In a bundle branch block a beat starts as usual, and ends in a slow wave of its own.
    late_s, slow_s = random.uniform(0.03, 0.06), random.uniform(0.015, 0.025)
    slow_wave = np.exp(-0.5 * ((window_s - late_s) / slow_s) ** 2)
    slow_wave -= 0.25 * np.exp(-0.5 * ((window_s - 0.27) / 0.05) ** 2)
    slow_wave = slow_wave * random.normal(0, 0.35, (len(record.mv), 1))

    def cut(label: str, n: int) -> Floats:
        mv = record.mv[:, pools[label][n % len(pools[label])] + window]
        ends = mv[:, :4].mean(axis=1), mv[:, -4:].mean(axis=1)
        return mv - np.linspace(*ends, len(window), axis=1)

    mv = np.zeros((len(record.mv), round((time_s[-1] + 1) * fs_hz)), np.float32)
    for n, (beat, at_s) in enumerate(zip(beats, time_s, strict=True)):
        at, normal = round(at_s * fs_hz) + window, cut("N", n)
        rest = cut("V", n) * np.minimum(rest_share + p_share, 1) if beat.label == "V" else None
        rest = normal * rest_share if rest is None else rest
        if beat.is_aberrant:
            rest += slow_wave * np.ptp(normal, axis=1, keepdims=True) * random.uniform(0.8, 1.1)
        # The T wave comes sooner at a faster rate.
        haste = np.clip(0.75 / beat.rr_s, 1, 2) ** 0.5
        read = np.arange(len(window)) + np.maximum(window - 0.06 * fs_hz, 0) * (haste - 1)
        mv[:, at] += rest.take(read.astype(int), axis=1, mode="clip")
        if beat.p_wave == "ectopic":
            mv[:, at + round(ectopic_delay_s * fs_hz)] += normal * p_share * ectopic_gain
        elif beat.p_wave != "none":
            mv[:, at] += normal * p_share
        if beat.p_wave == "blocked":
            mv[:, at - round(beat.rr_s / 2 * fs_hz)] += normal * p_share
    floor = scipy.ndimage.gaussian_filter1d(random.normal(size=mv.shape), 0.015 * fs_hz)
    mv += floor / floor.std() * random.uniform(0.003, 0.015)
    label = np.array([beat.label for beat in beats])
    return replace(record, mv=mv, time_s=time_s, label=label, unscored_s=())


def _pools(record: Record, random: Generator) -> dict[str, Ints]:
    """The samples of a stretch of normal beats, and of the ventricular beats of one shape."""
    time_s, label = record.time_s[2:-2], record.label[2:-2]
    rr_s = np.diff(record.time_s)
    before_s, after_s = rr_s[1:-2], rr_s[2:-1]
    sample = np.rint(time_s * record.fs_hz).astype(int)
    clear = after_s > _LONG_ENOUGH_S
    normal = sample[clear & (label == "N") & (np.abs(before_s / after_s - 1) < 0.1)]
    ventricular = sample[clear & (label == "V")]
    if len(ventricular) and len(normal):
        reach = round(0.1 * record.fs_hz)
        mv = record.mv[:, np.append(ventricular, normal[:1])[:, None] + np.arange(-reach, reach)]
        shapes = np.hstack(mv - mv.mean(axis=2, keepdims=True))
        shapes /= np.linalg.norm(shapes, axis=1, keepdims=True)
        ectopic, usual = shapes[:-1], shapes[-1]
        # One that looks normal is ventricular by its timing alone, which is about to change.
        ventricular = ventricular[
            (ectopic @ random.choice(ectopic) > 0.9) & (ectopic @ usual < 0.9)
        ]
    return {"N": np.roll(normal, random.integers(len(normal) + 1)), "V": ventricular}


def _script(duration_s: float, has_ventricular: bool, random: Generator) -> Iterator[Beat]:
    scenes = ["breathing", "s-runs", "s-runs", "sick sinus", "block", "af", "af", "exercise"]
    scene = random.choice(scenes + ["v-runs"] * 4 * has_ventricular)
    usual_s = random.uniform(1.2, 2.2) if scene == "sick sinus" else random.uniform(0.55, 1.2)
    swing = random.uniform(0.04, 0.16) if scene == "breathing" else random.uniform(0, 0.04)
    coupling_s = min(usual_s * random.uniform(0.45, 0.8), random.uniform(0.6, 0.9))
    breath_s, now_s, drift = random.uniform(3, 9), 0.0, 0.0
    aberrant_under_s = usual_s * random.uniform(0.6, 0.95) * (random.random() < 0.5)
    aberrant_under_s *= scene in ("af", "exercise", "breathing")

    def run(label: str, count: int, rr_s: float) -> list[Beat]:
        p_wave, jitter = "ectopic" if label == "S" else "none", random.uniform(0.005, 0.07)
        rr = np.append(coupling_s, [rr_s] * (count - 1)) * random.lognormal(0, jitter, count)
        pause = Beat(usual_s * random.uniform(0.95, 1.45))
        return [*(Beat(max(each, 0.26), label, p_wave) for each in rr), pause]

    while now_s < duration_s:
        drift = 0.95 * drift + random.normal(0, 0.01 + swing / 4)
        beats = [Beat(usual_s * np.exp(drift + swing * np.sin(2 * np.pi * now_s / breath_s)))]
        length, chance = int(np.exp(random.uniform(0, 4.3))), random.random()
        if scene == "s-runs" and chance < 0.05:
            beats = run("S", length, min(coupling_s, random.uniform(0.3, 0.55)))
        elif scene == "v-runs" and chance < 0.05:
            beats = run("V", length, min(coupling_s * 1.2, random.uniform(0.28, 0.65)))
        elif scene == "sick sinus" and chance < 0.7:
            beats = run("S", int(random.integers(1, 9)), coupling_s)
        elif scene == "block" and chance < 0.06:
            beats = [Beat(2 * beats[0].rr_s, p_wave="blocked")] * random.choice((1, 1, length))
        elif scene == "exercise":
            effort = np.sin(np.pi * now_s / duration_s) ** 2
            beats = [Beat((usual_s + (0.35 - usual_s) * effort) * random.lognormal(0, 0.01))]
        elif scene == "af":
            early = has_ventricular and chance < 0.04
            rr_s = 0.28 + (usual_s - 0.4) * random.lognormal(0, 0.45)
            beats = [Beat(coupling_s, "V", "none") if early else Beat(rr_s, p_wave="none")]
        now_s += sum(beat.rr_s for beat in beats)
        for beat in beats:
            yield replace(beat, is_aberrant=beat.label == "N" and beat.rr_s < aberrant_under_s)
