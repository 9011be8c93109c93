import numpy as np
import pytest
from PyQt6.QtCore import QPoint, Qt
from PyQt6.QtGui import QContextMenuEvent

SHIFT = Qt.KeyboardModifier.ShiftModifier


@pytest.fixture
def strip(window, press):
    """On the first seconds of the recording, whose beats are all normal."""
    press("Home")
    return window.workspace.tab("Review").strip


def at_beat(strip, beat, y=None):
    sheet = strip.sheets()[0]
    return sheet.x(strip.session.analysis.beat_times_s[beat]), y or sheet.lane(0).center().y()


@pytest.mark.parametrize("label", "SVFQ")
def test_one_key_relabels_the_clicked_beat(strip, mouse, press, label):
    before = strip.session.analysis.beats.label.copy()
    mouse.click(strip, at_beat(strip, 4))
    press(label)
    after = strip.session.analysis.beats.label
    assert np.flatnonzero(after != before).tolist() == [4]
    assert after[4] == label


def test_a_range_is_selected_by_keys(strip, mouse, press):
    mouse.click(strip, at_beat(strip, 2, y=8))
    press("Right", "Shift+Right", "Shift+Right", "Shift+Right", "Shift+Left", "S")
    assert "".join(strip.session.analysis.beats.label[:8]) == "NNNSSSNN"


def test_a_range_is_selected_by_dragging(strip, mouse, press):
    (left, y), (right, _) = at_beat(strip, 2), at_beat(strip, 4)
    mouse.drag(strip, (left - 9, y), (right + 9, y), SHIFT)
    press("V")
    assert "".join(strip.session.analysis.beats.label[:7]) == "NNVVVNN"


def test_beats_labelled_v_leave_the_trend_and_enter_the_counts(window, strip, press, settle):
    session, tab = window.session, window.workspace.tab("Review")
    before = session.analysis
    assert np.isfinite(before.trend.st_uv[:, 1]).all()
    press("Shift+PgDown", "Shift+PgDown", "V")
    for analysis in session.analysis, settle(session):
        assert np.isnan(analysis.trend.st_uv[:, 1]).all()
    count = session.analysis.summary.label_counts["V"]
    assert count > before.summary.label_counts["V"] + 15
    assert f"{count} V" in tab.paper_bar.counts.text()
    assert any(row.name.startswith("V run of") for row in tab.listed.rows)


def test_a_whole_template_is_relabelled_from_one_of_its_beats(strip, press):
    before = strip.session.analysis.beats.label
    assert np.count_nonzero(before == "V") == 5
    press("X", "Shift+F")
    assert np.array_equal(strip.session.analysis.beats.label, np.where(before == "V", "F", before))


def test_a_deleted_beat_is_added_back_on_its_qrs(strip, mouse, press):
    session, (x, y) = strip.session, at_beat(strip, 4)
    times_s = session.analysis.beat_times_s
    mouse.click(strip, (x, y))
    press("Del")
    assert np.array_equal(session.analysis.beat_times_s, np.delete(times_s, 4))
    mouse.click(strip, (x + 0.08 * strip.sheets()[0].px_per_s, y))
    press("A")
    assert session.analysis.beat_times_s == pytest.approx(times_s, abs=0.012)


def test_a_beat_is_not_added_twice(window, strip, mouse, press):
    mouse.click(strip, at_beat(strip, 4))
    press("A")
    assert window.session.review.corrections == ()
    assert window.workspace.status.message.text() == "There is a beat there already."


def test_a_beat_is_moved_by_its_label_and_by_keys(strip, mouse, press):
    session, (x, y) = strip.session, at_beat(strip, 4, y=8)
    was_s = session.analysis.beat_times_s[4]
    mouse.drag(strip, (x, y), (x + 0.2 * strip.sheets()[0].px_per_s, y))
    dragged_s = session.analysis.beat_times_s[4]
    assert dragged_s - was_s == pytest.approx(0.2, abs=0.012)
    press("Alt+Left", "Alt+Left", "Alt+Left", "Alt+Right")
    assert session.analysis.beat_times_s[4] - dragged_s == pytest.approx(-0.008)


def test_a_beat_is_not_dropped_on_another(strip, mouse):
    mouse.drag(strip, at_beat(strip, 4, y=8), at_beat(strip, 5, y=8))
    assert strip.session.review.corrections == ()


def test_the_context_menu_acts_on_the_beat_under_the_pointer(qapp, strip, mouse):
    at = QPoint(*map(round, at_beat(strip, 6)))
    reason = QContextMenuEvent.Reason.Mouse
    qapp.sendEvent(strip, QContextMenuEvent(reason, at, strip.mapToGlobal(at)))
    menu = qapp.activePopupWidget()
    entry = next(action for action in menu.actions() if action.text() == "Label as fusion")
    middle = menu.actionGeometry(entry).center()
    mouse.click(menu, (middle.x(), middle.y()))
    assert strip.session.analysis.beats.label[6] == "F"


def test_undo_and_redo_outlast_a_restart(window, strip, mouse, press, open_window, recording_path):
    mouse.click(strip, at_beat(strip, 3))
    press("V", "Right", "S", "Right", "F", "Ctrl+Z")
    window.close()
    session = open_window(recording_path).session

    def labels():
        return "".join(session.analysis.beats.label[3:6])

    assert labels() == "VSN"
    press("Ctrl+Shift+Z")
    assert labels() == "VSF"
    assert session.beat == 5
    press("Ctrl+Z", "Ctrl+Z", "Ctrl+Z", "Ctrl+Z")
    assert labels() == "NNN"
