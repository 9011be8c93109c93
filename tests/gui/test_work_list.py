from dataclasses import replace

import pytest
from PyQt6.QtWidgets import QFileDialog

from workstation import analyze
from workstation.gui.start.recent import entry_of
from workstation.synthetic import Ectopic, Pause, synthesise, write_wfdb


@pytest.fixture
def window(open_window, tmp_path, monkeypatch, press, qtbot):
    write_wfdb(synthesise(40), tmp_path / "a-healthy")
    write_wfdb(synthesise(41, ectopics=[Ectopic(time_s=20, count=4)]), tmp_path / "b-run")
    write_wfdb(synthesise(42, pauses=[Pause(time_s=20, duration_s=4)]), tmp_path / "c-pause")
    (tmp_path / "d-broken.hea").write_text("not a header")
    monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: str(tmp_path))
    window = open_window(None)
    press("Ctrl+Shift+F")
    work = window.start_screen.work_list
    qtbot.waitUntil(lambda: bool(work.entries) and not work.waiting_count, timeout=60_000)
    return window


def listed(window):
    tree = window.start_screen.recent
    items = map(tree.topLevelItem, range(tree.topLevelItemCount()))
    return [(item.text(0), item.text(3)[:8], item.text(4)[:7]) for item in items]


def test_a_folder_is_listed_with_the_most_urgent_first(window):
    pause, broken, run, healthy = listed(window)
    assert (pause, run) == (("c-pause", "New", "! Pause"), ("b-run", "New", "V run o"))
    assert (broken[0], broken[1][0], healthy) == ("d-broken", "⚠", ("a-healthy", "New", "None"))


def test_a_doubt_that_would_be_critical_stands_beside_the_worst_definite_finding(window):
    path = next(one.path for one in window.start_screen.work_list.entries if one.name == "b-run")
    analysis = analyze(path)
    [run] = analysis.findings
    doubt = replace(run, text="Pause 4.0 s", urgency="possible", urgency_if_true="critical")
    entry = entry_of(analysis.recording, replace(analysis, findings=(run, doubt)))
    assert entry.worst == f"{run.text} · Pause 4.0 s?"
    window.start_screen.close_list_button.click()
    assert listed(window) == []


def test_signing_offers_the_next(window, press, settle, qtbot):
    press("Home", "Return")
    settle(window.session)
    press("Return", "Ctrl+6")
    settle(window.session)
    report = window.workspace.tab("Report")
    report.conclusion.setPlainText("A pause.")
    report.signing.name.setText("Reviewer")
    report.signing.sign()
    qtbot.waitUntil(window.banner.remedy.isVisible, timeout=60_000)
    assert "b-run" in window.banner.text.text()
    window.activateWindow()
    qtbot.waitUntil(window.isActiveWindow)
    press("Ctrl+N")
    assert window.session.recording.name == "b-run"
    press("Ctrl+W")
    assert listed(window)[-1][:2] == ("c-pause", "✓ Signed")
