"""Puts results on a GPU."""

from __future__ import annotations

import weakref
from contextlib import suppress
from ctypes import byref, c_void_p
from math import prod
from operator import index
from typing import Any, TypeVar, overload

import numpy as np

from ._arrays import Values, floats
from ._cuda import VERSION, CudaArray, Interface, call, interface_of

Out = TypeVar("Out", bound=CudaArray)


def _free(address: int) -> None:
    with suppress(RuntimeError, ValueError):  # After a fault or a reset there is nothing to free.
        call("a DeviceArray", "kt_free_on_device", address)


class DeviceArray:
    """An array of float64 on a GPU, as `to_device` makes it. `cupy.asarray` and `torch.as_tensor`
    take it with no copy, and its memory is freed when the last of them lets go.

    A new one holds no values yet. `device` is a GPU's number, or None for the current one.
    """

    def __init__(self, shape: tuple[int, ...], device: int | None = None) -> None:
        self._shape = tuple(map(index, shape))
        size = prod(self._shape) * np.dtype(np.float64).itemsize
        if min(self._shape, default=0) < 0 or size >= 2**63:
            raise ValueError(f"no array has shape {self._shape}")
        array, gpu = c_void_p(), "" if device is None else str(index(device))
        call("a DeviceArray", "kt_allocate_on_device", size, byref(array), gpu=gpu)
        self._address = array.value or 0
        weakref.finalize(self, _free, self._address).atexit = False  # CUDA may have ended by then

    def __repr__(self) -> str:
        return f"<kappatau.DeviceArray of shape {self._shape}>"

    def __reduce__(self) -> str:
        raise TypeError("a DeviceArray cannot be copied or pickled: pass it to to_device")

    @property
    def shape(self) -> tuple[int, ...]:
        """As NumPy has it."""
        return self._shape

    @property
    def __cuda_array_interface__(self) -> dict[str, Any]:
        # Every copy has landed when its call returns, so there is no stream to wait for.
        return {
            "version": VERSION,
            "shape": self._shape,
            "typestr": np.dtype(np.float64).str,
            "data": (self._address, False),
            "strides": None,
            "stream": None,
        }


def _writable(out: object, shape: tuple[int, ...]) -> Interface:
    if not (target := interface_of(out, "out")):
        raise TypeError(f"out must be a device array, not a {type(out).__name__}")
    if target.dtype not in (np.float32, np.float64):
        raise TypeError(f"out must hold float32 or float64, not {target.dtype}")
    if target.shape != shape:
        raise ValueError(f"out must have shape {shape}, not {target.shape}")
    if target.is_read_only:
        raise ValueError("out is read-only")
    if target.mask is not None:
        raise ValueError("out must not have a mask")
    if not target.is_contiguous:
        raise ValueError(f"out must be contiguous, but has strides {target.strides}")
    return target


@overload
def to_device(values: Values | None, *, device: int | None = None) -> DeviceArray: ...


@overload
def to_device(values: Values | None, *, out: Out) -> Out: ...


def to_device(
    values: Values | None, *, out: CudaArray | None = None, device: int | None = None
) -> CudaArray:
    """Copies a result, such as `solution.primal`, [to a GPU](python.md#arrays-on-a-gpu).

    It fills and returns `out`, a contiguous device array of float64 or float32 with the same shape.
    With no `out` it returns a new `DeviceArray`, on the GPU `device` or else the current one.
    """
    if values is None:
        raise ValueError("values is None: a solution with this status has no such part")
    if out is not None and device is not None:
        raise TypeError("give out or device, not both")
    array = floats(values, "values")
    result = DeviceArray(array.shape, device) if out is None else out
    _writable(result, array.shape).upload(array)
    return result
