"""The views keep pictures and rows, and paint only what has changed. None of that may show."""

import pickle

import numpy as np
import pytest
from PyQt6.QtCore import QRectF, QSize, Qt
from PyQt6.QtGui import QColor, QImage, QPainter, QPixmap
from PyQt6.QtWidgets import QWidget

from workstation.errors import InputError
from workstation.gui import analyser
from workstation.gui.analysing import Batches
from workstation.gui.backdrop import Backdrop
from workstation.gui.paper.picture import PaperPicture
from workstation.gui.paper.strokes import draw_frame, draw_line
from workstation.gui.paper.traces import Excerpt
from workstation.gui.qt_arrays import channels_of, opaque_image
from workstation.gui.review import overview_picture
from workstation.gui.review.overview_picture import OverviewPicture
from workstation.gui.review.queue_rows import entry_rows
from workstation.presentation import medians
from workstation.review import corrections as c
from workstation.review.amendment import Amender
from workstation.review.queue import queue_of
from workstation.synthetic import Ectopic, synthesise, write_wfdb


def channels(picture):
    image = picture.toImage().convertToFormat(QImage.Format.Format_RGB32)
    return channels_of(image).copy()


@pytest.fixture
def check_screen(qapp, qtbot, window, monkeypatch):
    """Compares what has reached the screen with the whole window drawn from nothing."""
    kept_picture, last = Backdrop.picture, [None]
    qtbot.waitUntil(window.workspace.tab("Review").evidence.updatesEnabled)

    def new_picture(backdrop, draw, *shown):
        return kept_picture(Backdrop(backdrop._widget), draw, *shown)

    def check():
        for _ in range(3):  # A new layout brings more painting.
            qapp.processEvents()
        on_screen = channels(window.screen().grabWindow(window.winId()))
        medians._median_of.cache_clear()
        with monkeypatch.context() as patch:
            patch.setattr(Backdrop, "picture", new_picture)
            whole = channels(window.grab())
        differs = on_screen != whole
        assert np.abs(on_screen[differs].astype(int) - whole[differs]).max(initial=0) <= 2
        assert not np.array_equal(on_screen, last[0])
        last[0] = on_screen

    return check


def test_the_screen_is_as_if_drawn_whole_after_every_step(
    monkeypatch, window, press, settle, check_screen
):
    session = window.session
    # Or the progress bar could appear between the two pictures.
    monkeypatch.setattr(analyser, "_BETWEEN_KEYS_MS", 600_000)
    press("Home")
    session.show_ecg(130, 1)
    for key in "V", "Del", "Right", "Down", "Return", "Return", "Shift+Del", *["Ctrl+Z"] * 4:
        press(key)
        check_screen()
    at_s = session.cursor.time_s
    session.correct(c.MarkSpan(channels=(0,), start_s=at_s, end_s=at_s + 2, readable=False))
    check_screen()
    monkeypatch.setattr(analyser, "_BETWEEN_KEYS_MS", 0)
    press("Del")
    settle(session)
    for key in "Ctrl+T", "Ctrl+D", "Shift+Down", "-":
        press(key)
        check_screen()


@pytest.fixture
def look_ahead(qtbot, monkeypatch, window):
    """Waits until the next step is prepared."""
    monkeypatch.setattr(analyser, "_BETWEEN_KEYS_MS", 600_000)
    return lambda: qtbot.waitUntil(lambda: window.workspace.tab("Review").look_ahead.is_done)


def test_what_was_prepared_never_shows_out_of_date(window, press, look_ahead, check_screen):
    """Each of the keys but Return and a second undo comes as a surprise."""
    keys = "Return", "Del", "Return", "Ctrl+D", "Return", "Ctrl+Z", "Ctrl+Z", "-", "Ctrl+Z"
    for key in *keys, "V", "Return", "Shift+Del", "Ctrl+Z", "Ctrl+Shift+Z":
        look_ahead()
        press(key)
        check_screen()


def test_a_step_that_was_prepared_is_neither_worked_out_nor_drawn_again(
    monkeypatch, window, press, look_ahead
):
    def slow_steps_of(key):
        look_ahead()
        taken.clear()
        press(key)
        window.repaint()
        return {*taken}

    def watch(kind, name):
        step = getattr(kind, name)
        monkeypatch.setattr(kind, name, lambda *given: taken.append(kind) or step(*given))

    taken = []
    watch(Amender, "_where_changed")
    watch(PaperPicture, "_draw")
    watch(OverviewPicture, "_draw")
    window.repaint()
    assert slow_steps_of("Return") == set()
    assert slow_steps_of("Shift+Del") >= {Amender, PaperPicture}
    assert slow_steps_of("Ctrl+Z") - {OverviewPicture} == {PaperPicture}
    assert slow_steps_of("Ctrl+Z") == set()
    assert OverviewPicture in slow_steps_of("Ctrl+Shift+Z")


def test_the_intervals_shade_the_next_finding_of_a_strip_that_they_show_whole(
    open_window, tmp_path, press
):
    ectopics = [Ectopic(time_s=3, count=4), Ectopic(time_s=10, count=4)]
    window = open_window(write_wfdb(synthesise(15, ectopics=ectopics), tmp_path / "strip"))
    session, panel = window.session, window.workspace.tab("Review").intervals
    runs = session.analysis.findings
    assert len(runs) == 2
    for _ in runs:
        press("Shift+Down")
        sheet, pixels = panel.sheet(), channels(panel.grab())
        row = pixels[round(sheet.box.top()) + 8]
        is_shaded = [(row[round(sheet.x(run.start_s + 0.2))] != row[-2]).any() for run in runs]
        assert is_shaded == [run is session.finding for run in runs]


@pytest.mark.parametrize("key", ["D", "8"])
def test_a_page_that_could_not_be_read_is_not_kept(monkeypatch, window, press, key):
    def fail(*given):
        raise InputError("The drive is not there")

    page = window.workspace.tab("Review").reader
    with monkeypatch.context() as patch:
        patch.setattr(Excerpt, "of", fail)
        patch.setattr(window.session, "fail", lambda error: None)
        press(key)
        blank = channels(page.grab())
    assert not np.array_equal(channels(page.grab()), blank)


def test_measuring_again_keeps_the_signal_that_the_views_have_read(window, press, settle):
    before = window.session.analysis
    press("Del")
    after = settle(window.session)
    assert after.automatic is not before.automatic
    assert after.filtered is before.filtered


def test_a_result_that_comes_between_two_keys_waits_for_a_pause(
    qtbot, monkeypatch, window, press, settle
):
    session, first = window.session, window.session.analysis
    pause = session._analyser._after_pause
    monkeypatch.setattr(analyser, "_BETWEEN_KEYS_MS", 600_000)
    press("Del")
    pause.timeout.emit()
    assert session.jobs.running
    press("Right", "Del")
    qtbot.waitUntil(lambda: not session.jobs.running, timeout=60_000)
    assert session.is_working
    assert session.analysis.automatic is first.automatic
    monkeypatch.setattr(analyser, "_BETWEEN_KEYS_MS", 0)
    pause.start(0)
    assert settle(session).settled
    assert len(session.analysis.beats) == len(first.beats) - 2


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


def test_a_long_recordings_trends_come_lane_by_lane_and_end_as_if_drawn_whole(
    qtbot, monkeypatch, window, settle, check_screen
):
    monkeypatch.setattr(overview_picture, "_MOST_POINTS_AT_ONCE", 0)
    monkeypatch.setattr(overview_picture, "_POINTS_A_PART", 25)
    session, overview = window.session, window.workspace.tab("Review").overview
    window.repaint()
    before = channels(overview.grab())
    session.correct(c.SetReference(span_s=(120, 140)))
    settle(session)
    qtbot.waitUntil(lambda: not np.array_equal(channels(overview.grab()), before))
    qtbot.waitUntil(lambda: not overview._picture.late_parts)
    check_screen()


@pytest.mark.parametrize("ratio", [1, 1.5, 2])
def test_a_line_drawn_into_memory_looks_like_qts_own(qapp, ratio):
    x = np.arange(-20, 140, 0.5)
    y = np.where(abs(x - 50) < 4, np.nan, 30 + 45 * np.sin(x / 7) ** 9 + x / 10)

    def ink(picture):
        picture.setDevicePixelRatio(ratio)
        picture.fill(QColor("white"))
        with QPainter(picture) as painter:
            painter.translate(-4, 2)
            painter.setClipRect(QRectF(10, 4, 100, 60))
            draw_line(painter, x, y, "black")
        image = picture.toImage() if isinstance(picture, QPixmap) else picture
        return 255 - channels_of(image)[..., 1].astype(int)

    size = QSize(120, 80) * ratio
    own, qts = ink(opaque_image(size)), ink(QPixmap(size))
    assert own.sum() == pytest.approx(qts.sum(), rel=0.05)
    assert np.abs(own - qts).sum() < 0.15 * qts.sum()
    assert np.abs(own - qts).max() < 128


@pytest.mark.parametrize("ratio", [1, 1.5, 2])
def test_dashes_stay_in_place_where_a_part_is_drawn_again(qapp, monkeypatch, ratio):
    def draw(painter):
        draw_frame(painter, QRectF(10.4, 5, 150, 60), "black", Qt.PenStyle.DotLine)
        x = np.arange(0, 200, 5.0)
        draw_line(painter, x, 30 + x / 50, "red", Qt.PenStyle.DashLine)

    widget = QWidget()
    widget.resize(200, 80)
    monkeypatch.setattr(widget, "devicePixelRatioF", lambda: ratio)
    backdrop = Backdrop(widget)
    whole = channels_of(backdrop.picture(draw)).copy()
    assert 150 * ratio < (whole[..., :3] == 0).all(axis=2).sum() < 420 * ratio
    for left in range(0, 200, 23):
        backdrop.outdate(QRectF(left, 0, 19, 80))
    assert np.abs(channels_of(backdrop.picture(draw)).astype(int) - whole).max() <= 8


def test_the_worker_gets_the_corrections_that_stand_however_they_came_about():
    made, batches = tuple(c.AddBeat(time_s=float(n)) for n in range(450)), Batches()
    for standing in made[:399], made[:401], made[:200], made[:199] + made[300:], ():
        sent = [one for batch in batches.of(standing) for one in pickle.loads(batch)]
        assert tuple(sent) == standing
