"""Checks what users give, and turns it into what the library takes."""

import os
from collections.abc import Iterable
from ctypes import POINTER, Array, c_char_p
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

Floats = NDArray[np.float64]
Path = str | bytes | os.PathLike[str]

MOST_LINES = 2**31 - 2  # rows and columns together


class Sparse(Protocol):
    """A SciPy sparse array or matrix."""

    def tocoo(self) -> Any: ...


Matrix = ArrayLike | Sparse


def floats(values: object, what: str) -> Floats:
    """None becomes NaN. NumPy alone would also parse text, and drop imaginary parts and masks."""
    if np.ma.is_masked(values):
        raise ValueError(f"{what} has masked entries")
    try:
        array = np.asarray(values)
        if array.dtype.kind in "biufO":
            return array.astype(np.float64, copy=False)
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"{what} is not an array of real numbers: {error}") from None
    raise TypeError(f"{what} must hold real numbers, not {array.dtype}")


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


def _check_shape(shape: tuple[int, ...], columns: int, what: str) -> None:
    if len(shape) != 2 or shape[1] != columns:
        raise ValueError(f"{what} must have shape (rows, {columns}), not {shape}")
    if sum(shape) > MOST_LINES:
        raise OverflowError(f"{what} has shape {shape}: over {MOST_LINES} rows and columns in all")


def by_columns(matrix: Any, columns: int, what: str) -> sparse.csc_array:
    """Sums repeated entries, as doubles, and leaves the user's matrix as it is."""
    if matrix is None:
        return sparse.csc_array((0, columns), dtype=np.float64)
    if not sparse.issparse(matrix):
        dense = floats(matrix, what)
        _check_shape(dense.shape, columns, what)
        return sparse.csc_array(finite(dense, what))
    return _sparse_by_columns(matrix, columns, what)


def _sparse_by_columns(matrix: Any, columns: int, what: str) -> sparse.csc_array:
    _check_shape(matrix.shape, columns, what)
    if hasattr(matrix, "check_format"):
        matrix.check_format(full_check=True)  # SciPy's conversions trust the indices
    entries = matrix.tocoo()
    values = finite(floats(entries.data, what), what)
    return sparse.csc_array((values, (entries.row, entries.col)), shape=matrix.shape)


def pointer(array: NDArray[Any] | None) -> Any:
    """It keeps the array alive, but a struct that it is copied into does not."""
    if array is None:
        return None
    return array.ctypes.data_as(POINTER(np.ctypeslib.as_ctypes_type(array.dtype)))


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
