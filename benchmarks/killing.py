"""Killing a process in the midst of its work, and hearing what it had said by then."""

import multiprocessing
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

Say = Callable[[Any], None]

# Each process is forked from one that has imported these, which makes a kill cheap.
_WARM = ["workstation.request", "workstation.export", "workstation.synthetic", "scipy.ndimage"]


def said_until_killed(
    work: Callable[..., None], *arguments: object, wait_s: float, heard: int = 1
) -> list[Any]:
    """`work(say, *arguments)` is killed `wait_s` after it has said `heard` things."""
    context = multiprocessing.get_context("spawn" if sys.platform == "win32" else "forkserver")
    if sys.platform != "win32":
        context.set_forkserver_preload(_WARM)
    ours, theirs = context.Pipe(duplex=False)
    process = context.Process(target=work, args=(theirs.send, *arguments))
    process.start()
    theirs.close()
    said = [ours.recv() for _ in range(heard)]
    time.sleep(wait_s)
    assert process.is_alive(), "the work ended by itself"
    process.kill()
    process.join()
    with suppress(EOFError, OSError):  # The last message may be cut short.
        while True:
            said.append(ours.recv())
    return said
