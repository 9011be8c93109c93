"""Compiles a C file into a library. Installing does this; a checkout also does after an edit.

It imports nothing but Python's own modules, because the build runs it before numpy is there.
"""

import hashlib
import importlib.util
import os
import re
import shlex
import subprocess
import sys
import sysconfig
import tempfile
from functools import cache
from pathlib import Path
from typing import NamedTuple

HEADERS = Path(__file__).parent
SYSTEM = sysconfig.get_platform() if os.name == "nt" else f"{sys.platform}-{os.uname().machine}"
LIBRARIES = Path(__file__).with_name("libraries")
# Zig would otherwise use all that this processor can do, and the wheel would fail on older ones.
ZIG = (sys.executable, "-m", "ziglang", "cc", "-mcpu=baseline")

_FLAGS = (
    "-std=gnu11", "-O3", "-shared", "-fPIC", "-s", "-Wall", "-fvisibility=hidden",
    # These let loops run several values at a time, and keep NaN and the order of sums.
    "-fopenmp-simd", "-fno-math-errno", "-fno-trapping-math",
    # Clang takes a minimum or maximum one value at a time, and need not say so on each install.
    "-Wno-pass-failed",
    # Fusing would round differently from one processor to the next.
    "-ffp-contract=off",
)  # fmt: skip


class BuildError(RuntimeError):
    pass


class Parameter(NamedTuple):
    kind: str
    is_input: bool

    @property
    def is_array(self) -> bool:
        return self.kind not in ("bool", "Int", "float", "double")


class Declaration(NamedTuple):
    result: str
    name: str
    parameters: list[Parameter]

    @property
    def entry_name(self) -> str:
        return f"call_{self.name}"

    def entry(self) -> str:
        """The C function that Python calls, which takes numpy's arrays as they are."""
        taken, passed = [], []
        for place, one in enumerate(self.parameters):
            taken.append(f"{'const Numpy *' if one.is_array else one.kind} p{place}")
            array = f"rows_from(p{place})" if one.kind == "Rows" else f"AS({one.kind}, p{place})"
            passed.append(array if one.is_array else f"p{place}")
        call = f"return {self.name}({', '.join(passed)});"
        return f"ENTRY {self.result} {self.entry_name}({', '.join(taken)}) {{ {call} }}\n"


def declarations_in(code: str) -> dict[str, Declaration]:
    found = {}
    for result, name, listed in re.findall(r"^KERNEL (\w+) (\w+)\((.*?)\)", code, re.M | re.S):
        words = [one.split() for one in listed.split(",")]
        parameters = [Parameter(one[-2], is_input=one[0] == "const") for one in words]
        found[name] = Declaration(result, name, parameters)
    return found


def library_of(source: Path) -> Path:
    if not (library := LIBRARIES / library_name(source)).exists():
        build(source, library, compiler())
    return library


def library_name(source: Path, system: str = SYSTEM) -> str:
    """It changes with the code and the system, so no other library is ever taken for this one."""
    code = _with_entries(source).encode() + _header_code()
    digest = hashlib.sha256(code + repr((_FLAGS, system)).encode())
    return f"{source.stem}-{digest.hexdigest()[:12]}.{'dll' if system.startswith('win') else 'so'}"


def build(source: Path, library: Path, command: tuple[str, ...]) -> None:
    library.parent.mkdir(exist_ok=True)
    # Another process may want the same library, and must never load half of it.
    with tempfile.TemporaryDirectory(dir=library.parent) as folder:
        _compile(command, source, made := Path(folder, library.name))
        if not library.exists():
            made.replace(library)


def compiler() -> tuple[str, ...]:
    if command := own_compiler():
        return command
    if importlib.util.find_spec("ziglang"):
        return ZIG
    raise BuildError("The C code has changed, and there is no compiler: install the program again")


@cache
def own_compiler() -> tuple[str, ...] | None:
    """The machine's, if it has one that works. `CC` names another."""
    command = tuple(shlex.split(os.environ.get("CC", "cc")))
    with tempfile.TemporaryDirectory() as folder:
        (source := Path(folder, "trial.c")).write_text(
            '#include "kernel.h"\nKERNEL void f(Int n) {}\n'
        )
        try:
            _compile(command, source, source.with_suffix(".so"))
        except (OSError, BuildError):
            return None
    return command


@cache
def _header_code() -> bytes:
    return b"".join(path.read_bytes() for path in sorted(HEADERS.glob("*.h")))


def _with_entries(source: Path) -> str:
    code = source.read_text("utf-8")
    entries = "".join(one.entry() for one in declarations_in(code).values())
    return f'#include "entry.h"\n#line 1 "{source.name}"\n{code}\n{entries}'


def _compile(command: tuple[str, ...], source: Path, library: Path) -> None:
    (whole := library.with_suffix(".whole.c")).write_text(_with_entries(source), "utf-8")
    files = ["-I", str(HEADERS), str(whole), "-o", str(library), "-lm"]
    done = subprocess.run([*command, *_FLAGS, *files], stderr=subprocess.PIPE, errors="replace")
    if done.returncode:
        raise BuildError(f"Cannot compile {source.name}:\n{done.stderr}")
    sys.stderr.write(done.stderr)
