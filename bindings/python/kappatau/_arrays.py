"""Checks what users give, and turns it into what the library takes."""

import os
from collections.abc import Iterable
from ctypes import POINTER, Array, c_char_p, c_double, c_int32, c_int64
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._cuda import CudaArray, each_on_host, on_host

Floats = NDArray[np.float64]
Path = str | bytes | os.PathLike[str]
Values = ArrayLike | CudaArray

_EMPTY_C_ARRAYS: dict[object, Any] = {
    np.dtype(each): each * 0 for each in (c_double, c_int32, c_int64)
}


def _as_floats(values: object) -> NDArray[Any]:
    array = np.asarray(values)
    return array.astype(np.float64, copy=False) if array.dtype.kind in "biufO" else array


def floats(values: object, what: str) -> Floats:
    """None becomes NaN. NumPy alone would also parse text, and drop imaginary parts and masks."""
    if type(values) is np.ndarray and values.dtype == np.float64:
        return values
    if np.ma.is_masked(values := on_host(values, what)):
        raise ValueError(f"{what} has masked entries")
    try:
        array = _as_floats(values)
    except (TypeError, ValueError, OverflowError):  # perhaps a list that holds device arrays
        values = each_on_host(values, what)
        try:
            array = _as_floats(values)
        except (TypeError, ValueError, OverflowError) as error:
            raise ValueError(f"{what} is not an array of real numbers: {error}") from None
    if array.dtype != np.float64:
        raise TypeError(f"{what} must hold real numbers, not {array.dtype}")
    return array


def finite(array: Floats, what: str) -> Floats:
    if not np.isfinite(array).all():
        raise ValueError(f"{what} must not hold inf, nan or None")
    return array


def vector(values: object, length: int, what: str) -> Floats:
    """One number stands for all."""
    array = floats(values, what)
    if array.ndim == 0:
        return np.full(length, array)
    if array.shape != (length,):
        raise ValueError(f"{what} must be a number or have shape ({length},), not {array.shape}")
    return np.ascontiguousarray(array)


def pointer(array: NDArray[Any] | None) -> Any:
    """It keeps the array alive, but a struct that it is copied into does not."""
    if array is None:
        return None
    if array.flags.writeable:  # This way takes a fifth of the time.
        return _EMPTY_C_ARRAYS[array.dtype].from_buffer(array)
    return array.ctypes.data_as(POINTER(np.ctypeslib.as_ctypes_type(array.dtype)))


def c_vector(values: object, length: int, what: str) -> Any:
    """A `vector` as the argument of a call. One number needs no array."""
    if length == 1 and type(values) is float:
        return c_double(values)
    return pointer(vector(values, length, what))


def pointers(*arrays: NDArray[Any]) -> Iterable[Any]:
    return map(pointer, arrays)


def copy_of(source: Any, length: int) -> NDArray[Any]:
    """Of the library's array. It is read-only, since a change to it would not reach the model."""
    array: NDArray[Any] = np.empty(length, np.dtype(source._type_))
    if length:
        array[:] = np.ctypeslib.as_array(source, (length,))
    array.flags.writeable = False
    return array


def _without_null(text: bytes, what: str) -> bytes:
    if b"\0" in text:
        raise ValueError(f"{what} must not hold a null character: {text!r}")
    return text


def c_text(text: object, what: str) -> bytes:
    if not isinstance(text, str):
        raise TypeError(f"{what} must be a string, not {text!r}")
    return _without_null(text.encode(errors="surrogateescape"), what)


def c_path(path: Path) -> bytes:
    return _without_null(os.fsencode(path), "a path")


def c_names(names: Iterable[str] | None, length: int, what: str) -> "Array[c_char_p] | None":
    if names is None:
        return None
    if isinstance(names, str | set | frozenset):
        raise TypeError(f"{what} must be a list of strings, not a {type(names).__name__}")
    texts = [c_text(name, f"each of {what}") for name in names]
    if len(texts) != length:
        raise ValueError(f"{what} must have length {length}, not {len(texts)}")
    return (c_char_p * length)(*texts)
