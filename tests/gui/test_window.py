import gc
import shutil
import threading
import time
import weakref
from collections import Counter
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from PyQt6.QtCore import QEvent

from workstation.errors import CancelledError, StorageError
from workstation.export import export
from workstation.gui import analyser, garbage, jobs
from workstation.gui.dialogs.shortcuts import keys_in
from workstation.gui.failures import log_path
from workstation.gui.workspace import TABS
from workstation.recording.importer import preview_recording
from workstation.review import database
from workstation.review.corrections import SetConclusion
from workstation.review.journal import Review
from workstation.synthetic import synthesise, write_wfdb
from workstation.worker import Worker

DOCS = Path(__file__).parents[2] / "docs" / "keys.md"


def banner(qtbot, window):
    qtbot.waitUntil(window.banner.isVisible)
    return window.banner.text.text()


def test_the_ecg_scrolls_while_a_worker_process_imports_and_analyses(
    open_window, recording_path, press, settle, monkeypatch, tmp_path
):
    monkeypatch.setattr(jobs, "Worker", Worker)
    shutil.copytree(recording_path.parent, tmp_path / "new")
    window = open_window(None)
    window.open(tmp_path / "new" / recording_path.name)
    strip = window.workspace.tab("Review").strip
    press("PgDown", "V", "Return")
    window.grab()
    assert (window.session.analysis, strip.view.start_s > 0) == (None, True)
    at_s = window.session.cursor.time_s
    assert len(settle(window.session).episodes) == 2
    assert (window.session.cursor.time_s, window.session.review.corrections) == (at_s, ())


def test_every_tab_fits_a_small_screen_and_no_key_has_two_meanings(window, press, settle):
    for number, name in enumerate(TABS, 1):
        press(f"Ctrl+{number}")
        assert window.workspace.tab(name).isVisible()
        least = window.minimumSizeHint()
        assert (least.width() <= 1366, least.height() <= 690) == (True, True), name
        keys = Counter(key for menu in window.menus() for key, _ in keys_in(menu))
        assert [key for key, count in keys.items() if count > 1] == [], name
        letters = [menu.title().partition("&")[2][:1].upper() for menu in window.menus()]
        assert len(set(letters)) == len(letters), name


def test_every_key_is_in_the_manual_and_on_the_sheet(window, press, answer):
    for tab in "Ctrl+1", "Ctrl+2", "Ctrl+3":
        press(tab)
        keys, sheet = [pair for menu in window.menus() for pair in keys_in(menu)], []
        assert [key for key, _ in keys if f"`{key}`" not in DOCS.read_text("utf-8")] == []
        answer("F1", lambda dialog, to=sheet: to.append(dialog.text.toPlainText()), "Esc")
        assert [text for _, text in keys if text not in sheet[0]] == []


def test_a_bad_file_gets_a_sentence_and_what_is_open_stays_open(qtbot, window, tmp_path):
    session = window.session
    (tmp_path / "empty.edf").touch()
    window.open(tmp_path / "empty.edf")
    assert banner(qtbot, window).startswith("⚠  empty.edf: ")
    assert window.session is session
    assert "Traceback" in log_path().read_text("utf-8")


def test_a_correction_that_cannot_be_saved_is_not_shown(qtbot, window, press, monkeypatch):
    def full(*arguments):
        raise StorageError("Cannot save the review: no space left on device")

    monkeypatch.setattr(database, "append", full)
    at_s = window.session.cursor.time_s
    press("Return")
    assert "no space left on device" in banner(qtbot, window)
    assert window.session.analysis.episodes[0].status == "detected"
    assert (window.session.cursor.time_s, window.workspace.status.saved.text()) == (at_s, "")


def test_a_damaged_review_is_recovered_on_request(
    qtbot, window, press, open_window, recording_path, mouse, settle
):
    press("Return")
    journal = window.session.review.path
    window.close()
    journal.write_bytes(b"not a journal" * 100)
    window = open_window(recording_path)
    assert "copy is kept" in banner(qtbot, window)
    assert window.session.analysis is None
    mouse.click(window.banner.remedy, (5, 5))
    assert settle(window.session).beats


def test_a_damaged_cache_is_rebuilt_without_a_word(
    qtbot, open_window, recording_path, press, settle
):
    stored = preview_recording(recording_path).signal.path
    content = bytearray(stored.read_bytes())
    middle = slice(len(content) // 4, 3 * len(content) // 4)
    content[middle] = bytes(byte ^ 0x55 for byte in content[middle])
    stored.write_bytes(content)
    window = open_window(recording_path)
    press("O", "End", "PgUp", "D")
    window.grab()
    assert settle(window.session).settled
    assert stored.read_bytes() != content
    window.grab()
    qtbot.wait(10)
    assert np.abs(window.session.recording.signal.read(0, 75_000)).max() < 5
    assert not window.banner.isVisible()


def test_a_cancelled_analysis_can_be_taken_up_again(
    qtbot, open_window, recording_path, mouse, settle, monkeypatch
):
    held, analyse = threading.Event(), analyser.analyse

    def slow(*arguments, progress):
        while not held.is_set():
            progress("Finding beats", 0.5)
            time.sleep(0.01)
        return analyse(*arguments, progress=progress)

    monkeypatch.setattr(analyser, "analyse", slow)
    window = open_window(None)
    window.open(recording_path)
    qtbot.waitUntil(lambda: window.workspace.status.step.text() == "Finding beats…")
    mouse.click(window.workspace.status.cancel, (5, 5))
    assert "It was cancelled" in banner(qtbot, window)
    held.set()
    mouse.click(window.banner.remedy, (5, 5))
    assert settle(window.session).settled


def test_closing_stops_the_work_and_calls_nobody_back(qtbot, session):
    outcomes = []

    def endless(progress):
        with pytest.raises(CancelledError):
            list(iter(lambda: progress("Working", 0) or time.sleep(0.005), "never"))

    session.jobs.run("Working", endless, done=outcomes.append, failed=outcomes.append)
    session.close()
    qtbot.wait(20)
    assert (outcomes, session.jobs.running) == ([], [])


def test_another_windows_work_is_taken_in(qtbot, window, open_window, recording_path, press):
    open_window(recording_path)
    press("Return")
    window.activateWindow()
    qtbot.waitUntil(lambda: window.session.analysis.episodes[1].status == "confirmed")


def test_what_another_window_saves_as_it_is_left_is_taken_in(qtbot, window):
    window.changeEvent(QEvent(QEvent.Type.ActivationChange))
    Review.of(window.session.recording).apply(SetConclusion(text="Half typed"))
    qtbot.waitUntil(lambda: window.session.analysis.write_up.conclusion == "Half typed")


def test_a_colleagues_review_is_opened(window, press, open_window, recording_path, tmp_path):
    press("R", "N")
    export(window.session.analysis, "review", tmp_path / "theirs.ecgreview")
    journal = window.session.review.path
    window.close()
    journal.unlink()
    window = open_window(recording_path)
    window.open(tmp_path / "theirs.ecgreview")
    assert window.session.analysis.episodes[1].reason == "noise"


@pytest.mark.parametrize("seconds", [0.02, 20])
def test_no_key_breaks_on_a_recording_without_beats(open_window, press, tmp_path, settle, seconds):
    made = synthesise(20, leads=("II",))
    made.mv[:] = 0
    path = write_wfdb(made, tmp_path / "flat")
    path.write_text(path.read_text().replace(f" {made.mv.shape[1]}", f" {round(seconds * 250)}", 1))
    window = open_window(path)
    assert "No usable signal" in window.workspace.session.analysis.summary.warnings[-1]
    asking = {"Ctrl+L", "Y", "F2", "Shift+T", "T", "R", "H"}
    for tab in "Templates", "Review":
        window.workspace.show_tab(tab)
        for key in [key for menu in window.workspace.menus() for key, _ in keys_in(menu)]:
            if key not in asking:
                press(key)
                window.workspace.tab(tab).repaint()
    assert settle(window.session).settled


def test_a_closed_recording_is_freed_although_python_no_longer_searches_by_itself(
    request, qtbot, open_window, recording_path
):
    request.addfinalizer(partial(gc.set_threshold, *gc.get_threshold()))
    request.addfinalizer(gc.unfreeze)
    garbage.search_only_young_objects()
    window = open_window(recording_path)
    window.grab()
    gc.collect()  # It is now old, as after a while in use.
    analysis = weakref.ref(window.session.analysis)
    window.close_recording()
    qtbot.waitUntil(lambda: analysis() is None)
