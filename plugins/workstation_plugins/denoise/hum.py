"""Mains hum, followed from block to block as a complex amplitude."""

from dataclasses import dataclass
from functools import cache
from typing import Self

import numpy as np
from numpy.typing import NDArray

from workstation import Ecg, Floats, Ints, runs
from workstation_native import Kernels
from workstation_plugins.running import running_mean, widened
from workstation_plugins.usable import usable_of

BLOCK_S = 0.1
"""Whole cycles of 50 and of 60 Hz, and short enough that many blocks hold no QRS."""
REACH_S = 14.0
"""How far the averages reach, one upon another."""

_C = Kernels(__file__)
_SHAPES = 16
"""The C is compiled for this many."""
_HARMONICS = (1, 2, 3)
_AMPLITUDE_BLOCKS = 15
_STEADY_BLOCKS = 81
_DRIFT_LAG_BLOCKS = 5
"""Follows a recorder whose clock puts the hum up to 1 Hz off."""
_QUIETEST_MV = 0.003
_CERTAIN_POWER_RATIO = 8.0
_SCREENED_EVERY = 4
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
        frequencies_hz = [n * f for f in mains_hz for n in _HARMONICS if n * f < 0.49 * ecg.fs_hz]
        fitting = _least_squares(tuple(frequencies_hz), length, ecg.fs_hz)
        weight = np.zeros((ecg.lead_count, len(first)), np.float32)
        fitted_mv = np.zeros((len(frequencies_hz), *weight.shape), np.complex64)
        usable, steps = usable_of(ecg), np.empty(length - 1, np.float32)
        _C.fit(ecg.mv, usable, first, fitting, _QUIETEST_MV, steps, _paired(fitted_mv), weight)
        centre = first + (length - 1) / 2
        return cls(ecg, centre, dict(zip(frequencies_hz, fitted_mv, strict=True)), weight)

    def hums(self, mains_hz: float, smallest_mv: float) -> list[Hum]:
        """The fundamental and its harmonics, as far as they are there."""
        if mains_hz not in self.fitted_mv:
            return []
        nominal = mains_hz * self.ecg.time_s(self.centre)
        turn = self._drift(mains_hz, _phasor(nominal))
        fundamental = _phasor(nominal + (np.cumsum(turn) - turn / 2) / (2 * np.pi))
        hums: list[Hum] = []
        phasor = fundamental
        for n in (n for n in _HARMONICS if n * mains_hz in self.fitted_mv):
            mv = self._steady_part(n * mains_hz, phasor, smallest_mv)
            if hums:
                mv *= hums[0].mv != 0
            elif not mv.any():
                break
            hums.append(Hum(n * mains_hz, mv * phasor, n * turn))
            phasor = phasor * fundamental
        return hums

    def waveform_mv(self, hums: list[Hum], leads: Ints) -> Floats:
        """(leads, samples): the sum of the hums in some leads."""
        length = self.ecg.samples(BLOCK_S)
        along = _from_centre(length)
        carriers = _carriers([hum.frequency_hz for hum in hums], along / self.ecg.fs_hz)
        levels = [hum.mv[leads] for hum in hums] + [1j * hum.turn * hum.mv[leads] for hum in hums]
        shapes = np.concatenate([carriers, carriers * along / length], dtype=np.float32)
        mv = np.stack(levels, axis=-1, dtype=np.complex64).view(np.float32) @ shapes
        lead_in = self.ecg.start % length
        return mv.reshape(len(mv), -1)[:, lead_in : lead_in + self.ecg.sample_count]

    def _drift(self, hz: float, phasor: Complexes) -> Floats:
        """The phase gained on the phasor in each block, from all leads."""
        turned = np.empty((len(phasor), 4), np.float32)
        _C.drift(*self._against(hz, phasor), _DRIFT_LAG_BLOCKS, _STEADY_BLOCKS, turned)
        return np.arctan2(turned[:, 1], turned[:, 0]) / _DRIFT_LAG_BLOCKS

    def _steady_part(self, hz: float, phasor: Complexes, smallest_mv: float) -> Complexes:
        """The weighted mean, where it is too large and too steady to be noise or ECG."""
        limits = _AMPLITUDE_BLOCKS, _STEADY_BLOCKS, _CERTAIN_POWER_RATIO, smallest_mv
        mv = np.empty(self.weight.shape, np.complex64)
        _C.steady_part(*self._against(hz, phasor), *limits, _paired(mv))
        return mv

    def _against(self, hz: float, phasor: Complexes) -> tuple[Floats, ...]:
        scratch = np.empty((3, len(phasor), 4), np.float32)
        return _paired(self.fitted_mv[hz]), self.weight, _paired(phasor), scratch


def suspect_stretches(ecg: Ecg, mains_hz: tuple[float, ...], smallest_mv: float) -> list[slice]:
    """Where some blocks hold enough at a mains frequency, steady or not, and all that it reaches.

    Most recordings have no hum, and this takes a fraction of the time of following it.
    """
    blocks = Blocks.fit(ecg, mains_hz, _SCREENED_EVERY)
    span, suspect = _STEADY_BLOCKS // _SCREENED_EVERY // 2, np.zeros(len(blocks.centre), bool)
    for hz in blocks.fitted_mv.keys() & mains_hz:
        excess = np.abs(blocks.fitted_mv[hz]) ** 2 - smallest_mv**2
        suspect |= (running_mean(blocks.weight * excess, span) > _TINY).any(axis=0)
    reach = round(2 * REACH_S / BLOCK_S / _SCREENED_EVERY)
    edges = np.append(blocks.centre.clip(0).astype(int), ecg.sample_count)
    edges[0] = 0
    starts, stops = runs(widened(suspect, reach))
    return [slice(edges[start], edges[stop]) for start, stop in zip(starts, stops, strict=True)]


@cache
def _least_squares(frequencies_hz: tuple[float, ...], length: int, fs_hz: float) -> Floats:
    """Takes a block's differences to their parts in an orthonormal basis, and to the amplitudes."""
    time_s = _from_centre(length) / fs_hz
    shapes = [*_carriers([*frequencies_hz], time_s), time_s, time_s**2]
    basis, scales = np.linalg.qr(np.diff(shapes).T)
    matrices = basis, basis @ np.linalg.inv(scales).T
    padding = (0, 0), (0, _SHAPES - len(shapes))
    return np.hstack([np.pad(each, padding) for each in matrices], dtype=np.float32)


def _carriers(frequencies_hz: list[float], time_s: Floats) -> Floats:
    """Two rows a frequency, whose weights are the two parts of a complex amplitude."""
    phase = 2 * np.pi * np.outer(frequencies_hz, time_s)
    return np.stack([np.cos(phase), -np.sin(phase)], axis=1).reshape(-1, len(time_s))


def _from_centre(length: int) -> Floats:
    return np.arange(length) - (length - 1) / 2


def _phasor(cycles: Floats) -> Complexes:
    phase = (2 * np.pi * (cycles - np.floor(cycles))).astype(np.float32)
    phasor = np.empty(len(phase), np.complex64)
    phasor.real, phasor.imag = np.cos(phase), np.sin(phase)
    return phasor


def _paired(values: Complexes) -> Floats:
    """The same memory, with a last axis for the real and the imaginary part."""
    return values.view(np.float32).reshape(*values.shape, 2)
