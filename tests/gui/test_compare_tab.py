"""The Compare tab, by keys and mouse. The faults are those of tests/comparison/flawed_plugin.py."""

from pathlib import Path

import numpy as np
import pytest
from PyQt6.QtCore import QPoint, Qt
from PyQt6.QtTest import QTest

from workstation.gui import jobs
from workstation.gui.methods.editor import PipelineEditor
from workstation.gui.methods.why import WhyWindow
from workstation.gui.report.extras import Extras
from workstation.report.comparison import TITLE
from workstation.report.document import Report, ReportOptions
from workstation.review.corrections import SetReference
from workstation.worker import Worker

FLAWED = Path(__file__).parents[1] / "comparison" / "flawed_plugin.py"


@pytest.fixture
def tab(install_plugin, open_window, recording_path):
    install_plugin("flawed", FLAWED.read_text("utf-8"))
    window = open_window(recording_path)
    window.workspace.show_tab("Compare")
    return window.workspace.tab("Compare")


@pytest.fixture
def ready(qtbot, tab):
    """Waits for the comparison and for the cards' reasons, and paints them."""

    def wait():
        def is_idle():
            busy = tab.session.is_working or tab.session.jobs.running or tab.runner.activity
            return not (busy or tab.cards.requests.is_waiting)

        qtbot.waitUntil(is_idle, timeout=90_000)
        tab.grab()
        return tab.runner.comparison

    return wait


def click(widget, at=None):
    assert widget.isVisible()
    QTest.mouseClick(widget, Qt.MouseButton.LeftButton, pos=at or widget.rect().center())


def choose(menu, *path):
    for text in path:
        action = next(a for a in menu.actions() if a.text().replace("&", "") == text)
        menu = action.menu()
    action.trigger()


def cells(tab, row):
    model = tab.views.list.table.rows
    return [model.index(row, column).data() for column in range(model.columnCount())]


def has_beat(session, time_s):
    return bool((abs(session.analysis.beat_times_s - time_s) < 0.1).any())


def test_ready_made_sides_are_one_click_or_key_and_start_with_the_method_in_use(tab, ready, press):
    in_use = tab.session.pipeline.methods
    click(tab.start_page.buttons[0])
    names = [side.name for side in ready().sides]
    assert names == [in_use["baseline"].name, "waf", "morphology-pair"]
    assert tab.views.paper.isVisible()
    assert "dilation" in tab.cards.cards[2].reason.toolTip()
    press("2")
    names = [side.name for side in ready().sides]
    assert names == [in_use["qrs"].name, "summed-wavelet", "phase-portrait"]
    assert not tab.session.review.corrections


def test_a_finding_is_taken_and_the_comparison_is_there_after_a_restart(
    tab, ready, press, open_window, qtbot
):
    choose(tab.choices.add_menu, "Rhythm", "Without pauses")
    sides = ready().sides
    assert [side.name for side in sides] == ["all rhythm methods", "without pauses"]
    assert cells(tab, 0)[1] == "Pause"
    assert [card.answer.text()[:7] for card in tab.cards.cards[:2]] == ["Pause 2", "Pause: "]
    assert "Pauses" in tab.views.board.toPlainText()
    press("B")
    assert [f.status for f in tab.session.analysis.findings if f.kind == "pause"] == ["rejected"]

    path = tab.session.recording.path
    tab.window().close()
    workspace = open_window(path).workspace
    workspace.show_tab("Compare")
    again = workspace.tab("Compare")
    qtbot.waitUntil(lambda: again.runner.comparison is not None, timeout=90_000)
    assert again.runner.pipelines == [side.pipeline for side in sides]
    assert cells(again, 0)[-1] == "You"


def test_stepping_through_and_taking_either_side(tab, ready, press):
    choose(tab.choices.add_menu, "Beats", "careless")
    ready()
    press("Ctrl+F", "Ctrl+F", "Up")
    ready()
    missed, false = tab.queue.shown
    assert tab.session.cursor.time_s == missed.time_s
    assert cells(tab, 0) == ["09:00:10", "Beat", "✓ N", "✕ none", ".atr"]
    assert tab.cards.cards[1].answer.text() == "✕ No beat: the annotations say N"
    assert tab.cards.cards[0].reason.text().startswith("A beat")
    assert "corrections" not in tab.views.board.toPlainText()

    press("B")
    assert not has_beat(tab.session, missed.time_s)
    assert tab.session.cursor.time_s == false.time_s
    assert cells(tab, 0)[2:] == ["✕ N", "✓ none", "You"]
    click(tab.cards.cards[1].take)
    assert has_beat(tab.session, false.time_s)
    assert "decided: 2 beats." in tab.views.board.toPlainText()
    press("Ctrl+Z", "Ctrl+Z")
    assert has_beat(tab.session, missed.time_s)
    assert not has_beat(tab.session, false.time_s)
    assert cells(tab, 0)[-1] == ".atr"


def test_st_and_episodes_are_taken_too_and_the_undecided_list_empties(tab, ready, press):
    flawed = tab.session.pipeline.using("st", "raised").using("episodes", "one-eyed")
    tab.runner.run([tab.session.pipeline, flawed])
    ready()
    st, episode = tab.queue.shown
    click(tab.views.list.apart)
    tab.views.list.apart.selectAll()
    press("9", "0", "Return")
    assert [one.kind for one in tab.queue.shown] == ["episode"]
    tab.views.list.apart.setValue(50)
    tab.session.cursor.move(0.0)
    press("Ctrl+F", "Down", "B", "B")
    ready()
    analysis = tab.session.analysis
    beat = np.abs(analysis.beat_times_s - st.time_s).argmin()
    assert analysis.st.level_uv[1, beat] == pytest.approx(st.values[1])
    assert [e.status for e in analysis.episodes if e.lead == episode.lead] == ["rejected"]
    assert tab.views.list.nothing.isVisible()
    press("A")
    assert len(tab.session.review.corrections) == 2


def test_the_views_share_one_cursor_stacked_or_overlaid(tab, ready, press):
    choose(tab.choices.add_menu, "Beats", "careless")
    ready()
    cursor, sheet = tab.session.cursor, tab.views.trends.sheet()
    click(tab.views.trends, QPoint(round(sheet.x(200.0)), round(sheet.box.center().y())))
    assert cursor.time_s == pytest.approx(200, abs=1)
    assert len({(s.start_s, s.px_per_s) for s in tab.views.paper.sheets()}) == 1
    assert tab.views.paper.sheets()[0].shows(cursor.time_s, cursor.time_s)
    assert not tab.cards.cards[0].take.isEnabled()
    click(tab.views.list.table.viewport(), QPoint(20, 8))
    assert cursor.time_s == tab.queue.shown[0].time_s

    cursor.move(lead=0)
    stacked = tab.views.paper.grab().toImage()
    assert len(tab.views.paper.sheets()) == 3
    press("O", "L", "G", "-", "Right")
    assert (len(tab.views.paper.sheets()), tab.arrangement.currentText(), cursor.lead) == (
        2,
        "Overlaid",
        1,
    )
    assert tab.views.paper.grab().toImage() != stacked
    press("Ctrl+R")
    assert not tab.isVisible()


def test_adopting_a_side_keeps_the_corrections(tab, ready, press):
    choose(tab.choices.add_menu, "Beats", "careless")
    ready()
    missed, false = (one.time_s for one in tab.queue.shown if one.kind == "beat")
    tab.session.cursor.move(missed)
    press("A")
    click(tab.cards.cards[1].adopt)
    ready()
    assert tab.session.pipeline.methods["qrs"].name == "careless"
    assert tab.cards.cards[1].in_use.isVisible()
    assert has_beat(tab.session, missed)
    assert has_beat(tab.session, false)


def test_sides_are_added_edited_and_removed(tab, ready, press):
    for path in ("Beats", "careless"), ("Beat labels", "all-normal"), ("ST level", "raised"):
        choose(tab.choices.add_menu, *path)
    assert [side.name for side in ready().sides] == ["holter", "careless", "all-normal", "raised"]
    assert not tab.choices.add_menu.isEnabled()
    press("P", "P")
    assert (tab.views.bland_altman.pair, tab.views.paper.is_overlaid) == ((0, 3), True)

    choose(tab.menu, "Side D", "Edit Its Methods…")
    editor = tab.findChild(PipelineEditor)
    editor.pages["st"].choices["j-offset"].click()
    click(editor.apply_button)
    assert "are the same" in editor.problem.text()
    editor.pages["shape"].choices["wavy"].click()
    click(editor.apply_button)
    assert ready().sides[3].name == "wavy"
    choose(tab.menu, "Side B", "Remove It")
    assert [side.title for side in ready().sides][1:] == ["B: all-normal", "C: wavy"]
    choose(tab.menu, "End the Comparison")
    assert tab.start_page.isVisible()


def test_why_shows_the_sides_next_to_each_other_or_one_alone(tab, ready, press, qtbot):
    press("2")
    ready()
    tab.session.cursor.move(tab.session.analysis.beat_times_s[100])
    press("W")
    why = tab.findChild(WhyWindow)
    qtbot.waitUntil(lambda: not why.requests.is_waiting)
    wavelet, portrait = ([p.title for p in c.view.working.panels] for c in why.columns[1:3])
    assert "Their sum" in wavelet
    assert "Phase portrait" in portrait
    choose(tab.menu, "Side C", "Why?")
    assert [c.heading.text() for c in why.columns if c.heading.isVisible()] == ["C: phase-portrait"]


def test_the_report_has_the_comparison_while_it_is_current(tab, ready, press):
    extras = Extras.of(tab.session)
    choose(tab.choices.add_menu, "Beats", "careless")
    ready()
    report = Report(tab.session.analysis, ReportOptions(anonymous=True), [extras.sections[TITLE]])
    assert TITLE in report.contents
    press("Ctrl+1")
    tab.session.correct(SetReference(span_s=(5.0, 15.0)))
    assert TITLE not in extras.sections
    tab.window().workspace.show_tab("Compare")
    assert ready().analyses[1].trend.reference_s == (5, 15)
    assert TITLE in extras.sections


def test_a_plugin_that_dies_or_hangs_costs_only_its_run(tab, ready, press, monkeypatch, qtbot):
    monkeypatch.setattr(jobs, "Worker", Worker)
    tab.session.jobs.close()
    window, usual = tab.window(), tab.session.pipeline
    unruly = usual.using("baseline", "unruly")
    tab.runner.run([usual, unruly.setting("baseline.working", "die"), usual.using("shape", "wavy")])
    survivors = ready()
    assert [side.name for side in survivors.sides] == ["reference-set", "wavy"]
    assert "unruly is left out" in window.banner.text.text()
    assert "a plugin crashed" in window.banner.text.text()

    tab.runner.run([usual, unruly.setting("baseline.working", "hang")])
    running = lambda: any("baseline" in job.step for job in tab.session.jobs.running)  # noqa: E731
    qtbot.waitUntil(running, timeout=90_000)
    press("B")
    click(window.workspace.status.cancel)
    assert ready() is survivors
    assert "wavy" in [episode.shape for episode in tab.session.analysis.episodes]


def test_a_comparison_that_ends_unseen_leaves_the_cursor_alone(tab, ready, press):
    """Or the next key in the Review tab would correct another beat."""
    press("1")
    tab.queue.set_st_apart(5)
    press("Ctrl+1", "Home")
    ready()
    assert tab.queue.shown
    assert tab.session.cursor.time_s == 0
