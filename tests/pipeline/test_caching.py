import os
import shutil
from collections import Counter

import numpy as np
import pytest

from workstation import analyze
from workstation.cache import limit
from workstation.home import cache_folder
from workstation.model.parameters import parameters_of
from workstation.pipeline.calls import Calls
from workstation.pipeline.config import Pipeline
from workstation.recording.importer import open_recording
from workstation.review.analysis import analyse
from workstation.shipped import resource


@pytest.fixture
def calls(monkeypatch):
    """How often each stage's method has been called."""
    counts = Counter()
    names = "assess detect label find_rhythm level clean delineate measure find classify"
    for stage, name in zip(Pipeline.load().methods, names.split(), strict=False):

        def counted(*arguments, stage=stage, real=getattr(Calls, name)):  # noqa: B008
            counts[stage] += 1
            return real(*arguments)

        monkeypatch.setattr(Calls, name, counted)
    return counts


def test_the_defaults_find_the_truth(ten_minutes):
    analysis, truth = analyze(ten_minutes.path), ten_minutes.truth
    np.testing.assert_allclose(analysis.beat_times_s, truth.beat_times_s, atol=0.05)
    assert analysis.beats.label.tolist() == truth.beats.label.tolist()
    [episode], [true] = analysis.episodes, truth.episodes
    assert (episode.lead, episode.shape) == (1, "horizontal")
    assert episode.peak_uv == pytest.approx(true.peak_uv, abs=25)
    assert (episode.start_s, episode.end_s) == pytest.approx((true.start_s, true.end_s), abs=10)


def test_cached_equals_fresh(recording, calls, assert_alike):
    fresh = analyse(recording, Pipeline.load())
    calls.clear()
    cached = analyse(recording, Pipeline.load())
    assert not calls
    assert_alike(cached, fresh)
    assert cached.methods == fresh.methods


@pytest.mark.parametrize(
    ("stage", "name", "recomputed"),
    [
        ("shape", "st-slope", "shape"),
        ("episodes", "fixed-reference", "episodes"),
        ("st", "rate-adaptive", "st episodes shape"),
        ("baseline", "waf", "baseline denoise waves st episodes shape"),
    ],
)
def test_a_change_recomputes_only_what_follows(recording, calls, stage, name, recomputed):
    analyse(recording, Pipeline.load())
    calls.clear()
    analyse(recording, Pipeline.load().using(stage, name))
    assert set(calls) == set(recomputed.split())


def test_an_edited_parameter_file_is_read_again(recording, calls, tmp_path):
    shapes = shutil.copy(resource("st-reference-set.toml"), tmp_path / "shapes.toml")
    [parameter] = [
        p.name for p in parameters_of(Pipeline.load().methods["shape"]).values() if p.is_file
    ]
    pipeline = Pipeline.load().setting(f"shape.{parameter}", str(shapes))
    analyse(recording, pipeline)
    shapes.write_text(shapes.read_text().replace('"horizontal"', '"level"'))
    assert analyse(recording, pipeline).episodes[0].shape == "level"


@pytest.mark.parametrize("preset", ["holter", "lee-park-1998", "jeong-yu-2007"])
def test_the_piece_size_does_not_show(ten_minutes, tmp_path, monkeypatch, assert_alike, preset):
    whole = analyze(ten_minutes.path, preset)
    monkeypatch.setenv("ECG_WORKSTATION_HOME", str(tmp_path))
    cut = analyse(open_recording(ten_minutes.path), Pipeline.load(preset), piece_s=70)
    assert_alike(cut, whole, uv=0.5)


@pytest.mark.parametrize("damage", ["deleted", "cut short", "overwritten"])
def test_a_damaged_cache_is_rebuilt(ten_minutes, damage):
    expected = analyze(ten_minutes.path, use={"st": "rate-adaptive"}).st.level_uv
    limit.clear()
    analyze(ten_minutes.path)
    for path in cache_folder().iterdir():
        content = path.read_bytes()
        third = len(content) // 3
        path.unlink()
        if damage != "deleted":
            rest = b"\x55" * third + content[2 * third :] if damage == "overwritten" else b""
            path.write_bytes(content[:third] + rest)
    again = analyze(ten_minutes.path, use={"st": "rate-adaptive"})
    np.testing.assert_array_equal(again.st.level_uv, expected)


def test_a_changed_file_is_imported_again(ten_minutes, tmp_path):
    header = shutil.copytree(ten_minutes.path.parent, tmp_path / "copy") / ten_minutes.path.name
    before = open_recording(header)
    with header.with_suffix(".dat").open("rb+") as file:
        file.write((1234).to_bytes(2, "little"))
    after = open_recording(header)
    assert after.signal.read(0, 1)[0, 0] == pytest.approx(1.234)
    assert after.fingerprint != before.fingerprint


def test_a_full_cache_keeps_the_signal_of_a_recording_that_has_long_been_open(recording):
    os.utime(recording.signal.path, (0, 0))
    limit.set_limit(0)
    analyse(recording, Pipeline.load())
    assert recording.signal.path.exists()
