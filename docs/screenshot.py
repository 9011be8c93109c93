"""Makes docs/screenshot.png: the Review tab on the synthetic Holter sample.

python docs/screenshot.py
"""

import os
import tempfile
from pathlib import Path

from PyQt6.QtCore import Qt
from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import QApplication

from workstation.gui.app import new_window
from workstation.gui.theme import LIGHT, apply_theme
from workstation.shipped import samples


def main() -> None:
    app = QApplication(["screenshot", "-platform", "offscreen"])
    window = new_window()
    apply_theme(LIGHT)
    window.resize(1440, 860)
    window.show()
    window.open(samples()["holter"])
    session = window.session
    while session.is_working or session.jobs.running:
        QTest.qWait(50)
    window.workspace.tab("Review").annotations.choose(None)
    for _ in range(3):
        QTest.keyClick(window, Qt.Key.Key_Return)
    session.say("")
    app.processEvents()
    window.grab().save(str(Path(__file__).with_suffix(".png")))
    window.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ["ECG_WORKSTATION_HOME"] = home
        main()
