import math
import os
import shutil
import sqlite3
import stat
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from workstation import analyze
from workstation.cache import limit
from workstation.errors import DamagedReviewError, InputError, StorageError
from workstation.export import export
from workstation.recording.importer import open_recording
from workstation.review import corrections as c
from workstation.review.journal import Review
from workstation.review.portable import merge_into

ONE, TWO, THREE = (c.SetConclusion(text=text) for text in ("one", "둘 $x$ <b>", "three"))


@pytest.fixture
def review(found):
    return Review.of(found.recording)


def reopened(review):
    return Review(review.fingerprint)


def test_undo_and_redo_go_on_after_a_restart(review):
    review.apply(ONE)
    review.apply(TWO, THREE)
    reopened(review).undo()
    assert reopened(review).corrections == (ONE,)
    reopened(review).redo()
    review = reopened(review)
    assert review.corrections == (ONE, TWO, THREE)
    assert [review.summary(entry) for entry in review.history[-2:]] == [
        "Undid: Edited the conclusion",
        "Redid: Edited the conclusion",
    ]


def test_a_new_correction_ends_what_can_be_redone(review):
    review.apply(ONE)
    review.undo()
    review.apply(TWO)
    assert (review.redo(), review.corrections) == (None, (TWO,))


def test_a_window_undoes_what_it_showed_and_not_another_windows_work(review):
    review.apply(ONE)
    reopened(review).apply(TWO)
    review.undo()
    assert review.corrections == reopened(review).corrections == (TWO,)


def test_writers_at_the_same_moment_drop_nothing(review):
    def write(window):
        mine = reopened(review)
        for n in range(10):
            mine.apply(c.AddBeat(time_s=10.0 * window + n))

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(write, range(4)))
    assert sorted(added.time_s for added in reopened(review).corrections) == list(range(40))


def test_a_moved_recording_finds_its_review_and_a_changed_one_does_not(found, review, tmp_path):
    review.apply(ONE)
    limit.clear()
    moved = shutil.copytree(found.recording.path.parent, tmp_path / "새 폴더") / "renamed.hea"
    moved.with_name("ten.hea").rename(moved)
    assert analyze(moved).write_up.conclusion == "one"
    with moved.with_name("ten.dat").open("rb+") as file:
        file.write(b"\x11\x11")
    changed = moved.rename(moved.with_name("ten.hea"))
    assert Review.of(open_recording(changed)).corrections == ()


def test_a_journal_deleted_under_an_open_window_is_written_again(review):
    review.apply(ONE)
    review.path.unlink()
    review.apply(TWO)
    assert reopened(review).corrections == (ONE, TWO)


@pytest.mark.parametrize(
    ("damage", "least_saved"),
    [
        (lambda content: b"", 0),
        (lambda content: bytes(4096) + content[4096:], 60),
        (lambda content: content[: len(content) * 3 // 4], 20),
        (lambda content: content.replace(b'"time_s":17.0', b'"time_s":71.0'), 59),
    ],
    ids=["emptied", "header", "cut short", "one entry"],
)
def test_a_damaged_journal_is_reported_kept_and_salvaged(found, review, damage, least_saved):
    for n in range(60):
        review.apply(c.AddBeat(time_s=float(n)))
    review.path.write_bytes(damaged := damage(review.path.read_bytes()))
    for _ in range(2):
        with pytest.raises(DamagedReviewError, match="A copy is kept"):
            reopened(review)
    assert review.path.read_bytes() == damaged
    saved = Review.salvaged(found.recording).corrections
    assert len(saved) >= least_saved
    assert list(saved) == [one for one in review.corrections if one in saved]
    assert [path.read_bytes() for path in review.path.parent.glob("*.damaged-*")] == [damaged]


def test_a_newer_journal_is_refused_untouched(found, review):
    review.apply(ONE)
    with closing(sqlite3.connect(review.path)) as database:
        database.execute("PRAGMA user_version = 3")
    content = review.path.read_bytes()
    with pytest.raises(StorageError, match="needs a newer ECG Workstation"):
        Review.salvaged(found.recording)
    assert review.path.read_bytes() == content


def test_a_full_disk_is_reported_and_the_edit_is_not_taken(review, monkeypatch):
    review.apply(ONE)
    connect = sqlite3.connect

    def on_a_full_disk(*arguments, **options):
        database = connect(*arguments, **options)
        database.execute("PRAGMA max_page_count = 1")
        return database

    monkeypatch.setattr(sqlite3, "connect", on_a_full_disk)
    with pytest.raises(StorageError, match="disk is full"):
        review.apply(c.SetConclusion(text="long " * 10_000))
    assert review.corrections == reopened(review).corrections == (ONE,)


@pytest.mark.parametrize("bad", [c.AddBeat(time_s=math.nan), c.SetConclusion(text="\ud800")])
def test_what_could_not_be_read_back_is_never_written(review, bad):
    with pytest.raises(StorageError, match="cannot be saved"):
        review.apply(bad)
    assert reopened(review).corrections == ()


@pytest.mark.skipif(os.name == "nt", reason="Windows has no such modes")
def test_only_the_owner_can_read_a_review(review):
    review.apply(ONE)
    assert stat.S_IMODE(review.path.stat().st_mode) == 0o600
    assert stat.S_IMODE(review.path.parent.stat().st_mode) == 0o700


@pytest.fixture
def sent(found, review, tmp_path, monkeypatch):
    """A review file, on a colleague's machine."""
    review.apply(ONE)
    review.apply(TWO)
    export(found, "review", path := tmp_path / "sent.ecgreview")
    monkeypatch.setenv("ECG_WORKSTATION_HOME", str(tmp_path / "colleague"))
    return path


def test_a_colleague_gains_a_review_once_and_keeps_their_own(review, sent):
    theirs = reopened(review)
    theirs.apply(THREE)
    assert (merge_into(theirs, sent), merge_into(theirs, sent)) == (2, 0)
    assert reopened(theirs).corrections == (THREE, ONE, TWO)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"fingerprint":"', '"fingerprint":"0', "the review of another recording"),
        ('"format":2', '"format":3', "needs a newer ECG Workstation"),
        ('"text":"one"', '"text":1', "not a whole review file"),
        ("]}]}", "", "not a whole review file"),
    ],
)
def test_a_wrong_review_file_is_refused_whole(review, sent, old, new, message):
    sent.write_bytes(sent.read_bytes().replace(old.encode(), new.encode()))
    with pytest.raises(InputError, match=message):
        merge_into(reopened(review), sent)
    assert reopened(review).corrections == ()
