"""Time and memory of whole processes on long recordings, beside a yardstick in the same run.

python -m benchmarks.speed [day] [methods] [week] [twelve] [strips] [help]
"""

import compileall
import statistics
import subprocess
import sys
import time
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import psutil

import workstation
import workstation_plugins
from benchmarks import long_recordings
from benchmarks.data import scratch_home
from workstation.cache.limit import used_bytes
from workstation.pipeline.config import Pipeline
from workstation.pipeline.stages import STAGES
from workstation.registry import registry

_REPEATS = 3
_YARDSTICK = """
import sys, sleepecg, wfdb
record = wfdb.rdrecord(sys.argv[1])
for lead in record.p_signal.T:
    sleepecg.detect_heartbeats(lead, record.fs, backend="c")
"""


@dataclass(frozen=True, order=True)
class Cost:
    wall_s: float
    peak_mb: float
    cache_mb: float = 0.0

    def __str__(self) -> str:
        return f"{self.wall_s:6.1f} s {self.peak_mb:5.0f} MB, cache {self.cache_mb:5.0f} MB"


def cost_of(*arguments: object) -> Cost:
    """Memory is the largest sum, over the process and its children, of their resident sizes."""
    began_s, peak_bytes = time.perf_counter(), 0
    command = [sys.executable, *map(str, arguments)]
    with psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        family, listed_s = [process], 0.0
        while process.poll() is None:
            with suppress(psutil.Error):
                # Listing children is slow enough to disturb the run, so it is done seldom.
                if time.perf_counter() - listed_s > 0.5:
                    family, listed_s = [process, *process.children()], time.perf_counter()
                peak_bytes = max(peak_bytes, sum(member.memory_info().rss for member in family))
            time.sleep(0.02)
    if process.returncode:
        sys.exit(f"This failed: {command}")
    return Cost(time.perf_counter() - began_s, peak_bytes / 1e6)


def analyze_cost(path: Path, *options: str) -> Cost:
    with scratch_home() as home:
        cost = cost_of("-m", "workstation", "analyze", path, "--out", home / "out", *options)
        return replace(cost, cache_mb=used_bytes() / 1e6)


def yardstick_cost() -> Cost:
    return cost_of("-c", _YARDSTICK, long_recordings.day().with_suffix(""))


def day() -> None:
    pairs = [(yardstick_cost(), analyze_cost(long_recordings.day())) for _ in range(_REPEATS)]
    theirs, ours = (statistics.median_low(costs) for costs in zip(*pairs, strict=True))
    print(f"wfdb + sleepecg, day          {theirs}")
    print(f"analyze, day                  {ours}  {ours.wall_s / theirs.wall_s:.2f}× the yardstick")


def methods() -> None:
    theirs = statistics.median_low(yardstick_cost() for _ in range(_REPEATS))
    defaults = Pipeline.default_names()
    for stage in STAGES:
        for name in sorted(registry().methods(stage).keys() - {defaults[stage], "none"}):
            ours = analyze_cost(long_recordings.day(), "--use", f"{stage}={name}")
            print(
                f"{f'{stage}={name}':<30}{ours}  {ours.wall_s / theirs.wall_s:.2f}× the yardstick"
            )


def week() -> None:
    print(f"analyze, week                 {analyze_cost(long_recordings.week())}")


def twelve() -> None:
    two, ours = map(analyze_cost, (long_recordings.day(), long_recordings.twelve_lead_day()))
    print(f"analyze, 12-lead day          {ours}  {ours.wall_s / two.wall_s:.2f}× the 2-lead day")


def strips() -> None:
    print(f"analyze, 1,000 strips, 2 jobs {analyze_cost(long_recordings.strips(), '--jobs', '2')}")


def help_() -> None:
    wall_s = statistics.median(cost_of("-m", "workstation", "--help").wall_s for _ in range(5))
    print(f"--help {wall_s:.2f} s")


if __name__ == "__main__":
    # An installed program has its bytecode, as the yardstick's libraries do.
    for package in (workstation, workstation_plugins):
        compileall.compile_dir(package.__path__[0], quiet=1)
    every = day, methods, week, twelve, strips, help_
    parts = {part.__name__.rstrip("_"): part for part in every}
    for part in sys.argv[1:] or parts:
        parts[part]()
