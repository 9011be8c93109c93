"""All leads at once: their medians, the 3×4 page, the map, and a resting ECG."""

from dataclasses import replace

import pytest

from workstation.gui.review.overview_picture import Mode
from workstation.model.lead_layout import contiguous_order, page_columns
from workstation.synthetic import TWELVE_LEADS, StEpisode, synthesise, write_wfdb


def test_standard_leads_take_their_places_whatever_the_files_order():
    names = ["ECG V1", "I", "II", "V2", "V3", "V4", "V5", "V6", "III", "AVR", "aVL", "aVF", "X"]
    assert page_columns(names) == [(1, 2, 8), (9, 10, 11), (0, 3, 4), (5, 6, 7)]
    assert contiguous_order(names)[:7] == [10, 1, 9, 2, 11, 8, 0]


def test_a_resting_ecg_opens_as_a_page_with_each_leads_st(open_window, tmp_path, mouse):
    made = synthesise(
        60,
        leads=TWELVE_LEADS,
        episodes=[StEpisode(lead=10, start_s=0, end_s=60, peak_uv=-200, onset_s=5, offset_s=5)],
    )
    true_uv = made.st.level_uv[:, made.beat_times_s.searchsorted(30)]
    made = replace(made, mv=made.mv[:, int(25 * made.fs_hz) : int(35 * made.fs_hz)])
    window = open_window(write_wfdb(made, tmp_path / "resting"))
    tab, summary = window.workspace.tab("Review"), window.session.analysis.summary
    assert (tab.reader.currentWidget(), tab.overview.isVisible()) == (tab.reader.lead_page, False)
    assert summary.warnings == ()
    assert true_uv[10] < -150
    assert [st.level_uv for st in summary.resting_st] == pytest.approx(true_uv, abs=20)
    assert summary.resting_st[10].shape == "horizontal"
    window.grab()
    middle = tab.reader.lead_page.sheets()[3].lane(10).center()
    mouse.click(tab.reader.lead_page, (middle.x(), middle.y()))
    assert window.session.cursor.lead == 10


def test_any_moment_has_a_page_a_map_and_every_leads_median(window, press, mouse):
    tab, cursor = window.workspace.tab("Review"), window.session.cursor
    press("8", "I")
    assert tab.reader.lead_page.sheets()[-1].shows(cursor.time_s, cursor.time_s)
    assert (tab.reader.currentWidget(), tab.overview.mode) == (tab.reader.lead_page, Mode.MAP)
    window.grab()
    middle = tab.lead_medians.boxes()[1].center()
    mouse.click(tab.lead_medians, (middle.x(), middle.y()))
    assert cursor.lead == 1
    press("8")
    assert tab.strip.isVisible()
