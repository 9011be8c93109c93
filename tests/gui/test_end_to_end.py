"""The main job, with keys and mouse in the real window: open, correct, restart, report."""

import re

import pypdfium2
from PyQt6.QtCore import QPoint, Qt
from PyQt6.QtWidgets import QFileDialog

LEFT = Qt.MouseButton.LeftButton


def test_corrections_survive_a_restart_and_reach_the_report(
    qtbot, open_window, press, settle, recording_path, monkeypatch, tmp_path
):
    pdf_path = tmp_path / "report.pdf"
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(recording_path), ""))
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_, **__: (str(pdf_path), ""))

    window = open_window(None)
    press("Ctrl+O")
    found = settle(window.session)
    review = window.workspace.tab("Review")
    press("Home")
    sheet = review.strip.sheets()[0]
    beat = QPoint(round(sheet.x(found.beat_times_s[2])), round(sheet.lane(0).center().y()))
    qtbot.mouseClick(review.strip, LEFT, pos=beat)
    press("V")
    kinds = [finding.kind for finding in settle(window.session).findings]
    assert kinds == ["st", "v-run", "pause", "st"]
    window.session.show_finding(window.session.analysis.findings[0])
    press("R", "N", "Return", "Return", "Return")
    window.workspace.show_tab("Report")
    press("C", "Ctrl+A")
    qtbot.keyClicks(window.focusWidget(), "Silent ischaemia, $5 <b>.")
    press("Ctrl+Q")
    assert not window.isVisible()

    window = open_window(recording_path)
    tabs = window.workspace.tab_bar
    qtbot.mouseClick(tabs, LEFT, pos=tabs.tabRect(tabs.count() - 1).center())
    report = window.workspace.tab("Report")
    qtbot.waitUntil(lambda: report.pages.is_current, timeout=60_000)
    press("Ctrl+Return")
    qtbot.keyClicks(window.focusWidget(), "Dr Example")
    press("Ctrl+Return")
    settle(window.session)
    qtbot.mouseClick(report.save_button, LEFT)
    settle(window.session)

    with pypdfium2.PdfDocument(pdf_path) as pdf:
        first, *others = (" ".join(p.get_textpage().get_text_range().split()) for p in pdf)
    assert "Of 4 findings, the reviewer confirmed 3 and rejected 1." in first
    assert re.search(r"ST depression [^A-Z]* in V5 from [^A-Z]* confirmed", first)
    assert "ST elevation" not in first
    assert "The reviewer relabelled 1 beat." in first
    assert f"{found.summary.label_counts['V'] + 1} V beats" in first
    assert "Silent ischaemia, $5 <b>." in first
    assert "Signed by Dr Example on" in first
    assert re.search(r"Rejected by the reviewer \(1\) \S+ ST elevation", " ".join(others))
