"""An irreducible infeasible subsystem, and the calls that find and write one."""

from ctypes import byref
from dataclasses import dataclass, field
from typing import Literal, cast

import numpy as np
from numpy.typing import NDArray

from ._arrays import pointer
from ._handle import Handle
from ._header import Format, IisOutcome, IisResult, Sides
from ._library import library
from ._results import Status
from ._watch import Log

Outcome = Literal["irreducible", "unproved", "feasible", "unknown"]
Members = dict[int, Literal["lower", "upper", "both"]]


@dataclass(frozen=True)
class Subsystem:
    """The bounds that `Model.find_iis` found to conflict."""

    outcome: Outcome
    """The members are certified infeasible: `"irreducible"` if each is needed, or `"unproved"` if
    some may not be. Or there are none: the model is `"feasible"`, or that is still `"unknown"`."""
    rows: Members = field(repr=False)
    """By position, which bound of a row is a member: `"lower"`, `"upper"` or `"both"`."""
    columns: Members = field(repr=False)
    """Likewise for the columns."""
    stop: Status | None
    """If unproved or unknown: `"time_limit"`, `"iteration_limit"`, `"interrupted"` or
    `"stalled"`."""
    members: int
    """How many bounds it has."""
    unproved: int
    """How many of those are not shown to be needed."""
    solves: int = field(repr=False)
    """How many LPs the search solved."""
    seconds: float = field(repr=False)
    """How long it took."""


def _members(codes: NDArray[np.intc]) -> Members:
    return cast(Members, {int(k): Sides(codes[k]).name.lower() for k in np.flatnonzero(codes)})


def _codes(members: Members, count: int, kind: str) -> NDArray[np.intc]:
    codes = np.zeros(count, np.intc)
    for position, side in members.items():
        if not 0 <= position < count:
            raise IndexError(f"the subsystem has {kind} {position}, but the model has {count}")
        if side not in ("lower", "upper", "both"):
            raise ValueError(f"a side must be 'lower', 'upper' or 'both', not {side!r}")
        codes[position] = Sides[side.upper()]
    return codes


def iis_on(handle: Handle, shape: tuple[int, int], log: Log) -> Subsystem:
    rows, columns = (np.zeros(count, np.intc) for count in shape)
    found = IisResult()
    handle.run("kt_find_iis", pointer(columns), pointer(rows), byref(found), log=log)
    return Subsystem(
        outcome=cast(Outcome, IisOutcome(found.outcome).name.lower()),
        rows=_members(rows),
        columns=_members(columns),
        stop=library().kt_status_name(found.stop).decode() if found.stop else None,
        members=found.members,
        unproved=found.unproved,
        solves=found.solves,
        seconds=found.seconds,
    )


def write_subsystem_on(
    handle: Handle, shape: tuple[int, int], subsystem: Subsystem, path: bytes, code: Format
) -> None:
    rows = _codes(subsystem.rows, shape[0], "row")
    columns = _codes(subsystem.columns, shape[1], "column")
    handle.run("kt_write_subsystem", pointer(columns), pointer(rows), path, code)
