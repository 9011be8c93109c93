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
from numpy.typing import NDArray

from workstation_native.building import library_of

_AXES = 4
_ARRAYS = {
    "Floats": np.float32,
    "Rows": np.float32,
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


class _Rows(ctypes.Structure):
    _fields_ = (
        ("at", ctypes.c_void_p),
        ("count", ctypes.c_int64),
        ("length", ctypes.c_int64),
        ("apart", ctypes.c_int64),
    )


_TYPES = {**_NUMBERS, **dict.fromkeys(_ARRAYS, _Array), "Rows": _Rows}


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
        function.argtypes = [_TYPES[words[-2]] for words in parameters]
        kinds = [(words[-2], words[0] == "const") for words in parameters]
        setattr(self, name, kernel := partial(_call, function, kinds))
        return kernel

    @cached_property
    def _library(self) -> ctypes.CDLL:
        return ctypes.CDLL(str(library_of(self._source)))


def _call(function: Callable[..., Any], kinds: list[tuple[str, bool]], *arguments: Any) -> Any:
    passed, kept_alive = [], []
    for argument, (kind, is_input) in zip(arguments, kinds, strict=True):
        if kind in _NUMBERS:
            passed.append(argument.item() if isinstance(argument, np.generic) else argument)
            continue
        kept_alive.append(array := _ready(np.asarray(argument), kind, is_input))
        if kind == "Rows":
            passed.append(
                _Rows(array.ctypes.data, *array.shape, array.strides[0] // array.itemsize)
            )
        else:
            shape = array.shape + (1,) * (_AXES - array.ndim)
            passed.append(_Array(array.ctypes.data, array.size, shape))
    return function(*passed)


def _ready(array: NDArray[Any], kind: str, is_input: bool) -> NDArray[Any]:
    dtype, flags = _ARRAYS[kind], array.flags
    if kind == "Rows" and array.ndim != 2:
        raise TypeError(f"Rows have two axes, not {array.ndim}")
    is_in_order = flags.c_contiguous or (kind == "Rows" and array.strides[1] == array.itemsize)
    if array.dtype == dtype and is_in_order and flags.aligned and (is_input or flags.writeable):
        return array
    if not is_input:
        raise TypeError(f"A kernel writes to a contiguous array of {dtype.__name__}")
    return array.astype(dtype, "C", "same_kind")
