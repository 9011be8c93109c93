"""The sides' figures as one table, the same in the window, the terminal and the report."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal, TypeVar

from workstation import wording
from workstation.comparison.sides import Comparison, Side
from workstation.comparison.truth import Truth
from workstation.model.findings import ST, Kind
from workstation.model.measurements import Measurement

Value = float | None
Better = Literal["more", "less", None]
_Part = TypeVar("_Part")

_microvolts = partial(wording.number, unit="µV")
_seconds = partial(wording.number, unit="s", decimals=2)


@dataclass(frozen=True)
class Figure:
    key: str
    """Its name in the files that `compare` writes. It must not change."""
    title: str
    values: tuple[Value, ...]
    texts: tuple[str, ...]
    best: tuple[bool, ...]
    """All false where the sides are equal, or where neither more nor less is better."""


@dataclass(frozen=True)
class Group:
    key: str
    title: str
    note: str
    figures: tuple[Figure, ...]


def scoreboard(comparison: Comparison, reviewed: Truth | None = None) -> list[Group]:
    """A figure that no side has is left out."""
    return [
        *_against_annotations(comparison),
        *_against_review(comparison, reviewed),
        _own_figures(comparison),
        _agreement(comparison),
    ]


def exact_percent(share: Value) -> str:
    """To two decimals, since detectors differ in those; nearly all is never said as all."""
    if share is None:
        return wording.DASH
    return f"{100 * share:.0f}%" if share in (0, 1) else f"{min(100 * share, 99.99):.2f}%"


def _against_annotations(comparison: Comparison) -> Iterator[Group]:
    if comparison.reference and comparison.annotated:
        title = f"Against the annotations (.{comparison.reference.annotator})"
        figures = _scores(comparison, comparison.annotated, "ST error at their peaks")
        yield _group("annotations", title, "The whole recording is scored.", figures)


def _against_review(comparison: Comparison, truth: Truth | None) -> Iterator[Group]:
    if truth:
        counts = {
            "beat": truth.beat_count,
            "rhythm finding": len(truth.findings.findings),
            "episode": len(truth.episodes),
            "ST level": len(truth.levels_uv),
        }
        decided = wording.listed([wording.counted(n, noun) for noun, n in counts.items() if n])
        note = (
            f"Scored only where the reviewer has decided: {decided}. "
            "These are chosen cases, not a measure of the whole recording."
        )
        figures = _scores(comparison, truth, "ST error")
        yield _group("corrections", "Against the corrections", note, figures)


def _scores(comparison: Comparison, truth: Truth, st_error: str) -> Iterator[Figure]:
    beats, episodes = [s.beats for s in truth.scores], [s.episodes for s in truth.scores]
    share = partial(_figure, text=exact_percent, better="more")
    count = partial(_figure, better="less")
    yield share("beat_sensitivity", "Beats, Se", _each(beats, lambda b: b.sensitivity))
    yield share("beat_predictivity", "Beats, +P", _each(beats, lambda b: b.predictivity))
    yield count("missed_beats", "Missed beats", _each(beats, lambda b: b.missed))
    if any(truth.unread_counts):
        yield _figure("missed_unread", "… where unreadable", truth.unread_counts)
    yield count("false_beats", "False beats", _each(beats, lambda b: b.false))
    yield share("v_sensitivity", "V beats, Se", _each(beats, lambda b: b.label_sensitivity("V")))
    yield share("v_predictivity", "V beats, +P", _each(beats, lambda b: b.label_predictivity("V")))
    share = partial(share, text=wording.percent)
    for name, kind in _kinds(comparison).items():
        own = [score.rhythms.get(name) for score in truth.scores]
        yield share(f"{name}_sensitivity", f"{kind.title}, Se", _each(own, lambda r: r.sensitivity))
        yield share(
            f"{name}_predictivity", f"{kind.title}, +P", _each(own, lambda r: r.predictivity)
        )
    yield share("episode_sensitivity", "Episodes, Se", _each(episodes, lambda e: e.sensitivity))
    yield share("episode_predictivity", "Episodes, +P", _each(episodes, lambda e: e.predictivity))
    yield _figure("st_error_uv", st_error, truth.st_errors_uv, _microvolts, "less")


def _own_figures(comparison: Comparison) -> Group:
    sides = comparison.sides

    def times_s(stages: Iterable[str]) -> Iterator[float]:
        return (_run_time_s(side, {*stages}) for side in sides)

    scatter_uv, distortion_uv = [s.scatter_uv for s in sides], [s.distortion_uv for s in sides]
    figures = [
        _figure("beats", "Beats", (len(side.analysis.beats) for side in sides)),
        *_finding_counts(comparison),
        _figure("episodes", "ST episodes", (len(side.analysis.episodes) for side in sides)),
        *_measurements(comparison),
        _figure("st_scatter_uv", "ST scatter, beat to beat", scatter_uv, _microvolts, "less"),
        _figure("st_moved_uv", "ST moved by the filters", distortion_uv, _microvolts, "less"),
        _figure("differing_s", "Run time, what differs", times_s(comparison.stages), _seconds),
        _figure("run_time_s", "Run time in all", times_s(sides[0].pipeline.methods), _seconds),
    ]
    return _group("own", "Each on its own", "", figures)


def _kinds(comparison: Comparison) -> dict[str, Kind]:
    """Those of rhythm that any side looks for, the gravest first."""
    kinds = {name: kind for one in comparison.analyses for name, kind in one.kinds.items()}
    del kinds[ST.name]
    return dict(sorted(kinds.items(), key=lambda item: -item[1].gravity))


def _finding_counts(comparison: Comparison) -> Iterator[Figure]:
    """Of the kinds that any side finds. One that does not look for a kind has no figure."""
    for name, kind in _kinds(comparison).items():
        counts = [
            one.summary.finding_counts.get(name, 0) if name in one.kinds else None
            for one in comparison.analyses
        ]
        if any(counts):
            yield _figure(f"{name}_count", kind.plural or kind.title, counts)


def _measurements(comparison: Comparison) -> Iterator[Figure]:
    """The headline ones, or all if their own methods are compared."""
    sides = [{one.name: one for one in analysis.measurements} for analysis in comparison.analyses]
    for name, one in {name: one for side in sides for name, one in side.items()}.items():
        if one.is_headline or "measurements" in comparison.stages:
            values = _each((side.get(name) for side in sides), lambda own: own.value)
            yield _figure(name, one.title, values, partial(_measured, one))


def _measured(measurement: Measurement, value: Value) -> str:
    return wording.measurement(replace(measurement, value=value))


def _agreement(comparison: Comparison) -> Group:
    others = range(1, len(comparison.sides))
    pairs = [None, *(comparison.agreements[0, side] for side in others)]
    plots = [pair.st if pair else None for pair in pairs]
    reaches_uv = _each(plots, lambda st: st.limits_uv[1] - st.bias_uv)
    figures = [
        _figure("beats", "Same beats", _each(pairs, lambda p: p.beats), exact_percent),
        _figure("labels", "Same labels", _each(pairs, lambda p: p.labels), exact_percent),
        _figure("findings", "Same rhythms", _each(pairs, lambda p: p.findings), wording.percent),
        _figure("episodes", "Same episodes", _each(pairs, lambda p: p.episodes), wording.percent),
        _figure("shapes", "Same ST shapes", _each(pairs, lambda p: p.shapes), wording.percent),
        _figure("st_bias_uv", "ST bias", _each(plots, lambda st: st.bias_uv), wording.microvolts),
        _figure("st_limits_uv", "ST limits of agreement", reaches_uv, _either_way),
    ]
    return _group("agreement", f"Agreement with {comparison.sides[0].letter}", "", figures)


def _each(parts: Iterable[_Part | None], value: Callable[[_Part], Value]) -> list[Value]:
    return [None if part is None else value(part) for part in parts]


def _either_way(reach_uv: Value) -> str:
    return wording.DASH if reach_uv is None else f"±{_microvolts(reach_uv)}"


def _run_time_s(side: Side, stages: set[str]) -> float:
    return sum(
        run.run_time_s for run in side.analysis.methods if run.stage.partition(".")[0] in stages
    )


def _group(key: str, title: str, note: str, figures: Iterable[Figure]) -> Group:
    known = (figure for figure in figures if any(value is not None for value in figure.values))
    return Group(key, title, note, tuple(known))


def _figure(
    key: str,
    title: str,
    given: Iterable[Value],
    text: Callable[[Value], str] = wording.number,
    better: Better = None,
) -> Figure:
    values = tuple(given)
    texts, known = tuple(map(text, values)), [value for value in values if value is not None]
    best = None
    if better and len({*map(text, known)}) > 1:
        best = text(max(known) if better == "more" else min(known))
    return Figure(key, title, values, texts, tuple(own == best for own in texts))
