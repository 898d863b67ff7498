"""One model that is changed and solved again, in kappatau or in highspy, behind the same calls.

Each is set up as its expert would for such a loop: the simplex on one thread, with no log, going on
from the last basis. An adapter counts the seconds that are spent in its calls.
"""

import time
from collections.abc import Callable
from functools import wraps
from typing import Concatenate, Literal, NamedTuple, ParamSpec, TypeVar

import highspy
import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from checkout import kappatau

Floats = NDArray[np.float64]
Indices = NDArray[np.int32]
Simplex = Literal["primal", "dual"]  # the one whose feasibility survives a loop's changes
Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")
AnyAdapter = TypeVar("AnyAdapter", bound="Tally")
STRATEGIES = {"dual": 1, "primal": 4}  # of HiGHS


class Lp(NamedTuple):
    """It is minimised."""

    cost: Floats
    matrix: sparse.csc_array
    row_lower: Floats
    row_upper: Floats
    column_lower: Floats
    column_upper: Floats


class Tally:
    seconds = 0.0
    solves = 0
    iterations = 0
    stalls = 0  # solves that ended with no verdict on the model

    def count(self, status: str, iterations: float) -> str:
        self.solves += 1
        self.iterations += int(iterations)
        self.stalls += status not in ("optimal", "infeasible", "unbounded")
        return status


def timed(
    call: Callable[Concatenate[AnyAdapter, Arguments], Result],
) -> Callable[Concatenate[AnyAdapter, Arguments], Result]:
    @wraps(call)
    def timed_call(
        adapter: AnyAdapter, /, *arguments: Arguments.args, **keywords: Arguments.kwargs
    ) -> Result:
        began = time.perf_counter()
        result = call(adapter, *arguments, **keywords)
        adapter.seconds += time.perf_counter() - began
        return result

    return timed_call


def given(values: Floats | None) -> Floats:
    if values is None:
        raise ArithmeticError("a solve lacks a vector that its status promises")
    return values


class Kappatau(Tally):
    @timed
    def load(self, lp: Lp, _simplex: Simplex) -> None:
        """It chooses between the primal and the dual simplex by itself."""
        self.model = kappatau.Model(**lp._asdict())
        self.model.set_options(method="simplex", threads=1)

    @timed
    def change_costs(self, columns: Indices, cost: Floats) -> None:
        self.model.change_costs(columns, cost)

    @timed
    def change_row_bounds(self, rows: Indices, lower: Floats, upper: Floats) -> None:
        self.model.change_row_bounds(rows, lower=lower, upper=upper)

    @timed
    def add_row(self, entries: Floats, lower: float, upper: float) -> None:
        self.model.add_rows(entries, lower=lower, upper=upper)

    @timed
    def add_column(self, cost: float, entries: Floats, lower: float, upper: float) -> None:
        self.model.add_columns(cost, entries, lower=lower, upper=upper)

    def solve(self) -> str:
        return self.count(self._solve(), self.model.statistic("iterations"))

    @timed
    def _solve(self) -> str:
        self.solution = self.model.solve()
        self.objective = self.solution.objective
        return self.solution.status

    def primal(self) -> Floats:
        return given(self.solution.primal)

    def row_dual(self) -> Floats:
        return given(self.solution.row_dual)

    def dual_ray(self) -> Floats:
        return given(self.solution.dual_ray)


class Highs(Tally):
    tolerance = 1e-7  # HiGHS's default

    @timed
    def load(self, lp: Lp, simplex: Simplex) -> None:
        """Presolve could only serve the first solve, and would hide its ray."""
        self.highs = highs = highspy.Highs()
        highs.silent()
        options = {"solver": "simplex", "presolve": "off", "threads": 1}
        options["simplex_strategy"] = STRATEGIES[simplex]
        options |= {f"{side}_feasibility_tolerance": self.tolerance for side in ("primal", "dual")}
        for name, value in options.items():
            highs.setOptionValue(name, value)
        matrix, none = lp.matrix, np.empty(0, np.int32)
        highs.addRows(matrix.shape[0], lp.row_lower, lp.row_upper, 0, none, none, np.empty(0))
        entries = matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data
        highs.addCols(matrix.shape[1], lp.cost, lp.column_lower, lp.column_upper, *entries)

    @timed
    def change_costs(self, columns: Indices, cost: Floats) -> None:
        self.highs.changeColsCost(len(columns), columns, cost)

    @timed
    def change_row_bounds(self, rows: Indices, lower: Floats, upper: Floats) -> None:
        self.highs.changeRowsBounds(len(rows), rows, lower, upper)

    @timed
    def add_row(self, entries: Floats, lower: float, upper: float) -> None:
        (places,) = entries.nonzero()
        self.highs.addRow(lower, upper, len(places), places, entries[places])

    @timed
    def add_column(self, cost: float, entries: Floats, lower: float, upper: float) -> None:
        (places,) = entries.nonzero()
        self.highs.addCol(cost, lower, upper, len(places), places, entries[places])

    def solve(self) -> str:
        status = self.highs.modelStatusToString(self._solve()).lower()
        return self.count(status, self.highs.getInfo().simplex_iteration_count)

    @timed
    def _solve(self) -> object:
        self.highs.run()
        self.objective: float = self.highs.getObjectiveValue()
        return self.highs.getModelStatus()

    @timed
    def primal(self) -> Floats:
        return np.array(self.highs.getSolution().col_value)

    @timed
    def row_dual(self) -> Floats:
        return np.array(self.highs.getSolution().row_dual)

    @timed
    def dual_ray(self) -> Floats:
        _, has_ray, ray = self.highs.getDualRay()
        return given(ray if has_ray else None)


class StrictHighs(Highs):
    """It finds the smallest fluxes of a metabolic network. Where it finds no optimum from the last
    basis, it starts afresh with the dual simplex."""

    tolerance = 1e-9

    def solve(self) -> str:
        if (status := super().solve()) == "optimal":
            return status
        _, strategy = self.highs.getOptionValue("simplex_strategy")
        self.highs.clearSolver()
        self.highs.setOptionValue("simplex_strategy", STRATEGIES["dual"])
        status = super().solve()
        self.highs.setOptionValue("simplex_strategy", strategy)
        return status


Adapter = Kappatau | Highs
