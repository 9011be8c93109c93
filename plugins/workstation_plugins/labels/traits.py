"""Two things that a trace tells of a beat's origin: how blunt its QRS is, and its P wave."""

from functools import cache

import numpy as np

from workstation import Floats, Ints
from workstation_native import Kernels
from workstation_plugins.labels.features import QRS_STEP_S, QRS_TIMES_S, TIMES_S

_C = Kernels(__file__)

_SMALL_P_MV = 0.015
_P_TIMES_S = np.arange(-13, -3) * 0.02


def bluntness_s(qrs_mv: Floats, weights: Floats) -> Floats:
    """Size over slope. It grows with the width of a QRS, and needs no onset or end."""
    each, ratios = np.empty(qrs_mv.shape[:2], np.float32), np.empty(len(qrs_mv), np.float32)
    each[:] = weights
    _C.size_over_slope(qrs_mv.reshape(-1, len(QRS_TIMES_S)), each, ratios)
    return QRS_STEP_S * ratios


def p_likeness(p_mv: Floats, other_mv: Floats, weights: Floats) -> Floats:
    """From 1 for the same P wave, through 0 for none, to -1 for an inverted one."""
    energy = np.vecdot(p_mv, p_mv) + np.vecdot(other_mv, other_mv) + p_mv.shape[-1] * _SMALL_P_MV**2
    return 2 * np.vecdot(np.vecdot(p_mv, other_mv), weights) / np.vecdot(energy, weights)


def p_wave_mv(trace_mv: Floats, sooner_s: float = 0) -> Floats:
    """Less its straight line, which is wander or the end of the T wave before."""
    flat = trace_mv.reshape(-1, len(TIMES_S)) @ _p_matrix(sooner_s)
    return flat.reshape(*trace_mv.shape[:-1], -1)


def p_places(sooner_s: float = 0) -> Ints:
    """Where the P wave lies in a trace."""
    return np.abs(TIMES_S[:, None] - (_P_TIMES_S - sooner_s)).argmin(axis=0)


@cache
def _p_matrix(sooner_s: float) -> Floats:
    line = np.vander(_P_TIMES_S, 2)
    level = np.eye(len(line)) - line @ np.linalg.pinv(line)
    return (np.eye(len(TIMES_S))[:, p_places(sooner_s)] @ level).astype(np.float32)
