"""A long gap changes no result, and neither methods nor the cache have to work through it."""

import hashlib

import numpy as np
import pytest

from benchmarks.extremes import with_gap
from workstation.cache.limit import used_bytes
from workstation.pipeline import pieces
from workstation.pipeline.config import Pipeline
from workstation.recording.importer import open_recording
from workstation.recording.sources import open_source, reader_for
from workstation.review.analysis import analyse
from workstation.review.corrections import AddBeat


def test_a_skipped_gap_has_the_released_fingerprint(tmp_path):
    path = with_gap(tmp_path / "gap.edf", 10_000)
    source = open_source(reader_for(path), path, None)
    channels = [values.astype("<f4") + 0 for values in source.read(0, source.frame_count)]
    digests = b"".join(hashlib.sha256(values.tobytes()).digest() for values in channels)
    assert open_recording(path).fingerprint == hashlib.sha256(b"250" + digests).hexdigest()


def test_methods_and_the_cache_see_only_the_ends_of_a_gap(tmp_path, monkeypatch):
    recording, seen = open_recording(with_gap(tmp_path / "gap.edf", 86_400)), []
    between = pieces.Feed.between

    def watched(feed, start, stop):
        seen.append((stop - start) / recording.fs_hz)
        return between(feed, start, stop)

    monkeypatch.setattr(pieces.Feed, "between", watched)
    assert analyse(recording, Pipeline.load()).summary.beat_count == pytest.approx(93, abs=1)
    assert sum(seen) < 5000
    assert used_bytes() < 20e6


@pytest.mark.parametrize("corrections", [(), (AddBeat(time_s=300, label="N"),)])
def test_skipping_a_gap_changes_no_result(tmp_path, monkeypatch, corrections):
    def analysed(home):
        monkeypatch.setenv("ECG_WORKSTATION_HOME", str(tmp_path / home))
        return analyse(open_recording(path), Pipeline.load(), corrections)

    path = with_gap(tmp_path / "gap.edf", 600)
    skipping = analysed("skipping")
    assert [piece.is_gap for piece in pieces.cut(skipping.recording)] == [False, True, False]
    monkeypatch.setattr(pieces, "_GAP_INSET_S", 1000)
    plodding = analysed("plodding")
    np.testing.assert_array_equal(skipping.beats.sample, plodding.beats.sample)
    np.testing.assert_allclose(skipping.st.level_uv, plodding.st.level_uv, atol=1)
    np.testing.assert_allclose(
        *(a.filtered.read(0, 10**6) for a in (skipping, plodding)), atol=1e-3
    )
    assert [one.text for one in skipping.findings] == [one.text for one in plodding.findings]
