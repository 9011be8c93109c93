"""The views keep pictures and rows, and paint only what has changed. None of that may show."""

import numpy as np
import pytest
from PyQt6.QtGui import QImage

from workstation.gui.canvas import Backdrop
from workstation.gui.review.queue_rows import entry_rows
from workstation.presentation import medians
from workstation.review import corrections as c
from workstation.review.queue import queue_of


def channels(picture):
    image = picture.toImage().convertToFormat(QImage.Format.Format_RGB32)
    values = np.frombuffer(image.constBits().asstring(image.sizeInBytes()), np.uint8)
    return values.reshape(image.height(), image.width(), 4).astype(np.int16)


@pytest.fixture
def check_screen(qapp, window, monkeypatch):
    """Compares what has reached the screen with the whole window drawn from nothing."""
    kept_picture, last = Backdrop.picture, [None]

    def new_picture(backdrop, *shown):
        return kept_picture(Backdrop(backdrop._widget, backdrop._draw), *shown)

    def check():
        for _ in range(3):  # A new layout brings more painting.
            qapp.processEvents()
        on_screen = channels(window.screen().grabWindow(window.winId()))
        medians._median_of.cache_clear()
        with monkeypatch.context() as patch:
            patch.setattr(Backdrop, "picture", new_picture)
            off = np.abs(on_screen - channels(window.grab())).max(axis=-1)
        assert not np.argwhere(off > 2)[:20].tolist()
        assert not np.array_equal(on_screen, last[0])
        last[0] = on_screen

    return check


def test_the_screen_is_as_if_drawn_whole_after_every_step(window, press, settle, check_screen):
    session = window.session
    press("Home")
    session.show_ecg(130, 1)
    for key in "V", "Del", "Right", "Down", "Return", "Return", "Shift+Del", *["Ctrl+Z"] * 4:
        press(key)
        check_screen()
    at_s = session.cursor.time_s
    session.correct(c.MarkSpan(channels=(0,), start_s=at_s, end_s=at_s + 2, readable=False))
    check_screen()
    settle(session)
    for key in "Ctrl+T", "Ctrl+D", "Shift+Down", "-":
        press(key)
        check_screen()


def test_the_list_is_as_if_made_anew_and_keeps_the_rows_that_stay(window, press):
    def texts(rows):
        return [(row.sign, row.name, row.details) for row in rows if row.findings]

    listed = window.workspace.tab("Review").listed
    for key in "Return", "Shift+Del", "Ctrl+Z", "Return":
        before = listed.rows
        press(key)
        entries = queue_of(window.session.analysis)
        anew = [row for entry in entries for row in entry_rows(entry, is_open=False)]
        assert texts(listed.rows) == texts(anew)
        assert sum(row not in before for row in listed.rows) == 1


def test_a_correction_that_moves_on_refreshes_the_views_once(window, press):
    session, refreshed = window.session, []
    session.refreshed.connect(lambda: refreshed.append(session.finding))
    for key in "Return", "Ctrl+Z":
        refreshed.clear()
        press(key)
        assert refreshed == [session.finding]
