"""Runs the tests of the C code under GCC's address and undefined-behaviour sanitizers.

    .venv/bin/python .ci/sanitized.py [TESTS...]

Run as a script, it compiles the libraries into a temporary folder and starts pytest. Loaded by that
pytest as a plugin, it has the kernels taken from there.
"""

import os
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from workstation_native import building

ROOT = Path(__file__).resolve().parents[1]
TESTS = (
    "tests/*/test_*loops.py",
    "tests/beats/test_running.py",
    "tests/beats/test_shortcuts.py",
    "tests/cache/test_packing.py",
    "tests/contract/test_check_method.py",
    "tests/gui/test_rhythm_tab.py",
    "tests/model/test_*.py",
    "tests/native/test_odd_calls.py",
    "tests/pipeline/test_trend.py",
    "tests/readers/test_wfdb.py",
)
FLAGS = (
    "-fsanitize=address,undefined,float-cast-overflow", "-fno-sanitize-recover=all",
    # One plain version of each kernel compiles many times faster than two optimised ones.
    "-O0", "-Dflatten=noinline", "-Dtarget_clones(...)=noinline",
)  # fmt: skip
FOLDER_VARIABLE = "ECG_SANITIZED_LIBRARIES"


def main(tests: list[str]) -> int:
    tests = tests or [str(path) for pattern in TESTS for path in sorted(ROOT.glob(pattern))]
    sources = [path for top in ("workstation", "plugins") for path in (ROOT / top).rglob("*.c")]
    runtimes = (
        subprocess.check_output(["gcc", f"-print-file-name={name}"], text=True).strip()
        for name in ("libasan.so", "libstdc++.so.6")
    )
    with tempfile.TemporaryDirectory() as folder:
        use_libraries_in(folder)
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            list(pool.map(compile_sanitized, sources))
        environment = os.environ | {
            FOLDER_VARIABLE: folder,
            "LD_PRELOAD": " ".join(runtimes),
            "ASAN_OPTIONS": "detect_leaks=0",
            "OPENBLAS_NUM_THREADS": "1",
            "PYTHONPATH": os.pathsep.join(
                filter(None, [str(ROOT / ".ci"), os.environ.get("PYTHONPATH")])
            ),
        }
        # A sanitizer ends the process, so its report must not be captured.
        pytest = [sys.executable, "-m", "pytest", "-q", "-p", "sanitized", "--capture=sys"]
        return abs(subprocess.call([*pytest, *tests], cwd=ROOT, env=environment))


def use_libraries_in(folder: str) -> None:
    building.LIBRARIES = Path(folder)
    # Unstripped, so that a report names the line.
    building._FLAGS = (*(flag for flag in building._FLAGS if flag != "-s"), "-g", *FLAGS)


def compile_sanitized(source: Path) -> None:
    building.build(source, building.LIBRARIES / building.library_name(source), ("gcc",))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
else:
    use_libraries_in(os.environ[FOLDER_VARIABLE])
