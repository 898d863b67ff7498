"""Turns a choice of rows or columns into their positions."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._arrays import c_text
from ._cuda import CudaArray, on_host
from ._handle import Handle

Selection = int | str | slice | Iterable[int | str] | NDArray[Any] | CudaArray | None


def _position(handle: Handle, key: Any, kind: str) -> Any:
    if not isinstance(key, str):
        return key
    position = handle.get(f"kt_find_{kind}", c_text(key, "a name"))
    if position < 0:
        raise KeyError(f"there is no {kind} named {key!r}")
    return position


def _are_in_range(keys: NDArray[Any], count: int) -> bool:
    """Whether they are a list of positions from 0. argmin and argmax start faster than min."""
    if keys.dtype.kind != "i" or keys.ndim != 1 or not len(keys):
        return False
    return bool(keys.item(keys.argmin()) >= 0 and keys.item(keys.argmax()) < count)


def positions(handle: Handle, selection: Selection, kind: str) -> NDArray[np.int32]:
    """The kind is "row" or "column". Plain positions take time in proportion to their number."""
    count = handle.shape()[kind == "column"]
    if type(selection) is int and 0 <= selection < count:
        return np.array([selection], np.int32)
    if type(selection) is np.ndarray and _are_in_range(selection, count):
        return np.ascontiguousarray(selection, np.int32)
    if selection is None or isinstance(selection, slice):
        return np.arange(*(selection or slice(None)).indices(count), dtype=np.int32)
    if isinstance(selection, set | frozenset):
        raise TypeError(f"the chosen {kind}s must have an order, which a set lacks")
    keys = on_host(selection, f"the selection of {kind}s")
    if not (isinstance(keys, np.ndarray) and keys.dtype.kind in "bi"):
        is_one = isinstance(keys, str) or not np.iterable(keys)
        keys = [_position(handle, key, kind) for key in ([keys] if is_one else keys)]
        if all(type(key) is int and 0 <= key < count for key in keys):
            return np.array(keys, np.int32)
    if np.ndim(keys) > 1:
        raise IndexError(f"the chosen {kind}s must have one dimension, not {np.ndim(keys)}")
    # NumPy applies a mask, counts from the end, or says what is wrong.
    return np.ascontiguousarray(np.arange(count, dtype=np.int32)[keys])
