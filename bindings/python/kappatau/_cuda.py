"""Reads `__cuda_array_interface__`, and copies such arrays between a GPU and the host."""

from __future__ import annotations

from dataclasses import dataclass
from math import prod
from operator import index
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from ._errors import exception_for
from ._library import library

VERSION = 3


class CudaArray(Protocol):
    """A CuPy array, a PyTorch tensor on a GPU, or the like."""

    @property
    def __cuda_array_interface__(self) -> Any: ...


def call(
    what: str, name: str, *arguments: object, stream: int | None = None, gpu: str = ""
) -> None:
    """Runs on this thread, whose current device and per-thread stream are the ones meant."""
    c = library()
    if not (solver := c.kt_create()):
        raise MemoryError("out of memory")
    try:
        c.kt_set_cuda_stream(solver, stream)
        code = c.kt_set_option(solver, b"device", gpu.encode()) if gpu else 0
        if code := code or getattr(c, name)(solver, *arguments):
            cause = c.kt_error_message(solver).decode(errors="replace")
            raise exception_for(code, f"{what}: {cause}")
    finally:
        c.kt_free(solver)


def _c_strides(shape: tuple[int, ...], itemsize: int) -> tuple[int, ...]:
    return tuple(itemsize * prod(shape[k + 1 :]) for k in range(len(shape)))


@dataclass(frozen=True)
class Interface:
    """What an array says of itself. The array must outlive this."""

    what: str
    shape: tuple[int, ...]
    dtype: np.dtype[Any]
    strides: tuple[int, ...]  # in bytes
    address: int
    is_read_only: bool
    stream: int | None  # 1 and 2 are the handles of the legacy and the per-thread stream
    mask: object

    @property
    def is_contiguous(self) -> bool:
        steps = zip(
            self.shape, self.strides, _c_strides(self.shape, self.dtype.itemsize), strict=True
        )
        return 0 in self.shape or all(count == 1 or ours == dense for count, ours, dense in steps)

    def download(self) -> NDArray[Any]:
        """Copies every byte from the lowest entry to the highest, and views that by the strides."""
        if 0 in self.shape:
            return np.empty(self.shape, self.dtype)
        ends = [
            (count - 1) * stride for count, stride in zip(self.shape, self.strides, strict=True)
        ]
        before = -sum(end for end in ends if end < 0)
        span = np.empty(sum(map(abs, ends)) + self.dtype.itemsize, np.uint8)
        ends_of_copy = span.ctypes.data, self.address - before
        call(self.what, "kt_copy_from_device", *ends_of_copy, span.nbytes, stream=self.stream)
        view: NDArray[Any] = np.ndarray(self.shape, self.dtype, span, before, self.strides)
        return view if view.flags.aligned else view.copy()

    def upload(self, values: NDArray[Any]) -> None:
        """The array must be contiguous, and have the shape of the values."""
        source = np.ascontiguousarray(values, self.dtype)
        ends_of_copy = self.address, source.ctypes.data
        call(self.what, "kt_copy_to_device", *ends_of_copy, source.nbytes, stream=self.stream)


def _parse(entries: Any, what: str) -> Interface:
    if index(entries["version"]) > VERSION:
        raise ValueError(f"its version is {entries['version']}, and the latest known is {VERSION}")
    shape, dtype = tuple(map(index, entries["shape"])), np.dtype(entries["typestr"])
    strides, stream = entries.get("strides"), entries.get("stream")
    strides = _c_strides(shape, dtype.itemsize) if strides is None else tuple(map(index, strides))
    if len(strides) != len(shape) or min(shape, default=0) < 0:
        raise ValueError(f"no array has shape {shape} and strides {strides}")
    if stream is not None and (stream := index(stream)) <= 0:
        raise ValueError(f"its stream is {stream}, but must be None, 1, 2 or a stream's handle")
    address, is_read_only = entries["data"]
    address = 0 if 0 in shape else index(address)  # before version 2 it could then be anything
    mask = entries.get("mask")
    return Interface(what, shape, dtype, strides, address, bool(is_read_only), stream, mask)


def interface_of(array: object, what: str) -> Interface | None:
    """None if the array is not on a GPU."""
    try:
        entries = getattr(array, "__cuda_array_interface__", None)
    except RuntimeError as error:  # from PyTorch, for a tensor that requires a gradient
        raise ValueError(f"{what}: {error}") from None
    try:
        interface = None if entries is None else _parse(entries, what)
    except (KeyError, TypeError, ValueError) as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else error
        raise ValueError(f"{what} has an unusable __cuda_array_interface__: {cause}") from None
    if interface and interface.dtype.kind not in "biuf":
        raise TypeError(f"{what} must hold real numbers, not {interface.dtype}")
    return interface


def on_host(values: Any, what: str) -> Any:
    """A device array becomes a NumPy array of the same type. Anything else is returned as it is."""
    if not (interface := interface_of(values, what)):
        return values
    if interface.mask is not None and not np.all(on_host(interface.mask, f"the mask of {what}")):
        raise ValueError(f"{what} has masked entries")
    return interface.download()


def each_on_host(values: Any, what: str) -> Any:
    """Also looks inside lists and tuples, which is slow for long ones."""
    if isinstance(values, list | tuple):
        return [each_on_host(each, what) for each in values]
    return on_host(values, what)
