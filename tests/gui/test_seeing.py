from dataclasses import replace
from datetime import time

import numpy as np
import pytest
from PyQt6.QtCore import QPoint, QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QImage, QPainter, QWheelEvent

from workstation.errors import InputError
from workstation.gui.clock import Clock
from workstation.gui.paper.bands import draw_bands
from workstation.gui.paper.sheet import Sheet
from workstation.gui.review.overview_picture import Mode, OverviewPicture
from workstation.gui.review.trend_lanes import Lane
from workstation.gui.theme import LIGHT, colours, tint
from workstation.model.episodes import AxisShift
from workstation.model.source import Note
from workstation.model.spans import Spans
from workstation.review import corrections as c
from workstation.review.judgements import rejecting


@pytest.fixture
def tab(window):
    return window.workspace.tab("Review")


def pixels(widget):
    image = widget.grab().toImage().convertToFormat(QImage.Format.Format_RGB32)
    values = np.frombuffer(image.constBits().asstring(image.sizeInBytes()), np.uint32)
    return values.reshape(image.height(), image.width())


def wheel(qapp, widget, notches, keys=Qt.KeyboardModifier.NoModifier):
    at, turn = QPointF(widget.rect().center()), QPoint(0, 120 * notches)
    no_button, phase = Qt.MouseButton.NoButton, Qt.ScrollPhase.NoScrollPhase
    qapp.sendEvent(widget, QWheelEvent(at, at, QPoint(), turn, no_button, keys, phase, False))


@pytest.mark.parametrize(
    ("keys", "seconds", "mv"), [("14", 0.4, 1), ("25", 0.2, 0.5), ("36", 0.1, 0.25)]
)
def test_a_large_square_is_square_and_means_what_it_should(tab, press, keys, seconds, mv):
    press("Home", *keys)
    sheet = tab.strip.sheets()[0]
    heavy = pixels(tab.strip) == QColor(LIGHT.grid_major).rgb()
    across_px = np.median(np.diff(np.flatnonzero(heavy.mean(axis=0) > 0.5)))
    down_px = np.median(np.diff(np.flatnonzero(heavy.mean(axis=1) > 0.5)))
    assert across_px == down_px
    assert (across_px / sheet.px_per_s, down_px / sheet.px_per_mv) == pytest.approx((seconds, mv))


def test_an_r_wave_is_drawn_at_its_time_and_height(window, tab, press):
    press("Home", "O")
    session, is_ink = window.session, (pixels(tab.strip) >> 16 & 0xFF) < 150
    sheet, sample = tab.strip.sheets()[0], session.analysis.beats.sample[5]
    x, top = round(sheet.x(sample / session.recording.fs_hz)), round(sheet.box.top())
    peak_y = top + np.flatnonzero(is_ink[top:, x - 1 : x + 2].any(axis=1))[0]
    peak_mv = session.recording.signal.read(sample - 3, sample + 4)[0].max()
    assert (tab.strip.zero_y(sheet, 0) - peak_y) / sheet.px_per_mv == pytest.approx(
        peak_mv, abs=0.06
    )


def test_wheel_drag_and_keys_scroll_with_the_cursor_in_view(qapp, window, tab, mouse, press):
    strip, cursor = tab.strip, window.session.cursor
    sheet = strip.sheets()[0]
    y, start_s = sheet.lane(0).center().y(), strip.view.start_s
    mouse.drag(strip, (600, y), (600 - 2 * sheet.px_per_s, y))
    assert strip.view.start_s == pytest.approx(start_s + 2, abs=0.02)
    wheel(qapp, strip, -10)
    press("PgUp")
    assert strip.view.start_s == pytest.approx(start_s + 2 + 0.1 * strip.shown_s, abs=0.02)
    for key in "End", "PgDown", "Home", "PgUp":
        press(key)
        assert strip.view.start_s <= cursor.time_s <= strip.view.start_s + strip.shown_s + 1e-6


def test_zoom_runs_from_one_beat_to_the_whole_recording_and_back(qapp, tab, press):
    press(*"++++++")
    assert tab.strip.shown_s < 1
    for _ in range(12):
        press("-")
        tab.strip.grab()
    assert tab.strip.shown_s == pytest.approx(300)
    press("2")
    wheel(qapp, tab.strip, 4, Qt.KeyboardModifier.ControlModifier)
    assert tab.paper_bar.speed.text().startswith("50 mm/s")


def test_auto_scroll_runs_until_it_is_stopped(qtbot, tab, press):
    start_s = tab.strip.view.start_s
    press("Space", ".", ".")
    qtbot.waitUntil(lambda: tab.strip.view.start_s > start_s + 0.3)
    press("Space")
    stopped_s = tab.strip.view.start_s
    qtbot.wait(60)
    assert tab.strip.view.start_s == stopped_s


def test_a_click_on_a_trend_goes_to_its_time_and_lead(qapp, window, tab, mouse):
    wheel(qapp, tab.overview, 2)
    sheet = tab.overview.sheets()[1]
    assert sheet.duration_s == pytest.approx(192)
    mouse.click(tab.overview, (sheet.x(180), sheet.box.center().y()))
    assert (window.session.cursor.time_s, window.session.cursor.lead) == (
        pytest.approx(180, abs=0.3),
        0,
    )
    assert tab.strip.sheets()[0].shows(180, 180)


def test_the_stack_colours_an_episode_by_its_direction(tab, press):
    press("Home", "I", "I", "I")
    picture = pixels(tab.overview)

    def redness(lead, time_s):
        sheet = tab.overview.sheets()[1 + lead]
        colour = QColor(int(picture[round(sheet.box.center().y()), round(sheet.x(time_s))]))
        return colour.red() - colour.blue()

    assert redness(0, 240) > 100
    assert redness(1, 130) < -100
    assert abs(redness(1, 75)) < 25


def test_one_point_of_a_crowded_trend_is_not_lost(qapp):
    image, time_s = QImage(200, 100, QImage.Format.Format_RGB32), np.arange(100_000.0)
    sheet = Sheet(box=QRectF(image.rect()), leads=(0,), start_s=0, px_per_s=200 / len(time_s))
    values = np.where(time_s == 60_250, 1.0, np.where(time_s < 10_000, np.nan, 0.0))
    with QPainter(image) as painter:
        lane = Lane(painter, sheet, 0, 1)
        top_y, _ = lane.series(time_s, values).extremes_y
    assert np.flatnonzero(top_y == lane.y(1.0)).tolist() == [120]
    assert np.flatnonzero(np.isnan(top_y)).tolist() == list(range(20))


def test_shifts_notes_and_noise_are_drawn_in_every_view(window, tab, press):
    session, analysis = window.session, window.session.analysis
    before = pixels(tab)
    at_s, sample = session.cursor.time_s + 1, session.recording.sample_at(session.cursor.time_s)
    shifts = (AxisShift(lead=0, time_s=at_s, step_uv=-120),)
    findings = replace(analysis.automatic.st, shifts=shifts, reference_s=(0, 30))
    starts = np.append(np.arange(100) * 200, sample - 600)
    session._analyser.analysis = replace(
        analysis,
        automatic=replace(analysis.automatic, st=findings),
        unreadable=Spans.of(0, starts, starts + 150, "noise"),
        write_up=replace(
            analysis.write_up, notes=(Note(kind="symptom", time_s=at_s, text="Pain"),)
        ),
    )
    session.analysis_changed.emit()
    assert {"shift", "symptom"} <= {row.kind for row in tab.listed.rows}
    for key in "III9D":
        press(key)
        after = pixels(tab)
        assert not np.array_equal(before, after)
        before = after
    sheet = tab.overview.sheets()[1]
    tip = tab.overview.tip_at(QPointF(sheet.x(8.2), sheet.box.center().y()))
    assert (tip[:8], tip[-5:]) == ("09:00:08", "noise")


def test_the_list_is_stepped_through_filtered_and_sorted(window, tab, mouse, press):
    listed, session = tab.listed, window.session
    assert [row.kind for row in listed.rows] == ["st", "v-run", "pause", "st", "fastest", "slowest"]
    press("Home")
    for row in listed.rows:
        press("Down")
        assert listed.current is row
        assert session.cursor.time_s == (row.findings[0].peak_s if row.findings else row.start_s)
    press("Ctrl+F", "Ctrl+F")
    assert [row.findings[0].leads for row in listed.rows] == [(0,), (1,)]
    headings = listed.table.headings
    mouse.click(headings.viewport(), (headings.sectionPosition(1) + 15, 8))
    assert [row.findings[0].leads for row in listed.rows] == [(1,), (0,)]
    mouse.click(listed.table.viewport(), (100, listed.table.rowViewportPosition(1) + 5))
    assert session.finding is listed.rows[1].findings[0]


def test_calipers(tab, mouse, press):
    press("C")
    sheet = tab.strip.sheets()[0]
    start = 200, sheet.lane(0).center().y()
    end = start[0] + 0.8 * sheet.px_per_s, start[1] - 0.5 * sheet.px_per_mv
    mouse.drag(tab.strip, start, end)
    assert tab.strip.calipers.reading == "800 ms · 75 bpm · +0.50 mV"
    mouse.drag(tab.strip, end, (start[0] + 0.6 * sheet.px_per_s, start[1]))
    assert tab.strip.calipers.reading == "600 ms · 100 bpm · 0.00 mV"
    tab.strip.grab()
    press("Esc")
    assert tab.strip.calipers.reading == ""


def test_a_beat_is_corrected_in_full_disclosure(window, tab, mouse, press):
    press("Home", "D")
    page, analysis = tab.reader.disclosure, window.session.analysis
    beat = int(analysis.beat_times_s.searchsorted(75))
    sheet = page.sheets()[2]
    mouse.click(page, (sheet.x(analysis.beat_times_s[beat]), sheet.box.center().y()))
    press("S")
    page.grab()
    assert window.session.analysis.beats.label[beat] == "S"
    press("D")
    assert tab.strip.isVisible()
    assert tab.strip.sheets()[0].shows(75, 75)


def test_leads_are_chosen_ordered_and_remembered(window, tab, answer, open_window, recording_path):
    answer("Ctrl+L", lambda dialog: dialog.buttons.buttons()[-1].click(), "Return")
    assert tab.strip.view.leads == (1, 0)
    answer("Ctrl+L", "Space", "Return")
    assert (tab.strip.view.leads, window.session.cursor.lead) == ((0,), 0)
    window.close()
    again = open_window(recording_path)
    strip = again.workspace.tab("Review").strip
    assert strip.view.leads == (0,)
    again.session.show_finding(again.session.analysis.findings[-1])
    assert strip.view.leads == (0, 1)  # A hidden lead comes back to show its episode.


def test_reference_annotations_get_a_row_of_their_own(tab):
    assert tab.annotations.shown.annotator == "atr"
    assert tab.strip.label_rows == 2


def test_clock_and_theme_are_switched_and_remembered(window, press, open_window, recording_path):
    press("Home", "Ctrl+T", "Ctrl+D")
    window.close()
    again = open_window(recording_path)
    assert (again.session.clock.text(61), colours().name) == ("0:01:01", "dark")


@pytest.mark.parametrize(
    ("started", "typed", "time_s"),
    [
        (None, "26:03", 93_780),
        (time(22), "23:30:15", 5415),
        (time(22), "1:00", 10_800),
        (time(22), "day 2 23:00", 90_000),
        (time(22, 0, 30), "22:00", 0),
    ],
)
def test_typed_times(started, typed, time_s):
    assert Clock(started, 2 * 86_400).time_of(typed) == time_s


@pytest.mark.parametrize("typed", ["", "noon", "9:75", "-1:00", "5:00"])
def test_times_that_are_refused(typed):
    with pytest.raises(InputError):
        Clock(None, 3600).time_of(typed)


@pytest.mark.parametrize("mode", list(Mode))
def test_trends_drawn_again_in_part_look_as_if_drawn_whole(window, tab, mode):
    session, overview = window.session, tab.overview
    overview.show_mode(mode)
    times_s = session.analysis.beat_times_s
    steps = [
        c.DeleteBeats(times_s=tuple(times_s[(times_s > 120) & (times_s < 135)])),
        c.SetNote(after=Note(kind="symptom", time_s=250, text="Dizzy")),
        *(rejecting(session.analysis, [finding]) for finding in session.analysis.findings),
    ]
    for step in steps:
        before = pixels(overview)
        session.correct(step)
        in_part = pixels(overview)
        overview._picture = OverviewPicture(overview)
        assert (in_part != before).any()
        off = np.abs(in_part.view(np.uint8).astype(int) - pixels(overview).view(np.uint8))
        assert off.max() <= 40  # The pale dashes of the reference level may fall otherwise.


def test_bands_darken_where_they_overlap_and_break_at_gaps(qapp):
    image = QImage(21, 30, QImage.Format.Format_RGB32)
    image.fill(QColor("white"))
    top_y = np.array([[2.0], [10.0]]).repeat(21, axis=1)
    top_y[:, 5] = np.nan
    with QPainter(image) as painter:
        draw_bands(painter, np.arange(21.0), top_y, top_y + 12, tint("black", 0.6))
    reds = [255, 102, 41, 41, 102, 102, 255]
    assert [image.pixelColor(20, y).red() for y in (1, 2, 10, 14, 15, 22, 23)] == reds
    assert image.pixelColor(5, 12).red() == 255
