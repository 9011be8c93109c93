"""Importing outside plugins in a child process first, where a hang or a crash harms nothing."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Sequence
from contextlib import suppress
from importlib.metadata import EntryPoint

_WAIT_VARIABLE = "ECG_WORKSTATION_PLUGIN_WAIT_S"
_USUAL_WAIT_S = 10.0
# Worker processes inherit the outcomes, so that they agree with the window and need not wait.
_OUTCOMES_VARIABLE = "ECG_WORKSTATION_PLUGIN_TRIALS"
_TRIAL = """
import importlib, os, sys
module, sys.path[:] = sys.argv[1], sys.argv[2:]
try:
    importlib.import_module(module)
except BaseException:
    pass  # The registry meets the same error, and names it.
os._exit(73)
"""
_SURVIVED = 73


def unsafe_plugins(points: Sequence[EntryPoint]) -> dict[EntryPoint, str]:
    """Those whose import hangs or crashes, each with the reason to show."""
    outcomes: dict[str, str] = json.loads(os.environ.get(_OUTCOMES_VARIABLE, "{}"))
    keys = {point: f"{point.value} {point.dist and point.dist.locate_file('')}" for point in points}
    children = {
        key: subprocess.Popen(
            [sys.executable, "-c", _TRIAL, point.module, *sys.path],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        for point, key in keys.items()
        if key not in outcomes and point.module not in sys.modules
    }
    wait_s = _USUAL_WAIT_S
    with suppress(KeyError, ValueError):
        wait_s = float(os.environ[_WAIT_VARIABLE])
    deadline = time.monotonic() + wait_s
    for key, child in children.items():
        try:
            code = child.wait(max(deadline - time.monotonic(), 0))
            outcomes[key] = "" if code == _SURVIVED else f"it crashed on import, with code {code}"
        except subprocess.TimeoutExpired:
            child.kill()
            child.wait()
            remedy = f"if it is only slow, raise {_WAIT_VARIABLE}"
            outcomes[key] = f"its import took over {wait_s:g} s; {remedy}"
    if children:
        os.environ[_OUTCOMES_VARIABLE] = json.dumps(outcomes)
    return {point: outcomes[key] for point, key in keys.items() if outcomes.get(key)}
