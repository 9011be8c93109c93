import os
import shutil
import subprocess
import sys

import pdfplumber
import pytest

from workstation.cli import display
from workstation.home import cache_folder
from workstation.recording.importer import open_recording
from workstation.review import corrections as c
from workstation.review.journal import Review


def test_help_loads_no_numerical_library():
    script = (
        "import sys, workstation.cli as c; c.main(['--help']); sys.exit('numpy' in sys.modules)"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.returncode == 0
    assert "analyze" in done.stdout


@pytest.mark.parametrize(
    "name",
    ["open", "demo", "analyze", "report", "export", "compare", "evaluate", "plugins", "cache"],
)
def test_each_command_has_help(command, name):
    done = command(name, "--help")
    assert (done.code, done.out.split()[:3]) == (0, ["Usage:", "ecg-workstation", name])


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("analyse x", "did you mean analyze?"),
        ("analyze x", "Missing option '--out'"),
        ("analyze x --out o --use qrs", "--use takes STAGE=PLUGIN, not 'qrs'"),
        ("analyze x --out o --use qrs=pan", "choose from multilead"),
        ("analyze x --out o --pipeline holter --set st.offset_s=9", "up to 0.12 s"),
        ("analyze x --out o --jobs 0", "--jobs"),
        ("report gone.edf --out o.pdf", "gone.edf: there is no such file"),
        ("export x --format xls --out o", "no exporter 'xls': choose from csv"),
        ("gone.edf", "gone.edf: there is no such file"),
        pytest.param("x" * 300, "x" * 300, id="a name too long"),
    ],
)
def test_bad_input_gets_one_line(command, tmp_path, monkeypatch, arguments, cause):
    monkeypatch.chdir(tmp_path)
    done = command(*arguments.split())
    assert done.code
    assert cause in done.err
    assert done.err.count("\n") == 1
    assert not list(tmp_path.iterdir())


def test_plugins_lists_methods_and_failures(command, install_plugin):
    install_plugin("faulty", "import not_installed")
    done = command("plugins", "--verbose")
    assert "* multilead" in done.out
    assert "st.offset_s=0.08" in done.out
    assert "Failed to load: faulty [faulty 1.0]: ModuleNotFoundError" in done.out


def test_clearing_the_cache_leaves_the_review(command, ten_minutes):
    recording = open_recording(ten_minutes.path)
    Review.of(recording).apply(c.SetConclusion(text="Kept"))
    assert "0.00 of 5 GB" in command("cache", "--clear", "--limit", 5).out
    assert not list(cache_folder().iterdir())
    assert Review.of(recording).corrections == (c.SetConclusion(text="Kept"),)


def test_report_carries_the_review(command, ten_minutes, tmp_path):
    Review.of(open_recording(ten_minutes.path)).apply(c.SetConclusion(text="Silent ischaemia"))
    assert command("report", ten_minutes.path, "--out", tmp_path / "new" / "r.pdf").code == 0
    with pdfplumber.open(tmp_path / "new" / "r.pdf") as pdf:
        assert "Silent ischaemia" in pdf.pages[0].extract_text()


def test_export_spares_the_recordings_own_files(command, ten_minutes, tmp_path):
    header = shutil.copytree(ten_minutes.path.parent, tmp_path / "copy") / "ten.hea"
    before = {path: path.read_bytes() for path in header.parent.iterdir()}

    def export(suffix, *options):
        return command(
            "export", header, "--format", "wfdb", "--out", header.with_suffix(suffix), *options
        )

    assert "give --overwrite" in export(".atr").err
    assert "it is the recording itself" in export(".dat", "--overwrite").err
    assert {path: path.read_bytes() for path in header.parent.iterdir()} == before
    assert export(".atr", "--overwrite").code == 0
    assert header.with_suffix(".atr").read_bytes() != before[header.with_suffix(".atr")]


def test_a_slash_names_a_folder_that_is_yet_to_be_made(command, ten_minutes, tmp_path):
    command("export", ten_minutes.path, "--format", "json", "--out", f"{tmp_path}/new/")
    assert (tmp_path / "new" / "ten.json").is_file()


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="there are no named pipes")
def test_a_pipe_or_a_device_is_not_replaced(command, ten_minutes, tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    done = command("export", ten_minutes.path, "--format", "json", "--out", pipe)
    assert "it is a pipe or a device" in done.err
    assert pipe.is_fifo()


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux can lack these")
class TestWithoutAWindow:
    @pytest.fixture(autouse=True)
    def bare(self, monkeypatch):
        for name in ("QT_QPA_PLATFORM", "DISPLAY", "WAYLAND_DISPLAY"):
            monkeypatch.delenv(name, raising=False)

    def test_no_display(self, command):
        done = command("demo")
        assert (done.code, "There is no display" in done.err) == (3, True)

    def test_a_missing_library_is_named_with_its_remedy(self, command, monkeypatch):
        def load(path):
            raise OSError("libxcb-cursor.so.0: cannot open shared object file")

        monkeypatch.setenv("DISPLAY", ":0")
        monkeypatch.setattr(display.ctypes, "CDLL", load)
        done = command("demo")
        assert "needs the system library libxcb-cursor.so.0" in done.err
        assert "apt install libxcb-cursor0" in done.err
