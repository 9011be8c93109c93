"""The cheapest course of the reference level through a whole recording (Viterbi's algorithm).

Costs are in seconds of resting ST level left unexplained. The course pays for lying away from the
ST level, for drifting, and for taking a step. So it takes a step only when the level stays there,
and an excursion that returns costs less left alone, as an episode, than followed.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from workstation import Floats, Ints, Trend
from workstation_native import Kernels
from workstation_plugins.episodes.series import median, or_zero, percentile, points
from workstation_plugins.episodes.steps import Step

_C = Kernels(__file__)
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
    origin_uv = held[1] if held else median(st_uv)
    from_origin_uv = or_zero(st_uv - origin_uv).clip(-_FARTHEST_UV, _FARTHEST_UV)
    # A few wild points must not widen the grid, whose width sets the time and memory taken.
    from_origin_uv = from_origin_uv.clip(*percentile(from_origin_uv, (0.1, 99.9)))
    line = np.rint(from_origin_uv / _GRID_UV).astype(np.int64)
    lines = np.arange(min(line.min(), 0), max(line.max(), 0) + 1)

    step_at = {points(step.time_s): step for step in steps}
    is_start = np.zeros(len(line), bool)
    is_start[:: points(_BLOCK_S)] = is_start[[*step_at]] = True
    starts, block = np.flatnonzero(is_start), is_start.cumsum() - 1
    cell, seconds = line - lines[0], weight * Trend.STEP_S

    misfit = np.zeros((len(starts), len(lines)))
    loss = _loss(_GRID_UV * np.arange(len(lines) - 1, -len(lines), -1))
    _C.misfits(cell, seconds, starts, loss, misfit)
    drift = _drift_cells(*np.add.reduceat([seconds * cell, seconds], starts, axis=1))
    if held:
        misfit[block[held[0]], lines != 0] = drift[:] = np.inf
    cells = _viterbi(misfit, drift, {int(block[point]): step for point, step in step_at.items()})
    uv = origin_uv + _GRID_UV * lines[cells[block]]
    taken = (replace(step, size_uv=round(float(uv[n] - uv[n - 1]))) for n, step in step_at.items())
    return Course(uv, tuple(step for step in taken if step.size_uv))


def _loss(deviation_uv: Floats) -> Floats:
    share = np.where(deviation_uv < 0, _DEPRESSION_SHARE, 1)
    return share * deviation_uv**2 / (deviation_uv**2 + _NEAR_UV**2)


def _drift_cells(cell_seconds: Floats, seconds: Floats) -> Floats:
    """(2, 2, blocks): the lowest and the highest cell that may be reached from below, and above.

    The reference never runs ahead of the ST level. Nor does it follow one that is far away, or
    that has only just moved there: a change that comes quickly and stays is seen at its full size.
    """
    mean_uv = _GRID_UV * cell_seconds / np.where(seconds > 0, seconds, np.nan)
    moved_uv = mean_uv - mean_uv.take(np.arange(len(mean_uv)) - _SETTLING_BLOCKS, mode="clip")
    reach_uv = np.array([[-_NEVER_DRIFT_UV, _MOST_LEAD_UV], [-_MOST_LEAD_UV, _NEVER_DRIFT_UV]])
    cells = (mean_uv + reach_uv[..., None]) / _GRID_UV
    cells[..., np.isnan(mean_uv)] = [[-np.inf], [np.inf]]
    cells[0, :, moved_uv > _QUICK_UV] = cells[1, :, moved_uv < -_QUICK_UV] = np.inf
    return cells


def _viterbi(misfit: Floats, drift: Floats, steps: dict[int, Step]) -> Ints:
    """Each block's cell. At a block that starts with a step, it may move by about that size."""
    step_of_block = np.full(len(misfit), -1)
    step_of_block[[*steps]] = np.arange(len(steps))
    size_uv = np.array([step.size_uv for step in steps.values()])
    doubt = np.array([max(_SURE_EVIDENCE - step.evidence, 0) for step in steps.values()])
    moves = np.sort(np.rint(size_uv[:, None] / _GRID_UV * _STEP_SHARES).astype(np.int64))
    stepping = step_of_block, moves, _STEP_S + doubt * _DOUBT_S_PER_UV * np.abs(size_uv)
    scratch = np.empty(misfit.shape[1]), np.empty(misfit.shape, np.int16)
    cells = np.empty(len(misfit), np.int64)
    _C.viterbi(misfit, drift, _DRIFT_S_PER_UV * _GRID_UV, *stepping, *scratch, cells)
    return cells
