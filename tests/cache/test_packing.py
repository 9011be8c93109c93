"""Large pieces take less room, and read back as they went in."""

import os
import pickle
import sys

import numpy as np
import pytest

from workstation.cache import signals, store
from workstation.cache.packing import TOLERANCE_MV, Removed
from workstation.cache.signals import SignalWriter, StoredSignal
from workstation.errors import DamagedCacheError, StorageError

PIECE, COUNT = 300_000, 1_000_001
TIME_S = np.arange(COUNT) / 360
COUNTS = np.random.default_rng(0).integers(-2000, 2000, (2, COUNT))
RANGES = [(0, COUNT), (PIECE - 5, PIECE + 70), (123_457, 987_654), (COUNT - 3, COUNT + 9), (7, 7)]


def stored(mv, parent=None, removed_mv=None, *, padding=0):
    key = "filtered" if parent else "recorded"
    with store.writing(key) as file:
        file["padding"] = np.zeros(padding)
        writer = SignalWriter(file, *mv.shape)
        for start in range(0, COUNT, PIECE):
            piece = np.s_[:, start : start + PIECE]
            if parent:
                is_changed, parent_mv = removed_mv[piece].any(), parent.read(start, start + PIECE)
                writer.append_filtered(mv[piece], parent_mv if is_changed else None)
            else:
                writer.append(mv[piece])
    return StoredSignal(store.path_of(key), COUNT, parent)


def check(signal, mv, atol, most_bytes):
    for start, stop in RANGES:
        read = pickle.loads(pickle.dumps(signal)).read(start, stop)
        np.testing.assert_allclose(read, mv[:, start:stop], rtol=0, atol=atol, strict=True)
    assert signal.path.stat().st_size / mv.size < most_bytes


@pytest.mark.parametrize(
    ("mv", "atol", "most_bytes"),
    [
        (COUNTS / 200, 0, 2.9),
        (COUNTS / 204.8 + 3.3, 2e-6, 2.9),
        ((16 * COUNTS + 0.5) / 6553.5, 2e-6, 2.9),
        (np.where(TIME_S < 900, 0.3, COUNTS / 200), 2e-6, 2.9),
        (np.where(TIME_S % 500 < 100, np.nan, COUNTS / 200), 0, 3.2),
        (COUNTS * np.where(TIME_S % 100 < 0.1, 100, 1) / 200, 0, 4.5),
        (np.random.default_rng(1).normal(size=COUNTS.shape), 0, 4.5),
    ],
    ids=["round gain", "offset", "odd gain", "flat at first", "gaps", "over 16 bits", "no counts"],
)
def test_recorded_samples(mv, atol, most_bytes):
    check(stored(mv := mv.astype(np.float32)), mv, atol, most_bytes)


@pytest.mark.parametrize(
    ("removed_mv", "most_bytes"),
    [
        (2 * np.sin(2 * TIME_S) + (TIME_S % 200 < 1), 1.2),
        (0.1 * np.sin(TIME_S / 9) * np.sin(314.2 * TIME_S) * (TIME_S > 1000), 1.2),
        (np.random.default_rng(1).normal(0, 0.01, COUNT), 4.5),
    ],
    ids=["wander with steps", "hum in part", "noise"],
)
def test_filtered_samples(removed_mv, most_bytes):
    recorded_mv = (COUNTS / 200).astype(np.float32)
    recorded_mv[1, 400_000:410_000] = np.nan
    removed_mv = np.outer([1, -0.5], removed_mv).astype(np.float32)
    mv = recorded_mv - removed_mv
    check(stored(mv, stored(recorded_mv), removed_mv), mv, TOLERANCE_MV + 2e-6, most_bytes)


@pytest.mark.parametrize("is_windows", [False, True])
def test_a_file_cut_short_between_two_reads_is_noticed(is_windows, monkeypatch):
    monkeypatch.setattr(signals, "IS_WINDOWS", is_windows)
    signal = stored(mv := (COUNTS / 200).astype(np.float32))
    for _ in range(2):
        np.testing.assert_array_equal(signal.read(PIECE - 5, PIECE + 5), mv[:, PIECE - 5 :][:, :10])
    os.truncate(signal.path, 100_000)
    with pytest.raises(DamagedCacheError):
        signal.read(PIECE - 5, PIECE + 5)


def test_a_file_rebuilt_with_its_pieces_elsewhere_is_not_read_at_the_old_places(monkeypatch):
    """On Windows no file is held open, so each read meets whichever file now has the name."""
    monkeypatch.setattr(signals, "IS_WINDOWS", True)
    signal = stored(mv := (COUNTS / 200).astype(np.float32))
    signal.read(0, 10)
    stored(mv, padding=20_000)
    with pytest.raises(DamagedCacheError):
        signal.read(0, 10)
    stored(mv)
    signal.read(0, 10)
    stored(mv)
    for _ in range(2):
        np.testing.assert_array_equal(signal.read(0, 10), mv[:, :10])


def test_a_disk_that_fills_at_the_last_byte_of_a_piece_is_reported(monkeypatch):
    """That write is small. If HDF5 puts it off, its error is dropped and the process crashes."""
    resource = pytest.importorskip("resource")
    usual, dropped = resource.getrlimit(resource.RLIMIT_FSIZE), []
    first = stored(mv := (COUNTS / 200).astype(np.float32))._indexed()[0][0]
    monkeypatch.setattr(sys, "unraisablehook", dropped.append)
    resource.setrlimit(resource.RLIMIT_FSIZE, (first.offset + first.size - 1, usual[1]))
    try:
        with pytest.raises(StorageError, match="too large"):
            stored(mv)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, usual)
    assert not dropped


def test_a_gap_in_one_lead_is_no_odd_block():
    before_mv = (COUNTS / 200).astype(np.float32)
    after_mv = before_mv - np.sin(TIME_S).astype(np.float32)
    after_mv[1] = np.nan
    assert len(Removed.of(before_mv, after_mv).odd_mv) < 100
