"""A page of strips is decided with one key, so it must hold just what the reader has seen."""

import pytest
from PyQt6.QtCore import QSize

from workstation.gui.review.strip_pictures import StripPictures
from workstation.review.corrections import RelabelBeats
from workstation.synthetic import Ectopic, synthesise, write_wfdb


@pytest.fixture(scope="module")
def made_once(tmp_path_factory):
    """14 V runs, of which the first three are the longest."""
    counts = 8, 7, 6, *[3] * 11
    ectopics = [Ectopic(time_s=10 + 12 * n, count=c, rate_bpm=130) for n, c in enumerate(counts)]
    return write_wfdb(synthesise(190, ectopics=ectopics), tmp_path_factory.mktemp("runs") / "runs")


@pytest.fixture
def queue(window):
    return window.workspace.tab("Review").queue


def to_page(queue, press):
    while not queue.page:
        press("Return")
    return starts_s(queue.page)


def starts_s(findings):
    return [one.start_s for one in findings]


def with_status(window, status):
    return set(starts_s(one for one in window.session.analysis.findings if one.status == status))


def test_rejecting_the_last_strip_does_not_turn_the_page(window, queue, press):
    shown_s, before_s = to_page(queue, press), with_status(window, "confirmed")
    press(*["Right"] * (len(shown_s) - 1), "R")
    assert (starts_s(queue.page), queue.chosen) == (shown_s, 0)
    press("Return")
    assert with_status(window, "confirmed") - before_s == set(shown_s[:-1])
    assert not set(starts_s(queue.page)) & set(shown_s)


def test_return_after_rejecting_every_strip_only_turns_the_page(window, queue, press):
    shown_s, before_s = to_page(queue, press), with_status(window, "confirmed")
    press(*["R"] * len(shown_s), "Return")
    assert with_status(window, "rejected") == set(shown_s)
    assert with_status(window, "confirmed") == before_s
    assert queue.waiting


def test_strips_stay_in_place_when_a_rejection_changes_the_longest(queue, press):
    press("Shift+Del")
    shown_s, leading_s = to_page(queue, press), starts_s(queue.entry.leading)
    press("R", "R", "R")
    assert starts_s(queue.entry.leading) != leading_s
    assert starts_s(queue.page) == shown_s


def test_what_is_found_meanwhile_does_not_join_the_page(window, queue, press, settle):
    session, shown_s = window.session, to_page(queue, press)
    times_s, gone = session.analysis.beat_times_s, queue.page[-1]
    in_gone = (times_s >= gone.start_s) & (times_s <= gone.end_s)
    session.correct(
        RelabelBeats(times_s=tuple(times_s[-7:-2].tolist()), label="V"),
        RelabelBeats(times_s=tuple(times_s[in_gone].tolist()), label="N"),
    )
    settle(session)
    assert (starts_s(queue.page), starts_s(queue.waiting)) == (shown_s, shown_s[:-1])
    window.grab()
    press("Return")
    assert times_s[-7] in with_status(window, "detected")
    assert gone.start_s not in starts_s(settle(session).findings)


def test_a_smaller_window_leaves_the_strips_out_of_view_undecided(window, queue, press):
    shown_s, before_s = to_page(queue, press), with_status(window, "confirmed")
    queue.fit_page(2)
    press("Return")
    assert with_status(window, "confirmed") - before_s == set(shown_s[:2])


def test_pages_turn_both_ways(queue, press):
    first_s = to_page(queue, press)
    press("PgDown")
    assert queue.page_title.startswith(f"V runs: {len(first_s) + 1} to ")
    press("Left")
    assert (starts_s(queue.page), queue.chosen) == (first_s, len(first_s) - 1)
    press("PgUp")
    assert (starts_s(queue.page), queue.chosen) == (first_s, 0)


def test_a_label_is_for_the_whole_run_of_the_strip(window, queue, press, settle):
    session, shown_s = window.session, to_page(queue, press)
    before = settle(session).summary
    press("S")  # The run of 7.
    after = settle(session).summary
    assert (after.label_counts["V"], after.label_counts["S"]) == (before.label_counts["V"] - 7, 7)
    assert (after.v_run_count, after.finding_counts["s-run"]) == (before.v_run_count - 1, 1)
    assert (starts_s(queue.page), queue.page[0].status, queue.chosen) == (shown_s, "rejected", 1)
    press("Ctrl+Z")
    assert settle(session).summary == before


def test_no_single_beat_is_changed_from_a_page(window, queue, press):
    to_page(queue, press)
    before = window.session.review.corrections
    press("Del", "A", "Shift+N", "Alt+Left")
    assert window.session.review.corrections == before


def test_undoing_a_rejection_goes_back_to_its_strip(queue, press):
    shown_s = to_page(queue, press)
    press("Right", "R", "Ctrl+Z")
    assert (starts_s(queue.waiting), queue.chosen) == (shown_s, 1)


def test_a_kept_strip_follows_its_beats_and_outlasts_a_verdict(window, queue, press):
    to_page(queue, press)
    session, kept = window.session, StripPictures()

    def picture(pictures):
        return pictures.of(session.analysis, queue.page[1], QSize(300, 120), 1.0)

    before = picture(kept)
    press("R")
    session.correct(RelabelBeats(times_s=(queue.page[1].start_s - 10,), label="F"))
    assert picture(kept) is before
    session.correct(RelabelBeats(times_s=(queue.page[1].start_s,), label="F"))
    assert before != picture(kept) == picture(StripPictures())
