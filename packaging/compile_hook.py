"""Compiles the C files while a wheel is built. Without a compiler, it has pip fetch Zig's.

With ECG_WORKSTATION_FOR_WINDOWS set, the wheel is for 64-bit Windows, wherever it is built.
"""

import os
import runpy
import shutil
import sysconfig
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

ROOT = Path(__file__).resolve().parents[1]
PACKAGES = (ROOT / "workstation", ROOT / "plugins" / "workstation_plugins")
FOR_WINDOWS = bool(os.environ.get("ECG_WORKSTATION_FOR_WINDOWS"))

# Importing its package would need numpy.
building = SimpleNamespace(**runpy.run_path(str(ROOT / "workstation_native" / "building.py")))


class CompileHook(BuildHookInterface):
    def dependencies(self) -> list[str]:
        return ["ziglang>=0.13"] if FOR_WINDOWS or not building.own_compiler() else []

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self._temporary = Path(tempfile.mkdtemp())
        if version == "editable":
            compile_into(building.LIBRARIES)
            return
        for library in compile_into(self._temporary):
            build_data["force_include"][library] = f"workstation_native/libraries/{library.name}"
        platform = "win-amd64" if FOR_WINDOWS else sysconfig.get_platform()
        build_data["tag"] = "py3-none-" + platform.replace("-", "_").replace(".", "_")
        build_data["pure_python"] = False

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        shutil.rmtree(self._temporary)


def compile_into(folder: Path) -> list[Path]:
    """A library that the checkout already has is taken as it is."""
    if FOR_WINDOWS:
        system, command = "win-amd64", (*building.ZIG, "-target", "x86_64-windows-gnu")
    else:
        system, command = building.SYSTEM, building.compiler()

    def built(source: Path) -> Path:
        if not (library := building.LIBRARIES / building.library_name(source, system)).exists():
            building.build(source, library := folder / library.name, command)
        return library

    sources = [path for root in PACKAGES for path in root.rglob("*.c")]
    # The largest first, so that the cores finish together.
    sources.sort(key=lambda path: -path.stat().st_size)
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return list(pool.map(built, sources))
