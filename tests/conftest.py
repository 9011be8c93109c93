import os
from pathlib import Path

import pytest

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")


@pytest.fixture(autouse=True)
def home(tmp_path_factory, monkeypatch):
    """Each test has its own cache and reviews."""
    folder = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("ECG_WORKSTATION_HOME", str(folder))
    return folder


@pytest.fixture(scope="session")
def ecg_data():
    """The folder of real recordings."""
    if not os.environ.get("ECG_DATA"):
        pytest.skip("ECG_DATA does not name a folder of real recordings")
    return Path(os.environ["ECG_DATA"])
