"""Running one function for each of many recordings, in worker processes or on a cluster."""

import queue
import sys
import time
from collections.abc import Callable, Generator, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from tqdm import tqdm

from workstation.cli import complain
from workstation.errors import WorkstationError, reason_for
from workstation.progress import Progress, unreported
from workstation.request import Request, rebuilding_cache
from workstation.worker import Worker

Result = TypeVar("Result")
Tasks = Mapping[Path, tuple[Any, ...]]
"""For each recording, the arguments that follow its path."""

Outcomes = Generator[tuple[Path, Any], None, None]

PATIENCE_S = 900.0
_CONNECT_S = 10
_POLL_S = 0.2


@dataclass(frozen=True)
class Batch:
    jobs: int = 1
    scheduler: str | None = None
    patience_s: float = PATIENCE_S

    def run(
        self, function: Callable[..., Result], tasks: Tasks
    ) -> Iterator[tuple[Path, Result | WorkstationError]]:
        """`function(path, *arguments, progress=...)` for each, in the order that they finish.

        A failure is printed, and given in place of the result.
        """
        with ExitStack() as stack:
            hidden = True if len(tasks) == 1 else None
            total = stack.enter_context(tqdm(total=len(tasks), unit="recording", disable=hidden))
            if self.scheduler:
                outcomes = self._on_cluster(function, tasks)
            else:
                progress = stack.enter_context(step_bar()) if self.jobs == 1 else unreported
                outcomes = self._here(function, tasks, progress)
            stack.callback(outcomes.close)
            for path, outcome in outcomes:
                with tqdm.external_write_mode(sys.stderr):
                    if isinstance(outcome, WorkstationError):
                        named = path.name in str(outcome)
                        complain(outcome if named else f"{path.name}: {outcome}")
                    yield path, outcome
                total.update()

    def _here(self, function: Callable[..., Any], tasks: Tasks, progress: Progress) -> Outcomes:
        workers = [Worker(self.patience_s) for _ in range(min(self.jobs, len(tasks)))]
        idle: queue.SimpleQueue[Worker] = queue.SimpleQueue()

        def work(path: Path) -> tuple[Path, Any]:
            worker = idle.get()
            try:
                return path, _outcome(worker, function, path, tasks[path], progress)
            finally:
                idle.put(worker)

        with ThreadPoolExecutor(self.jobs) as pool, ExitStack() as stack:
            for worker in workers:
                idle.put(stack.enter_context(worker))
            stack.callback(pool.shutdown, wait=False, cancel_futures=True)
            for future in as_completed([pool.submit(work, path) for path in tasks]):
                yield future.result()

    def _on_cluster(self, function: Callable[..., Any], tasks: Tasks) -> Outcomes:
        try:
            import distributed
        except ImportError as error:
            raise WorkstationError(
                "--scheduler needs ecg-workstation[cluster] installed"
            ) from error
        try:
            client = distributed.Client(self.scheduler, timeout=_CONNECT_S, set_as_default=False)
        except (OSError, ValueError) as error:
            cause = f"Cannot reach the scheduler at {self.scheduler}: {reason_for(error)}"
            raise WorkstationError(cause) from error
        with client:
            waiting = {}
            for path, given in tasks.items():
                arguments = [a.for_cluster(path) if isinstance(a, Request) else a for a in given]
                task = (self.patience_s, function, path.absolute(), arguments)
                waiting[client.submit(_alone, *task, pure=False)] = path
            finished = distributed.as_completed(waiting, loop=client.loop)
            while waiting:
                if not finished.has_ready():
                    time.sleep(_POLL_S)
                    if not self._has_workers(client):
                        break
                    continue
                future = next(finished)
                try:
                    outcome = future.result()
                except Exception as error:
                    outcome = WorkstationError(f"The cluster failed: {reason_for(error)}")
                yield waiting.pop(future), outcome
            for path in waiting.values():
                yield path, WorkstationError(f"The scheduler at {self.scheduler} has no workers")

    def _has_workers(self, client: Any) -> bool:
        """Waits for one, since a cluster may start its workers only once there is work."""
        give_up_at = time.monotonic() + self.patience_s
        try:
            if not client.nthreads():
                wait = f"waiting up to {self.patience_s:g} s for one (see --timeout)"
                tqdm.write(f"The scheduler at {self.scheduler} has no workers: {wait}", sys.stderr)
            while not client.nthreads():
                if time.monotonic() > give_up_at:
                    return False
                time.sleep(_POLL_S)
        except (OSError, RuntimeError):  # The scheduler itself has gone.
            return False
        return True


def run_one(function: Callable[..., Result], *arguments: object) -> Result:
    """`function(*arguments, progress=...)` in a worker process, with a progress bar."""
    with Worker(PATIENCE_S) as worker, step_bar() as progress:
        return worker.run(_mending_cache, function, arguments, progress=progress)


@contextmanager
def step_bar() -> Iterator[Progress]:
    shape = "{desc:<26}{percentage:3.0f}%|{bar}|"
    with tqdm(total=100, bar_format=shape, leave=False, disable=None, delay=0.3) as bar:

        def progress(step: str, share: float) -> None:
            if not bar.disable:
                bar.set_description_str(step, refresh=False)
                bar.update(round(100 * share) - bar.n)

        yield progress


def _alone(patience_s: float, function: Callable[..., Any], path: Path, arguments: Any) -> Any:
    with Worker(patience_s) as worker:
        return _outcome(worker, function, path, arguments, unreported)


def _outcome(
    worker: Worker, function: Callable[..., Any], path: Path, arguments: Any, progress: Progress
) -> Any:
    try:
        return worker.run(
            _mending_cache, function, (path.absolute(), *arguments), progress=progress
        )
    except WorkstationError as error:
        return error


def _mending_cache(function: Callable[..., Result], arguments: Any, progress: Progress) -> Result:
    return rebuilding_cache(lambda: function(*arguments, progress=progress))
