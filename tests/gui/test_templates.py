import numpy as np
import pytest
from PyQt6.QtCore import Qt

from workstation.gui.methods.why import WhyWindow
from workstation.gui.templates.likeness import smaller_half, unlikeness
from workstation.progress import unreported


@pytest.fixture
def tab(window, press):
    """With the normal beats in one template and the five V beats in another."""
    press("Ctrl+2")
    tab = window.workspace.tab("Templates")
    assert [(t.label, len(t.rows)) for t in tab.templates][1:] == [("V", 5)]
    return tab


def sizes(tab, label):
    return [len(template.rows) for template in tab.templates if template.label == label]


def middle(grid, index):
    return grid.box(index).center().x(), grid.box(index).center().y()


def test_a_template_is_relabelled_and_stays_chosen(window, tab, press):
    press("Right", "F")
    assert window.session.analysis.summary.label_counts["F"] == 5
    assert tab.templates[tab.grid.current].label == "F"


def test_why_is_asked_of_the_beat_that_is_shown(window, tab, press):
    press("Right", "W")
    question = window.findChild(WhyWindow).requests.questions[0]
    assert (question.stage, question.focus.time_s) == ("labels", tab.context.beat_s)
    assert window.session.analysis.beats.label[window.session.beat] == "V"


def test_beats_are_picked_from_a_template(window, tab, press):
    rows = tab.templates[1].rows
    press("Right", "Tab", "Right", "Shift+Right", "S")
    assert "".join(window.session.analysis.beats.label[rows]) == "VSSVV"
    assert (sizes(tab, "V"), sizes(tab, "S")) == ([3], [2])


def test_split_off_and_merge(tab, mouse, press):
    control, beats = Qt.KeyboardModifier.ControlModifier, tab.members.grid
    mouse.click(tab.grid.page, middle(tab.grid, 1))
    mouse.click(beats.page, middle(beats, 0))
    mouse.click(beats.page, middle(beats, 3), control)
    press("/")
    assert sizes(tab, "V") == [3, 2]
    mouse.click(tab.grid.page, middle(tab.grid, 1))
    mouse.click(tab.grid.page, middle(tab.grid, 2), control)
    press("M")
    assert sizes(tab, "V") == [5]


def test_templates_of_two_labels_are_not_merged(window, tab, press):
    press("Shift+Right", "M")
    assert window.session.review.corrections == ()


def test_a_mixed_template_is_split_by_shape(window, tab, press, settle):
    ventricular = tab.templates[1].rows
    press("Right", "N", "Ctrl+A", "M")
    assert len(tab.templates) == 1
    settle(window.session)
    press("Tab", "O", "O", "O", "O")
    settle(window.session)
    assert sorted(tab.members.rows[:5]) == ventricular.tolist()
    press("Tab", "/")
    settle(window.session)
    assert np.array_equal(tab.templates[1].rows, ventricular)


def test_a_template_is_deleted(window, tab, press):
    press("End", "Del")
    assert window.session.analysis.summary.label_counts["V"] == 0
    press("Del")
    assert (tab.templates, len(window.session.analysis.beats)) == ([], 0)
    window.grab()
    press("Ctrl+Z", "Ctrl+Z")
    assert sizes(tab, "V") == [5]


def test_enter_shows_the_beat_in_review(window, tab, press):
    beat = tab.templates[1].rows[1]
    press("Right", "Tab", "Right", "Return")
    assert (window.workspace.tab_name, window.session.beat) == ("Review", beat)


def test_keys_of_the_review_tab_do_nothing_here(window, tab, press):
    press("E", "B", "A")
    assert window.session.review.corrections == ()


def test_one_beat_at_either_end_can_be_compared(session):
    analysis, last = session.analysis, session.recording.sample_count - 1
    for sample in 0, last:
        beats = analysis.filtered, analysis.recording.fs_hz, np.array([sample]), unreported
        assert unlikeness(*beats).tolist() == [0]
        assert smaller_half(*beats).tolist() == [False]


def test_stretches_of_beats_are_chosen_by_dragging(tab, mouse):
    keys, beats = Qt.KeyboardModifier, tab.members.grid
    mouse.drag(beats.page, middle(beats, 2), middle(beats, 0))
    assert beats.chosen.tolist() == [0, 1, 2]
    mouse.drag(beats.page, middle(beats, 4), middle(beats, 5), keys.ControlModifier)
    mouse.click(beats.page, middle(beats, 7), keys.ControlModifier)
    mouse.click(beats.page, middle(beats, 8), keys.ControlModifier | keys.ShiftModifier)
    assert beats.chosen.tolist() == [0, 1, 2, 4, 5, 7, 8]
    mouse.click(beats.page, middle(beats, 6), keys.ShiftModifier)
    assert beats.chosen.tolist() == [6, 7]


def test_the_beats_of_a_run_come_first_by_interval(window, tab, press):
    press("Right", "O", "O")
    assert tab.members.order.currentText() == "Shortest interval first"
    assert (np.diff(window.session.analysis.beats.rr_s[tab.members.rows]) >= 0).all()
    assert tab.members.rows.tolist() != tab.templates[1].rows.tolist()
