"""The pipeline editor, the plugin list and "Why?", by keys and mouse."""

from pathlib import Path

import pytest
from PyQt6.QtCore import QPoint, Qt
from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import QFileDialog, QLabel

from workstation.gui import jobs
from workstation.gui.methods.editor import PipelineEditor
from workstation.gui.methods.plugin_list import PluginList
from workstation.gui.methods.why import WhyWindow
from workstation.model.parameters import parameters_of
from workstation.pipeline.config import Pipeline
from workstation.pipeline.stages import STAGES
from workstation.registry import registry
from workstation.review.corrections import RelabelBeats
from workstation.worker import Worker

FLAWED = Path(__file__).parents[1] / "comparison" / "flawed_plugin.py"


@pytest.fixture
def window(install_plugin, open_window, recording_path):
    install_plugin("flawed", FLAWED.read_text("utf-8"))
    install_plugin("broken", "import a_library_that_is_missing")
    return open_window(recording_path)


@pytest.fixture
def editor(window, press):
    press("Ctrl+E")
    return window.findChild(PipelineEditor)


@pytest.fixture
def ask(window, press, qtbot):
    """`ask("W")` presses keys, and gives the first column of "Why?" once it is answered."""

    def answered(*keys):
        press(*keys)
        why = window.findChild(WhyWindow)
        qtbot.waitUntil(
            lambda: why.isActiveWindow() and not why.requests.is_waiting, timeout=90_000
        )
        why.grab()
        return why.columns[0]

    return answered


def click(widget):
    assert widget.isVisible()
    QTest.mouseClick(widget, Qt.MouseButton.LeftButton, pos=QPoint(8, widget.height() // 2))


def type_in(field, text):
    field.selectAll()
    QTest.keyClicks(field, text)


def test_applying_reruns_only_what_it_affects_and_keeps_corrections(window, editor, settle, home):
    session = window.session
    session.correct(RelabelBeats(times_s=(float(session.analysis.beat_times_s[5]),), label="V"))
    before = settle(session)
    editor.show_stage("st")
    click((page := editor.pages["st"]).choices["rate-adaptive"])
    assert "Lee KJ" in page.citation.text()
    type_in(page.form.fields["delay_s"], "0.0705")
    assert editor.effect.text().startswith("Changed: ST level.")
    click(editor.apply_button)
    after = settle(session)
    method = session.pipeline.methods["st"]
    assert (method.name, method.delay_s) == ("rate-adaptive", 0.0705)
    rerun = [
        new.stage for old, new in zip(before.methods, after.methods, strict=True) if old != new
    ]
    # Where several methods run side by side, they all run again after a correction.
    assert [stage for stage in rerun if "." not in stage] == ["st", "episodes", "shape"]
    assert after.beats.label[5] == "V"
    session.undo()
    assert session.pipeline == Pipeline.load()


def test_every_method_has_its_description_and_a_form_that_changes_nothing(editor):
    for stage, page in editor.pages.items():
        editor.show_stage(stage)
        texts = " ".join(label.text() for label in page.findChildren(QLabel))
        for name, method in registry().methods(stage).items():
            page.choices[name].click()
            assert method.description() in texts
            assert [*page.form.fields] == [*parameters_of(method)]
            slots = editor.pipeline().slots
            assert slots.get(stage, slots.get(f"{stage}.{name}")) == method()
        assert stage != "shape" or "From flawed." in texts


def test_a_bad_value_is_named_and_cannot_be_applied(window, editor):
    editor.show_stage("shape")
    page = editor.pages["shape"]
    for name, text, cause in ("average_s", "99", "up to 30 s"), ("set_file", "lost", "no file"):
        type_in(page.form.fields[name], text)
        assert f"shape.{name}" in editor.problem.text()
        assert cause in editor.problem.text()
        assert not editor.apply_button.isEnabled()
        click(page.reset)
    assert not editor.problem.isVisible()
    click(editor.apply_button)
    assert not window.session.review.corrections


def test_presets_and_files(editor, tmp_path, monkeypatch):
    for dialog in "getSaveFileName", "getOpenFileName":
        monkeypatch.setattr(QFileDialog, dialog, lambda *_: (str(tmp_path / "mine.toml"), ""))
    QTest.keyClick(editor.preset, Qt.Key.Key_L)
    assert editor.pipeline() == Pipeline.load("lee-park-1998")
    click(editor.pages["qrs"].form.fields["keep_early_beats"])
    assert editor.preset.currentIndex() == -1
    click(editor.save_button)
    saved = Pipeline.load(tmp_path / "mine.toml")
    assert saved == Pipeline.load("lee-park-1998").setting("qrs.keep_early_beats", False)

    click(editor.pages["qrs"].choices["multilead"])
    click(editor.load_button)
    assert editor.pipeline() == saved
    (tmp_path / "mine.toml").write_text("[qrs")
    click(editor.load_button)
    assert editor.problem.text().startswith("mine.toml: This is not valid TOML")
    assert editor.pipeline() == saved


def test_the_plugin_list_has_origin_version_and_why_one_failed(window):
    next(a for m in window.menus() for a in m.actions() if a.text() == "&Plugins…").trigger()
    dialog = window.findChild(PluginList)
    broken, flawed, built_in = (
        [dialog.tree.topLevelItem(n).text(c) for c in range(4)] for n in range(3)
    )
    assert broken[:3] == ["broken", "broken", "1.0"]
    assert "a_library_that_is_missing" in broken[3]
    assert "a_library_that_is_missing" in dialog.failures.text()
    assert flawed[3].startswith("6 methods: careless")
    assert built_in[1] == "Built in"


def test_why_follows_the_cursor_through_every_stage(window, ask):
    session = window.session
    episode = session.analysis.episodes[0]
    session.cursor.move(episode.peak_s, episode.lead)
    assert "meets the rule" in ask("W").text.text()
    for key, stage in zip("1234567890-", STAGES, strict=True):
        column = ask(key)
        assert column.view.working.slot.partition(".")[0] == stage
        assert column.heading.text() == session.pipeline.slots[column.view.working.slot].name
        assert column.view.working.panels

    times_s = session.analysis.beat_times_s
    session.cursor.move(times_s[(session.analysis.beats.label == "V").argmax() - 1])
    assert ask("3").text.text().startswith("Normal")
    assert ask("Right").text.text().startswith("Ventricular")
    view, before_s = ask("2").view, session.cursor.time_s
    QTest.mouseClick(view, Qt.MouseButton.LeftButton, pos=QPoint(view.width() - 30, 100))
    assert 2 < session.cursor.time_s - before_s < 2.5


def test_a_plugin_that_dies_costs_only_that_answer_or_that_analysis(
    window, ask, settle, monkeypatch, qtbot
):
    session = window.session
    session.adopt(session.pipeline.using("baseline", "unruly").setting("baseline.asked", "die"))
    settle(session)
    monkeypatch.setattr(jobs, "Worker", Worker)
    session.jobs.close()
    ask("W")
    assert "while asking unruly why: a plugin crashed" in ask("5").caution.text()
    assert ask("1").view.working.panels
    assert session.analysis.settled

    window.findChild(WhyWindow).close()
    beat_count = len(session.analysis.beats)
    session.adopt(session.pipeline.setting("baseline.working", "die"))
    assert len(settle(session).beats) == beat_count
    qtbot.waitUntil(lambda: "a plugin crashed" in window.banner.text.text())
    session.undo()
    assert settle(session).settled
