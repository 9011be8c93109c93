import os
from unittest import mock

import pytest

from workstation import analyze


@pytest.fixture(scope="module")
def found(ten_minutes, tmp_path_factory):
    """The analysis before any correction, in a cache that outlasts each test."""
    with mock.patch.dict(os.environ, ECG_WORKSTATION_HOME=str(tmp_path_factory.mktemp("kept"))):
        return analyze(ten_minutes.path)
