"""Mains hum, followed from block to block as a complex amplitude."""

from dataclasses import dataclass
from functools import cache
from typing import Any, Self

import numpy as np
import scipy
from numpy.typing import NDArray

from workstation import Ecg, Floats, runs
from workstation_plugins.shortcuts import sliding

BLOCK_S = 0.1
"""Whole cycles of 50 and of 60 Hz, and short enough that many blocks hold no QRS."""
REACH_S = 14.0
"""How far the averages reach, one upon another."""

_HARMONICS = (1, 2, 3)
_AMPLITUDE_BLOCKS = 15
_STEADY_BLOCKS = 81
_DRIFT_LAG_BLOCKS = 5
"""Follows a recorder whose clock puts the hum up to 1 Hz off."""
_QUIETEST_MV = 0.003
_CERTAIN_POWER_RATIO = 8.0
_SCREENED_EVERY = 4
_SUSPECT_POWER_SHARE = 0.7
_TINY = 1e-12

Complexes = NDArray[np.complexfloating]


@dataclass(frozen=True, eq=False)
class Hum:
    """One frequency of the hum."""

    frequency_hz: float
    mv: Complexes
    """(leads, blocks): the amplitude and phase at the centre of each block; zero where absent."""
    turn: Floats
    """(blocks,): the phase that it gains in a block, by being off its nominal frequency."""


@dataclass(frozen=True, eq=False)
class Blocks:
    """Sinusoids fitted to each block of a piece. The blocks are aligned to the recording."""

    ecg: Ecg
    centre: Floats
    """In samples of the piece."""
    fitted_mv: dict[float, Complexes]
    """For each frequency, (leads, blocks)."""
    weight: Floats
    """(leads, blocks): small where the fit leaves much, as on a QRS, which so cannot ring."""

    @classmethod
    def fit(cls, ecg: Ecg, mains_hz: tuple[float, ...], every: int = 1) -> Self:
        """Only whole blocks have weight."""
        length = ecg.samples(BLOCK_S)
        first = np.arange(-(ecg.start % (every * length)), ecg.sample_count, every * length)
        is_whole = (first >= 0) & (first + length <= ecg.sample_count)
        # Differences hold no offset, and little of the P and T waves.
        steps = np.zeros((ecg.lead_count, len(first), length - 1), np.float32)
        usable = np.zeros(steps.shape[:2], bool)
        if is_whole.any():
            steps[:, is_whole] = np.diff(sliding(ecg.mv, length)[:, first[is_whole]])
            usable[:, is_whole] = sliding(ecg.usable, length)[:, first[is_whole]].all(axis=-1)
        frequencies_hz = [n * f for f in mains_hz for n in _HARMONICS if n * f < 0.49 * ecg.fs_hz]
        basis, amplitudes = _least_squares(tuple(frequencies_hz), length, ecg.fs_hz)
        parts = steps @ basis
        left = np.einsum("lbs,lbs->lb", steps, steps) - np.einsum("lbp,lbp->lb", parts, parts)
        weight = usable / (np.maximum(left, 0) / length + _QUIETEST_MV**2)
        fitted = (parts @ amplitudes).view(np.complex64)
        centre = first + (length - 1) / 2
        return cls(ecg, centre, {f: fitted[..., n] for n, f in enumerate(frequencies_hz)}, weight)

    def hums(self, mains_hz: float, smallest_mv: float) -> list[Hum]:
        """The fundamental and its harmonics, as far as they are there."""
        if mains_hz not in self.fitted_mv:
            return []
        nominal = 2 * np.pi * (mains_hz * self.ecg.time_s(self.centre) % 1)
        turn = _drift(self.weight * self.fitted_mv[mains_hz] * _phasor(-nominal))
        phasor = _phasor(nominal + np.cumsum(turn) - turn / 2)
        hums: list[Hum] = []
        for n in (n for n in _HARMONICS if n * mains_hz in self.fitted_mv):
            mv = self._steady_part(self.fitted_mv[n * mains_hz] * phasor.conj() ** n, smallest_mv)
            if hums:
                mv *= hums[0].mv != 0
            elif not mv.any():
                break
            hums.append(Hum(n * mains_hz, mv * phasor**n, n * turn))
        return hums

    def waveform_mv(self, hums: list[Hum]) -> Floats:
        """(leads, samples): the sum of the hums."""
        length = self.ecg.samples(BLOCK_S)
        along = _from_centre(length)
        carriers = _carriers([hum.frequency_hz for hum in hums], along / self.ecg.fs_hz)
        levels = [hum.mv for hum in hums] + [1j * hum.turn * hum.mv for hum in hums]
        shapes = np.concatenate([carriers, carriers * along / length], dtype=np.float32)
        mv = np.stack(levels, axis=-1, dtype=np.complex64).view(np.float32) @ shapes
        lead_in = self.ecg.start % length
        return mv.reshape(len(mv), -1)[:, lead_in : lead_in + self.ecg.sample_count]

    def _steady_part(self, fitted_mv: Complexes, smallest_mv: float) -> Complexes:
        """The weighted mean, where it is too large and too steady to be noise or ECG."""
        total = _bell(self.weight) + _TINY
        mean_mv = _bell(self.weight * fitted_mv) / total
        power = _mean(total * np.abs(mean_mv) ** 2, _STEADY_BLOCKS)
        scatter = _mean(self.weight * np.abs(fitted_mv - mean_mv) ** 2, _STEADY_BLOCKS)
        # Beside a gap or an end there are fewer blocks, which agree more easily by chance.
        seen = _mean(np.sign(self.weight), _STEADY_BLOCKS) + _TINY
        floor = np.maximum(
            _CERTAIN_POWER_RATIO * scatter / (_AMPLITUDE_BLOCKS * seen),
            smallest_mv**2 * _mean(total, _STEADY_BLOCKS),
        )
        return mean_mv * np.clip(power / (floor + _TINY) - 1, 0, 1)


def suspect_stretches(ecg: Ecg, mains_hz: tuple[float, ...], smallest_mv: float) -> list[slice]:
    """Where some blocks hold enough at a mains frequency, steady or not, and all that it reaches.

    Most recordings have no hum, and this takes a fraction of the time of following it.
    """
    blocks = Blocks.fit(ecg, mains_hz, _SCREENED_EVERY)
    span, suspect = _STEADY_BLOCKS // _SCREENED_EVERY, np.zeros(len(blocks.centre), bool)
    limit = _SUSPECT_POWER_SHARE * smallest_mv**2 * _mean(blocks.weight, span) + _TINY
    for hz in blocks.fitted_mv.keys() & mains_hz:
        power = _mean(blocks.weight * np.abs(blocks.fitted_mv[hz]) ** 2, span)
        suspect |= (power > limit).any(axis=0)
    reach = round(2 * REACH_S / BLOCK_S / _SCREENED_EVERY)
    edges = np.append(blocks.centre.clip(0).astype(int), ecg.sample_count)
    edges[0] = 0
    starts, stops = runs(scipy.ndimage.maximum_filter1d(suspect, 2 * reach + 1))
    return [slice(edges[start], edges[stop]) for start, stop in zip(starts, stops, strict=True)]


@cache
def _least_squares(
    frequencies_hz: tuple[float, ...], length: int, fs_hz: float
) -> tuple[Floats, Floats]:
    """An orthonormal basis for a block's differences, and the matrix from it to the amplitudes."""
    time_s = _from_centre(length) / fs_hz
    shapes = [*_carriers([*frequencies_hz], time_s), time_s, time_s**2]
    basis, scales = np.linalg.qr(np.diff(shapes).T)
    return basis.astype(np.float32), np.linalg.inv(scales).T[:, :-2].astype(np.float32)


def _drift(weighted: Complexes) -> Floats:
    """The phase gained in each block, from all leads."""
    lag = _DRIFT_LAG_BLOCKS
    near = np.pad(_mean(weighted, lag), ((0, 0), (lag, 0)))
    return (
        np.angle(_mean((near[:, lag:] * near[:, :-lag].conj()).sum(axis=0), _STEADY_BLOCKS)) / lag
    )


def _carriers(frequencies_hz: list[float], time_s: Floats) -> Floats:
    """Two rows a frequency, whose weights are the two parts of a complex amplitude."""
    phase = 2 * np.pi * np.outer(frequencies_hz, time_s)
    return np.stack([np.cos(phase), -np.sin(phase)], axis=1).reshape(-1, len(time_s))


def _from_centre(length: int) -> Floats:
    return np.arange(length) - (length - 1) / 2


def _phasor(phase: Floats) -> Complexes:
    turned = (phase % (2 * np.pi)).astype(np.float32)
    return np.cos(turned) + 1j * np.sin(turned)


def _mean(values: NDArray[Any], blocks: int) -> NDArray[Any]:
    return scipy.ndimage.uniform_filter1d(values, blocks, mode="constant")


def _bell(values: NDArray[Any]) -> NDArray[Any]:
    return _mean(_mean(values, _AMPLITUDE_BLOCKS), _AMPLITUDE_BLOCKS)
