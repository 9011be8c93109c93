"""Kills a process at random moments while it writes every kind of entry to a review.

python -m benchmarks.journal_kills [KILLS]

After each kill the review must open, and hold every entry that had been shown, unchanged. The step
under way must be there whole or not at all.
"""

import hashlib
import random
import sqlite3
import sys
import tempfile
from collections import Counter
from collections.abc import Callable
from contextlib import closing
from datetime import UTC, datetime
from itertools import cycle, islice
from pathlib import Path

from benchmarks.killing import Say, said_until_killed
from workstation.errors import DamagedReviewError
from workstation.model.exercise import ExerciseProtocol, ExerciseTest
from workstation.model.source import Note, Patient
from workstation.review import corrections as c
from workstation.review import database
from workstation.review.entries import Entry
from workstation.review.journal import Review
from workstation.review.owner import Owner

_LONGEST_WAIT_S = 0.015
_KILLS_A_JOURNAL = 10
_MERGED_ENTRIES = 5
_OWNER = Owner(patient=Patient(name="Doe, Jane"))
_SPAN, _EPISODE = c.FindingSpan("pause", 10.0, 12.5), c.EpisodeSpan(0, 60.0, 150.0)
_SEEN = (c.Seen(span=_SPAN, text="Pause 2.5 s", qrs_method="multilead"),)
_TIMES_S = tuple(0.8 * beat for beat in range(2000))
_WALK = ExerciseProtocol(name="Walk", stages=())
CORRECTIONS = (
    c.AddBeat(time_s=1.0),
    c.MoveBeat(from_s=1.0, to_s=1.1, label="N"),
    c.DeleteBeats(times_s=(2.0,)),
    c.RelabelBeats(times_s=_TIMES_S, label="V"),
    c.GroupBeats(times_s=_TIMES_S[:20]),
    c.SetLevels(channel=0, times_s=(3.0,), levels_uv=(-80.0,)),
    c.ConfirmFindings(findings=_SEEN),
    c.RejectFindings(findings=_SEEN, reason="noise"),
    c.NoteFinding(span=_SPAN, note="felt"),
    c.RedrawFindings(after=(_SPAN,)),
    c.ConfirmEpisode(episode=_EPISODE),
    c.RejectEpisode(episode=_EPISODE, reason="posture"),
    c.ReshapeEpisode(episode=_EPISODE, shape="convex"),
    c.NoteEpisode(episode=_EPISODE, note="stairs"),
    c.RedrawEpisodes(after=(_EPISODE,)),
    c.MarkSpan(channels=(0, 1), start_s=20.0, end_s=24.0),
    c.SetReference(span_s=(0.0, 30.0)),
    c.PlaceMark(channel=0, mark="j", time_s=30.0, offset_s=0.05),
    c.AdoptPipeline(toml="format = 2"),
    c.KeepComparison(tomls=("format = 2", "format = 2")),
    c.SetNote(after=Note(kind="symptom", time_s=40.0, text="Dizzy")),
    c.SetPatient(patient=_OWNER.patient),
    c.SetConclusion(text="Sinus rhythm."),
    c.SetExercise(test=ExerciseTest(protocol=_WALK, start_s=60.0, peak_s=300.0, end_s=500.0)),
    c.SignOff(
        name="Reviewer",
        at=datetime(2026, 1, 1, tzinfo=UTC),
        analysis_key="0",
        correction_count=1,
        patient=_OWNER.patient,
        report=random.Random(0).randbytes(300_000),
    ),
)


def _merge(review: Review) -> None:
    made = CORRECTIONS[:_MERGED_ENTRIES]
    review.merge([Entry.new("do", "colleague", corrections=(one,)) for one in made])


STEPS: dict[str, Callable[[Review], object]] = {
    **{type(one).__name__: lambda review, one=one: review.apply(one) for one in CORRECTIONS},
    "undo": Review.undo,
    "redo": Review.redo,
    "own": lambda review: review.claim_for(_OWNER),
    "merge": _merge,
}


def work_until_killed(say: Say, path: Path, first_step: int) -> None:
    """Before each step, says its name and the entries that a window would have shown since."""
    review = Review("0", path, _OWNER)
    count = len(review.history)
    for name, step in islice(cycle(STEPS.items()), first_step, None):
        say((name, [*map(_digest, review.history[count:])]))
        count = len(review.history)
        step(review)


def faults_after_kills(kills: int, seed: int = 0) -> Counter[str]:
    chance, killed_in, shown_count = random.Random(seed), Counter[str](), 0
    faults = Counter({"entries lost": 0, "partial steps": 0, "damaged reviews": 0})
    for first in range(0, kills, _KILLS_A_JOURNAL):
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "review.sqlite"
            known = _of_format_1(path) if chance.random() < 0.5 else []
            for kill in range(min(_KILLS_A_JOURNAL, kills - first)):
                wait_s, start = chance.uniform(0, _LONGEST_WAIT_S), chance.randrange(len(STEPS))
                # The first kill meets the journal as it is created or upgraded.
                heard = chance.randint(2, 4) if kill else 1
                said = said_until_killed(work_until_killed, path, start, wait_s=wait_s, heard=heard)
                step, shown = said[-1][0], [digest for _, new in said for digest in new]
                killed_in[step] += 1
                shown_count += len(shown)
                try:
                    kept = [*map(_digest, Review("0", path, _OWNER).history)]
                except DamagedReviewError:
                    faults["damaged reviews"] += 1
                    break
                faults["entries lost"] += len({*known, *shown} - {*kept})
                whole = _MERGED_ENTRIES if step == "merge" else 1
                faults["partial steps"] += len(kept) - len(known) - len(shown) not in (0, whole)
                known = kept
    fewest = min(killed_in[name] for name in STEPS)
    print(f"{kills:,} kills, at least {fewest} in each of {len(STEPS)} kinds of step,", end=" ")
    print(f"{killed_in['SignOff']} while signing; {shown_count:,} entries shown:", dict(faults))
    return +faults


def _of_format_1(path: Path) -> list[bytes]:
    """A review that its next entry turns into format 2."""
    entries = database.append(path, [Entry.new("do", "earlier", corrections=CORRECTIONS[:1])])
    with closing(sqlite3.connect(path)) as file:
        file.execute("PRAGMA user_version = 1")
    return [*map(_digest, entries)]


def _digest(entry: Entry) -> bytes:
    return hashlib.sha256(entry.encoded()).digest()


if __name__ == "__main__":
    sys.exit(bool(faults_after_kills(int(sys.argv[1]) if sys.argv[1:] else 2000)))
