import os
from dataclasses import replace
from datetime import datetime

import pytest
from PyQt6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PyQt6.QtGui import QDragEnterEvent, QDropEvent
from PyQt6.QtWidgets import QApplication, QFileDialog

from workstation import Finding, analyze, shipped
from workstation.gui.start.recent import MOST, recent, remember
from workstation.gui.start.screen import StartScreen
from workstation.model.notes import Signature
from workstation.recording.importer import open_recording, preview_recording
from workstation.synthetic import synthesise, write_wfdb

LEFT = Qt.MouseButton.LeftButton


@pytest.fixture
def shown(qtbot):
    def shown():
        screen = StartScreen()
        screen.paths = []
        screen.chosen.connect(screen.paths.append)
        qtbot.addWidget(screen)
        with qtbot.waitActive(screen):
            screen.show()
        return screen

    return shown


def rows(screen):
    items = map(screen.recent.topLevelItem, range(screen.recent.topLevelItemCount()))
    return [[item.text(column) for column in range(4)] for item in items]


def test_the_samples_are_called_synthetic(qtbot, shown):
    screen = shown()
    for button in screen.sample_buttons.values():
        assert "Synthetic" in button.text()
        qtbot.mouseClick(button, LEFT)
    assert screen.paths == list(shipped.samples().values())


def test_open_starts_where_the_last_recording_was(qtbot, shown, record, monkeypatch):
    remember(open_recording(record))
    answers = iter(["", "r2.edf"])

    def pick(parent, title, folder, filters):
        name = next(answers)
        return name and f"{folder}/{name}", ""

    monkeypatch.setattr(QFileDialog, "getOpenFileName", pick)
    screen = shown()
    qtbot.mouseClick(screen.open_button, LEFT)
    qtbot.mouseClick(screen.open_button, LEFT)
    assert screen.paths == [record.with_name("r2.edf")]


def test_a_dropped_record_is_opened_by_its_header_and_never_moved(shown, record):
    screen, dragged = shown(), QMimeData()
    dragged.setUrls([QUrl.fromLocalFile(str(record.with_suffix(s))) for s in (".atr", ".hea")])
    allowed = Qt.DropAction.MoveAction | Qt.DropAction.CopyAction
    shift = Qt.KeyboardModifier.ShiftModifier
    QApplication.sendEvent(screen, QDragEnterEvent(QPoint(9, 9), allowed, dragged, LEFT, shift))
    QApplication.sendEvent(screen, drop := QDropEvent(QPointF(9, 9), allowed, dragged, LEFT, shift))
    assert (screen.paths, drop.dropAction()) == ([record], Qt.DropAction.CopyAction)


def test_the_keyboard_opens_and_forgets_recent_recordings(qtbot, shown, record):
    recording = open_recording(record)
    remember(recording)
    remember(replace(recording, path=record.with_name("gone.hea")))
    screen = shown()
    assert rows(screen) == [
        ["gone", "62 M", "2 min", "⚠ Moved or deleted"],
        ["r1", "62 M", "2 min", "Not analysed"],
    ]
    for key in (Qt.Key.Key_Delete, Qt.Key.Key_Return, Qt.Key.Key_Delete):
        qtbot.keyClick(screen.focusWidget(), key)
    assert (screen.paths, recent(), record.exists()) == ([record], [], True)
    assert screen.focusWidget() is screen.open_button


def test_the_state_follows_the_review(record):
    analysis = analyze(record)
    finding = Finding(kind="pause", start_s=10, end_s=12.5, text="Pause 2.5 s")
    signed = replace(analysis.write_up, signature=Signature(name="Kim", at=datetime(2025, 1, 1)))

    def state(recording=analysis.recording, **changes):
        remember(recording, replace(analysis, **changes) if changes else None)
        return recent()[0].state

    assert state(findings=()) == "New"
    reviewed = (finding, replace(finding, status="rejected"), finding)
    assert state(findings=reviewed, correction_count=1) == "In review: 1 of 3"
    assert recent()[0].worst == "Pause 2.5 s"
    assert state(write_up=signed) == state() == "✓ Signed by Kim"
    assert state(replace(analysis.recording, fingerprint="other samples")) == "Not analysed"


def test_a_short_recording_keeps_its_state_while_it_is_read_again(tmp_path):
    path = write_wfdb(synthesise(10), tmp_path / "strip")
    remember(open_recording(path), analyze(path))
    assert remember(preview_recording(path)).state == "New"
    write_wfdb(synthesise(10, seed=1), tmp_path / "strip")
    assert remember(preview_recording(path)).state == "Not analysed"


def test_the_list_is_private_short_and_survives_damage(record, home):
    recording = open_recording(record)
    for number in range(MOST + 2):
        remember(replace(recording, path=record.with_name(f"{number}.hea")))
    assert (len(recent()), recent()[0].name) == (MOST, f"{MOST + 1}")
    cards = list((home / "settings" / "recent").iterdir())
    assert os.name == "nt" or {card.stat().st_mode & 0o777 for card in cards} == {0o600}
    for card, damage in zip(cards, (b"\xff{", b"[]", b'{"location": 3}'), strict=False):
        card.write_bytes(damage)
    assert len(recent()) == MOST - 3
