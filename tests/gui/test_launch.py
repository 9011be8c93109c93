import os
import subprocess
import sys

LAUNCH = """
import os, sys
from PyQt6.QtWidgets import QApplication

def look(*_):
    print(any(window.isVisible() for window in QApplication.topLevelWidgets()), *sys.modules)
    sys.stdout.flush()
    os._exit(0)

QApplication.exec = look
from workstation.cli import main
main([])
"""


def test_the_start_screen_shows_before_the_plugins_and_the_heavy_libraries_load():
    environment = os.environ | {"QT_QPA_PLATFORM": "offscreen"}
    command = [sys.executable, "-c", LAUNCH]
    is_shown, *modules = subprocess.check_output(command, env=environment, text=True).split()
    assert is_shown == "True"
    assert not {"h5py", "matplotlib", "scipy", "workstation_plugins"} & {*modules}
