import csv
import os
import subprocess
import sys
import threading
import time

import pytest

from workstation.synthetic import synthesise, write_wfdb

distributed = pytest.importorskip("distributed")

# Each run reports which Dask worker it is on, and waits until the test has killed one.
HOLD = """
    import os, pathlib, time
    from workstation import DenoiseMethod, hookimpl

    class Hold(DenoiseMethod):
        name = "hold"

        def clean(self, ecg):
            folder = pathlib.Path(os.environ["HOLD_FOLDER"])
            (folder / os.environ["HOLD_WORKER"]).touch()
            while not (folder / "killed").exists():
                time.sleep(0.05)
            return ecg.mv

    @hookimpl
    def ecg_denoise_methods():
        return [Hold]
"""


@pytest.mark.worker_processes
def test_a_cluster_finishes_with_one_worker_killed(command, install_plugin, tmp_path, monkeypatch):
    install_plugin("hold", HOLD)
    monkeypatch.setenv("PYTHONPATH", sys.path[0], prepend=os.pathsep)
    monkeypatch.setenv("HOLD_FOLDER", str(tmp_path))
    (cohort := tmp_path / "cohort").mkdir()
    for rate_bpm in (60, 80, 100):
        write_wfdb(synthesise(20, rate_bpm=rate_bpm), cohort / f"r{rate_bpm}")
    workers = []

    def kill_one_at_work():
        give_up = time.monotonic() + 120
        while not (tmp_path / "0").exists() and time.monotonic() < give_up:
            time.sleep(0.05)
        workers[0].kill()
        (tmp_path / "killed").touch()

    with distributed.LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address=None) as cluster:
        address = cluster.scheduler_address
        options = ["--no-nanny", "--no-dashboard", "--nthreads=1", "--host=127.0.0.1"]
        try:
            for number in range(2):
                monkeypatch.setenv("HOLD_WORKER", str(number))
                start = [sys.executable, "-m", "distributed.cli.dask_worker", address, *options]
                workers.append(subprocess.Popen(start, cwd=tmp_path, stderr=subprocess.DEVNULL))
            cluster.wait_for_workers(2, timeout=120)
            threading.Thread(target=kill_one_at_work, daemon=True).start()
            out = ["--out", tmp_path / "out", "--use", "denoise=hold"]
            done = command("analyze", cohort, *out, "--scheduler", address)
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()
    assert done.code == 0, done.err
    assert (tmp_path / "0").exists()
    with (tmp_path / "out" / "summary.csv").open() as file:
        rates_bpm = [float(row["mean_rate_bpm"]) for row in csv.DictReader(file)]
    assert rates_bpm == pytest.approx([100, 60, 80], abs=3)


def test_a_cluster_without_workers_says_so_and_gives_up(command, tmp_path):
    path = write_wfdb(synthesise(10), tmp_path / "a")
    with distributed.LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address=None) as cluster:
        options = ["--scheduler", cluster.scheduler_address, "--timeout", 0.5]
        done = command("analyze", path, "--out", tmp_path / "out", *options)
    assert done.code == 1
    assert "has no workers: waiting up to 0.5 s" in done.err
    assert "Error: a.hea: The scheduler" in done.err
