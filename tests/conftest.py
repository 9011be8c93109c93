import gc
import os
import pickle
import shutil
import sys
import tempfile
import textwrap
from contextlib import nullcontext
from pathlib import Path
from types import SimpleNamespace

import pytest

from workstation import analyze
from workstation.cli import main
from workstation.registry import registry
from workstation.synthetic import Ectopic, StEpisode, synthesise, write_wfdb
from workstation.worker import YOUNG_OBJECTS

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
_CACHES = {}


def pytest_collection_finish():
    """As in the program, or each search for garbage would go through all the libraries."""
    gc.set_threshold(YOUNG_OBJECTS)
    gc.freeze()


@pytest.fixture(scope="session")
def homes(tmp_path_factory):
    """They have a folder apart, since pytest lists its own whenever it makes a `tmp_path`."""
    return tmp_path_factory.mktemp("homes")


@pytest.fixture(autouse=True)
def home(homes, monkeypatch):
    """Each test has its own cache and reviews."""
    folder = Path(tempfile.mkdtemp(dir=homes))
    monkeypatch.setenv("ECG_WORKSTATION_HOME", str(folder))
    return folder


@pytest.fixture
def already_analysed(homes, home):
    """`already_analysed(path)` fills this test's cache from one analysis that all tests share."""

    def fill(path):
        if path not in _CACHES:
            folder = Path(tempfile.mkdtemp(dir=homes))
            with pytest.MonkeyPatch.context() as patch:
                patch.setenv("ECG_WORKSTATION_HOME", str(folder))
                analyze(path)
            _CACHES[path] = folder / "cache"
        shutil.copytree(_CACHES[path], home / "cache", dirs_exist_ok=True)
        return path

    return fill


@pytest.fixture(scope="session")
def ecg_data():
    """The folder of real recordings."""
    if not os.environ.get("ECG_DATA"):
        pytest.skip("ECG_DATA does not name a folder of real recordings")
    return Path(os.environ["ECG_DATA"])


@pytest.fixture(scope="session")
def ten_minutes(tmp_path_factory):
    """A synthetic record with two V beats and one episode: its `.path`, and the `.truth`."""
    truth = synthesise(
        600,
        leads=("II", "V5"),
        ectopics=[Ectopic(time_s=60), Ectopic(time_s=520)],
        episodes=[StEpisode(lead=1, start_s=330, end_s=480, peak_uv=-220)],
        wander_mv=0.2,
        muscle_uv=10,
    )
    return SimpleNamespace(
        path=write_wfdb(truth, tmp_path_factory.mktemp("ten") / "ten"), truth=truth
    )


@pytest.fixture
def install_plugin(tmp_path_factory, monkeypatch):
    """Makes a module's source an installed plugin, also for worker processes."""
    installed = []

    def install(name, source, *, tried_first=False):
        # The trial import in a child process takes a second.
        monkeypatch.setenv("ECG_WORKSTATION_PLUGIN_WAIT_S", "120")
        if not tried_first:
            monkeypatch.setattr("workstation.registry.unsafe_plugins", lambda points: {})
        folder = tmp_path_factory.mktemp("plugin")
        (folder / f"{name}.py").write_text(textwrap.dedent(source))
        (info := folder / f"{name}-1.0.dist-info").mkdir()
        (info / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {name}\nVersion: 1.0\n")
        (info / "entry_points.txt").write_text(f"[ecg_workstation]\n{name} = {name}\n")
        monkeypatch.syspath_prepend(folder)
        installed.append(name)
        registry.cache_clear()

    yield install
    for name in installed:
        sys.modules.pop(name, None)
        registry.cache_clear()


class InProcessWorker:
    """Stands in for a worker process, which takes seconds to start. Its jobs are still pickled."""

    def __init__(self, patience_s=None):
        pass

    def __enter__(self):
        return self

    def __exit__(self, *error):
        pass

    def run(self, function, *arguments, progress):
        function, arguments = pickle.loads(pickle.dumps((function, arguments)))
        return pickle.loads(pickle.dumps(function(*arguments, progress=progress)))


@pytest.fixture
def command(capsys, monkeypatch, request):
    """Runs the command line, and gives its `.code`, `.out` and `.err`."""
    if not request.node.get_closest_marker("worker_processes"):
        monkeypatch.setattr("workstation.worker.head_start", lambda *modules: nullcontext())
        for module in ("batch", "compare"):
            monkeypatch.setattr(f"workstation.cli.{module}.Worker", InProcessWorker)

    def run(*arguments):
        code = main([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        return SimpleNamespace(code=code, out=out, err=err)

    return run
