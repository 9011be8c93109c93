import csv
from dataclasses import replace
from functools import partial
from pathlib import Path

import pypdfium2
import pytest
from PIL import Image
from PyQt6.QtCore import Qt, QTimer
from PyQt6.QtWidgets import QApplication, QFileDialog

from workstation.errors import StorageError
from workstation.gui.report.extras import Extras
from workstation.gui.report.tab import ReportTab
from workstation.registry import registry
from workstation.report.letterhead import Letterhead, read_logo
from workstation.review.corrections import DeleteBeats, SetConclusion
from workstation.review.judgements import confirming

LEFT = Qt.MouseButton.LeftButton


@pytest.fixture
def tab(qtbot, session):
    """Not shown, so no page is drawn."""
    qtbot.addWidget(tab := ReportTab(session))
    return tab


@pytest.fixture
def choose(monkeypatch):
    """Answers the next file dialog, and gives the names that it proposed."""

    def choose(path):
        proposed = []

        def answer(parent, title, name, filters, options):
            proposed.append(Path(name).name)
            return str(path), ""

        monkeypatch.setattr(QFileDialog, "getSaveFileName", answer)
        return proposed

    return choose


def answer_question(text):
    def click():
        box = QApplication.activeModalWidget()
        next(button for button in box.buttons() if text in button.text()).click()

    QTimer.singleShot(0, click)


def text_of(path):
    with pypdfium2.PdfDocument(path) as pdf:
        return " ".join(" ".join(p.get_textpage().get_text_range() for p in pdf).split())


def test_the_preview_draws_the_pages_in_view_and_follows_a_change(qtbot, tab):
    tab.resize(900, 500)
    tab.show()
    qtbot.waitUntil(lambda: tab.pages.is_current, timeout=60_000)
    assert tab.pages.page_count >= tab.pages.contents["Recording and methods"] > 3
    named = tab.pages.grab().toImage()
    tab.choices.anonymous.click()
    assert not tab.pages.is_current
    qtbot.waitUntil(lambda: tab.pages.is_current, timeout=60_000)
    assert tab.pages.grab().toImage() != named
    tab.pages.go_to(2)
    tab.pages.zoom(1.5)
    assert (tab.pages.page, tab.pages.is_current) == (2, False)


def test_signing_takes_in_the_text_just_typed_and_a_correction_undoes_it(
    qtbot, tab, session, settle
):
    session.correct(confirming(session.analysis, session.analysis.findings))
    settle(session)
    tab.conclusion.selectAll()
    qtbot.keyClicks(tab.conclusion, "Silent ischaemia.")
    qtbot.keyClicks(tab.signing.name, "Dr Example")
    qtbot.keyClick(tab.signing.name, Qt.Key.Key_Return)
    write_up = settle(session).write_up
    assert (write_up.conclusion, write_up.signature.name) == ("Silent ischaemia.", "Dr Example")
    assert "Signed by Dr Example" in tab.signing.state.text()
    assert not tab.signing.button.isEnabled()

    session.correct(SetConclusion(text="Second thoughts."))
    assert "Draft" in tab.signing.state.text()
    for _ in range(3):
        session.undo()
    assert tab.conclusion.is_draft


def test_the_draft_follows_the_review_until_it_is_accepted(qtbot, tab, session, settle):
    worst = session.analysis.findings[0]
    assert worst.text not in tab.conclusion.toPlainText()
    session.correct(confirming(session.analysis, [worst]))
    assert tab.conclusion.toPlainText().startswith(
        f"There was 1 ST episode (critical): {worst.text}"
    )
    assert tab.conclusion.save()
    assert (tab.conclusion.is_draft, settle(session).write_up.conclusion) == (True, "")
    tab.conclusion.accept_button.click()
    accepted = session.analysis.write_up.conclusion
    assert (tab.conclusion.is_draft, accepted) == (False, tab.conclusion.toPlainText())


@pytest.mark.parametrize("accepts", [True, False])
def test_signing_asks_about_a_draft_and_stores_the_report(tab, session, settle, tmp_path, accepts):
    session.correct(confirming(session.analysis, session.analysis.findings))
    settle(session)
    tab.signing.name.setText("Dr Example")
    QTimer.singleShot(0, lambda: QApplication.activeModalWidget().checkBox().setChecked(accepts))
    answer_question("Sign")
    tab.signing.sign()
    assert bool(settle(session).write_up.conclusion) == accepts
    (tmp_path / "stored.pdf").write_bytes(session.review.sign_offs[0].report)
    assert ("Draft conclusion" in text_of(tmp_path / "stored.pdf")) != accepts


def test_signing_asks_about_a_conclusion_that_the_review_has_overtaken(tab, session, settle):
    tab.conclusion.accept_button.click()
    session.correct(confirming(session.analysis, session.analysis.findings))
    settle(session)
    assert "changed since the conclusion" in tab.signing.unreviewed.text()
    tab.signing.name.setText("Dr Example")
    answer_question("Cancel")
    tab.signing.button.click()
    assert settle(session).write_up.signature is None
    answer_question("Sign")
    tab.signing.button.click()
    assert settle(session).write_up.signature.name == "Dr Example"
    assert not tab.signing.unreviewed.text()
    session.correct(replace(session.review.sign_offs[-1], analysis_key="of an earlier release"))
    assert "changed since the conclusion" in tab.signing.unreviewed.text()


def test_a_conclusion_that_was_accepted_under_an_earlier_release_is_in_doubt(tab, session, settle):
    tab.conclusion.accept_button.click()
    [accepted] = session.review.corrections
    assert accepted.analysis_key == settle(session).automatic.key
    assert "changed since the conclusion" not in tab.signing.unreviewed.text()
    session.correct(replace(accepted, analysis_key="of an earlier release"))
    assert "changed since the conclusion" in tab.signing.unreviewed.text()


def test_the_clinic_is_kept_for_the_next_report(qtbot, tab, monkeypatch, tmp_path):
    Image.new("RGB", (40, 20)).save(logo := tmp_path / "logo.png")
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(logo), ""))
    editor = tab.choices.letterhead
    qtbot.keyClicks(editor.clinic, "Example Clinic")
    qtbot.keyClick(editor.clinic, Qt.Key.Key_Return)
    qtbot.mouseClick(editor.logo_button, LEFT)
    kept = Letterhead(clinic="Example Clinic", logo=read_logo(logo))
    assert tab.choices.options.letterhead == Letterhead.saved() == kept
    qtbot.mouseClick(editor.logo_button, LEFT)
    assert not Letterhead.saved().logo


def test_nobody_signs_without_a_name(qtbot, tab, session):
    qtbot.keyClicks(tab.signing.name, "  ")
    qtbot.mouseClick(tab.signing.button, LEFT)
    assert session.review.corrections == ()


def test_a_conclusion_that_cannot_be_saved_is_kept_and_not_signed(qtbot, tab, session, monkeypatch):
    def refuse(*corrections):
        raise StorageError("The disk is full")

    tab.conclusion.selectAll()
    qtbot.keyClicks(tab.conclusion, "Normal.")
    tab.signing.name.setText("Dr Example")
    with monkeypatch.context() as patch, qtbot.waitSignal(session.noticed):
        patch.setattr(session.review, "apply", refuse)
        tab.signing.sign()
    session.analysis_changed.emit()
    assert (tab.conclusion.toPlainText(), session.review.corrections) == ("Normal.", ())
    tab.show()
    tab.close()
    assert session.analysis.write_up.conclusion == "Normal."


def test_nothing_is_signed_or_saved_until_the_analysis_has_settled(
    tab, session, settle, choose, tmp_path
):
    proposed = choose(tmp_path / "out")
    tab.signing.name.setText("Dr Example")
    session.correct(DeleteBeats(times_s=(float(session.analysis.beat_times_s[9]),)))
    buttons = tab.signing.button, tab.save_button, tab.export_button
    assert not any(button.isEnabled() for button in buttons)
    tab.signing.sign()
    tab.save_pdf()
    tab.export("csv")
    assert (proposed, len(session.review.corrections)) == ([], 1)
    settle(session)
    assert all(button.isEnabled() for button in buttons)


def add_page(title, flow, analysis):
    flow.section(title)


def test_the_pdf_follows_the_choices(qtbot, tab, session, settle, choose, tmp_path):
    Extras.of(session).offer("Comparison", partial(add_page, "Two detectors"))
    tab.choices.paper.setCurrentText("Letter")
    assert not tab.choices.extra, "pages are added only when asked for"
    tab.choices.with_extras.click()
    tab.choices.anonymous.click()
    proposed = choose(tmp_path / "no suffix")
    qtbot.mouseClick(tab.save_button, LEFT)
    assert QApplication.activeModalWidget(), "the recording could be closed in mid-write"
    settle(session)
    assert not QApplication.activeModalWidget()
    text = text_of(tmp_path / "no suffix.pdf")
    assert proposed == ["ecg-report.pdf"]
    assert "Two detectors" in text
    assert session.recording.name not in text
    with pypdfium2.PdfDocument(tmp_path / "no suffix.pdf") as pdf:
        assert pdf[0].get_size() == pytest.approx((612, 792))
    assert tab.open_button.isEnabled()


def test_every_exporter_is_offered_and_writes(qtbot, tab, session, settle, choose, tmp_path):
    for index in range(tab.formats.count()):
        tab.formats.setCurrentIndex(index)
        choose(tmp_path / "out")
        qtbot.mouseClick(tab.export_button, LEFT)
        settle(session)
    written = {path.name for path in tmp_path.iterdir() if path.stat().st_size}
    assert written == {f"out{e.suffix}" for e in registry().methods("exporter").values()}
    with (tmp_path / "out.csv").open() as file:
        assert len(list(csv.DictReader(file))) == len(session.analysis.beats)


def test_a_file_is_replaced_only_with_the_reviewers_word(tab, session, settle, choose, tmp_path):
    (path := tmp_path / "old.json").write_text("old")
    choose(path)
    for answer, is_kept in ("Cancel", True), ("Replace", False):
        answer_question(answer)
        tab.export("json")
        settle(session)
        assert (path.read_text("utf-8") == "old") == is_kept


def test_the_recording_itself_is_never_replaced(qtbot, tab, session, choose):
    choose(session.recording.path)
    with qtbot.waitSignal(session.noticed) as told:
        tab.save_pdf()
    assert "it is the recording itself" in told.args[0].text
    assert session.jobs.running == []


def test_typing_goes_on_after_a_conclusion_that_came_from_elsewhere(qtbot, tab, session):
    session.correct(SetConclusion(text="No ischaemia"))
    qtbot.keyClicks(tab.conclusion, " seen")
    assert tab.conclusion.toPlainText() == "No ischaemia seen"
