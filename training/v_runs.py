"""Fits the model that tells three V beats in a row from an artefact.

    ECG_DATA=FOLDER python -m training.v_runs

It learns from the default labeller's own triplets, and never reads the locked patients.
"""

import json
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
import scipy
from sklearn.linear_model import LogisticRegression

from benchmarks.data import patients, scratch_home
from benchmarks.labels import stages_of
from benchmarks.ventricular_truth import ALARM_S, alarms, rhythm_spans
from training.vf_examples import electrode_noise
from workstation import Beats, Ecg, Floats, resource, runs
from workstation.model.arrays import nearest
from workstation.model.beats import SAME_BEAT_S, intervals_s
from workstation.pipeline.config import Pipeline
from workstation.recording.importer import ImportOptions, open_recording
from workstation.scoring import load_reference
from workstation_plugins.rhythm.v_runs import triplets

DATABASES = ("cinc2015", "vfdb", "mitdb", "svdb", "nsrdb", "nstdb", "stdb")
PLENTY = 5
"""A patient weighs no more than this many triplets of each verdict."""
PENALTY = 0.1
PLANTED_IN, PLANTED_S, BURST_S = ("svdb", "nsrdb", "mitdb"), 300.0, 4.0

Examples = tuple[dict[str, Floats], Floats]


def truth_of(header: Path, three_s: Floats) -> Floats:
    """For each (triplets, 3) times: 1 for ventricular beats, 0 for others, NaN if not known."""
    middle_s, database = three_s[:, 1], header.parent.name
    if database == "nsrdb":
        return np.zeros(len(middle_s))
    if database == "cinc2015":
        alarm, is_true = alarms()[header.stem]
        during = (middle_s > ALARM_S[0]) & (middle_s < ALARM_S[1])
        # Behind a false alarm for fibrillation there is often a true run.
        return np.where(during & (alarm == "ventricular-tachycardia"), is_true, np.nan)
    truth = np.full(len(middle_s), np.nan)
    if database != "vfdb":
        reference = load_reference(open_recording(header, ImportOptions()))
        rows = nearest(reference.beat_times_s, three_s)
        matched = np.abs(reference.beat_times_s[rows] - three_s) < SAME_BEAT_S
        count = (matched & np.isin(reference.beat_labels[rows], ["V", "F"])).sum(axis=1)
        truth = np.where(count == 3, 1.0, 0.0)
    for span in rhythm_spans(header):
        if span.kind in ("vt", "vf"):
            truth[(middle_s > span.start_s) & (middle_s < span.end_s)] = 1
    return truth


def examples_of(header: Path, ecg: Ecg, beats: Beats) -> Iterator[Examples]:
    rows = triplets.middles(beats)
    if len(rows):
        truth = truth_of(header, beats.sample[rows[:, None] + triplets.THREE] / ecg.fs_hz)
        if (known := np.isfinite(truth)).any():
            yield triplets.features(ecg, beats, rows[known]), truth[known]


def planted_examples(ecg: Ecg, beats: Beats, rng: np.random.Generator) -> Iterator[Examples]:
    """The false triplets that bursts of electrode noise make in a recording's first minutes."""
    mv = ecg.mv[:, : ecg.samples(PLANTED_S)].copy()
    burst = scipy.signal.windows.tukey(ecg.samples(BURST_S))
    noise = electrode_noise()
    for start in range(len(burst), mv.shape[1] - len(burst), 3 * len(burst)):
        time_s = rng.uniform(0, 600) + np.arange(len(burst)) / ecg.fs_hz * rng.uniform(0.7, 2)
        size_mv = mv.std(axis=1, keepdims=True) * rng.uniform(1, 6, (len(mv), 1))
        mv[:, start : start + len(burst)] += (
            size_mv * burst * noise.at(time_s * noise.ecg_fs_hz)[: len(mv)]
        )
    noisy, methods = Ecg.from_array(mv, ecg.fs_hz), Pipeline.load().methods
    noisy = replace(noisy, usable=~np.any([*methods["quality"].assess(noisy).values()], axis=0))
    sample = methods["qrs"].detect(noisy)
    rr_s = intervals_s(sample, ecg.fs_hz, runs(noisy.usable.sum(axis=0) == 0))
    found = Beats(sample, np.full(len(sample), "Q"), np.full(len(sample), -1), rr_s)
    found = replace(
        found, label=methods["labels"].label(found, methods["labels"].describe(noisy, found)).label
    )
    rows, v = triplets.middles(found), beats.sample[beats.label == "V"]
    rows = rows[
        v.searchsorted(sample[rows] - ecg.fs_hz) == v.searchsorted(sample[rows] + ecg.fs_hz)
    ]
    if len(rows):
        yield triplets.features(noisy, found, rows), np.zeros(len(rows))


def fitted(cohort: list[Examples]) -> dict[str, list[float]]:
    names = list(cohort[0][0])
    table = np.vstack([np.transpose(list(found.values())) for found, _ in cohort])
    truth = np.concatenate([truth for _, truth in cohort])
    weight = np.concatenate(
        [np.minimum(PLENTY / (t[:, None] == t).sum(axis=1), 1) for _, t in cohort]
    )
    mean = np.average(table, axis=0, weights=weight)
    spread = np.sqrt(np.average((table - mean) ** 2, axis=0, weights=weight)) + 0.05
    model = LogisticRegression(C=PENALTY).fit((table - mean) / spread, truth, weight)
    rows = np.transpose([mean, model.coef_[0] / spread]).round(4).tolist()
    return dict(zip(names, rows, strict=True)) | {
        triplets.PRIOR: [0, round(model.intercept_[0], 4)]
    }


def development_examples() -> Iterator[Examples]:
    rng = np.random.default_rng(0)
    for database in DATABASES:
        for header in patients(database, locked=False):
            stages = stages_of(header)
            ecg = stages.feed("labels").between(0, stages.recording.sample_count)
            yield from examples_of(header, ecg, stages.labelled)
            if database in PLANTED_IN:
                yield from planted_examples(ecg, stages.labelled, rng)


def main() -> None:
    with scratch_home():
        weights = fitted(list(development_examples()))
    lines = (f"  {json.dumps(name)}: {json.dumps(row)}" for name, row in weights.items())
    resource(triplets.WEIGHTS).write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    main()
