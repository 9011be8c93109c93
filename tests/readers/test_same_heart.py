"""One heart gives one answer, however it was recorded and stored."""

from functools import cache

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import workstation
from workstation.synthetic import Ectopic, StEpisode, synthesise, write_wfdb

DURATION_S = 240
SAME_UV, SAME_AT_ANOTHER_RATE_UV = 1, 15


@cache
def heart(fs_hz=250):
    return synthesise(
        DURATION_S,
        fs_hz=fs_hz,
        ectopics=[Ectopic(time_s=40)],
        episodes=[StEpisode(lead=1, start_s=110, end_s=210, peak_uv=-250, onset_s=15, offset_s=15)],
        wander_mv=0.1,
    )


def uv(fs_hz=250):
    return np.rint(heart(fs_hz).mv * 1000).astype(int)


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    folder = tmp_path_factory.mktemp("original")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("ECG_WORKSTATION_HOME", str(folder))
        return workstation.analyze(write_wfdb(heart(), folder / "heart"))


def assert_same(found, original, *, within_uv=SAME_UV, signs=(1, 1)):
    assert_array_equal(found.beats.label, original.beats.label)
    assert_allclose(found.beat_times_s, original.beat_times_s, atol=0.012)
    steady = original.beats.steady
    st_uv = found.st.level_uv * np.array(signs)[:, None]
    assert_allclose(st_uv[:, steady], original.st.level_uv[:, steady], atol=within_uv)
    (episode,), (expected,) = found.episodes, original.episodes
    assert episode.lead == expected.lead
    assert episode.peak_uv * signs[episode.lead] == pytest.approx(expected.peak_uv, abs=within_uv)
    assert (episode.start_s, episode.end_s) == pytest.approx(
        (expected.start_s, expected.end_s), abs=5
    )
    assert found.summary.warnings == ()


def test_the_answer_is_the_true_one(original):
    assert_array_equal(original.beats.label, heart().beats.label)
    (episode,) = original.episodes
    assert (episode.lead, episode.peak_uv) == (1, pytest.approx(-250, abs=25))


@pytest.mark.parametrize("kind", ["edf", "bdf", "ishne"])
def test_in_any_format(original, write_edf, write_ishne, kind):
    if kind == "ishne":
        path = write_ishne(uv())
    else:
        path = write_edf(uv(), records=DURATION_S, bdf=kind == "bdf")
    assert_same(workstation.analyze(path), original)


@pytest.mark.parametrize(("unit", "uv_per_unit"), [("V", 1e6), ("µV", 1)])
def test_as_text_in_any_unit(original, write_text, unit, uv_per_unit):
    rows = (f"{a},{b}" for a, b in (uv() / uv_per_unit).T.tolist())
    path = write_text("# fs = 250", f"II ({unit}),V5 ({unit})", *rows)
    assert_same(workstation.analyze(path), original)


@pytest.mark.parametrize("fs_hz", [128, 1000])
def test_at_any_rate(original, write_ishne, fs_hz):
    found = workstation.analyze(write_ishne(uv(fs_hz), fs_hz=fs_hz))
    assert_same(found, original, within_uv=SAME_AT_ANOTHER_RATE_UV)


def test_with_an_electrode_offset_of_300_mv(original, write_record):
    path = write_record(uv(), ["16 1000(-300000)", "16 1000(300000)"])
    assert_same(workstation.analyze(path), original)


@pytest.mark.parametrize("signs", [(1, -1), (-1, -1)])
def test_an_inverted_lead_keeps_its_beats_and_turns_its_st(original, write_ishne, signs):
    found = workstation.analyze(write_ishne(uv() * np.array(signs)[:, None]))
    assert_same(found, original, signs=signs)


@pytest.mark.parametrize("unit", ["mV", "nV"])
def test_a_wrong_unit_gets_a_warning(write_edf, unit):
    summary = workstation.analyze(write_edf(uv()[:, :5000], records=20, unit=unit)).summary
    assert "check the unit" in " ".join(summary.warnings)
