"""Python's values as the types of kernel.h. Even a short strip passes hundreds of arrays."""

import ctypes
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from workstation_native.building import Declaration, Parameter

_NUMBERS = {
    "void": None,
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
_OBJECT_HEADER_BYTES = object.__basicsize__


def callable_from_python(entry: Any, declaration: Declaration) -> Callable[..., Any]:
    """An array goes to the entry as the address of the object itself: see entry.h."""
    parameters = declaration.parameters
    entry.restype = _NUMBERS[declaration.result]
    entry.argtypes = [_NUMBERS.get(one.kind) or ctypes.c_void_p for one in parameters]
    arrays = [
        (place, one, np.dtype(_DTYPES[one.kind]), (2,) if one.kind == "Rows" else range(5))
        for place, one in enumerate(parameters)
        if one.is_array
    ]

    def kernel(*given: Any) -> Any:
        if len(given) != len(parameters):
            raise TypeError(f"{declaration.name} takes {len(parameters)} arguments")
        arguments, kept_alive = list(given), []
        for place, parameter, dtype, axis_counts in arrays:
            array = given[place]
            if type(array) is not np.ndarray or array.dtype is not dtype or not array.flags.carray:
                kept_alive.append(array := _usable(array, parameter, dtype))
            if array.ndim not in axis_counts:
                raise TypeError(f"{declaration.name} cannot take {array.ndim} axes there")
            arguments[place] = id(array) + _OBJECT_HEADER_BYTES
        return entry(*arguments)

    return kernel


def _usable(given: ArrayLike, parameter: Parameter, dtype: np.dtype[Any]) -> NDArray[Any]:
    """The array itself if the kernel can use it as it lies, or else a copy of an input."""
    array = np.asarray(given)
    flags, is_rows = array.flags, parameter.kind == "Rows"
    is_in_order = flags.c_contiguous or (is_rows and array.strides[-1] == array.itemsize)
    is_open = flags.aligned and (parameter.is_input or flags.writeable)
    if array.dtype == dtype and is_in_order and is_open:
        return array
    if not parameter.is_input:
        raise TypeError(f"A kernel writes to a contiguous array of {dtype}")
    return array.astype(dtype, "C", "same_kind")
