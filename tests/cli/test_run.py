import importlib.util
import shutil
import venv
from pathlib import Path

import pytest


@pytest.fixture
def run(monkeypatch):
    """`run.py`, with the commands that it would run noted in `.commands`."""
    spec = importlib.util.spec_from_file_location("run", Path(__file__).parents[2] / "run.py")
    spec.loader.exec_module(module := importlib.util.module_from_spec(spec))
    module.commands = []
    monkeypatch.setattr(module, "call", module.commands.append)
    return module


@pytest.mark.parametrize("mishap", ["none", "moved", "python removed"])
def test_an_environment_is_made_afresh_only_when_it_cannot_work(run, tmp_path, mishap):
    venv.create(environment := tmp_path / "here")
    programs = run.installed("", environment)
    assert "--clear" not in run.commands[0]
    run.commands.clear()
    if mishap == "moved":
        environment = environment.rename(tmp_path / "there")
    elif mishap == "python removed":
        Path(shutil.which("python", path=programs)).unlink()
    run.installed("", environment)
    assert "--clear" in run.commands[0] if mishap != "none" else not run.commands
