"""Python's values as the types of kernel.h. Even a short strip makes hundreds of calls."""

import ctypes
import struct
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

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
_ARRAY, _ROWS = struct.Struct("P5q"), struct.Struct("P3q")
_LACKING_AXES = [(1,) * count for count in range(4, -1, -1)]


class _Array(ctypes.Structure):
    _fields_ = (("at", ctypes.c_void_p), ("size_and_shape", ctypes.c_int64 * 5))


class _Rows(ctypes.Structure):
    _fields_ = (("at", ctypes.c_void_p), ("count_length_apart", ctypes.c_int64 * 3))


@dataclass(frozen=True)
class ArrayParameter:
    dtype: np.dtype[Any]
    is_rows: bool
    is_input: bool

    @property
    def c_type(self) -> type[ctypes.Structure]:
        return _Rows if self.is_rows else _Array

    def ready(self, given: ArrayLike) -> NDArray[Any]:
        """The array itself if the kernel can use it as it lies, or else a copy of an input."""
        array = np.asarray(given)
        flags = array.flags
        is_in_order = flags.c_contiguous or (self.is_rows and array.strides[-1] == array.itemsize)
        is_open = flags.aligned and (self.is_input or flags.writeable)
        if array.dtype == self.dtype and is_in_order and is_open:
            return array
        if not self.is_input:
            raise TypeError(f"A kernel writes to a contiguous array of {self.dtype}")
        return array.astype(self.dtype, "C", "same_kind")

    def described(self, array: NDArray[Any]) -> ctypes.Structure:
        if self.is_rows:
            apart = array.strides[0] // array.itemsize
            return _Rows.from_buffer_copy(_ROWS.pack(_address(array), *array.shape, apart))
        shape = array.shape + _LACKING_AXES[array.ndim]
        return _Array.from_buffer_copy(_ARRAY.pack(_address(array), array.size, *shape))


def array_parameter(declaration: list[str]) -> ArrayParameter | None:
    """Of words such as `const Floats values`; None for a number."""
    if (kind := declaration[-2]) in NUMBERS:
        return None
    return ArrayParameter(np.dtype(_DTYPES[kind]), kind == "Rows", declaration[0] == "const")


def _address(array: NDArray[Any]) -> int:
    # numpy's own way takes three times as long.
    if array.size and array.flags.carray:
        return ctypes.addressof(ctypes.c_char.from_buffer(array))  # type: ignore[arg-type]
    return array.ctypes.data
