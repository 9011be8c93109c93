"""Kills a process at random moments while it confirms, rejects, draws and signs.

python -m benchmarks.journal_kills [KILLS]
"""

import multiprocessing
import random
import sys
import tempfile
import time
from datetime import UTC, datetime
from itertools import count
from multiprocessing.connection import Connection
from pathlib import Path

from workstation.review import corrections as c
from workstation.review.journal import Review

_LONGEST_WAIT_S = 0.03
_KILLS_A_JOURNAL = 10
_REPORT_BYTES = 300_000


def correction(number: int) -> c.Correction:
    """Made from its place in the journal, so that what is stored can be checked."""
    span = c.FindingSpan("pause", number, number + 2.5)
    seen = (c.Seen(span=span, text="Pause 2.5 s", qrs_method="multilead"),)
    signed = c.SignOff(
        name="Reviewer",
        at=datetime.fromtimestamp(number, UTC),
        analysis_key="0",
        correction_count=number,
        report=random.Random(number).randbytes(_REPORT_BYTES),
    )
    return (
        c.ConfirmFindings(findings=seen),
        c.RejectFindings(findings=seen, reason="noise"),
        c.RedrawFindings(after=(span,)),
        c.NoteFinding(span=span, note="felt"),
        signed,
    )[number % 5]


def work_until_killed(path: Path, shown: Connection) -> None:
    """Sends how many corrections there are at each moment that a window would show one."""
    review = Review("0", path)
    for number in count(len(review.corrections)):
        shown.send(number)
        review.apply(correction(number))


def lost_after_kills(kills: int, seed: int = 0) -> int:
    chance, lost, total = random.Random(seed), 0, 0
    # A fork server imports once, where there is one.
    context = multiprocessing.get_context("spawn" if sys.platform == "win32" else "forkserver")
    if sys.platform != "win32":
        context.set_forkserver_preload([Review.__module__])
    for first in range(0, kills, _KILLS_A_JOURNAL):
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "review.sqlite"
            for _ in range(min(_KILLS_A_JOURNAL, kills - first)):
                ours, theirs = context.Pipe(duplex=False)
                process = context.Process(target=work_until_killed, args=(path, theirs))
                process.start()
                shown = ours.recv()
                time.sleep(chance.uniform(0, _LONGEST_WAIT_S))
                assert process.is_alive(), "the work ended by itself"
                process.kill()
                process.join()
                while ours.poll():
                    shown = ours.recv()
                kept = Review("0", path).corrections
                lost += sum(n >= len(kept) or kept[n] != correction(n) for n in range(shown))
            total += shown
    print(f"{kills:,} kills, {total:,} entries shown, a fifth of them sign-offs: {lost} lost")
    return lost


if __name__ == "__main__":
    sys.exit(bool(lost_after_kills(int(sys.argv[1]) if sys.argv[1:] else 2000)))
