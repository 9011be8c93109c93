"""The cheapest course of the reference level through a whole recording (Viterbi's algorithm).

Costs are in seconds of resting ST level left unexplained. The course pays for lying away from the
ST level, for drifting, and for taking a step. So it takes a step only when the level stays there,
and an excursion that returns costs less left alone, as an episode, than followed.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from workstation import Floats, Ints, Trend
from workstation_plugins.episodes.series import points
from workstation_plugins.episodes.steps import Step

_GRID_UV = 5.0
_BLOCK_S = 60.0
"""The reference drifts by at most one line of the grid in a block."""
_FARTHEST_UV = 2000.0
_NEAR_UV = 30.0
"""The scale of normal variation. Far beyond it, one deviation costs as much as another."""
_DEPRESSION_SHARE = 0.6
"""Lasting depressions are commoner than lasting elevations, so one costs less to leave."""
_DRIFT_S_PER_UV = 10.0
_MOST_LEAD_UV = 10.0
_NEVER_DRIFT_UV = 200.0
_QUICK_UV, _SETTLING_BLOCKS = 60.0, 10
_STEP_S = 15.0
_DOUBT_S_PER_UV = 4.0
_SURE_EVIDENCE = 0.7
_STEP_SHARES = np.linspace(0.6, 1.2, 25)


@dataclass(frozen=True, eq=False)
class Course:
    uv: Floats
    """At each point of the trend."""
    steps: tuple[Step, ...]
    """Those that it takes, each with the size that it takes."""


def cheapest_course(
    st_uv: Floats, weight: Floats, steps: Sequence[Step], held: tuple[int, float] | None = None
) -> Course:
    """With `held`, a point and its level, the course passes through that and does not drift."""
    origin_uv = held[1] if held else float(np.nanmedian(st_uv))
    from_origin_uv = np.nan_to_num(st_uv - origin_uv).clip(-_FARTHEST_UV, _FARTHEST_UV)
    # A few wild points must not widen the grid, whose width sets the time and memory taken.
    from_origin_uv = from_origin_uv.clip(*np.percentile(from_origin_uv, (0.1, 99.9)))
    line = np.rint(from_origin_uv / _GRID_UV).astype(np.int64)
    lines = np.arange(min(line.min(), 0), max(line.max(), 0) + 1)

    step_at = {points(step.time_s): step for step in steps}
    starts = np.union1d(np.arange(0, len(line), points(_BLOCK_S)), np.array([*step_at], np.int64))
    block = np.searchsorted(starts, np.arange(len(line)), "right") - 1
    seconds = np.zeros((len(starts), len(lines)))
    np.add.at(seconds, (block, line - lines[0]), weight * Trend.STEP_S)

    rise, fall = _drift_costs(seconds)
    misfit = seconds @ _loss(_GRID_UV * np.subtract.outer(lines, lines))
    del seconds  # Each of these tables is tens of megabytes for a week.
    if held:
        misfit[block[held[0]], lines != 0] = rise[:] = fall[:] = np.inf
    cells = _viterbi(misfit, rise, fall, [step_at.get(start) for start in starts.tolist()])
    uv = origin_uv + _GRID_UV * lines[cells[block]]
    taken = (replace(step, size_uv=round(float(uv[n] - uv[n - 1]))) for n, step in step_at.items())
    return Course(uv, tuple(step for step in taken if step.size_uv))


def _loss(deviation_uv: Floats) -> Floats:
    share = np.where(deviation_uv < 0, _DEPRESSION_SHARE, 1)
    return share * deviation_uv**2 / (deviation_uv**2 + _NEAR_UV**2)


def _drift_costs(seconds: Floats) -> tuple[Floats, Floats]:
    """(blocks, cells): the cost of arriving in a cell from below, and from above.

    The reference never runs ahead of the ST level. Nor does it follow one that is far away, or
    that has only just moved there: a change that comes quickly and stays is seen at its full size.
    """
    cell = np.arange(seconds.shape[1])
    total_s = seconds.sum(axis=1)
    mean_uv = _GRID_UV * (seconds @ cell) / np.where(total_s > 0, total_s, np.nan)
    moved_uv = mean_uv - np.pad(mean_uv, (_SETTLING_BLOCKS, 0), "edge")[: len(mean_uv)]

    def cost(direction: int) -> Floats:
        level_uv, line_uv = direction * mean_uv[:, None], direction * _GRID_UV * cell
        is_barred = (level_uv < line_uv - _MOST_LEAD_UV) | (level_uv > line_uv + _NEVER_DRIFT_UV)
        is_barred[direction * moved_uv > _QUICK_UV] = True
        return np.where(is_barred, np.float32(np.inf), np.float32(_DRIFT_S_PER_UV * _GRID_UV))

    return cost(1), cost(-1)


def _viterbi(misfit: Floats, rise: Floats, fall: Floats, steps: Sequence[Step | None]) -> Ints:
    """Each block's cell. `steps` has, for each block, the step that it starts with."""
    total = np.pad(misfit, ((0, 0), (1, 1)), constant_values=np.inf)
    for n, (before, now) in enumerate(pairwise(total), 1):
        if step := steps[n]:
            now[1:-1] += _stepped(before[1:-1], step)[1].min(axis=0)
        else:
            drifted = np.minimum(before[:-2] + rise[n], before[2:] + fall[n])
            now[1:-1] += np.minimum(before[1:-1], drifted)

    course = [int(total[-1, 1:-1].argmin())]
    for n in range(len(total) - 1, 0, -1):
        cell = course[-1]
        if step := steps[n]:
            moves, costs = _stepped(total[n - 1, 1:-1], step)
            course.append(cell - int(moves[costs[:, cell].argmin()]))
        else:
            below, level, above = total[n - 1, cell : cell + 3].tolist()
            ways = ((level, 0), (below + rise.item(n, cell), -1), (above + fall.item(n, cell), 1))
            course.append(cell + min(ways)[1])
    return np.array(course[::-1])


def _stepped(before: Floats, step: Step) -> tuple[Ints, Floats]:
    """The moves open at a step (none, or about its size), and the (moves, cells) cost of each."""
    moves = np.append(
        0, np.unique(np.rint(step.size_uv / _GRID_UV * _STEP_SHARES).astype(np.int64))
    )
    doubt = max(_SURE_EVIDENCE - step.evidence, 0)
    price = np.where(moves, _STEP_S + doubt * _DOUBT_S_PER_UV * abs(step.size_uv), 0)
    reach = np.abs(moves).max()
    source = np.arange(len(before)) - moves[:, None] + reach
    return moves, np.pad(before, reach, constant_values=np.inf)[source] + price[:, None]
