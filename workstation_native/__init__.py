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

import numpy as np

from workstation_native.building import library_of

_AXES = 4
_ARRAYS = {
    "Floats": np.float32,
    "Doubles": np.float64,
    "Ints": np.int64,
    "Shorts": np.int16,
    "Bytes": np.uint8,
    "Bools": np.bool_,
}
_NUMBERS = {
    "void": None,
    "bool": ctypes.c_bool,
    "Int": ctypes.c_int64,
    "float": ctypes.c_float,
    "double": ctypes.c_double,
}


class _Array(ctypes.Structure):
    _fields_ = (
        ("at", ctypes.c_void_p),
        ("size", ctypes.c_int64),
        ("shape", ctypes.c_int64 * _AXES),
    )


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
        parameters = [words.split() for words in declared[2].split(",")]
        function = getattr(self._library, name)
        function.restype = _NUMBERS[declared[1]]
        function.argtypes = [_Array if p[-2] in _ARRAYS else _NUMBERS[p[-2]] for p in parameters]
        dtypes = [(_ARRAYS.get(words[-2]), words[0] == "const") for words in parameters]
        setattr(self, name, kernel := partial(_call, function, dtypes))
        return kernel

    @cached_property
    def _library(self) -> ctypes.CDLL:
        return ctypes.CDLL(str(library_of(self._source)))


def _call(function: Callable[..., Any], dtypes: list[tuple[Any, bool]], *arguments: Any) -> Any:
    # The list keeps converted arrays alive until the call is over.
    ready = [_ready(one, *dtype) for one, dtype in zip(arguments, dtypes, strict=True)]
    return function(*(_described(one) if isinstance(one, np.ndarray) else one for one in ready))


def _ready(argument: Any, dtype: Any, is_input: bool) -> Any:
    if dtype is None:
        return argument.item() if isinstance(argument, np.generic) else argument
    if is_input:
        array = np.asarray(argument).astype(dtype, "C", "same_kind", copy=False)
        return array if array.flags.aligned else array.copy()
    if argument.dtype != dtype or not argument.flags.carray:
        raise TypeError(f"A kernel writes to a contiguous array of {dtype.__name__}")
    return argument


def _described(array: np.ndarray) -> _Array:
    return _Array(array.ctypes.data, array.size, array.shape + (1,) * (_AXES - array.ndim))
