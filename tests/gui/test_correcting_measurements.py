import numpy as np
import pytest
from PyQt6.QtCore import Qt

from workstation.model.spans import MARKED


@pytest.fixture
def tab(window):
    return window.workspace.tab("Review")


@pytest.fixture
def select(tab, mouse):
    def on_trend(start_s, end_s, lead):
        sheet = tab.overview.sheets()[1 + lead]
        ends = [(sheet.x(time_s), sheet.box.center().y()) for time_s in (start_s, end_s)]
        mouse.drag(tab.overview, *ends, Qt.KeyboardModifier.ShiftModifier)

    return on_trend


def offsets_s(analysis, mark):
    table = {"ISO": analysis.waves.iso_s, "J": analysis.waves.j_s, "ST": analysis.st.point_s}[mark]
    return np.nanmedian(table, axis=1)


@pytest.mark.parametrize(("mark", "shift_s"), [("ISO", -0.03), ("J", 0.02), ("ST", 0.04)])
def test_a_dragged_mark_moves_in_its_lead_alone(window, tab, mouse, press, settle, mark, shift_s):
    session, view = window.session, tab.st_panel.view
    session.cursor.move(lead=1)
    before_s, at_s, sheet = offsets_s(session.analysis, mark), view.marks_s[mark], view.sheet()
    mouse.drag(view, (sheet.x(at_s), 50), (sheet.x(at_s + shift_s), 50))
    assert view.marks_s[mark] == pytest.approx(at_s + shift_s, abs=0.004)
    moved_s = offsets_s(settle(session), mark) - before_s
    assert moved_s == pytest.approx([0, shift_s], abs=0.004)
    assert view.marks_s[mark] == pytest.approx(at_s + shift_s, abs=0.004)
    press("Ctrl+J")
    assert offsets_s(settle(session), mark) == pytest.approx(before_s)


def test_dragging_the_t_end_changes_qt_from_whichever_lead(window, tab, mouse, press, settle):
    session, view = window.session, tab.st_panel.view

    def qt_ms():
        return next(m.value for m in settle(session).measurements if m.name == "qt_ms")

    found_ms = qt_ms()
    for lead, shift_s, longer_ms in (1, 0.04, 40), (0, 0.02, 60), (1, -0.08, -20):
        session.cursor.move(session.cursor.time_s, lead=lead)
        at_s, sheet = view.marks_s["T"], view.sheet()
        mouse.drag(view, (sheet.x(at_s), 50), (sheet.x(at_s + shift_s), 50))
        assert qt_ms() - found_ms == pytest.approx(longer_ms, abs=6)
    session.cursor.move(session.cursor.time_s, lead=0)
    press("Ctrl+J")
    assert qt_ms() == found_ms


def test_the_shape_never_contradicts_the_slope_beside_it(window, tab, monkeypatch):
    shapes = window.session.analysis.shapes
    upsloping = shapes.of(np.full(shapes.name.shape, "upsloping"))
    monkeypatch.setitem(vars(window.session.analysis), "shapes", upsloping)
    window.session.cursor.move(120, lead=1)
    assert tab.st_panel.figures["Shape"].text() == "horizontal"


def test_the_figures_are_those_of_the_synthetic_episode(window, tab):
    window.session.cursor.move(130, lead=1)
    figures = {name: figure.text() for name, figure in tab.st_panel.figures.items()}
    assert float(figures["Deviation"].replace("−", "-")[:-3]) == pytest.approx(-2.5, abs=0.25)
    assert float(figures["Slope"].replace("−", "-")[:-5]) == pytest.approx(0, abs=0.4)
    assert figures["Shape"] == "horizontal"


def test_the_reference_span_is_chosen_and_given_up(window, select, press, settle):
    session, peak = window.session, 130 // 5
    select(115, 145, lead=1)
    press("Ctrl+R")
    assert settle(session).deviation_uv[1, peak] == pytest.approx(0, abs=25)
    press("Ctrl+Shift+R")
    assert settle(session).deviation_uv[1, peak] == pytest.approx(-250, abs=30)


@pytest.mark.parametrize(("key", "leads"), [("U", [1]), ("Shift+U", [0, 1])])
def test_a_span_is_marked_unreadable_and_given_back(window, select, press, settle, key, leads):
    session, inside = window.session, 130 // 5
    select(85, 175, lead=1)
    press(key)
    spans = session.analysis.unreadable
    assert spans.lead[spans.reason == MARKED].tolist() == leads
    assert np.flatnonzero(np.isnan(session.analysis.trend.st_uv[:, inside])).tolist() == leads
    assert [episode.lead for episode in settle(session).episodes] == [0]
    press("G")
    assert [episode.lead for episode in settle(session).episodes] == [1, 0]


def test_marking_needs_a_selection(window, press):
    press("U", "Ctrl+R")
    assert window.session.review.corrections == ()
    assert window.workspace.status.message.text().startswith("First select")
