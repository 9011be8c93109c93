"""The trends that the episodes stage is fitted to and scored on, with the experts' episodes."""

from dataclasses import dataclass
from functools import partial
from pathlib import Path

from benchmarks.data import records, scratch_home
from benchmarks.planting import planted
from workstation import Episode, Trend, analyze
from workstation.scoring import load_reference

ANNOTATORS = {"ltst": "sta", "edb": "atr", "qtdb": "atr"}
"""The databases in which ST episodes are marked."""
_WITH_LOCKED_PATIENTS = ("nsrdb", "svdb")
_PACED = ("102", "104", "107", "217")


@dataclass(frozen=True, eq=False)
class Case:
    database: str
    name: str
    trend: Trend
    episodes: tuple[Episode, ...]

    @property
    def is_locked(self) -> bool:
        """Every fourth patient of a database that is new to this stage is kept for scoring."""
        names = [header.stem for header in records(self.database)]
        return self.database in _WITH_LOCKED_PATIENTS and names.index(self.name) % 4 == 3

    @property
    def days(self) -> float:
        return len(self.trend.time_s) * Trend.STEP_S / 86_400


def cases_of(database: str) -> list[Case]:
    # Of the QT Database, only the European ST-T excerpts have ST marks.
    headers = [h for h in records(database) if database != "qtdb" or h.stem.startswith("sele")]
    return [_case(database, header) for header in headers]


def planted_cases_of(database: str) -> list[Case]:
    """Of the many half-hour records, every third. A paced one has no ST level to change."""
    headers = records(database)[:: 1 if database == "nsrdb" else 3]
    return [_case(database, h, with_planted=True) for h in headers if h.stem not in _PACED]


def _case(database: str, header: Path, *, with_planted: bool = False) -> Case:
    # Only the trend is wanted, and this method is the quickest.
    analysed = partial(analyze, use={"episodes": "fixed-reference"})
    with scratch_home() as home:
        analysis = analysed(header)
        episodes: tuple[Episode, ...] = ()
        if with_planted:
            path, episodes = planted(analysis, home)
            analysis = analysed(path)
        elif database in ANNOTATORS:
            episodes = load_reference(analysis.recording, ANNOTATORS[database]).episodes
    return Case(database, header.stem, analysis.trend, episodes)
