import pickle

import numpy as np
import pytest

from workstation.cache import store
from workstation.cache.signals import SignalWriter, StoredSignal
from workstation.errors import DamagedCacheError


def stored(mv, piece):
    with store.writing("signal") as file:
        writer = SignalWriter(file, *mv.shape)
        for start in range(0, mv.shape[1], piece):
            writer.append(mv[:, start : start + piece])
    return StoredSignal(store.path_of("signal"), mv.shape[1])


@pytest.fixture(scope="module")
def mv():
    samples = np.random.default_rng(0).normal(size=(2, 300_001)).astype(np.float32)
    samples[1, 70_000:90_000] = np.nan
    return samples


@pytest.mark.parametrize("piece", [997, 65_536, 10**6])
@pytest.mark.parametrize("span", [(0, 300_001), (69_000, 140_000), (299_000, 10**6), (-5, 40)])
def test_every_bin_holds_the_extremes_of_its_samples(mv, piece, span):
    first, low, high = stored(mv, piece).envelope(*span, columns=200)
    size = first[1] - first[0]
    assert first[0] <= max(span[0], 0)
    assert first[-1] + size >= min(span[1], mv.shape[1])
    for column, start in enumerate(first):
        samples = mv[:, start : start + size]
        np.testing.assert_array_equal(low[:, column], np.fmin.reduce(samples, axis=1))
        np.testing.assert_array_equal(high[:, column], np.fmax.reduce(samples, axis=1))


def test_a_signal_reads_the_same_in_another_process(mv):
    signal = stored(mv, 50_000)
    signal.read(0, 1)
    copy = pickle.loads(pickle.dumps(signal))
    np.testing.assert_array_equal(copy.read(60_000, 400_000), mv[:, 60_000:])


def test_damaged_samples_are_never_handed_out(mv):
    signal = stored(mv, 50_000)
    content = bytearray(signal.path.read_bytes())
    content[content.index(mv[0, 1000:1004].tobytes())] ^= 1
    signal.path.write_bytes(content)
    with pytest.raises(DamagedCacheError):
        signal.read(0, 2000)
    assert not signal.path.exists()
    stored(mv, 50_000)
    np.testing.assert_array_equal(signal.read(0, 2000), mv[:, :2000])


@pytest.mark.parametrize("gap", [(0, 70_001), (100, 130), (1000, 299_000), (250_007, 300_001)])
def test_a_skipped_gap_reads_as_a_written_one(mv, gap):
    start, stop = gap
    with store.writing("skipped") as file:
        writer = SignalWriter(file, *mv.shape)
        writer.append(mv[:, :start])
        writer.skip(stop - start)
        writer.append(mv[:, stop:])
    skipped = StoredSignal(store.path_of("skipped"), mv.shape[1])
    (holed := mv.copy())[:, start:stop] = np.nan
    written = stored(holed, 50_000)
    np.testing.assert_array_equal(skipped.read(0, 10**6), holed)
    for columns in (100, 1000, 4000):
        np.testing.assert_equal(*(s.envelope(0, 10**6, columns) for s in (skipped, written)))


def test_damaged_counts_are_never_handed_out():
    counts = np.random.default_rng(0).integers(-500, 500, (2, 300_000)).astype(np.int16)
    mv = (counts / 200).astype(np.float32)
    signal = stored(mv, 300_000)
    content = bytearray(signal.path.read_bytes())
    content[content.index(counts[1, 1000:1016].tobytes())] ^= 1
    signal.path.write_bytes(content)
    with pytest.raises(DamagedCacheError):
        signal.read(990, 1010)
    stored(mv, 300_000)
    np.testing.assert_array_equal(signal.read(990, 1010), mv[:, 990:1010])
