"""Calls the loops that are written in C. It serves the core and the built-in methods alone.

A module's loops stand beside it, in the `.c` file of the same name:

    KERNEL void double_each(const Floats values, Floats doubled) { ... }

    _C = Kernels(__file__)
    _C.double_each(values, doubled := np.empty(values.shape, np.float32))

A `const` array is converted to its type if need be. Any other array is written to, so it must
already be of its type and contiguous. Other threads run while a kernel does.
"""

import ctypes
import re
from collections.abc import Callable
from functools import cached_property, partial
from pathlib import Path
from typing import Any

from workstation_native.arguments import NUMBERS, ArrayParameter, array_parameter
from workstation_native.building import library_of


class Kernels:
    """The functions marked KERNEL beside a module. They are loaded when first called."""

    def __init__(self, module_file: str) -> None:
        self._source = Path(module_file).with_suffix(".c")

    def __getattr__(self, name: str) -> Callable[..., Any]:
        if name.startswith("_"):
            raise AttributeError(name)
        text = self._source.read_text("utf-8")
        if not (declared := re.search(rf"^KERNEL (\w+) {name}\((.*?)\)", text, re.M | re.S)):
            raise AttributeError(f"{self._source.name} has no kernel called {name}")
        declarations = [words.split() for words in declared[2].split(",")]
        arrays = [array_parameter(words) for words in declarations]
        function = getattr(self._library, name)
        function.restype = None if declared[1] == "void" else NUMBERS[declared[1]]
        function.argtypes = [
            array.c_type if array else NUMBERS[words[-2]]
            for array, words in zip(arrays, declarations, strict=True)
        ]
        setattr(self, name, kernel := partial(_call, function, arrays))
        return kernel

    @cached_property
    def _library(self) -> ctypes.CDLL:
        return ctypes.CDLL(str(library_of(self._source)))


def _call(function: Callable[..., Any], arrays: list[ArrayParameter | None], *given: Any) -> Any:
    arguments, kept_alive = [], []
    for argument, array in zip(given, arrays, strict=True):
        if array is None:
            arguments.append(argument)
        else:
            kept_alive.append(ready := array.ready(argument))
            arguments.append(array.described(ready))
    return function(*arguments)
