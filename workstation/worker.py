"""A child process for long work, so that a hang, a crash or Cancel costs only that run."""

import gc
import io
import mmap
import os
import pickle
import queue
import struct
import subprocess
import sys
import threading
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from typing import IO, Any, Self, TypeVar

from workstation.errors import CancelledError, PluginError, WorkstationError, reason_for
from workstation.progress import Progress, unreported

Result = TypeVar("Result")

_Part = bytearray | mmap.mmap

YOUNG_OBJECTS = 20_000
"""How many may be made between two collections. With the usual 700, imports are slower."""

_SIZE = struct.Struct("<Q")
_LARGE_BYTES = 1 << 20
_REPORT_EVERY_S = 0.05
_FRAME_BYTES, _BETWEEN_FRAMES_S = 1 << 16, 0.002
_NICENESS = 10
_TUNING = {
    # Pieces already run on several threads, and a library's own would only fight them.
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    # Without these, glibc hands each piece's arrays back and the next one faults them in again.
    "MALLOC_MMAP_THRESHOLD_": str(32 << 20),
    "MALLOC_TRIM_THRESHOLD_": str(64 << 20),
    # With a heap for each thread, what one has freed would be of no use to the others.
    "MALLOC_ARENA_MAX": "1",
}
_START = "import sys; sys.path[:] = sys.argv[1:]; from workstation.worker import serve; serve({})"

_started_early: list[subprocess.Popen[bytes]] = []


class Worker:
    """Runs one function at a time. Its process is kept between runs, and replaced if it dies."""

    def __init__(self, patience_s: float | None = None, *, gives_way: bool = False) -> None:
        """A run that reports no progress for `patience_s` is stopped as hung.

        One that `gives_way` lets this process go first, as a window needs.
        """
        self._gives_way = gives_way
        self._patience_s = min(threading.TIMEOUT_MAX, patience_s or threading.TIMEOUT_MAX)
        self._process: subprocess.Popen[bytes] | None = None
        self._stopped_by: WorkstationError | None = None
        self._running = threading.Lock()
        self._starting = threading.RLock()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def start(self) -> subprocess.Popen[bytes]:
        """Call it early, to have the process ready by the first run."""
        with self._starting:
            if self._process is None or self._process.poll() is not None:
                self._process = _process()
                if self._gives_way:
                    _lower_priority(self._process)
            return self._process

    def run(
        self, function: Callable[..., Result], *arguments: object, progress: Progress = unreported
    ) -> Result:
        """Waits for `function(*arguments, progress=...)`, which must be importable by name."""
        with self._running:
            with self._starting:
                self._stopped_by, process = None, self.start()
            try:
                kind, value = self._converse(process, (function, arguments), progress)
            except BaseException:
                _discard(process)
                raise
        if kind == "error":
            raise value
        return value

    def cancel(self) -> None:
        """From any thread: the run under way raises `CancelledError`."""
        if self._running.locked():
            self._stop(CancelledError("Cancelled"))

    def close(self) -> None:
        self._stop(CancelledError("Cancelled"))
        with self._running:
            if self._process:
                _discard(self._process)

    def _converse(
        self, process: subprocess.Popen[bytes], job: object, progress: Progress
    ) -> tuple[str, Any]:
        assert process.stdin is not None
        assert process.stdout is not None
        with suppress(OSError):  # It has died, which the next read reports.
            _send(process.stdin, job)
        with _Watch(self._patience_s, self._stop) as watch:
            while True:
                try:
                    kind, value = _receive(process.stdout, in_turns=self._gives_way)
                except EOFError:
                    code = process.wait()
                    cause = "a plugin crashed, or memory ran out"
                    died = PluginError(
                        f"The work ended with code {code} while {watch.step}: {cause}"
                    )
                    raise self._stopped_by or died from None
                if kind != "progress":
                    return kind, value
                watch.heard(value[0])
                progress(*value)

    def _stop(self, reason: WorkstationError) -> None:
        with self._starting:
            self._stopped_by = reason
            if self._process:
                self._process.kill()
                self._process.wait()


class _Watch:
    """Stops a run that has gone silent. One thread serves the whole run."""

    def __init__(self, patience_s: float, stop: Callable[[WorkstationError], None]) -> None:
        self._patience_s, self._stop = patience_s, stop
        self._over = threading.Event()
        self.heard("Starting")

    def __enter__(self) -> Self:
        threading.Thread(target=self._wait, daemon=True).start()
        return self

    def __exit__(self, *error: object) -> None:
        self._over.set()

    def heard(self, step: str) -> None:
        self.step, self._heard_at = step[:1].lower() + step[1:], time.monotonic()

    def _wait(self) -> None:
        while (left_s := self._patience_s - (time.monotonic() - self._heard_at)) > 0:
            if self._over.wait(left_s):
                return
        self._stop(PluginError(f"A plugin hung while {self.step}, and was stopped"))


@contextmanager
def head_start(*modules: str) -> Iterator[None]:
    """The next worker loads these modules on another core, while this process loads its own."""
    _started_early.append(_new_process(*modules))
    try:
        yield
    finally:
        while _started_early:
            _discard(_started_early.pop())


def _process() -> subprocess.Popen[bytes]:
    try:
        return _started_early.pop()
    except IndexError:
        return _new_process()


def _new_process(*modules: str) -> subprocess.Popen[bytes]:
    return subprocess.Popen(
        [sys.executable, "-c", _START.format(", ".join(map(repr, modules))), *sys.path],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        # Started from its icon on Windows, the program has no console to print to.
        stderr=None if sys.stderr else subprocess.DEVNULL,
        env=_TUNING | dict(os.environ),
        # Ctrl-C is the parent's to handle. Each system has its own way to say so.
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    )


def _lower_priority(process: subprocess.Popen[bytes]) -> None:
    """Windows favours the program in the foreground by itself."""
    if sys.platform != "win32":
        with suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, process.pid, os.nice(0) + _NICENESS)


def _discard(process: subprocess.Popen[bytes]) -> None:
    process.kill()
    with suppress(OSError), process:
        pass


def serve(*modules: str) -> None:
    """The child's side. It loads the modules, and then the plugins, without waiting for a job."""
    jobs: queue.SimpleQueue[list[_Part]] = queue.SimpleQueue()
    # Whatever a plugin prints or reads must not touch the conversation.
    questions, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)

    def listen() -> None:
        with suppress(EOFError):
            while True:
                jobs.put(_receive_parts(questions))
        os._exit(0)  # The parent has gone.

    threading.Thread(target=listen, daemon=True).start()
    gc.set_threshold(YOUNG_OBJECTS)
    for module in modules:
        import_module(module)
    if modules:
        from workstation.registry import registry

        registry()
    gc.freeze()  # Or every full collection would go through all that the libraries hold.
    while True:
        try:
            function, arguments = _unpickled(jobs.get())
            _send(answers, ("result", function(*arguments, progress=_reporter(answers))))
        except Exception as error:
            _send(answers, ("error", _portable(error)))


def _reporter(pipe: IO[bytes]) -> Progress:
    """A new step is always told, since a crash is blamed on it. Each message wakes the parent."""
    last_step, next_s = "", 0.0

    def progress(step: str, share: float) -> None:
        nonlocal last_step, next_s
        if step != last_step or time.monotonic() >= next_s:
            last_step, next_s = step, time.monotonic() + _REPORT_EVERY_S
            _send(pipe, ("progress", (step, share)))

    return progress


def _portable(error: Exception) -> WorkstationError:
    """An error that is sure to unpickle, with the traceback as a note for the log."""
    known = isinstance(error, WorkstationError) and type(error).__module__ == PluginError.__module__
    kind: Any = type(error) if known else WorkstationError
    portable = kind(reason_for(error))
    portable.add_note("".join(traceback.format_exception(error)))
    return portable


def _send(pipe: IO[bytes], message: object) -> None:
    # Arrays travel outside the pickle, so that taking in a large result never holds up the window.
    buffers: list[pickle.PickleBuffer] = []
    parts = [memoryview(pickle.dumps(message, 5, buffer_callback=buffers.append))]
    parts += [buffer.raw() for buffer in buffers]
    pipe.write(_SIZE.pack(len(parts)))
    for part in parts:
        pipe.write(_SIZE.pack(part.nbytes))
        pipe.write(part)
    pipe.flush()


class _PausingReader(io.BytesIO):
    """Unpickling holds Python's lock throughout, unless it has to wait for its next frame."""

    def read(self, size: int | None = -1, /) -> bytes:
        if self.tell() > _FRAME_BYTES:
            time.sleep(_BETWEEN_FRAMES_S)
        return super().read(size)


def _receive(pipe: IO[bytes], *, in_turns: bool) -> Any:
    parts = _receive_parts(pipe)
    if in_turns:
        return pickle.load(_PausingReader(parts[0]), buffers=parts[1:])
    return _unpickled(parts)


def _unpickled(parts: list[_Part]) -> Any:
    return pickle.loads(parts[0], buffers=parts[1:])


def _receive_parts(pipe: Any) -> list[_Part]:
    def exactly(size: int) -> _Part:
        # Clearing a large bytearray holds up every thread. Mapped memory is cleared as it fills.
        is_large = size > _LARGE_BYTES
        content = mmap.mmap(-1, size, access=mmap.ACCESS_COPY) if is_large else bytearray(size)
        if pipe.readinto(content) != size:
            raise EOFError
        return content

    def size() -> int:
        return _SIZE.unpack(exactly(_SIZE.size))[0]

    return [exactly(size()) for _ in range(size())]
