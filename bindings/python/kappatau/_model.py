"""A linear program, with its options, its start and its results."""

from __future__ import annotations

import os
from collections.abc import Iterable
from ctypes import byref, c_double
from math import inf
from typing import Any, Literal, Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from ._arrays import (
    Floats,
    Path,
    Values,
    c_names,
    c_path,
    c_text,
    c_vector,
    copy_of,
    floats,
    pointer,
    pointers,
    vector,
)
from ._basis import basis_codes
from ._cuda import on_host
from ._fetch import solution_on, verification_on
from ._handle import Handle
from ._header import Format, Lp, Sense
from ._iis import Subsystem, iis_on, write_subsystem_on
from ._matrices import Matrix, by_columns, compressed, dense_or_sparse
from ._results import Solution, Verification
from ._selection import Selection, positions
from ._watch import Callback, Log


class Communicator(Protocol):
    def py2f(self) -> int: ...


def _option_text(value: object) -> str:
    if isinstance(value, bool | np.bool_):
        return "on" if value else "off"
    return os.fsdecode(value) if isinstance(value, os.PathLike) else str(value)


def _format_code(name: str | None, *choices: Format) -> Format:
    codes = {choice.name.lower().removesuffix("_basis"): choice for choice in choices}
    if name is not None and name not in codes:
        raise ValueError(f"format must be one of {', '.join(codes)}, not {name!r}")
    return codes[name] if name else Format.AUTO


def _sense(maximize: bool) -> Sense:
    if maximize not in (True, False):
        raise TypeError(f"maximize must be True or False, not {maximize!r}")
    return Sense.MAXIMIZE if maximize else Sense.MINIMIZE


def _optional(values: Values | None, length: int, what: str) -> object:
    return None if values is None else c_vector(values, length, what)


class Model:
    """A linear program: minimise or maximise `cost @ x + offset`, subject to
    `row_lower <= matrix @ x <= row_upper` and `column_lower <= x <= column_upper`.

    The arguments are copied. The matrix is dense, or SciPy sparse in any format, where repeated
    entries are summed. One number serves for all bounds of a kind, and a bound of magnitude 1e20
    or more is infinite. Names must differ from one another. Any array, here or in a method, may
    [be on a GPU](python.md#arrays-on-a-gpu).
    """

    def __init__(
        self,
        cost: Values = (),
        matrix: Matrix | None = None,
        *,
        row_lower: Values = -inf,
        row_upper: Values = inf,
        column_lower: Values = 0,
        column_upper: Values = inf,
        maximize: bool = False,
        offset: float = 0,
        row_names: Iterable[str] | None = None,
        column_names: Iterable[str] | None = None,
    ) -> None:
        costs = floats(cost, "cost")
        if costs.ndim != 1:
            raise ValueError(f"cost must have one dimension, not shape {costs.shape}")
        sense = _sense(maximize)
        checked = dense_or_sparse(matrix, len(costs), "matrix")
        rows, columns, entries = int(checked.shape[0]), len(costs), by_columns(checked)
        arrays: dict[str, NDArray[Any]] = {  # held here, since the struct keeps none alive
            "start": entries.start,
            "index": entries.indices,
            "value": entries.values,
            "cost": np.ascontiguousarray(costs),
            "row_lower": vector(row_lower, rows, "row_lower"),
            "row_upper": vector(row_upper, rows, "row_upper"),
            "column_lower": vector(column_lower, columns, "column_lower"),
            "column_upper": vector(column_upper, columns, "column_upper"),
        }
        lp = Lp(rows, columns, **{field: pointer(array) for field, array in arrays.items()})
        lp.sense = sense
        lp.offset = on_host(offset, "offset")
        lp.row_names = c_names(row_names, rows, "row_names")
        lp.column_names = c_names(column_names, columns, "column_names")
        self._handle = Handle()
        self._handle.call("kt_load", byref(lp))

    @classmethod
    def read(cls, path: Path) -> Model:
        """Reads an MPS, LP or .nl file, plain or compressed. A warning tells of integer columns,
        which `write` keeps and `solve` relaxes."""
        model = cls()
        model._handle.run("kt_read", c_path(path))
        return model

    def __repr__(self) -> str:
        return "<kappatau.Model of {} rows and {} columns>".format(*self.shape)

    def __reduce__(self) -> str:
        raise TypeError("a Model cannot be copied or pickled: make a new one from its arrays")

    # ---- Looking at the model ----

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and of columns."""
        return self._handle.shape()

    @property
    def cost(self) -> Floats:
        """A read-only copy, as are the other arrays."""
        return self._copy("cost", "columns")

    @property
    def matrix(self) -> sparse.csc_array:
        """Sorted, and with no stored zeros."""
        with self._handle.held():
            lp = self._lp()
            start = copy_of(lp.start, lp.columns + 1)
            value, index = (copy_of(part, int(start[-1])) for part in (lp.value, lp.index))
        return sparse.csc_array((value, index, start), shape=(lp.rows, lp.columns))

    @property
    def row_lower(self) -> Floats:
        """`-inf` where there is no bound."""
        return self._copy("row_lower", "rows")

    @property
    def row_upper(self) -> Floats:
        """`inf` where there is no bound."""
        return self._copy("row_upper", "rows")

    @property
    def column_lower(self) -> Floats:
        """`-inf` where there is no bound."""
        return self._copy("column_lower", "columns")

    @property
    def column_upper(self) -> Floats:
        """`inf` where there is no bound."""
        return self._copy("column_upper", "columns")

    @property
    def maximize(self) -> bool:
        """The objective's sense."""
        return bool(self._lp().sense == Sense.MAXIMIZE)

    @property
    def offset(self) -> float:
        """The objective's constant."""
        return float(self._lp().offset)

    @property
    def row_names(self) -> tuple[str, ...] | None:
        """None if they have none. Files then say R0, R1, ..."""
        return self._names("row")

    @property
    def column_names(self) -> tuple[str, ...] | None:
        """None if they have none. Files then say C0, C1, ..."""
        return self._names("column")

    # ---- Solving ----

    @property
    def integrality(self) -> NDArray[np.bool_]:
        """Which columns the model's file marks as integer."""
        with self._handle.held():
            marks = np.empty(self.shape[1], np.intc)
            self._handle.call("kt_get_integrality", pointer(marks))
        return marks.astype(bool)

    def set_options(self, **options: float | str | bool | Path) -> None:
        """Sets [options](options.md) for all later solves. True and False stand for `on` and
        `off`."""
        for name, value in options.items():
            self._handle.set_option(name, _option_text(value))

    def solve(
        self, *, log: Log = False, callback: Callback | None = None, with_primal: bool = False
    ) -> Solution:
        """Solves the model. An infeasible model, or an early stop, is a status and no error.

        `log` is True to print the log, or a function to call with each line. `callback` gets a
        `Progress` at the start and after each iteration, and ends the solve as `"interrupted"` if
        it returns a true value. Both run on the caller's thread, and must not use this model.
        `with_primal` adds the iterate to each `Progress`, at the cost of a postsolve.
        """
        with self._handle.held():
            self._handle.solve(log, callback, with_primal)
            solution = self.solution
        assert solution
        return solution

    def interrupt(self) -> None:
        """From another thread: ends the running solve, if there is one, as `"interrupted"`."""
        self._handle.interrupt()

    @property
    def solution(self) -> Solution | None:
        """That of the latest solve, even one that Ctrl-C ended. None before it, and after a
        change."""
        return solution_on(self._handle)

    def statistic(self, name: str) -> float:
        """A figure of the latest solve, such as `"iterations"`, `"seconds"` or `"primal_error"`.
        [kappatau.h](../include/kappatau.h) lists them at `kt_get_statistic`."""
        value = c_double()
        self._handle.call("kt_get_statistic", c_text(name, "a statistic"), byref(value))
        return value.value

    def set_communicator(self, communicator: Communicator) -> None:
        """Shares later solves among the ranks of an mpi4py communicator, which must all call
        `solve`. Rank 0 holds the model and the results. The others may use an empty `Model()`, and
        get only the status and the objective."""
        if not hasattr(communicator, "py2f"):
            raise TypeError(f"communicator must be one of mpi4py's, not {communicator!r}")
        self._handle.share(communicator.py2f(), is_null=not communicator)

    # ---- Starts and changes ----

    def set_start(self, primal: Values | None = None, row_dual: Values | None = None) -> None:
        """Gives later solves a guess. NaN is an entry that is not known. With no arguments, they
        start cold."""
        with self._handle.held():
            rows, columns = self.shape
            guess = _optional(primal, columns, "primal"), _optional(row_dual, rows, "row_dual")
            self._handle.call("kt_set_start", *guess)

    def read_start(self, path: Path) -> None:
        """Takes the guess from a solution file, matched by name."""
        self._handle.run("kt_read_start", c_path(path))

    def change_costs(self, columns: Selection, cost: Values) -> None:
        """Changes the costs of some columns. Like each change, it discards the results and makes
        them [the next start](warm-starts.md#on-a-handle).

        A selection is a position or a name, a list of those, a slice, a mask, or None for all.
        """
        chosen = positions(self._handle, columns, "column")
        costs = c_vector(cost, len(chosen), "cost")
        self._handle.call("kt_change_costs", len(chosen), pointer(chosen), costs)

    def change_row_bounds(
        self, rows: Selection, *, lower: Values | None = None, upper: Values | None = None
    ) -> None:
        """Changes the bounds of some rows. A bound that is None stays."""
        self._change_bounds("row", rows, lower, upper)

    def change_column_bounds(
        self, columns: Selection, *, lower: Values | None = None, upper: Values | None = None
    ) -> None:
        """Changes the bounds of some columns. A bound that is None stays."""
        self._change_bounds("column", columns, lower, upper)

    def change_entries(self, rows: Selection, columns: Selection, values: Values) -> None:
        """Sets the entry at each pair of a row and a column. It may be new, and 0 removes it."""
        places = positions(self._handle, rows, "row"), positions(self._handle, columns, "column")
        count, others = map(len, places)
        if count != others:
            raise ValueError(f"rows and columns must pair up, but number {count} and {others}")
        numbers = c_vector(values, count, "values")
        self._handle.call("kt_change_entries", count, *pointers(*places), numbers)

    def change_sense(self, *, maximize: bool) -> None:
        """Changes whether the objective is maximised or minimised."""
        self._handle.call("kt_change_sense", _sense(maximize))

    def change_offset(self, offset: float) -> None:
        """Changes the objective's constant."""
        self._handle.call("kt_change_offset", c_double(on_host(offset, "offset")))

    def rename_rows(self, rows: Selection, names: Iterable[str]) -> None:
        """Gives some rows new names. The results stay."""
        self._rename("row", rows, names)

    def rename_columns(self, columns: Selection, names: Iterable[str]) -> None:
        """Gives some columns new names. The results stay."""
        self._rename("column", columns, names)

    def add_rows(
        self,
        matrix: Matrix,
        *,
        lower: Values = -inf,
        upper: Values = inf,
        names: Iterable[str] | None = None,
    ) -> None:
        """Appends the rows of a matrix that has the model's columns. A dense vector is one row."""
        with self._handle.held():
            entries = compressed(matrix, self.shape[1], "row", "matrix")
            count = len(entries.start) - 1
            bounds = c_vector(lower, count, "lower"), c_vector(upper, count, "upper")
            texts = c_names(names, count, "names")
            self._handle.call("kt_add_rows", count, *bounds, *pointers(*entries), texts)

    def add_columns(
        self,
        cost: Values,
        matrix: Matrix | None = None,
        *,
        lower: Values = 0.0,
        upper: Values = inf,
        names: Iterable[str] | None = None,
    ) -> None:
        """Appends the columns of a matrix that has the model's rows. A dense vector is one column.
        With no matrix, each cost gives an empty column."""
        with self._handle.held():
            if matrix is None:
                matrix = sparse.csc_array((self.shape[0], floats(cost, "cost").size))
            entries = compressed(matrix, self.shape[0], "column", "matrix")
            count = len(entries.start) - 1
            bounds = c_vector(lower, count, "lower"), c_vector(upper, count, "upper")
            arrays = c_vector(cost, count, "cost"), *bounds, *pointers(*entries)
            texts = c_names(names, count, "names")
            self._handle.call("kt_add_columns", count, *arrays, texts)

    def delete_rows(self, rows: Selection) -> None:
        """Deletes some rows. Those after them move up."""
        self._delete("row", rows)

    def delete_columns(self, columns: Selection) -> None:
        """Deletes some columns. Those after them move up."""
        self._delete("column", columns)

    def release_workspace(self) -> None:
        """Frees the memory that is [kept for the next solve](warm-starts.md#what-is-kept)."""
        self._handle.get("kt_release_workspace")

    # ---- Bases ----

    def set_basis(self, columns: ArrayLike, rows: ArrayLike) -> None:
        """Starts the next solve from a basis, in the words of `Solution.column_basis` and
        `row_basis`. The solve repairs one that is not valid, with a warning."""
        of_columns, of_rows = basis_codes(columns, "columns"), basis_codes(rows, "rows")
        self._handle.call(
            "kt_set_basis", pointer(of_columns), len(of_columns), pointer(of_rows), len(of_rows)
        )

    def read_basis(self, path: Path) -> None:
        """Likewise from a file in the MPS basis format or in HiGHS's, matched by name."""
        self._handle.run("kt_read_basis", c_path(path))

    def write_basis(self, path: Path, format: Literal["mps", "highs"] | None = None) -> None:
        """Writes the latest solve's basis. Unless the format is given, the path must end in `.bas`
        for MPS or `.basis` for HiGHS's, before any suffix of compression."""
        code = _format_code(format, Format.MPS_BASIS, Format.HIGHS_BASIS)
        self._handle.run("kt_write_basis", c_path(path), code)

    def cost_ranges(self, columns: Selection = None) -> tuple[Floats, Floats]:
        """The least and the greatest cost of each chosen column at which the latest solve's basis
        stays optimal. A missing end is infinite."""
        return self._ranges("kt_get_cost_ranges", "column", columns)

    def rhs_ranges(self, rows: Selection = None) -> tuple[Floats, Floats]:
        """Likewise for the bound that each chosen row rests on. For a basic row it is the range of
        the nearer bound."""
        return self._ranges("kt_get_rhs_ranges", "row", rows)

    # ---- Files ----

    def write(self, path: Path, format: Literal["mps", "lp"] | None = None) -> None:
        """Writes the model. The path's suffixes choose the compression and, unless it is given,
        the format."""
        code = _format_code(format, Format.MPS, Format.LP)
        self._handle.run("kt_write_model", c_path(path), code)

    def write_solution(
        self, path: Path, format: Literal["json", "csv", "highs", "gurobi"] | None = None
    ) -> None:
        """Likewise writes the latest results, in [one of four formats](formats.md#solutions)."""
        code = _format_code(format, Format.JSON, Format.CSV, Format.HIGHS, Format.GUROBI)
        self._handle.run("kt_write_solution", c_path(path), code)

    def verify(self, path: Path, *, tolerance: float = 1e-6, log: Log = False) -> Verification:
        """[Checks a solution file](usage.md#verifying-a-solution), ours or another solver's,
        against this model. The log names the worst rows and columns."""
        return verification_on(self._handle, c_path(path), c_double(tolerance).value, log)

    # ---- Infeasible models ----

    def find_iis(self, *, log: Log = False) -> Subsystem:
        """Finds an [irreducible infeasible subsystem](infeasibility.md): bounds that conflict, but
        not without any one of them. The option `time_limit` and `interrupt` end the search with
        what is left so far. The model and its solution stay as they are."""
        with self._handle.held():
            return iis_on(self._handle, self.shape, log)

    def write_subsystem(
        self, subsystem: Subsystem, path: Path, format: Literal["mps", "lp"] | None = None
    ) -> None:
        """As `write`, but with only the subsystem's bounds, and no costs."""
        code = _format_code(format, Format.MPS, Format.LP)
        with self._handle.held():
            write_subsystem_on(self._handle, self.shape, subsystem, c_path(path), code)

    # ---- Aliases ----

    def change_row_limits(
        self, rows: Selection, *, lower: Values | None = None, upper: Values | None = None
    ) -> None:
        """An alias of `change_row_bounds`."""
        self.change_row_bounds(rows, lower=lower, upper=upper)

    def change_column_limits(
        self, columns: Selection, *, lower: Values | None = None, upper: Values | None = None
    ) -> None:
        """An alias of `change_column_bounds`."""
        self.change_column_bounds(columns, lower=lower, upper=upper)

    def _lp(self) -> Lp:
        lp = Lp()
        self._handle.call("kt_get_model", byref(lp))
        return lp

    def _copy(self, field: str, count: str) -> NDArray[Any]:
        with self._handle.held():
            lp = self._lp()
            return copy_of(getattr(lp, field), getattr(lp, count))

    def _names(self, kind: str) -> tuple[str, ...] | None:
        with self._handle.held():
            getter, count = f"kt_{kind}_name", self.shape[kind == "column"]
            if count and self._handle.get(getter, 0) is None:
                return None
            names = (self._handle.get(getter, position) for position in range(count))
            return tuple(name.decode(errors="surrogateescape") for name in names)

    def _rename(self, kind: str, selection: Selection, names: Iterable[str]) -> None:
        with self._handle.held():
            chosen = positions(self._handle, selection, kind)
            texts = c_names(names, len(chosen), "names")
            self._handle.call(f"kt_rename_{kind}s", len(chosen), pointer(chosen), texts)

    def _delete(self, kind: str, selection: Selection) -> None:
        with self._handle.held():
            chosen = positions(self._handle, selection, kind)
            self._handle.call(f"kt_delete_{kind}s", len(chosen), pointer(chosen))

    def _ranges(self, getter: str, kind: str, selection: Selection) -> tuple[Floats, Floats]:
        with self._handle.held():
            chosen = positions(self._handle, selection, kind)
            low, high = np.empty(len(chosen)), np.empty(len(chosen))
            arrays = pointers(chosen, low, high)
            self._handle.run(getter, len(chosen), *arrays, in_place=len(chosen) == 1)
        return low, high

    def _change_bounds(
        self, kind: str, selection: Selection, lower: Values | None, upper: Values | None
    ) -> None:
        chosen = positions(self._handle, selection, kind)
        bounds = _optional(lower, len(chosen), "lower"), _optional(upper, len(chosen), "upper")
        self._handle.call(f"kt_change_{kind}_bounds", len(chosen), pointer(chosen), *bounds)
