import numpy as np
import pytest
import wfdb

from workstation import analyze
from workstation.synthetic import AtrialFibrillation, Ectopic, synthesise, write_wfdb

FS_HZ = 250


def figures(path):
    return {m.name: m for m in analyze(path).measurements if m.section == "QT interval"}


@pytest.fixture
def drawn(tmp_path):
    def draw(qts_s, rr_s=1.0, qrs_s=0.08, t_mv=0.3, u_mv=0.0):
        """One beat for each QT. Its T wave is 200 ms long, and ends smoothly."""
        from_onset_s = np.arange(round(rr_s * FS_HZ)) / FS_HZ - 0.2

        def wave(start_s, length_s):
            return np.sin(np.pi * np.clip((from_onset_s - start_s) / length_s, 0, 1)) ** 2

        qrs_mv = np.interp(from_onset_s / qrs_s, [0, 0.4, 0.75, 1], [0, 1.5, -0.4, 0])
        beats = [
            0.1 * wave(-0.16, 0.09)
            + qrs_mv
            + t_mv * wave(s - 0.2, 0.2)
            + u_mv * wave(s + 0.03, 0.14)
            for s in qts_s
        ]
        mv = np.hstack(beats) + np.random.default_rng(0).normal(0, 0.004, len(beats) * len(qrs_mv))
        wfdb.wrsamp("qt", FS_HZ, ["mV"], ["II"], mv[:, None], fmt=["16"], write_dir=str(tmp_path))
        return figures(tmp_path / "qt.hea")

    return draw


@pytest.mark.parametrize(
    ("qt_s", "rr_s", "t_mv", "u_mv"),
    [
        (0.32, 1, 0.3, 0),
        (0.36, 0.7, -0.3, 0),
        (0.4, 1, 0.4, 0.08),
        (0.56, 1, 0.2, 0),
        (0.72, 1.4, 0.3, 0),
    ],
)
def test_ten_seconds_give_qt_and_both_corrections(drawn, qt_s, rr_s, t_mv, u_mv):
    found = drawn([qt_s] * round(10 / rr_s), rr_s, t_mv=t_mv, u_mv=u_mv)
    qt_ms = found["qt_ms"].value
    assert qt_ms == pytest.approx(1000 * qt_s, abs=20)
    assert found["qtc_ms"].value == pytest.approx(qt_ms / rr_s ** (1 / 3), abs=1)
    assert found["qtc_bazett_ms"].value == pytest.approx(qt_ms / rr_s**0.5, abs=1)
    assert (found["qtc_ms"].is_headline, found["qtc_ms"].caution) == (True, "")


def test_the_longest_qtc_must_last(drawn):
    found = drawn(np.repeat([0.4, 0.6, 0.4, 0.4, 0.5, 0.5, 0.4], 60))
    assert found["qtc_ms"].value == pytest.approx(400, abs=20)
    assert found["qtc_ms"].course[1] == pytest.approx(600, abs=20)
    assert found["qtc_longest_ms"].value == pytest.approx(500, abs=20)
    assert 240 < found["qtc_longest_ms"].at_s < 360


@pytest.mark.parametrize(
    ("beat", "caution"),
    [({"qrs_s": 0.14}, "the wide QRS lengthens QT"), ({"t_mv": 0.05}, "the T wave is flat")],
)
def test_cautions(drawn, beat, caution):
    assert drawn([0.44] * 10, **beat)["qtc_ms"].caution == caution


def test_a_very_short_qtc_is_given_with_a_caution(drawn):
    short = drawn([0.3] * 10)["qtc_ms"]
    assert short.value == pytest.approx(300, abs=20)
    assert short.caution == "so short that it may be a wrong mark"


def test_no_t_wave_gives_no_qt(drawn):
    found = drawn([0.4] * 10, t_mv=0)
    assert {(m.value, m.caution) for m in found.values()} == {(None, "no T end was found")}


def test_af_and_a_changing_rate_are_left_out(tmp_path):
    made = synthesise(
        360,
        rate_bpm=[(0, 60), (59, 60), (61, 85), (360, 85)],
        arrhythmias=[AtrialFibrillation(start_s=240, end_s=360, rate_bpm=85)],
        ectopics=[Ectopic(time_s=150)],
    )
    course = figures(write_wfdb(made, tmp_path / "af"))["qtc_ms"].course
    assert np.isfinite(course).tolist() == [True, False, True, True, False, False]


def test_af_alone_is_measured_with_a_caution(tmp_path):
    made = synthesise(60, arrhythmias=[AtrialFibrillation(start_s=0, end_s=60, rate_bpm=80)])
    found = figures(write_wfdb(made, tmp_path / "af"))["qtc_ms"]
    assert found.value is not None
    assert found.caution == "AF makes the correction uncertain"
