"""Calls the loops that are written in C. It serves the core and the built-in methods alone.

A module's loops stand beside it, in the `.c` file of the same name:

    KERNEL void double_each(const Floats values, Floats doubled) { ... }

    _C = Kernels(__file__)
    _C.double_each(values, doubled := np.empty(values.shape, np.float32))

A `const` array is converted to its type if need be. Any other array is written to, so it must
already be of its type and contiguous. Other threads run while a kernel does.
"""

import ctypes
from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from typing import Any

from workstation_native.arguments import callable_from_python
from workstation_native.building import Declaration, declarations_in, library_of


class Kernels:
    """The functions marked KERNEL beside a module. They are loaded when first called."""

    def __init__(self, module_file: str) -> None:
        self._source = Path(module_file).with_suffix(".c")

    def __getattr__(self, name: str) -> Callable[..., Any]:
        if name.startswith("_"):
            raise AttributeError(name)
        if not (declared := self._declarations.get(name)):
            raise AttributeError(f"{self._source.name} has no kernel called {name}")
        kernel = callable_from_python(getattr(self._library, declared.entry_name), declared)
        setattr(self, name, kernel)
        return kernel

    @cached_property
    def _declarations(self) -> dict[str, Declaration]:
        return declarations_in(self._source.read_text("utf-8"))

    @cached_property
    def _library(self) -> ctypes.CDLL:
        return ctypes.CDLL(str(library_of(self._source)))
