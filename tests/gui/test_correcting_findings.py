from dataclasses import replace

import pytest
from PyQt6.QtCore import Qt

from workstation.review.corrections import FindingSpan, RedrawFindings


@pytest.fixture
def tab(window):
    return window.workspace.tab("Review")


def states(window):
    return [(episode.status, episode.reason) for episode in window.session.analysis.episodes]


def on_trend(tab, time_s, lead):
    sheet = tab.overview.sheets()[1 + lead]
    return sheet.x(time_s), sheet.box.center().y()


@pytest.fixture(autouse=True)
def _at_the_depression(window):
    """The queue has the ST elevation, the V run, the pause and then the ST depression."""
    window.session.show_finding(window.session.analysis.findings[-1])


def test_one_key_confirms_and_goes_to_the_next(window, tab, press):
    session = window.session
    assert (session.episode.lead, tab.listed.left_to_review.text()) == (1, "4 of 4 to review")
    press("Return")
    assert states(window) == [("confirmed", ""), ("detected", "")]
    assert session.cursor.time_s == session.analysis.episodes[1].peak_s
    assert (session.cursor.lead, tab.listed.left_to_review.text()) == (0, "3 of 4 to review")
    press("Return", "Return")
    assert (session.finding.kind, tab.listed.left_to_review.text()) == ("pause", "1 of 4 to review")
    press("Return")
    assert tab.listed.left_to_review.text() == "✓ All reviewed"
    assert "4 of 4 reviewed" in window.workspace.identity.text()


def test_enter_away_from_a_finding_decides_nothing(window, press):
    press("Home", "Return")
    assert window.session.review.corrections == ()
    assert window.session.finding is window.session.analysis.findings[0]


@pytest.mark.parametrize(
    ("key", "reason"), [("N", "noise"), ("P", "posture"), ("R", "rate-related")]
)
def test_rejecting_with_a_reason(window, press, key, reason):
    press("R", key)
    assert states(window) == [("rejected", reason), ("detected", "")]
    assert len(window.session.review.corrections) == 1
    assert window.session.analysis.summary.episode_count == 1


def test_one_enter_too_many_changes_no_decision(window, press):
    press("Return", "Return", "Return", "R", "N", "Return", "Return")
    assert (window.session.finding.kind, window.session.finding.status) == ("pause", "rejected")
    assert len(window.session.review.corrections) == 4
    press("Ctrl+Return")
    assert window.session.finding.status == "confirmed"


def test_the_confirm_button(window, tab, mouse):
    mouse.click(tab.card.confirm_button, (10, 10))
    assert states(window)[0] == ("confirmed", "")


def test_bounds_are_dragged_on_the_trend(window, tab, mouse):
    old = window.session.analysis.episodes[0]
    mouse.drag(tab.overview, on_trend(tab, old.end_s, 1), on_trend(tab, 190, 1))
    new = window.session.analysis.episodes[0]
    assert (new.start_s, new.status) == (old.start_s, "changed")
    assert new.end_s == pytest.approx(190, abs=0.5)


def test_bounds_are_dragged_on_the_paper(window, tab, mouse):
    old = window.session.analysis.episodes[0]
    mouse.click(tab.overview, on_trend(tab, old.start_s, 1))
    sheet = tab.strip.sheets()[0]
    y = sheet.lane(1).center().y()
    mouse.drag(tab.strip, (sheet.x(old.start_s), y), (sheet.x(old.start_s - 2), y))
    assert window.session.analysis.episodes[0].start_s == pytest.approx(old.start_s - 2, abs=0.02)


def test_bounds_are_set_at_the_cursor(window, press, answer):
    answer("Ctrl+G", "9:01:10", "Return")
    press("[")
    answer("Ctrl+G", "9:02:30", "Return")
    press("]")
    episode = window.session.analysis.episodes[0]
    assert (episode.start_s, episode.end_s) == (70, 150)


def test_an_episode_is_added_over_a_selection(window, tab, mouse, press):
    shift = Qt.KeyboardModifier.ShiftModifier
    mouse.drag(tab.overview, on_trend(tab, 30, 0), on_trend(tab, 80, 0), shift)
    press("E", "S")
    added = window.session.analysis.episodes[0]
    assert (added.lead, added.status) == (0, "added")
    assert (added.start_s, added.end_s) == pytest.approx((30, 80), abs=0.5)
    assert window.session.episode is added
    press("E", "S")
    assert len(window.session.review.corrections) == 1


@pytest.mark.parametrize(
    ("keys", "own", "other"),
    [
        (["Return"], "added", "confirmed"),
        (["R", "P"], "rejected", "rejected"),
        (["Shift+R", "P"], "rejected", "detected"),
    ],
)
def test_concurrent_episodes_are_decided_together(window, press, keys, own, other):
    press("L", "E", "S", *keys)
    by_lead = {(e.lead, e.start_s < 180): e.status for e in window.session.analysis.episodes}
    assert by_lead == {(0, True): own, (1, True): other, (0, False): "detected"}


def test_a_possible_episode_is_listed_and_counts_once_confirmed(
    window, tab, press, settle, monkeypatch
):
    session, method = window.session, type(window.session.pipeline.methods["episodes"])
    find = method.find

    def doubting(self, trend):
        found = find(self, trend)
        doubted = replace(found.episodes[0], reason="likely a change of posture")
        return replace(found, episodes=found.episodes[1:], set_aside=(doubted,))

    monkeypatch.setattr(method, "find", doubting)
    press("S")  # Episodes are found again after a correction.
    (aside,) = settle(session).set_aside
    assert (tab.listed.current.sign, session.analysis.summary.episode_count) == ("? ○", 1)
    assert tab.card.caution.text().startswith("Only possible: likely a change of posture.")
    window.grab()
    press("Return")
    kept = session.analysis.episodes[0]
    assert (kept.start_s, kept.end_s, kept.status) == (aside.start_s, aside.end_s, "confirmed")
    assert (session.analysis.set_aside, session.analysis.summary.episode_count) == ((), 2)


def test_split_and_merge(window, press, answer):
    session, old = window.session, window.session.analysis.episodes[0]
    answer("Ctrl+G", "9:02:10", "Return")
    press("/")
    halves = [(e.start_s, e.end_s) for e in session.analysis.episodes if e.lead == 1]
    assert halves == [(old.start_s, 130), (130, old.end_s)]
    press("Left", "M")
    whole = [(e.start_s, e.end_s) for e in session.analysis.episodes if e.lead == 1]
    assert whole == [(old.start_s, old.end_s)]


def test_shape_and_note(window, tab, press, answer):
    press("H", "U")
    answer("T", "With chest pain & dyspnoea", "Return")
    episode = window.session.analysis.episodes[0]
    assert (episode.shape, episode.note) == ("upsloping", "With chest pain & dyspnoea")
    assert tab.card.lines[2].text().startswith("upsloping, set by the reviewer")


def test_a_decision_outlasts_other_methods(window, press, settle):
    session = window.session
    press("R", "P")
    session.adopt(session.pipeline.using("episodes", "fixed-reference"))
    assert not session.analysis.settled
    assert "fixed-reference" in [method.name for method in settle(session).methods]
    assert states(window)[0] == ("rejected", "posture")
    press("Ctrl+Z")
    assert "fixed-reference" not in [method.name for method in settle(session).methods]


def test_a_drawn_run_labels_its_beats_in_the_same_step(window, press, settle):
    session, before = window.session, window.session.analysis.summary
    press("Home", "Right", "Right", "Right", *["Shift+Right"] * 3)
    window.workspace.tab("Review").finding_menu.editor.add("v-run")
    assert "".join(session.analysis.beats.label[:8]) == "NNVVVVNN"
    after = settle(session).summary
    assert (after.v_run_count, after.unreviewed_finding_count) == (2, 4)
    press("Ctrl+Z")
    assert settle(session).summary == before


def test_a_run_is_not_drawn_without_a_selection(window):
    window.workspace.tab("Review").finding_menu.editor.add("v-run")
    assert window.session.review.corrections == ()


@pytest.fixture
def at_the_run(window):
    findings = window.session.analysis.findings
    window.session.show_finding(next(one for one in findings if one.kind == "v-run"))


def test_a_renamed_run_takes_its_beats_along(window, tab, at_the_run, settle):
    tab.finding_menu.editor.change_kind("s-run")
    analysis = settle(window.session)
    assert [analysis.summary.label_counts[label] for label in "VS"] == [1, 4]
    assert [f.kind for f in analysis.findings if f.kind.endswith("run")] == ["s-run"]


def test_a_run_is_rejected_together_with_its_labels(window, at_the_run, press, settle):
    press("R", "L")
    summary = settle(window.session).summary
    assert (summary.label_counts["V"], summary.v_run_count) == (1, 0)
    press("Ctrl+Z")
    assert settle(window.session).summary.label_counts["V"] == 5


def test_return_does_not_make_a_doubtful_finding_critical(window, tab, press, settle, monkeypatch):
    session = window.session
    method = type(session.pipeline.rhythm_methods["rhythm.pauses"])
    monkeypatch.setattr(
        method, "describe", lambda _, __, one: replace(one, urgency="critical", doubt="lead off")
    )
    press("S")  # Findings are sought again after a correction.
    session.show_finding(next(one for one in settle(session).findings if one.kind == "pause"))
    press("Return", "Shift+Return")
    assert (session.finding.kind, session.finding.status) == ("pause", "detected")
    assert tab.card.confirm_button.text() == "Confirm as Critical"
    press("Ctrl+Return")
    assert (session.finding.urgency, session.finding.status) == ("critical", "confirmed")
    assert tab.card.confirm_button.text().startswith("Next to Review")


def runs(analysis):
    """The kind and the beats' labels of each run that counts."""
    time_s, label = analysis.beat_times_s, analysis.beats.label
    return [
        (one.kind, "".join(label[(time_s >= one.start_s) & (time_s <= one.end_s)]))
        for one in analysis.findings
        if one.counts and one.kind.endswith("run")
    ]


def test_a_lengthened_run_labels_the_beats_that_it_takes_in(window, at_the_run, press, settle):
    session = window.session
    session.cursor.move(session.finding.end_s + 2.6)
    press("]")
    assert runs(settle(session)) == [("v-run", "VVVVVVV")]
    press("Ctrl+Z")
    assert settle(session).summary.label_counts["V"] == 5


def test_a_run_that_was_called_vf_labels_the_beats_that_come_back(window, tab, settle):
    session, editor = window.session, tab.finding_menu.editor
    session.correct(RedrawFindings(after=(FindingSpan("vf", 3.0, 8.0),)))
    session.show_finding(next(one for one in settle(session).findings if one.kind == "vf"))
    editor.change_kind("v-run")
    assert sorted(runs(settle(session))) == [("v-run", "VVVV"), ("v-run", "VVVVVV")]


@pytest.mark.parametrize("first", ["renamed", "rejected"])
def test_labelling_its_beats_v_again_brings_a_run_back(
    window, tab, at_the_run, press, settle, first
):
    session, run = window.session, window.session.finding
    if first == "renamed":
        tab.finding_menu.editor.change_kind("s-run")
    else:
        press("R", "L")
    settle(session)
    session.cursor.move(run.start_s)
    press(*["Shift+Right"] * 3, "V")
    assert runs(settle(session)) == [("v-run", "VVVV")]


@pytest.mark.parametrize("tab_key", ["Ctrl+1", "Ctrl+2"])
def test_labelling_their_whole_template_v_again_brings_a_run_back(
    window, at_the_run, press, settle, tab_key
):
    session, run = window.session, window.session.finding
    press("R", "L")
    assert runs(settle(session)) == []
    session.cursor.move(run.start_s)
    press(tab_key)
    if tab_key == "Ctrl+1":
        press("Shift+V")
    else:
        templates = window.workspace.tab("Templates")
        place = [len(one.rows) for one in templates.templates].index(4)
        press(*["Right"] * (place - templates.grid.current), "V")
    assert session.analysis.summary.label_counts["V"] == 5
    assert runs(settle(session)) == [("v-run", "VVVV")]
