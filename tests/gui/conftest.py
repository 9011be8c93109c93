"""A five-minute synthetic recording, analysed once, and opened afresh for each test.

Two leads (II, V5) from 09:00:00. A V beat at 20 s, a run of four at 40 s, a pause at 60 s, and
ST episodes in V5 from 90 to 170 s and in II from 200 to 280 s.
"""

from datetime import time

import pytest
from PyQt6.QtCore import QPoint, Qt, QTimer
from PyQt6.QtGui import QKeySequence
from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import QApplication

from workstation.gui import jobs
from workstation.gui.app import new_window
from workstation.gui.session import Session
from workstation.recording.importer import ImportOptions, preview_recording
from workstation.synthetic import Ectopic, Pause, StEpisode, synthesise, write_wfdb


class ThreadWorker:
    """Stands in for the worker process, which takes a second to start."""

    def __init__(self, patience_s=None, *, gives_way=False):
        pass

    def run(self, function, *arguments, progress):
        return function(*arguments, progress=progress)

    def cancel(self):
        pass

    def close(self):
        pass


def activate(window):
    """There is no window manager to do it."""
    QApplication.processEvents()
    window.activateWindow()
    QApplication.processEvents()


@pytest.fixture(scope="session")
def made_once(tmp_path_factory):
    folder = tmp_path_factory.mktemp("recording")
    made = synthesise(
        300,
        leads=("II", "V5"),
        ectopics=[Ectopic(time_s=20), Ectopic(time_s=40, count=4)],
        pauses=[Pause(time_s=60)],
        episodes=[
            StEpisode(lead=1, start_s=90, end_s=170, peak_uv=-250, onset_s=15, offset_s=15),
            StEpisode(lead=0, start_s=200, end_s=280, peak_uv=250, onset_s=15, offset_s=15),
        ],
    )
    return write_wfdb(made, folder / "five-minutes", started=time(9))


@pytest.fixture
def recording_path(made_once, already_analysed):
    return already_analysed(made_once)


@pytest.fixture
def thread_workers(monkeypatch):
    monkeypatch.setattr(jobs, "Worker", ThreadWorker)


@pytest.fixture
def settle(qtbot):
    """`settle(session)` waits for its background work, and gives its analysis."""

    def wait(session):
        qtbot.waitUntil(lambda: not session.is_working and not session.jobs.running, timeout=90_000)
        return session.analysis

    return wait


@pytest.fixture
def session(qapp, recording_path, thread_workers, settle):
    """Without a window, for a tab on its own."""
    session = Session(preview_recording(recording_path), ImportOptions())
    session.start()
    settle(session)
    yield session
    session.close()


@pytest.fixture
def open_window(qapp, thread_workers, settle):
    """`open_window(path)` gives an active window on an analysed recording, as a restart does."""
    opened = []

    def open_on(path, *, paints_meanwhile=True):
        window = new_window()
        opened.append(window)
        window.resize(1366, 768)
        window.setUpdatesEnabled(paints_meanwhile)
        window.show()
        activate(window)
        if path:
            window.open(path)
        if window.session:
            settle(window.session)
        window.setUpdatesEnabled(True)
        QApplication.processEvents()
        return window

    yield open_on
    for window in opened:
        window.close()
        window.deleteLater()


@pytest.fixture
def window(open_window, recording_path):
    """`window.session`, and `window.workspace.tab("Review")`."""
    # What it paints while it opens would be the same in a hundred tests.
    return open_window(recording_path, paints_meanwhile=False)


@pytest.fixture
def press(qapp):
    """`press("Ctrl+Z", "Right")` types on whatever has the keyboard."""

    def type_keys(*keys):
        for key in keys:
            popup, window = qapp.activePopupWidget(), qapp.activeWindow()
            QTest.keySequence(popup or qapp.focusWidget() or window, QKeySequence(key))
            if popup and window and not qapp.activePopupWidget():
                activate(window)

    return type_keys


class Mouse:
    """Points are (x, y) in a widget."""

    def click(self, widget, at, keys=Qt.KeyboardModifier.NoModifier):
        QTest.mouseClick(widget, Qt.MouseButton.LeftButton, keys, self._point(at))

    def drag(self, widget, start, end, keys=Qt.KeyboardModifier.NoModifier):
        QTest.mousePress(widget, Qt.MouseButton.LeftButton, keys, self._point(start))
        QTest.mouseMove(widget, self._point(end))
        QTest.mouseRelease(widget, Qt.MouseButton.LeftButton, keys, self._point(end))

    @staticmethod
    def _point(at):
        return QPoint(round(at[0]), round(at[1]))


@pytest.fixture
def mouse():
    return Mouse()


@pytest.fixture
def answer(qapp, press):
    """`answer("Ctrl+G", "9:02", "Return")` opens a dialog by its key, and types in it.

    What is not a key's name is typed as text, and a function is called with the dialog.
    """

    def is_key(step):
        return step in {"Return", "Tab", "Space", "Down", "Esc"} or step[:4] in {"Alt+", "Ctrl"}

    def open_and_type(key, *steps):
        window, outcome = qapp.activeWindow(), []

        def type_steps():
            dialog = qapp.activeModalWidget()
            try:
                activate(dialog)
                for step in steps:
                    if callable(step):
                        step(dialog)
                    elif is_key(step):
                        press(step)
                    else:
                        QTest.keyClicks(qapp.focusWidget(), step)
                # A button that is pressed by its letter takes a moment to act.
                assert dialog.isHidden() or steps[-1][:4] == "Alt+", "the dialog is still open"
                outcome.append(None)
            except Exception as error:
                outcome.append(error)
                if dialog:
                    dialog.reject()

        QTimer.singleShot(0, type_steps)
        press(key)
        assert outcome, "no dialog opened"
        if outcome[0]:
            raise outcome[0]
        activate(window)

    return open_and_type
