"""The wheel and the example plugin, installed in a new environment and run outside the checkout."""

import os
import re
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pdfplumber
import pytest

from workstation.hookspecs import Hooks
from workstation.synthetic import synthesise, write_wfdb

ROOT = Path(__file__).parents[2]
EXAMPLE = ROOT / "plugins" / "example"
PAGE = (ROOT / "docs" / "plugins.md").read_text("utf-8")


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("installed")
    venv.create(folder)
    paths = sysconfig.get_paths("venv", {"base": folder, "platbase": folder})
    pip = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
    offline = ["--no-deps", "--no-index"]
    build = [*pip, "wheel", *offline, "--no-build-isolation", "--wheel-dir", folder]
    install = [*pip, "--python", folder, "install", *offline, "--no-compile"]
    env = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    env["ECG_WORKSTATION_HOME"] = str(folder / "home")
    # An author's pytest would not have the plugins of ours, which take seconds to load.
    env["PYTEST_DISABLE_PLUGIN_AUTOLOAD"] = "1"
    subprocess.run([*build, ROOT, EXAMPLE], env=env, check=True)
    subprocess.run([*install, *folder.glob("*.whl")], env=env, check=True)
    # The libraries are borrowed. A plain path does not bring the editable install along.
    Path(paths["purelib"], "libraries.pth").write_text(sysconfig.get_path("purelib"))

    def run(program, *arguments):
        command = [shutil.which(program, path=paths["scripts"]), *map(str, arguments)]
        done = subprocess.run(command, cwd=folder, env=env, capture_output=True, encoding="utf-8")
        assert done.returncode == 0, done.stderr
        return done.stdout

    run.folder, run.package = folder, Path(paths["purelib"], "workstation")
    return run


def test_the_wheel_reports_on_its_own_sample(run):
    where = run("python", "-c", "import workstation_plugins as p; print(p.__file__)")
    assert Path(where.strip()).is_relative_to(run.folder)
    sample = run.package / "sample_data" / "synthetic-stress.hea"
    options = "--pipeline", "stress", "--leads", "V5", "--out", "sample.pdf"
    run("ecg-workstation", "report", sample, *options)
    with pdfplumber.open(run.folder / "sample.pdf") as pdf:
        assert "synthetic-stress" in pdf.pages[0].extract_text()


def test_the_authors_page_shows_the_example_as_it_is():
    files = dict(re.findall(r"^`(\S+)`\n\n```\w+\n(.*?)```", PAGE, re.MULTILINE | re.DOTALL))
    assert len(files) == 3
    assert files == {name: (EXAMPLE / name).read_text("utf-8") for name in files}


def test_the_authors_commands_work(run, tmp_path):
    path = write_wfdb(synthesise(40, wander_mv=0.2), tmp_path / "short")
    assert "1 passed" in run("python", "-m", "pytest", "-p", "no:cacheprovider", EXAMPLE / "tests")
    lines = re.findall(r"^ecg-workstation (.*)", PAGE, re.MULTILINE)
    assert len(lines) == 3
    listed, _, compared = (
        run("ecg-workstation", *(path if w == "RECORDING" else w for w in line.split()))
        for line in lines
    )
    assert re.search(r"two-medians .*\[ecg-median-baseline 1.0\]", listed)
    assert "two-medians" in (run.folder / "results" / "short" / "summary.json").read_text("utf-8")
    assert "two-medians" in compared


def test_the_five_line_script_works(monkeypatch, capsys):
    [script] = re.findall(r"## Scripts\n\n```python\n(.*?)```", PAGE, re.DOTALL)
    monkeypatch.chdir(ROOT)
    exec(script, {})
    beats, *episodes = capsys.readouterr().out.splitlines()
    assert int(beats.split()[0]) > 7000
    assert episodes


def test_every_hook_is_on_the_authors_page():
    hooks = {name for name in vars(Hooks) if name.startswith("ecg_")}
    assert set(re.findall(r"^\| `(ecg_\w+)`", PAGE, re.MULTILINE)) == hooks
