"""Copies results off a handle. A loop of small solves waits for this, so it makes few calls."""

from ctypes import byref, c_double
from dataclasses import fields
from functools import cache
from math import isnan
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from . import _header
from ._arrays import Floats, pointer
from ._handle import Handle
from ._header import PartitionClass, Vector
from ._library import library
from ._results import Solution, Status, Verification
from ._watch import Log

_BY_ROW = (Vector.ROW_ACTIVITY, Vector.ROW_DUAL, Vector.DUAL_RAY)
_RAYS = (Vector.DUAL_RAY, Vector.PRIMAL_RAY)
_VECTORS = [(each.name.lower(), each.value, each in _BY_ROW) for each in Vector]
_LIKELY_VECTORS = {  # Asking for one that is not there costs the library an error message.
    "optimal": [each for each in _VECTORS if each[1] not in _RAYS],
    "infeasible": [_VECTORS[Vector.DUAL_RAY]],
}
_NO_ARRAYS = dict.fromkeys([*(each[0] for each in _VECTORS), "column_partition", "row_partition"])
_PARTITION_WORDS = {
    PartitionClass.UNDECIDED: "undecided",
    PartitionClass.SLACK: "slack",
    PartitionClass.LOWER: "at_lower",
    PartitionClass.UPPER: "at_upper",
    PartitionClass.FIXED: "fixed",
}


@cache
def _status_name(code: int) -> Status | None:
    return cast(Status, library().kt_status_name(code).decode()) if code else None


@cache
def _is_certified(code: int) -> bool:
    return bool(library().kt_status_is_certified(code))


@cache
def _word(text: bytes | None) -> str | None:
    return None if text is None else text.decode()


def _vector(solver: int, which: int, length: int) -> Floats | None:
    """With a right length, the only error is that there is no such result."""
    values = np.empty(length)
    return None if library().kt_get_vector(solver, which, pointer(values), length) else values


def _codes(getter: Any, solver: int, rows: int, columns: int) -> list[NDArray[np.intc]] | None:
    codes = [np.empty(columns, np.intc), np.empty(rows, np.intc)]
    return None if getter(solver, *map(pointer, codes)) else codes


def _arrays(solver: int, status: Status) -> dict[str, Any]:
    c = library()
    rows, columns = c.kt_rows(solver), c.kt_columns(solver)
    parts: dict[str, Any] = _NO_ARRAYS.copy()
    for name, which, is_by_row in _LIKELY_VECTORS.get(status, _VECTORS):
        parts[name] = _vector(solver, which, rows if is_by_row else columns)
    if c.kt_has_basis(solver):
        parts["_basis"] = _codes(c.kt_get_basis, solver, rows, columns)
    elif status == "optimal" and (codes := _codes(c.kt_get_partition, solver, rows, columns)):
        words = np.array([_PARTITION_WORDS[each] for each in PartitionClass])
        parts["column_partition"], parts["row_partition"] = (words[each] for each in codes)
    return parts


def _count(solver: int, statistic: bytes) -> int | None:
    value = c_double()
    is_missing = library().kt_get_statistic(solver, statistic, value) or isnan(value.value)
    return None if is_missing else int(value.value)


def solution_on(handle: Handle) -> Solution | None:
    with handle.held():
        c, solver = library(), handle.pointer()
        code = c.kt_get_status(solver)
        if not (status := _status_name(code)):
            return None
        relaxed = _count(solver, b"relaxed_integers") or 0
        return Solution(
            status,
            c.kt_get_objective(solver),
            _is_certified(code),
            backend=_word(c.kt_get_backend(solver)),
            kkt=_word(c.kt_get_kkt(solver)),
            method=_word(c.kt_get_method(solver)),
            attempts=_count(solver, b"attempts"),
            relaxed_integers=relaxed,
            fractional_integers=(relaxed and _count(solver, b"fractional_integers")) or 0,
            recovered_by=_word(c.kt_get_recovered_by(solver)),
            **_arrays(solver, status),
        )


def verification_on(handle: Handle, path: bytes, tolerance: float, log: Log) -> Verification:
    found = _header.Verification()
    handle.run("kt_verify", path, tolerance, byref(found), log=log)
    values = {each.name: getattr(found, each.name) for each in fields(Verification)}
    values |= {"holds": bool(found.holds), "status": _status_name(found.status)}
    return Verification(**values)
