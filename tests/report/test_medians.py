from workstation import analyze
from workstation.report.medians import reference_beat
from workstation.synthetic import PostureShift, synthesise, write_wfdb


def test_the_reference_beat_never_comes_from_across_an_axis_shift(tmp_path):
    made = synthesise(900, shifts=[PostureShift(time_s=450, step_uv=-150)], muscle_uv=10)
    analysis = analyze(write_wfdb(made, tmp_path / "turned"))
    assert analysis.shifts
    for time_s in range(480, 880, 50):
        assert reference_beat(analysis, 0, time_s, time_s + 15).centre_s > 450
