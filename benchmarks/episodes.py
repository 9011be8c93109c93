"""ST episodes against the cardiologists' own: `python -m benchmarks.episodes`."""

import time
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from unittest import mock

import numpy as np
import scipy

from benchmarks.data import records, scratch_home
from workstation import Episode, EpisodesMethod, Floats, Trend, analyze
from workstation.scoring import (
    EC57_START_S,
    EpisodeScore,
    Reference,
    load_reference,
    matched_episodes,
    score_episodes,
)
from workstation_plugins.episodes import course, excursions
from workstation_plugins.episodes.fixed_reference import FixedReference
from workstation_plugins.episodes.tracking import Tracking

# Each database's annotator, and the protocol that its episodes were marked by.
DATABASES = {"edb": ("atr", "esc"), "ltst": ("sta", "ltst-a"), "qtdb": ("atr", "esc")}
SAME_SHIFT_S = 60.0


@dataclass(frozen=True)
class Case:
    name: str
    trend: Trend
    expert: Reference

    def score(self, method: EpisodesMethod) -> EpisodeScore:
        found = method.find(self.trend).episodes
        return score_episodes(self.expert.episodes, found, start_s=EC57_START_S)


def cases_of(database: str) -> list[Case]:
    cases = []
    for header in records(database):
        if database == "qtdb" and not header.stem.startswith("sele"):
            continue  # only the European ST-T excerpts have ST marks
        with scratch_home():
            analysis = analyze(header)
            expert = load_reference(analysis.recording, DATABASES[database][0])
            cases.append(Case(header.stem, analysis.trend, expert))
    return cases


def disturbed(case: Case, seed: int) -> Case:
    """With slow drift added, and four postures that are each kept for 3 min to 2 h."""
    trend, random = case.trend, np.random.default_rng([seed, *case.name.encode()])
    st_uv = np.append(0, random.normal(0, 85, 3))
    # The QRS changes by 1 to 6 times the ST level, either way, but by no more than half.
    ratios = random.choice((-1, 1), 4) * scipy.stats.loguniform.rvs(
        1, 6, size=4, random_state=random
    )
    height_uv = np.nanmedian(np.abs(trend.stack.uv).max(axis=1))
    gains = 1 + np.clip(ratios * st_uv / height_uv, -0.5, 0.5)
    times_s, postures = [0.0], [0]
    while times_s[-1] < trend.time_s[-1]:
        turn_s = times_s[-1] + scipy.stats.loguniform.rvs(180, 7200, random_state=random)
        times_s += [turn_s, turn_s + random.uniform(3, 30)]
        postures += [postures[-1], (postures[-1] + int(random.integers(1, 4))) % 4]
    cycles = trend.time_s / (3600 * random.uniform(4, 10)) + random.random()
    added_uv = np.interp(trend.time_s, times_s, st_uv[postures]) + 50 * np.sin(2 * np.pi * cycles)
    gain = np.interp(trend.stack.time_s, times_s, gains[postures])
    stack = replace(trend.stack, uv=trend.stack.uv * gain)
    return replace(case, trend=replace(trend, st_uv=trend.st_uv + added_uv, stack=stack))


def cross_validated(cases: Sequence[Case], method: Tracking) -> list[EpisodeScore]:
    """Each patient scored with the three main constants that suit the other patients best."""
    grid = []
    for share, drift, effort in product((0.5, 0.6, 0.7, 0.85), (5, 10, 15), (15, 20, 25)):
        with (
            mock.patch.multiple(course, _DEPRESSION_SHARE=share, _DRIFT_S_PER_UV=drift),
            mock.patch.multiple(excursions, _EFFORT_BPM=effort),
        ):
            grid.append([case.score(method) for case in cases])
    errors = np.array([[score.errors for score in scores] for scores in grid])
    best = (errors.sum(axis=1, keepdims=True) - errors).argmin(axis=0)
    return [grid[row][patient] for patient, row in enumerate(best)]


def print_row(data: str, method: str, scores: Iterable[EpisodeScore]) -> None:
    s = sum(scores, EpisodeScore())
    print(
        f"| {data} | {method} | {ratio(s.found, s.reference_count)} "
        f"| {ratio(s.true, s.true + s.false)} "
        f"| {s.duration_sensitivity or 0:.0%} | {s.duration_predictivity or 0:.0%} |"
    )


def ratio(part: int, whole: int) -> str:
    return f"{part / max(whole, 1):.1%} ({part}/{whole})"


def print_details(database: str, cases: Sequence[Case], method: Tracking) -> None:
    errors_uv: list[float] = []
    confidence: Mapping[bool, list[float]] = {True: [], False: []}
    marked: Counter[tuple[bool, bool]] = Counter()
    shifts = Counter[str]()
    for case in cases:
        found, expert = method.find(case.trend), case.expert
        deviation_uv = case.trend.st_uv - found.reference_uv
        errors_uv += [
            np.interp(e.peak_s, case.trend.time_s, deviation_uv[e.lead]) - e.peak_uv
            for e in expert.episodes
        ]
        for episode in found.episodes:
            confidence[matched_episodes([episode], expert.episodes)[0]].append(episode.confidence)
        for episode in expert.episodes:
            if ours := [e for e in found.episodes if matched_episodes([episode], [e])[0]]:
                marked[episode.rate_related, any(e.rate_related for e in ours)] += 1
        shifts.update(experts=len(expert.shifts), ours=len(found.shifts))
        shifts["both"] += sum(
            any(abs(s.time_s - shift.time_s) <= SAME_SHIFT_S for s in found.shifts)
            for shift in expert.shifts
        )
    measured = np.abs(errors_uv)[~np.isnan(errors_uv)]
    print(f"\n{database}")
    print(f"  median error at {len(measured)} expert peaks: {np.median(measured):.0f} µV")
    if confidence[False]:
        wins = np.greater.outer(confidence[True], confidence[False]).mean()
        print(f"  a true episode has the higher confidence in {wins:.0%} of true-false pairs")
    for kind, words in ((True, "rate-related"), (False, "ischaemic")):
        share = ratio(marked[kind, True], marked[kind, True] + marked[kind, False])
        print(f"  marked rate-related, of the experts' {words} episodes found: {share}")
    print("  axis shifts:", ", ".join(f"{side} {count}" for side, count in shifts.items()))
    scores = {case.name: case.score(method) for case in cases}
    worst = sorted(
        (name for name in scores if scores[name].errors), key=lambda n: -scores[n].errors
    )
    print("  missed/false:", *(f"{n} {scores[n].missed}/{scores[n].false}" for n in worst))


def print_jeong_yu(database: str) -> None:
    """The paper's measure, and beside it the one that would expose marking every beat."""
    annotator, protocol = DATABASES[database]
    both = expert = ours = 0
    for header in records(database):
        with scratch_home():
            analysis = analyze(header, "jeong-yu-2007", settings={"episodes.protocol": protocol})
            reference = load_reference(analysis.recording, annotator)
        time_s = reference.beat_times_s if len(reference.beat_times_s) else analysis.beat_times_s
        expected, given = (beats_in(e, time_s) for e in (reference.episodes, analysis.episodes))
        both, expert, ours = both + len(expected & given), expert + len(expected), ours + len(given)
    print(f"  jeong-yu-2007 finds {ratio(both, expert)} of the beats in expert episodes;")
    print(f"  {ratio(both, ours)} of the beats that it marks are in one")


def beats_in(episodes: Iterable[Episode], time_s: Floats) -> set[tuple[int, int]]:
    return {
        (e.lead, n) for e in episodes for n in range(*time_s.searchsorted((e.start_s, e.end_s)))
    }


def main() -> None:
    cases = {database: cases_of(database) for database in DATABASES}
    ltst, tracking = cases["ltst"], Tracking(protocol="ltst-a")
    shifted = [disturbed(case, seed) for seed in range(3) for case in ltst]
    print("| data | method | Se | +P | duration Se | duration +P |\n" + "| --- " * 6 + "|")
    for data, some, protocol in (
        ("edb", cases["edb"], "esc"),
        ("qtdb", cases["qtdb"], "esc"),
        ("ltst", ltst, "ltst-a"),
        ("ltst with shifts and drift, 3 times", shifted, "ltst-a"),
    ):
        for name, method in (
            ("tracking", Tracking(protocol=protocol)),
            ("tracking, set_aside off", Tracking(protocol=protocol, set_aside=False)),
            ("fixed-reference", FixedReference(protocol=protocol)),
        ):
            print_row(data, name, (case.score(method) for case in some))
    print_row("ltst", "tracking, cross-validated", cross_validated(ltst, tracking))

    for database in ("edb", "ltst"):
        print_details(database, cases[database], Tracking(protocol=DATABASES[database][1]))
        print_jeong_yu(database)

    began_s = time.process_time()
    lead_s = sum(tracking.find(case.trend).reference_uv.size * Trend.STEP_S for case in ltst)
    day_s = (time.process_time() - began_s) * 2 * 86_400 / lead_s
    print(f"\ntracking takes {day_s:.2f} s of processor time for a day of two leads")


if __name__ == "__main__":
    main()
