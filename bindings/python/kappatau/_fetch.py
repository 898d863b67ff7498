"""Copies results off a handle."""

from ctypes import byref, c_double
from dataclasses import fields
from typing import Any, cast

import numpy as np

from . import _header
from ._arrays import Floats, pointer
from ._handle import Handle
from ._header import Error, PartitionClass, Vector
from ._library import library
from ._results import Solution, Status, Verification
from ._watch import Log

_BY_ROW = (Vector.ROW_ACTIVITY, Vector.ROW_DUAL, Vector.DUAL_RAY)
_VECTORS = [(each.name.lower(), each.value, each in _BY_ROW) for each in Vector]
_WORDS = [(name, f"kt_get_{name}") for name in ("backend", "kkt", "method", "recovered_by")]
_PARTITION_WORDS = {
    PartitionClass.UNDECIDED: "undecided",
    PartitionClass.SLACK: "slack",
    PartitionClass.LOWER: "at_lower",
    PartitionClass.UPPER: "at_upper",
    PartitionClass.FIXED: "fixed",
}


def _status_name(code: int) -> Status | None:
    return cast(Status, library().kt_status_name(code).decode()) if code else None


def _fetch(handle: Handle, name: str, *arguments: object) -> bool:
    """Tells whether there is such a result."""
    code = handle.get(name, *arguments)
    if code and code != Error.UNAVAILABLE:
        handle.check(code)
    return not code


def _vector(handle: Handle, which: int, length: int) -> Floats | None:
    values = np.empty(length)
    return values if _fetch(handle, "kt_get_vector", which, pointer(values), length) else None


def _partition(handle: Handle, rows: int, columns: int) -> dict[str, Any]:
    codes = {
        "column_partition": np.empty(columns, np.intc),
        "row_partition": np.empty(rows, np.intc),
    }
    if not _fetch(handle, "kt_get_partition", *map(pointer, codes.values())):
        return dict.fromkeys(codes)
    words = np.array([_PARTITION_WORDS[each] for each in PartitionClass])
    return {name: words[part] for name, part in codes.items()}


def solution_on(handle: Handle) -> Solution | None:
    with handle.held():
        code = handle.get("kt_get_status")
        if not (status := _status_name(code)):
            return None
        rows, columns = handle.shape()
        parts = _partition(handle, rows, columns)
        for name, which, is_by_row in _VECTORS:
            parts[name] = _vector(handle, which, rows if is_by_row else columns)
        for name, getter in _WORDS:
            word = handle.get(getter)
            parts[name] = word and word.decode()
        attempts = c_double()
        if _fetch(handle, "kt_get_statistic", b"attempts", byref(attempts)):
            parts["attempts"] = int(attempts.value)
        is_certified = bool(library().kt_status_is_certified(code))
        return Solution(status, handle.get("kt_get_objective"), is_certified, **parts)


def verification_on(handle: Handle, path: bytes, tolerance: float, log: Log) -> Verification:
    found = _header.Verification()
    handle.run("kt_verify", path, tolerance, byref(found), log=log)
    values = {each.name: getattr(found, each.name) for each in fields(Verification)}
    values |= {"holds": bool(found.holds), "status": _status_name(found.status)}
    return Verification(**values)
