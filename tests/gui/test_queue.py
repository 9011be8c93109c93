"""Many of a kind, the critical finding, and an outsider's kind, with keys in the real window."""

import csv
from dataclasses import replace
from pathlib import Path

import pypdfium2
import pytest

from workstation.review.corrections import SetConclusion
from workstation.synthetic import Ectopic, Pause, synthesise, write_wfdb

BIGEMINY = Path(__file__).parents[2] / "plugins" / "bigeminy" / "ecg_bigeminy.py"


@pytest.fixture(scope="module")
def made_once(tmp_path_factory):
    """A pause of 4 s, and 14 V runs of which the second is longest and the third fastest."""
    runs = [(3, 130), (8, 130), (3, 200), *[(3, 130)] * 11]
    ectopics = [Ectopic(time_s=30 + 15 * n, count=c, rate_bpm=r) for n, (c, r) in enumerate(runs)]
    made = synthesise(260, ectopics=ectopics, pauses=[Pause(time_s=12, duration_s=4)])
    return write_wfdb(made, tmp_path_factory.mktemp("runs") / "runs")


def statuses(window):
    runs = (f for f in window.session.analysis.findings if f.kind == "v-run")
    return [finding.status for finding in sorted(runs, key=lambda finding: finding.start_s)]


def test_the_worst_is_seen_alone_and_the_rest_on_pages(window, press, settle, mouse):
    session, tab = window.session, window.workspace.tab("Review")
    assert session.finding.kind == "pause"
    assert [row.name[:13] for row in tab.listed.rows if row.kind == "v-run"] == ["▸ V runs (14)"]
    press("Return")
    assert (session.finding.values["beat_count"], tab.queue.page) == (8, ())
    assert tab.evidence.currentWidget() is tab.intervals
    press("Return")
    assert session.finding.values["rate_bpm"] == pytest.approx(200, abs=10)
    press("Return")
    size = len(tab.queue.page)
    assert 4 <= size < 12
    assert tab.reader.currentWidget() is tab.reader.strips
    window.grab()
    press("Right", "R")
    box = tab.reader.strips.box(3)
    mouse.click(tab.reader.strips, (box.right() - 8, box.top() + 8))
    assert statuses(window).count("rejected") == 2
    press("Return")
    assert statuses(window).count("detected") == 12 - size  # Only what was on the page.
    press("Ctrl+Z", "Shift+Down", "Shift+Return")
    assert (statuses(window).count("confirmed"), settle(session).summary.v_run_count) == (12, 12)
    assert tab.listed.left_to_review.text() == "✓ All reviewed"


def test_a_critical_finding_shows_from_any_tab_and_leads_to_its_ecg(window, press, mouse):
    press("End", "Ctrl+2")
    button = window.workspace.critical
    assert button.isVisible()
    assert button.text().startswith("! Pause 4.0 s")
    mouse.click(button, (5, 5))
    assert (window.workspace.tab_name, window.session.finding.kind) == ("Review", "pause")
    press("R", "N")
    assert not button.isVisible()


def test_signing_with_a_critical_finding_unseen_asks_first(window, answer, settle, qtbot):
    window.workspace.show_tab("Report")
    signing = window.workspace.tab("Report").signing
    signing.name.setText("Reviewer")
    answer("Ctrl+Return", "Alt+R")
    assert (window.workspace.tab_name, window.session.review.sign_offs) == ("Review", [])
    window.workspace.show_tab("Report")
    answer("Ctrl+Return", "Alt+S")
    qtbot.waitUntil(lambda: bool(window.session.review.sign_offs), timeout=60_000)
    [signed] = window.session.review.sign_offs
    assert (signed.findings[0].urgency, signed.findings[0].status) == ("critical", "detected")
    with pypdfium2.PdfDocument(signed.report) as pdf:
        assert "Signed by Reviewer" in pdf[0].get_textpage().get_text_range()
    window.session.undo()
    assert settle(window.session).write_up.signature is None
    assert signing.stored.isVisible()


def test_a_finding_is_resized_renamed_and_undone(window, press, settle):
    session, pause = window.session, window.session.finding
    press("]")
    assert (session.finding.end_s, session.finding.status) == (pause.peak_s, "changed")
    assert settle(session).summary.longest_pause_s == pytest.approx(2, abs=0.1)
    assert session.finding.urgency == "abnormal"
    window.workspace.tab("Review").finding_menu.editor.change_kind("v-run")
    assert (settle(session).summary.pause_count, session.finding.kind) == (0, "v-run")
    press("Ctrl+Z", "Ctrl+Z")
    assert settle(session).findings[0].end_s == pause.end_s


def test_a_recording_reopens_where_the_reader_was(window, press, open_window):
    press("Return", "Return")
    path, time_s = window.session.recording.path, window.session.cursor.time_s
    window.close()
    assert open_window(path).session.cursor.time_s == time_s


def test_an_outsiders_kind_is_ranked_confirmed_printed_exported_and_compared(
    install_plugin, open_window, press, command, tmp_path
):
    install_plugin("ecg_bigeminy", BIGEMINY.read_text("utf-8"))
    made = synthesise(
        60,
        rate_bpm=60,
        ectopics=[Ectopic(time_s=20 + 2 * n) for n in range(5)],
        pauses=[Pause(time_s=45)],
    )
    window = open_window(path := write_wfdb(made, tmp_path / "record"))
    assert [finding.kind for finding in window.session.analysis.findings] == ["pause", "bigeminy"]
    press("Return", "Return")

    assert command("analyze", path, "--out", tmp_path / "out").code == 0
    with (tmp_path / "out" / "record" / "findings.csv").open(encoding="utf-8-sig") as file:
        row = list(csv.DictReader(file))[1]
    assert (row["kind"], row["status"]) == ("bigeminy", "confirmed")

    assert command("report", path, "--out", tmp_path / "report.pdf").code == 0
    with pypdfium2.PdfDocument(tmp_path / "report.pdf") as pdf:
        assert "Bigeminy" in pdf[0].get_textpage().get_text_range()

    varied = "--vary", "rhythm.bigeminy.fewest=3,9"
    assert command("compare", path, *varied, "--out", tmp_path / "compared").code == 0
    assert "Bigeminy" in (tmp_path / "compared" / "disagreements.csv").read_text("utf-8-sig")


def test_drawing_beside_a_rejected_finding_does_not_revive_it(window, press, settle):
    session, pause = window.session, window.session.finding
    press("Shift+Del")
    session.cursor.select(pause.end_s - 0.5, pause.end_s + 2)
    window.workspace.tab("Review").finding_menu.editor.add("pause")
    assert settle(session).summary.longest_pause_s == pytest.approx(2.5)


def test_two_findings_with_one_peak_can_each_be_gone_to(window):
    session, short = window.session, window.session.finding
    longer = replace(short, end_s=short.end_s + 5)
    session._analyser.analysis = replace(session.analysis, findings=(short, longer))
    for finding in longer, short:
        session.show_finding(finding)
        assert session.finding is finding


def test_a_conclusion_from_before_a_rejection_is_to_be_read_again(window, press):
    window.session.correct(SetConclusion(text="A pause of 4 s."))
    caution = window.workspace.tab("Report").signing.unreviewed
    assert "conclusion" not in caution.text()
    press("Shift+Del")
    assert "changed since the conclusion" in caution.text()
