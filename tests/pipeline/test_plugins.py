import pytest

from workstation import analyze
from workstation.errors import PluginError
from workstation.registry import registry
from workstation.synthetic import synthesise, write_wfdb

METHOD = """
    import numpy as np
    from workstation import *

    class Odd({base}):
        name = "{name}"

        def {function}(self, *given):
            {body}

    @hookimpl
    def ecg_{stage}_methods():
        return [Odd]
"""
FUNCTIONS = {
    "quality": "assess", "qrs": "detect", "labels": "label", "baseline": "estimate",
    "denoise": "clean", "waves": "delineate", "st": "measure", "episodes": "find",
    "shape": "classify",
}  # fmt: skip


def method(stage, body, name="odd"):
    base = f"{stage.capitalize()}Method"
    return METHOD.format(base=base, function=FUNCTIONS[stage], stage=stage, body=body, name=name)


def test_every_built_in_loads():
    assert [(plugin.name, plugin.error) for plugin in registry().plugins if plugin.error] == []


def test_an_outsider_is_used_like_a_built_in(install_plugin, ten_minutes):
    source = method("qrs", "return np.arange(9, given[0].sample_count, 300)")
    install_plugin("metronome", source, tried_first=True)
    beats = analyze(ten_minutes.path, use={"qrs": "odd"}).beats
    assert beats.sample[:3].tolist() == [9, 309, 609]


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("import not_installed", "No module named 'not_installed'"),
        ("def broken(", "SyntaxError"),
        ("raise SystemExit(4)", "SystemExit"),
        (method("qrs", "pass", name="multilead"), "already has a qrs method named 'multilead'"),
        (method("qrs", "pass").replace("def detect", "def find"), "Odd does not define detect"),
        (method("qrs", "pass").replace("ecg_qrs_methods", "ecg_qrs"), "unknown hook 'ecg_qrs'"),
        (method("qrs", "pass").replace("[Odd]", "[3]"), "3 is not a subclass of QrsMethod"),
    ],
)
def test_one_that_fails_to_load_is_named_and_harms_no_other(install_plugin, source, cause):
    healthy = registry().methods("qrs")
    install_plugin("faulty", source)
    [failed] = [plugin for plugin in registry().plugins if plugin.error]
    assert failed.name == "faulty"
    assert cause in failed.error
    assert registry().methods("qrs") == healthy


@pytest.mark.parametrize(
    ("stage", "body", "cause"),
    [
        *[(stage, "1 / 0", "ZeroDivisionError") for stage in FUNCTIONS],
        *[(stage, "return None", "") for stage in FUNCTIONS],
        ("qrs", "return [5, 3]", "beats must rise"),
        ("qrs", "return [0.5]", "whole numbers"),
        ("qrs", "return [10**9]", "off the piece"),
        ("baseline", "return given[0].mv * np.nan", "must be finite"),
        ("denoise", "given[0].mv[:] = 0", "read-only"),
        ("waves", "return Waves(*[given[1].sample] * 4)", "seconds from the beat"),
        ("labels", "return Labels(np.full(len(given[0]), 'Z'), given[0].group)", "N S V F Q"),
    ],
)
def test_one_that_raises_or_returns_nonsense_is_named(install_plugin, brief, stage, body, cause):
    install_plugin("faulty", method(stage, body))
    with pytest.raises(PluginError, match=f"The {stage} method odd failed: .*{cause}"):
        analyze(brief, use={stage: "odd"})


@pytest.fixture(scope="module")
def brief(tmp_path_factory):
    return write_wfdb(synthesise(12), tmp_path_factory.mktemp("brief") / "brief")


@pytest.mark.parametrize(
    ("source", "error"),
    [("while True: pass", "its import took over 1 s"), ("import os; os._exit(0)", "it crashed")],
)
def test_a_plugin_that_hangs_or_crashes_on_import_is_left_out(
    install_plugin, monkeypatch, brief, source, error
):
    install_plugin("deadly", source, tried_first=True)
    monkeypatch.setenv("ECG_WORKSTATION_PLUGIN_WAIT_S", "1" if "while" in source else "60")
    [broken] = [plugin for plugin in registry().plugins if plugin.error]
    assert (broken.name, broken.error[: len(error)]) == ("deadly", error)
    assert "failed to load, so whatever they find is missing" in analyze(brief).summary.warnings[-1]
