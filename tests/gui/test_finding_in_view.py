"""The keys that fit the view to a finding, ask about it, and come back to it."""

import pytest

from workstation.gui.methods.why import WhyWindow
from workstation.synthetic import Ectopic, Pause, synthesise, write_wfdb


@pytest.fixture
def tab(window):
    return window.workspace.tab("Review")


def shown_s(view):
    return view.sheets()[0].start_s, view.sheets()[0].end_s


def test_z_fits_the_trend_to_each_finding_and_0_shows_it_all(window, tab, press):
    session, speed_mm_s, seen = window.session, tab.strip.view.speed_mm_s, set()
    for _ in session.analysis.findings:
        press("Z")
        start_s, end_s = shown_s(tab.overview)
        assert start_s <= session.finding.start_s < session.finding.end_s <= end_s
        assert end_s - start_s == pytest.approx(max(3 * session.finding.duration_s, 120))
        seen.add(session.finding.kind)
        if session.finding.kind == "v-run":
            press("Z")  # A second time it shows the whole.
            assert shown_s(tab.overview) == pytest.approx((0, 300))
        press("Return")
    assert seen == {"st", "v-run", "pause"}
    press("0")
    assert shown_s(tab.overview) == pytest.approx((0, 300))
    assert tab.strip.view.speed_mm_s == speed_mm_s


@pytest.mark.parametrize(("returns", "stage"), [(0, "episodes"), (1, "rhythm")])
def test_w_opens_at_the_stage_of_the_finding(window, press, returns, stage):
    press(*["Return"] * returns, "W")
    assert window.findChild(WhyWindow).stage == stage


def test_a_recording_reopens_at_the_same_finding_and_lead(window, press, open_window):
    press("Return", "Return", "Return")
    session, path = window.session, window.session.recording.path
    place = session.cursor.time_s, session.cursor.lead, session.finding.text
    window.close()
    session = open_window(path).session
    assert (session.cursor.time_s, session.cursor.lead, session.finding.text) == place
    assert place[1] == 1


def test_an_unseen_critical_finding_comes_before_the_old_place(open_window, press, tmp_path):
    made = synthesise(40, ectopics=[Ectopic(time_s=30)], pauses=[Pause(time_s=12, duration_s=4)])
    window = open_window(path := write_wfdb(made, tmp_path / "pause"))
    press("X")
    assert window.session.finding is None
    window.close()
    assert open_window(path).session.finding.urgency == "critical"
