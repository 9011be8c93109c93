"""Fit the score of ST episodes: `python -m training.st_episodes`.

A logistic regression whose weights cannot be negative, so that each feature can only speak the
way that physiology says. With few episodes to learn from, they are drawn towards equal weights.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import scipy

from benchmarks.st_cases import Case, cases_of
from workstation import Floats, resource
from workstation.scoring import EC57_START_S, matched_episodes
from workstation_plugins.episodes.features import Stretch
from workstation_plugins.episodes.fitted_score import NEAR, FittedScore
from workstation_plugins.episodes.protocols import PROTOCOLS
from workstation_plugins.episodes.score import WEIGHTS_FILE, Score

TRUST = {"ltst": 1.0, "edb": 1.0, "qtdb": 1.0, "nsrdb": 1.0, "mitdb": 0.3, "svdb": 0.15}
"""No one marked ST in the arrhythmia databases, so some of their deviations are true episodes."""
_MISS_COST = 3.0
_RIDGE, _PRIOR_WEIGHT = 10.0, 0.3
_FULL_SHARE = 4
"""A patient with more examples of a kind than this weighs less for each."""


@dataclass(frozen=True, eq=False)
class Example:
    database: str
    patient: str
    features: Floats
    is_true: bool


def examples_of(case: Case) -> Iterable[Example]:
    trend = case.trend
    for lead, reference_uv in enumerate(FittedScore().find(trend).reference_uv):
        found = NEAR.episodes(lead, trend.time_s, trend.st_uv[lead] - reference_uv)
        for episode, is_true in zip(found, matched_episodes(found, case.episodes), strict=True):
            stretch = Stretch(episode, trend, reference_uv)
            # Long-Term ST marks no onset at the very start, and European ST-T nothing under 100 µV.
            if case.database == "ltst":
                is_judged = episode.start_s > EC57_START_S
            else:
                is_judged = case.database not in ("edb", "qtdb") or stretch.meets(PROTOCOLS["esc"])
            if is_true or is_judged:
                yield Example(case.database, case.name, stretch.features, is_true)


def fitted(examples: Sequence[Example]) -> Score:
    features = np.array([example.features for example in examples])
    is_true = np.array([example.is_true for example in examples])
    counts = Counter((example.patient, example.is_true) for example in examples)
    share = np.array([min(_FULL_SHARE / counts[e.patient, e.is_true], 1) for e in examples])
    weight = np.array([TRUST[e.database] for e in examples]) * np.sqrt(share)
    weight[is_true] *= _MISS_COST

    neutral = (np.nanmean(features[is_true], axis=0) + np.nanmean(features[~is_true], axis=0)) / 2
    scale = np.nanstd(features, axis=0)
    rows = np.column_stack([np.ones(len(examples)), np.nan_to_num((features - neutral) / scale)])
    rows[~is_true] *= -1

    def loss(terms: Floats) -> tuple[float, Floats]:
        margin, pull = rows @ terms, np.append(0, terms[1:] - _PRIOR_WEIGHT)
        slope = _RIDGE * pull - (weight * scipy.special.expit(-margin)) @ rows
        return weight @ np.logaddexp(0, -margin) + _RIDGE * pull @ pull / 2, slope

    bounds = [(None, None)] + [(0, None)] * len(scale)
    terms = scipy.optimize.minimize(loss, np.zeros(len(bounds)), jac=True, bounds=bounds).x
    return Score(float(terms[0]), terms[1:] / scale, neutral)


def main() -> None:
    cases = (case for database in TRUST for case in cases_of(database) if not case.is_locked)
    score = fitted([example for case in cases for example in examples_of(case)])
    resource(WEIGHTS_FILE).write_text(score.to_json(), "utf-8")


if __name__ == "__main__":
    main()
