"""A test from 09:01 to 09:05, with two minutes of recovery and ST depression in V5."""

from datetime import time

import pytest
from PyQt6.QtCore import QPoint, Qt
from PyQt6.QtGui import QAction
from PyQt6.QtWidgets import QFileDialog, QLineEdit

from workstation.gui.session import Session
from workstation.gui.stress.stage_model import FIRST_LEAD
from workstation.gui.stress.tab import StressTab
from workstation.model.exercise import Observation
from workstation.recording.importer import ImportOptions, preview_recording
from workstation.review.corrections import SetExercise
from workstation.review.journal import Review
from workstation.stress.findings import findings
from workstation.synthetic import StEpisode, synthesise, write_wfdb

LEFT, KEY = Qt.MouseButton.LeftButton, Qt.Key
II, V2, V5 = range(3)
REST, STAGE_1, PEAK = range(3)


@pytest.fixture(scope="module")
def made_once(tmp_path_factory):
    folder = tmp_path_factory.mktemp("exercise")
    made = synthesise(
        420,
        leads=("II", "V2", "V5"),
        rate_bpm=[(60, 70), (70, 85), (300, 150), (420, 100)],
        episodes=[StEpisode(lead=V5, start_s=150, end_s=420, peak_uv=-250, onset_s=120)],
    )
    return write_wfdb(made, folder / "test", started=time(9))


@pytest.fixture
def tab(qtbot, session):
    return shown(qtbot, session)


def shown(qtbot, session):
    tab = StressTab(session)
    tab.addActions(tab.menus()[0].actions())
    tab.notices = []
    session.noticed.connect(lambda notice: tab.notices.append(notice.text))
    qtbot.addWidget(tab)
    tab.resize(1366, 660)
    with qtbot.waitActive(tab):
        tab.show()
    return tab


def saved(session):
    """As the next run of the program would find it."""
    corrections = Review.of(session.recording).corrections
    return next((c.test for c in reversed(corrections) if isinstance(c, SetExercise)), None)


def click_cell(qtbot, tab, row, column):
    box = tab.table.visualRect(tab.table.stages.index(row, column))
    qtbot.mouseClick(tab.table.viewport(), LEFT, pos=box.center())


def on_timeline(tab, time_s):
    return QPoint(round(tab.timeline.sheet(tab.exercise.measured.test).x(time_s)), 70)


def retype(qtbot, field, text):
    qtbot.keyClick(field, KEY.Key_A, Qt.KeyboardModifier.ControlModifier)
    qtbot.keyClicks(field, text)
    qtbot.keyClick(field, KEY.Key_Return)


def test_no_index_is_shown_until_the_proposal_is_accepted(qtbot, tab, session):
    test = tab.exercise.measured.test
    assert (test.start_s, test.peak_s) == pytest.approx((60, 300), abs=15)
    assert (saved(session), tab.findings.proposal.isVisible()) == (None, True)
    assert "Positive" not in tab.findings.text.toPlainText()
    qtbot.mouseClick(tab.findings.accept_button, LEFT)
    assert "confirm the peak" in tab.findings.text.toPlainText()
    assert "places the peak to within" in tab.findings.advice.text()
    qtbot.mouseClick(tab.findings.peak_button, LEFT)
    assert "confirm the peak" not in tab.findings.text.toPlainText()
    assert (saved(session).proposed, tab.findings.proposal.isVisible()) == (False, False)
    assert "Positive" in tab.findings.text.toPlainText()
    assert "Needs the angina index." in tab.findings.text.toPlainText()
    qtbot.keyClick(tab.setup.angina, KEY.Key_Down)
    assert "4 × angina index 0" in tab.findings.text.toPlainText()
    session.undo()
    assert tab.setup.angina.currentText() == "Not recorded"


def test_a_drag_is_one_correction_and_accepts_nothing(qtbot, tab, session):
    qtbot.mousePress(tab.timeline, LEFT, pos=on_timeline(tab, tab.exercise.measured.test.peak_s))
    for time_s in (280, 200):
        qtbot.mouseMove(tab.timeline, on_timeline(tab, time_s))
    qtbot.mouseRelease(tab.timeline, LEFT, pos=on_timeline(tab, 200))
    assert len(session.review.corrections) == 1
    assert (saved(session).peak_s, saved(session).proposed) == (pytest.approx(200, abs=1), True)
    assert tab.table.stages.index(1, 0).data() == "Peak (stage 1)"


def test_times_are_typed_or_put_at_the_cursor_and_keep_their_order(qtbot, tab, session):
    retype(qtbot, tab.setup.times["start_s"], "9:01:30")
    retype(qtbot, tab.setup.times["start_s"], "9:06")
    assert (saved(session).start_s, tab.setup.times["start_s"].text()) == (90, "09:01:30")
    assert tab.notices[0].startswith("Start must lie between 09:00:00 and 09:0")
    qtbot.mouseClick(tab.timeline, LEFT, pos=on_timeline(tab, 380))
    both = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.ShiftModifier
    qtbot.keyClick(tab.table, KEY.Key_E, both)
    assert saved(session).end_s == pytest.approx(380, abs=1)


def test_protocols_are_picked_or_read_from_a_file(qtbot, tab, session, tmp_path, monkeypatch):
    path = tmp_path / "ramp.toml"
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(path), ""))
    path.write_text("stages = [{ duration_s = 60 }]")
    qtbot.keyClick(tab.setup.protocol, KEY.Key_End)
    assert tab.notices == ["ramp.toml: stage 1 needs speed_mph."]
    assert tab.setup.protocol.currentText() == "Bruce"
    qtbot.keyClick(tab.setup.protocol, KEY.Key_Down)
    assert saved(session).protocol.name == "Modified Bruce"
    path.write_text("stages = [{ duration_s = 600, speed_kmh = 4.83, grade_percent = 5 }]")
    qtbot.keyClick(tab.setup.protocol, KEY.Key_End)
    assert tab.setup.protocol.currentText() == saved(session).protocol.name == "ramp"
    assert [tab.table.stages.index(1, n).data() for n in (2, 3)] == ["3.0", "5%"]


def test_pressure_and_symptoms_are_typed_in(qtbot, tab, session):
    pressure = tab.table.stages.pressure_column
    click_cell(qtbot, tab, PEAK, pressure)
    retype(qtbot, tab.focusWidget(), "85/140")
    qtbot.waitUntil(lambda: "is no blood pressure" in "".join(tab.notices))
    qtbot.keyClick(tab.table, KEY.Key_Return)
    retype(qtbot, tab.focusWidget(), "188 90")
    qtbot.waitUntil(tab.table.hasFocus)
    tab.addAction(QAction("The window's own plain key", tab, shortcut="W"))
    qtbot.keyClick(tab.table, KEY.Key_Right)
    qtbot.keyClick(tab.table, "w")
    qtbot.keyClicks(tab.focusWidget(), "hee")
    session.analysis_changed.emit()
    qtbot.keyClicks(tab.focusWidget(), "ze")
    qtbot.keyClick(tab.focusWidget(), KEY.Key_Return)
    typed = Observation(row="Peak", systolic_mmhg=188, diastolic_mmhg=90, symptoms="wheeze")
    qtbot.waitUntil(lambda: saved(session).observations == (typed,))
    qtbot.keyClick(tab.table, KEY.Key_Delete)
    assert saved(session).observations[0].symptoms == ""


def test_what_is_half_typed_is_saved_when_the_tab_goes(qtbot, tab, session):
    click_cell(qtbot, tab, REST, tab.table.stages.pressure_column + 1)
    assert isinstance(tab.focusWidget(), QLineEdit)
    qtbot.keyClicks(tab.focusWidget(), "dizzy")
    tab.hide()
    assert saved(session).observations == (Observation(row="Rest", symptoms="dizzy"),)


def test_every_figure_leads_to_its_ecg(qtbot, tab, session):
    def strip():
        return tab.strip.view.start_s + tab.strip.shown_s / 2, *tab.strip.view.leads

    def place(row, lead):
        return pytest.approx((row.phase.time_s, lead), abs=0.1)

    qtbot.keyClick(tab.table, KEY.Key_Return, Qt.KeyboardModifier.ControlModifier)
    measured = tab.exercise.measured
    assert strip() == place(measured.peak, V5)
    click_cell(qtbot, tab, STAGE_1, FIRST_LEAD + V2)
    assert strip() == place(measured.rows[STAGE_1], V2)
    _, (_, by_lead) = tab.medians.lines(measured)
    qtbot.mouseClick(tab.medians, LEFT, pos=by_lead[II].paper.center().toPoint())
    assert strip() == place(measured.rows[STAGE_1], II)
    x, y = tab.loop.points(measured, measured.exercise)
    qtbot.mouseClick(tab.loop, LEFT, pos=QPoint(round(x[0]), round(y[0])))
    assert strip() == place(measured.rest, II)
    text = tab.findings.text
    link = text.cursorRect(text.document().find("Positive")).center() - QPoint(12, 0)
    qtbot.mouseClick(text.viewport(), LEFT, pos=link)
    response = findings(measured)["ST response"].row
    assert strip() == place(response, V5)
    with qtbot.waitSignal(session.ecg_wanted):
        qtbot.keyClick(tab.table, KEY.Key_Return)
    assert (session.cursor.time_s, session.cursor.lead) == place(response, V5)


@pytest.mark.parametrize(("duration_s", "said"), [(20, "too short"), (90, "does not look like")])
def test_a_flat_recording_says_why_there_is_no_test(
    qtbot, thread_workers, settle, tmp_path, duration_s, said
):
    (path := tmp_path / "flat.csv").write_text("ECG\n" + "0\n" * 100 * duration_s)
    options = ImportOptions(fs_hz=100)
    session = Session(preview_recording(path, options), options)
    tab = shown(qtbot, session)
    assert tab.message.isVisible()
    session.start()
    settle(session)
    tab.grab()
    labels = (tab.message, tab.findings.advice)
    assert [said in label.text() for label in labels if label.isVisible()] == [True]
    session.close()


def test_a_command_takes_in_what_is_half_typed(qtbot, tab, session):
    control = Qt.KeyboardModifier.ControlModifier
    peak = tab.setup.times["peak_s"]
    peak.setFocus()
    peak.selectAll()
    qtbot.keyClicks(peak, "9:04:30")
    qtbot.keyClick(peak, KEY.Key_Return, control)
    assert (saved(session).peak_s, saved(session).proposed) == (270, False)
    click_cell(qtbot, tab, STAGE_1, tab.table.stages.pressure_column + 1)
    qtbot.keyClicks(tab.focusWidget(), "dizzy")
    qtbot.keyClick(tab.focusWidget(), KEY.Key_P, control | Qt.KeyboardModifier.ShiftModifier)
    assert tab.table.stages.index(1, 0).data() == "Peak (stage 1)"
    assert saved(session).observations == (Observation(row="Stage 1", symptoms="dizzy"),)


def test_a_time_that_is_refused_is_not_accepted_as_the_old_one(qtbot, tab, session):
    peak = tab.setup.times["peak_s"]
    peak.setFocus()
    peak.selectAll()
    qtbot.keyClicks(peak, "9:00:10")
    qtbot.keyClick(peak, KEY.Key_Return, Qt.KeyboardModifier.ControlModifier)
    assert tab.notices[0].startswith("Peak must lie between")
    assert saved(session) is None


def test_a_symptom_may_begin_with_a_sign_that_is_a_key_of_the_window(qtbot, tab):
    tab.addAction(QAction("Keys", tab, shortcut="?"))
    tab.table.setCurrentIndex(tab.table.stages.index(PEAK, tab.table.stages.pressure_column + 1))
    qtbot.keyClick(tab.table, "?")
    assert tab.focusWidget().text() == "?"


def test_the_tab_looks_where_the_cursor_of_the_other_tabs_is(qtbot, tab, session):
    cursor, exercise = session.cursor, tab.exercise
    assert (cursor.time_s, cursor.lead) == (exercise.measured.peak.phase.time_s, V5)
    cursor.move(30, V2)
    assert (exercise.time_s, exercise.lead, exercise.row_index) == (30, V2, REST)
    tab.hide()
    cursor.move(280, II)
    with qtbot.waitActive(tab):
        tab.show()
    both = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.ShiftModifier
    qtbot.keyClick(tab.table, KEY.Key_P, both)
    assert (saved(session).peak_s, exercise.lead) == (280, II)


def test_return_in_a_field_gives_undo_back_to_the_review(qtbot, tab, session):
    tab.setup.stopped_for.setFocus()
    qtbot.keyClicks(tab.setup.stopped_for, "leg pain")
    qtbot.keyClick(tab.setup.stopped_for, KEY.Key_Return)
    assert (saved(session).stopped_for, tab.focusWidget()) == ("leg pain", tab.table)


def test_a_reason_for_stopping_that_completes_itself_is_saved(qtbot, tab, session):
    tab.activateWindow()
    tab.setup.stopped_for.setFocus()
    qtbot.keyClicks(tab.setup.stopped_for, "fat")
    qtbot.keyClick(tab.setup.stopped_for, KEY.Key_Return)
    assert saved(session).stopped_for == "fatigue"
    session.undo()
    assert tab.setup.stopped_for.text() == ""
