"""Python's values as the types of kernel.h. Even a short strip passes hundreds of arrays."""

import ctypes
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

NUMBERS = {
    "bool": ctypes.c_bool,
    "Int": ctypes.c_int64,
    "float": ctypes.c_float,
    "double": ctypes.c_double,
}
_DTYPES = {
    "Floats": np.float32,
    "Rows": np.float32,
    "Doubles": np.float64,
    "Ints": np.int64,
    "Shorts": np.int16,
    "Bytes": np.uint8,
    "Bools": np.bool_,
}
_LACKING_AXES = [(1,) * count for count in range(4, -1, -1)]
# In numpy's C interface, an array's address follows the header that every object has.
# `array.ctypes.data` gives the same, but takes longer than most kernels on a strip.
_ADDRESS_OFFSET = object.__basicsize__
_word_at = ctypes.c_size_t.from_address


class _Array(ctypes.Structure):
    _fields_ = (
        ("at", ctypes.c_size_t),
        ("size", ctypes.c_int64),
        *((f"shape_{axis}", ctypes.c_int64) for axis in range(4)),
    )


class _Rows(ctypes.Structure):
    _fields_ = (
        ("at", ctypes.c_size_t),
        ("count", ctypes.c_int64),
        ("length", ctypes.c_int64),
        ("apart", ctypes.c_int64),
    )


def c_type(declaration: list[str]) -> Any:
    """Of words such as `const Floats values`."""
    kind = declaration[-2]
    return NUMBERS.get(kind) or (_Rows if kind == "Rows" else _Array)


def array_converter(declaration: list[str]) -> Callable[[Any], ctypes.Structure]:
    """It uses an array as it lies if the kernel can, or else a copy of an input."""
    dtype = np.dtype(_DTYPES[declaration[-2]])
    is_rows, is_input = declaration[-2] == "Rows", declaration[0] == "const"

    def converted(given: Any) -> ctypes.Structure:
        array: NDArray[Any] = np.asarray(given)
        flags = array.flags
        is_in_order = flags.c_contiguous or (is_rows and array.strides[-1] == dtype.itemsize)
        is_open = flags.aligned and (is_input or flags.writeable)
        if not (array.dtype == dtype and is_in_order and is_open):
            if not is_input:
                raise TypeError(f"A kernel writes to a contiguous array of {dtype}")
            array = array.astype(dtype, "C", "same_kind")
        at = _word_at(id(array) + _ADDRESS_OFFSET).value
        if is_rows:
            count, length = array.shape
            described: Any = _Rows(at, count, length, array.strides[0] // dtype.itemsize)
        else:
            described = _Array(at, array.size, *array.shape, *_LACKING_AXES[array.ndim])
        described.kept_alive = array
        return described

    return converted
