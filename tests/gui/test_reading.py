"""Keys that once did something other than what the reader expected."""

from datetime import time

import pytest

from workstation.gui.methods.why import WhyWindow
from workstation.synthetic import synthesise, write_wfdb


def test_z_fits_the_trends_to_each_finding_and_0_shows_them_whole(window, press):
    tab = window.workspace.tab("Review")
    speed_mm_s = tab.strip.view.speed_mm_s
    for time_s in 60.5, 240:
        window.session.cursor.move(time_s, lead=0)
        press("Z")
        trend, finding = tab.overview.sheets()[0], window.session.finding
        assert trend.start_s <= finding.start_s < finding.end_s <= trend.end_s
        if finding.kind == "pause":
            assert trend.duration_s <= 300
    press("0")
    assert tab.overview.sheets()[0].duration_s == pytest.approx(300)
    assert tab.strip.view.speed_mm_s == speed_mm_s


def test_w_opens_at_what_is_selected(window, press, qtbot):
    analysis, stages = window.session.analysis, []
    lone_v_s, in_run_s = analysis.beat_times_s[analysis.beats.label == "V"][[0, 2]]
    for time_s in lone_v_s, in_run_s, 240:
        window.activateWindow()
        qtbot.waitUntil(window.isActiveWindow)
        window.session.cursor.move(float(time_s), lead=0)
        press("W")
        stages.append((why := window.findChild(WhyWindow)).stage)
        why.close()
    assert stages == ["labels", "rhythm", "episodes"]


def test_the_age_follows_from_the_date_of_birth(open_window, tmp_path, answer):
    header = write_wfdb(synthesise(40), tmp_path / "dated", started=time(9)).with_suffix(".hea")
    first, rest = header.read_text().split("\n", 1)
    header.write_text(f"{first} 04/03/2025\n{rest}")
    window = open_window(header)

    def is_refused(dialog):
        assert "was 64 when" in dialog.problem.text()

    answer("Ctrl+I", "Alt+B", "1960-03-06", "Return")
    assert window.session.analysis.write_up.patient.age_years == 64
    answer("Ctrl+I", "Alt+A", "Ctrl+A", "46", "Return", is_refused, "Esc")
