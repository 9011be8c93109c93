import os
import threading
from importlib import import_module

import numpy as np
import pytest

from workstation.errors import CancelledError, InputError, PluginError, WorkstationError
from workstation.worker import Worker


@pytest.fixture
def jobs(install_plugin):
    install_plugin(
        "jobs",
        """
        import os, time
        from workstation.errors import InputError

        def double(value, progress):
            print("chatter")
            progress("Doubling", 0.5)
            return 2 * value

        def chatter(progress):
            for step in "Reading", "Measuring", "Reading":
                for done in range(1000):
                    progress(step, done / 1000)

        def fail(how, progress):
            progress("Finding beats", 0)
            {"hang": lambda: time.sleep(600), "die": lambda: os._exit(7), "bug": lambda: 1 / 0,
             "refuse": lambda: None}[how]()
            raise InputError("the file is empty")
        """,
    )
    return import_module("jobs")


def test_results_and_progress_come_back(jobs):
    steps = []
    with Worker() as worker:
        doubled = worker.run(jobs.double, np.arange(10**6), progress=lambda *s: steps.append(s))
    np.testing.assert_array_equal(doubled, 2 * np.arange(10**6))
    assert steps == [("Doubling", 0.5)]


def test_a_worker_that_gives_way_gives_the_same_result(jobs):
    many = [np.arange(10**6), *map(str, range(50_000))]
    with Worker(gives_way=True) as worker:
        doubled = worker.run(jobs.double, many)
        if os.name == "posix":
            assert os.getpriority(os.PRIO_PROCESS, worker.start().pid) >= min(os.nice(0) + 1, 19)
    np.testing.assert_array_equal(doubled[len(many)], many[0])
    assert doubled[len(many) + 1 :] == many[1:]


def test_every_step_is_told_but_not_every_share_of_it(jobs):
    told = []
    with Worker() as worker:
        worker.run(jobs.chatter, progress=lambda *step: told.append(step))
    assert [step for step, share in told if share == 0] == ["Reading", "Measuring", "Reading"]
    assert len(told) < 3000


@pytest.mark.parametrize(
    ("how", "kind", "message"),
    [
        ("refuse", InputError, "^the file is empty"),
        ("bug", WorkstationError, "^ZeroDivisionError: division by zero"),
        ("die", PluginError, "code 7 while finding beats"),
    ],
)
def test_a_failure_costs_only_its_own_run(jobs, how, kind, message):
    with Worker() as worker:
        with pytest.raises(kind, match=message):
            worker.run(jobs.fail, how)
        assert worker.run(jobs.double, 2) == 4


def test_a_hang_is_stopped(jobs):
    with Worker(patience_s=0.5) as worker, pytest.raises(PluginError, match="hung while"):
        worker.run(jobs.fail, "hang")


def test_cancel_stops_even_a_hang(jobs):
    with Worker() as worker:
        with pytest.raises(CancelledError):
            worker.run(
                jobs.fail,
                "hang",
                progress=lambda *_: threading.Thread(target=worker.cancel).start(),
            )
        assert worker.run(jobs.double, 2) == 4
