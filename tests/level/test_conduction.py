import numpy as np
import pytest
import wfdb

from workstation import analyze

FS_HZ = 250
# (ms from the R peak, mV)
P_WAVE = [(-190, 0), (-145, 0.12), (-100, 0)]
T_WAVE = [(160, 0.02), (260, 0.3), (340, 0)]
BEATS = {
    "narrow": [(-35, 0), (0, 1.6), (25, -0.4), (45, 0)],
    "blocked": [(-35, 0), (0, 1.6), (30, -0.5), (75, -0.5), (110, 0)],
    "borderline": [(-35, 0), (0, 1.6), (30, -0.6), (50, -0.6), (78, 0)],
    "pre-excited": [(-90, 0), (-25, 0.35), (0, 1.8), (25, -0.3), (45, 0)],
}


@pytest.fixture
def found(tmp_path):
    def find(*spells):
        """Each spell is a kind of beat, and how many seconds of it."""
        ms = np.arange(-400, 600, 1000 / FS_HZ)
        mv = np.hstack(
            [
                np.tile(np.interp(ms, *np.transpose(P_WAVE + BEATS[kind] + T_WAVE)), count)
                for kind, count in spells
            ]
        )
        mv += np.random.default_rng(0).normal(0, 0.005, len(mv))
        wfdb.wrsamp("c", FS_HZ, ["mV"], ["II"], mv[:, None], fmt=["16"], write_dir=str(tmp_path))
        return [one for one in analyze(tmp_path / "c.hea").findings if one.kind == "conduction"]

    return find


def test_narrow_beats_give_no_entry(found):
    assert found(("narrow", 60)) == []


def test_a_block_is_found_in_ten_seconds(found):
    (block,) = found(("blocked", 10))
    assert (block.start_s, block.end_s, block.urgency) == (0, 10, "abnormal")
    assert block.values["qrs_ms"] == pytest.approx(145, abs=10)


def test_a_width_close_to_the_limit_is_only_possible(found):
    assert [one.urgency for one in found(("borderline", 60))] == ["possible"]


@pytest.mark.parametrize(
    ("kind", "words"), [("blocked", "Wide"), ("pre-excited", "Pre-excitation")]
)
def test_spells_that_come_and_go_are_one_entry(found, kind, words):
    (spells,) = found(("narrow", 45), (kind, 45), ("narrow", 30), (kind, 45), ("narrow", 30))
    assert (spells.start_s, spells.end_s, spells.urgency) == (45, 165, "abnormal")
    assert spells.text.startswith(words)
    assert spells.text.endswith("75% of the time")
    assert not 90 < spells.peak_s < 120


@pytest.mark.parametrize("kind", ["blocked", "pre-excited"])
def test_a_spell_between_two_measured_minutes_is_found(found, kind):
    (spell,) = found(("narrow", 75), (kind, 30), ("narrow", 90))
    assert (spell.start_s, spell.end_s) == (75, 105)


def test_real_pre_excitation(ecg_data):
    findings = analyze(ecg_data / "mitdb/230.hea").findings
    assert [one.text[:14] for one in findings if one.kind == "conduction"] == ["Pre-excitation"]
