"""ST episodes against the cardiologists' own: `python -m benchmarks.episodes`.

Each patient is scored with weights that were fitted to the other patients alone.
"""

import time
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from unittest import mock

import numpy as np

from benchmarks.data import records, scratch_home
from benchmarks.planting import SIZES_UV, disturbed
from benchmarks.st_cases import ANNOTATORS, Case, cases_of, planted_cases_of
from training.st_episodes import TRUST, examples_of, fitted
from workstation import Episode, EpisodesMethod, Floats, StFindings, analyze
from workstation.scoring import (
    EC57_START_S,
    EpisodeScore,
    load_reference,
    matched_episodes,
    score_episodes,
)
from workstation_plugins.episodes import excursions
from workstation_plugins.episodes.fitted_score import FittedScore
from workstation_plugins.episodes.fixed_reference import FixedReference
from workstation_plugins.episodes.protocol_method import ProtocolMethod
from workstation_plugins.episodes.tracking import Tracking

RESAMPLINGS = 2000


@dataclass(frozen=True)
class Result:
    case: Case
    found: StFindings

    @property
    def queue(self) -> tuple[Episode, ...]:
        return self.found.episodes + self.found.set_aside

    def score(self, episodes: Iterable[Episode]) -> EpisodeScore:
        return score_episodes(self.case.episodes, episodes, start_s=EC57_START_S)


class Folds:
    def __init__(self, cases: Sequence[Case]) -> None:
        examples = [each for case in cases if not case.is_locked for each in examples_of(case)]
        self._scores = {
            case.name: fitted([each for each in examples if each.patient != case.name])
            for case in cases
        }

    def results(self, method: EpisodesMethod, cases: Iterable[Case]) -> list[Result]:
        return [self._result(method, case) for case in cases]

    def _result(self, method: EpisodesMethod, case: Case) -> Result:
        with mock.patch.object(excursions, "shipped_score", return_value=self._scores[case.name]):
            return Result(case, method.find(case.trend))


def share(parts: Sequence[int], rests: Sequence[int]) -> str:
    """With its 95% confidence interval, from drawing the patients again."""
    part, whole = np.array(parts), np.add(parts, rests)
    drawn = np.random.default_rng(0).integers(len(part), size=(RESAMPLINGS, len(part)))
    shares = 100 * part[drawn].sum(axis=1) / np.maximum(whole[drawn].sum(axis=1), 1)
    low, high = np.percentile(shares, (2.5, 97.5))
    interval = f"; {low:.0f}–{high:.0f}" if len(part) > 10 else ""
    return f"{part.sum() / max(whole.sum(), 1):.0%} ({part.sum()}/{whole.sum()}{interval})"


def outranking(results: Iterable[Result], *, counted_only: bool = False) -> str:
    """The share of pairs of a true and a false entry in which the true has more confidence."""
    confidence: dict[bool, list[float]] = {True: [], False: []}
    for result in results:
        listed = result.found.episodes if counted_only else result.queue
        listed = tuple(episode for episode in listed if episode.end_s > EC57_START_S)
        for e, is_true in zip(listed, matched_episodes(listed, result.case.episodes), strict=True):
            confidence[is_true].append(e.confidence)
    wins = np.greater.outer(confidence[True], confidence[False])
    return f"{wins.mean():.0%}" if wins.size else ""


def lead_days(results: Iterable[Result]) -> float:
    return sum(result.case.days * len(result.case.trend.st_uv) for result in results)


def print_row(data: str, method: ProtocolMethod, results: Sequence[Result]) -> None:
    counted = [result.score(result.found.episodes) for result in results]
    queue = [result.score(result.queue) for result in results]
    cells = (
        data,
        f"`{method.name}`, `{method.protocol}`",
        share([s.found for s in counted], [s.missed for s in counted]),
        share([s.true for s in counted], [s.false for s in counted]),
        share([s.found for s in queue], [s.missed for s in queue]),
        f"{sum(s.false for s in queue) / lead_days(results):.0f}",
        outranking(results),
    )
    print("|", " | ".join(cells), "|")


def print_details(results: Sequence[Result]) -> None:
    errors_uv: list[float] = []
    marked: Counter[tuple[bool, bool]] = Counter()
    for result in results:
        trend = result.case.trend
        deviation_uv = trend.st_uv - result.found.reference_uv
        for e in result.case.episodes:
            errors_uv.append(np.interp(e.peak_s, trend.time_s, deviation_uv[e.lead]) - e.peak_uv)
            if ours := [o for o in result.found.episodes if matched_episodes([e], [o])[0]]:
                marked[e.rate_related, any(o.rate_related for o in ours)] += 1
    print(f"median error at the experts' peaks: {np.nanmedian(np.abs(errors_uv)):.0f} µV")
    print(f"a true outranks a false among the counted: {outranking(results, counted_only=True)}")
    for kind, words in ((True, "rate-related"), (False, "ischaemic")):
        total = marked[kind, True] + marked[kind, False]
        print(f"marked rate-related: {marked[kind, True]} of the experts' {total} {words} found")


def print_unmarked(data: str, results: Sequence[Result]) -> None:
    counted = {r.case.name: len(r.found.episodes) for r in results if r.found.episodes}
    possible = sum(len(result.found.set_aside) for result in results) / lead_days(results)
    hours = 24 * sum(result.case.days for result in results)
    print(f"{data}, {hours:.1f} h: {sum(counted.values())} counted {counted},", end=" ")
    print(f"{possible:.0f} possible a day for each lead")


def print_planted(results: Sequence[Result]) -> None:
    for size_uv in SIZES_UV:
        made = [(e, r) for r in results for e in r.case.episodes if e.peak_uv == size_uv]
        counted = sum(matched_episodes([e], r.found.episodes)[0] for e, r in made)
        listed = sum(matched_episodes([e], r.queue)[0] for e, r in made)
        print(f"planted {size_uv:+} µV: of {len(made)}, {counted} counted and {listed} listed")


def print_jeong_yu(database: str, protocol: str) -> None:
    """The paper's measure, and beside it the one that would expose marking every beat."""
    both = expert = ours = 0
    for header in records(database):
        with scratch_home():
            analysis = analyze(header, "jeong-yu-2007", settings={"episodes.protocol": protocol})
            reference = load_reference(analysis.recording, ANNOTATORS[database])
        time_s = reference.beat_times_s if len(reference.beat_times_s) else analysis.beat_times_s
        expected, given = (beats_in(e, time_s) for e in (reference.episodes, analysis.episodes))
        both, expert, ours = both + len(expected & given), expert + len(expected), ours + len(given)
    print(f"{database}: jeong-yu-2007 finds {both / expert:.1%} of the beats in expert episodes;")
    print(f"  {both / ours:.0%} of the beats that it marks are in one")


def beats_in(episodes: Iterable[Episode], time_s: Floats) -> set[tuple[int, int]]:
    return {
        (e.lead, n) for e in episodes for n in range(*time_s.searchsorted((e.start_s, e.end_s)))
    }


def main() -> None:
    cases = {database: cases_of(database) for database in TRUST}
    folds = Folds([case for some in cases.values() for case in some])
    default, protocol_a = FittedScore(), FittedScore(protocol="ltst-a")
    ltst, random = cases["ltst"], np.random.default_rng(0)
    shifted = [replace(case, trend=disturbed(case.trend, random)) for case in ltst]
    print("| data | method | Se | +P | in the queue | others a day | true first |")
    print("| --- " * 7 + "|")
    for data, some, method in (
        ("ltst", ltst, protocol_a),
        ("ltst", ltst, default),
        ("ltst", ltst, Tracking(protocol="ltst-a")),
        ("ltst", ltst, FixedReference(protocol="ltst-a")),
        ("ltst, disturbed", shifted, protocol_a),
        ("ltst, disturbed", shifted, FixedReference(protocol="ltst-a")),
        ("edb", cases["edb"], default),
        ("qtdb", cases["qtdb"], default),
    ):
        print_row(data, method, folds.results(method, some))
    print_details(folds.results(protocol_a, ltst))

    unmarked = [database for database in TRUST if database not in ANNOTATORS]
    for method in (default, protocol_a):
        for database in unmarked:
            for is_locked, words in ((False, ""), (True, " locked")):
                if some := [case for case in cases[database] if case.is_locked == is_locked]:
                    data = f"{method.protocol}, {database}{words}"
                    print_unmarked(data, folds.results(method, some))
    print_planted(folds.results(default, (c for d in unmarked for c in planted_cases_of(d))))

    began_s = time.process_time()
    days = lead_days(folds.results(default, ltst))
    print(f"a day of two leads takes {(time.process_time() - began_s) * 2 / days:.2f} s")
    print_jeong_yu("edb", "esc")
    print_jeong_yu("ltst", "ltst-a")


if __name__ == "__main__":
    main()
