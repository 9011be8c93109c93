"""How alike a template's beats are. It reads every one of them, so it runs in a worker."""

import numpy as np

from workstation.model.arrays import Bools, Floats, Ints
from workstation.model.recording import Signal
from workstation.progress import Progress

_OFFSETS_S = np.arange(-0.1, 0.2, 0.012)
_PIECE_S = 600
_MOST_FOR_A_MEAN = 2000
_ROUNDS = 8


def unlikeness(signal: Signal, fs_hz: float, samples: Ints, progress: Progress) -> Floats:
    """Each beat's distance from the median of them all."""
    shapes = _shapes(signal, fs_hz, samples, progress)
    shapes -= np.median(_thinned(shapes), axis=0)
    return np.einsum("bp,bp->b", shapes, shapes)


def smaller_half(signal: Signal, fs_hz: float, samples: Ints, progress: Progress) -> Bools:
    """The rarer of two shapes, by two-means from the direction in which the beats differ most."""
    shapes = _shapes(signal, fs_hz, samples, progress)
    shapes -= shapes.mean(axis=0)
    along = shapes @ np.linalg.svd(_thinned(shapes), full_matrices=False)[2][0]
    side = along > _best_cut(along)
    for _ in range(_ROUNDS):
        if side.all() or not side.any():
            break
        one, other = (_thinned(shapes[half]).mean(axis=0) for half in (side, ~side))
        side = shapes @ (one - other) > (one @ one - other @ other) / 2
    return side if side.mean() <= 0.5 else ~side


def _best_cut(values: Floats) -> float:
    """Otsu's threshold, of values whose mean is zero. It sets even a few odd ones apart."""
    ordered, below = np.sort(values).astype(np.float64), np.arange(1, len(values) + 1)
    between = np.cumsum(ordered) ** 2 / (below * np.maximum(len(values) - below, 1))
    return float(ordered[between.argmax()])


def _shapes(signal: Signal, fs_hz: float, samples: Ints, progress: Progress) -> Floats:
    """(beats, points of every lead), of beats in order of time, each about its own mean."""
    offsets = np.rint(_OFFSETS_S * fs_hz).astype(np.int64)
    shapes = []
    for piece in np.split(samples, np.flatnonzero(np.diff(samples // (_PIECE_S * fs_hz))) + 1):
        progress("Comparing beats", float(samples.searchsorted(piece[0])) / len(samples))
        start = max(int(piece[0] + offsets[0]), 0)
        mv = np.nan_to_num(signal.read(start, int(piece[-1] + offsets[-1]) + 1))
        beats = np.take(mv, piece[:, None] + offsets - start, axis=1, mode="clip")
        beats -= beats.mean(axis=-1, keepdims=True)
        shapes.append(beats.transpose(1, 0, 2).reshape(len(piece), -1))
    return np.concatenate(shapes)


def _thinned(shapes: Floats) -> Floats:
    return shapes[:: len(shapes) // _MOST_FOR_A_MEAN + 1]
