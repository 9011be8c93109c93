"""Makes the manual's pictures, all of synthetic ECG.

python docs/screenshot.py
"""

import os
import tempfile
from pathlib import Path

from PyQt6.QtGui import QKeySequence
from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import QApplication

from workstation.gui.app import new_window
from workstation.gui.theme import LIGHT, apply_theme
from workstation.gui.window import MainWindow
from workstation.shipped import samples
from workstation.synthetic import Ectopic, synthesise, write_wfdb


def save(window: MainWindow, name: str, *keys: str) -> None:
    for key in (*keys, ""):
        while window.session.is_working or window.session.jobs.running:
            QTest.qWait(50)
        QTest.keySequence(QApplication.focusWidget() or window, QKeySequence(key))
    window.workspace.tab("Review").annotations.choose(None)
    window.session.say("")
    QTest.qWait(300)
    window.grab().save(str(Path(__file__).with_name(f"{name}.png")))


def main(folder: Path) -> None:
    app = QApplication(["screenshot", "-platform", "offscreen"])
    window = new_window()
    apply_theme(LIGHT)
    window.resize(1440, 860)
    window.show()
    window.activateWindow()
    app.processEvents()
    window.open(samples()["holter"])
    save(window, "screenshot", "Return")
    save(window, "rhythm", "Ctrl+3", "[")
    window.open(samples()["stress"])
    save(window, "exercise", "Ctrl+5", "Ctrl+Return", "Ctrl+P")
    runs = [
        Ectopic(time_s=40 + 43 * n, count=3 + n * n % 5, rate_bpm=130 + 3 * n) for n in range(20)
    ]
    window.open(write_wfdb(synthesise(900, ectopics=runs, muscle_uv=12), folder / "synthetic-runs"))
    save(window, "strips", "Return", "Return", "Return", "Right", "R")
    window.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ["ECG_WORKSTATION_HOME"] = home
        main(Path(home))
