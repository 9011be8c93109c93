import os
import stat

import numpy as np
import pytest

from workstation.cache import limit, store
from workstation.home import cache_folder


def test_arrays_and_facts_come_back_as_they_went_in():
    arrays = {"text": np.array([["µ", "long"]]), "none": np.empty((2, 0)), "flag": np.array(True)}
    store.save("key", arrays, {"seconds": 1.5})
    loaded, facts = store.load("key")
    assert facts == {"seconds": 1.5}
    for name, array in arrays.items():
        np.testing.assert_array_equal(loaded[name], array, strict=True)


@pytest.mark.parametrize(("count", "step"), [(200, 7), (9000, 373)], ids=["plain", "hdf5"])
def test_a_changed_byte_or_a_cut_gives_the_right_values_or_none(count, step):
    values = np.arange(float(count))
    store.save("key", {"values": values}, {})
    [path] = cache_folder().iterdir()
    assert store.has("key")
    content, refused = path.read_bytes(), 0
    for position in {*range(0, len(content), step), *range(0, min(len(content), 2500), 37)}:
        path.write_bytes(
            content[:position] + bytes([content[position] ^ 0x55]) + content[position + 1 :]
        )
        if loaded := store.load("key"):
            np.testing.assert_array_equal(loaded[0]["values"], values)
        refused += loaded is None
    assert refused > values.nbytes // step
    for length in 0, 4, len(content) // 2:
        path.write_bytes(content[:length])
        assert store.load("key") is None
        assert not store.has("key")


def test_an_interrupted_write_leaves_nothing():
    with pytest.raises(KeyboardInterrupt), store.writing("key"):
        raise KeyboardInterrupt
    assert not list(cache_folder().iterdir())


@pytest.mark.skipif(os.name == "nt", reason="Windows has no such modes")
def test_only_the_owner_can_read_the_cache():
    store.save("key", {}, {})
    assert stat.S_IMODE(cache_folder().stat().st_mode) == 0o700
    assert stat.S_IMODE(store.path_of("key", store.PLAIN_SUFFIX).stat().st_mode) == 0o600


def test_the_files_used_longest_ago_go_first():
    for age, key in enumerate("abc"):
        store.save(key, {"values": np.zeros(10_000)}, {})
        os.utime(store.path_of(key), (1000 + age, 1000 + age))
    store.load("a")
    limit.set_limit(limit.used_bytes() - 1)
    limit.trim()
    assert [key for key in "abc" if store.path_of(key).exists()] == ["a", "c"]
