"""Keeps a handle in step with an optlang model, and holds the results of its latest solve."""

from collections.abc import Iterable, Sequence
from math import inf, nan
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._arrays import Floats
from ._matrices import CompressedMatrix
from ._model import Model
from ._results import Solution
from ._tools import stopped_infeasible

_BY_COLUMN = ("primal", "reduced_cost")
_BY_ROW = ("row_activity", "row_dual")


def position(container: Any, item: Any) -> int:
    """The handle has the order of optlang's containers."""
    return int(container._indices[item.name])


def _positions(container: Any, items: Iterable[Any]) -> NDArray[np.int32]:
    return np.array([position(container, item) for item in items], np.int32)


def _bounds(items: Sequence[Any], constants: Floats | float = 0) -> dict[str, Any]:
    lower = np.array([-inf if each.lb is None else float(each.lb) for each in items])
    upper = np.array([inf if each.ub is None else float(each.ub) for each in items])
    return {"lower": lower - constants, "upper": upper - constants}


def _row_bounds(constraints: Sequence[Any]) -> dict[str, Any]:
    return _bounds(constraints, np.array([each._constant for each in constraints]))


class Results:
    """They outlast changes, as COBRApy expects. What the solve did not give is NaN."""

    def __init__(self, model: Model, solution: Solution) -> None:
        has_point = solution.row_dual is not None and not stopped_infeasible(model, solution)
        self.objective = solution.objective if has_point else nan
        self._vectors: dict[str, Floats] = {
            name: getattr(solution, name) if has_point else np.empty(0)
            for name in _BY_COLUMN + _BY_ROW
        }

    def entry(self, name: str, place: int) -> float:
        vector = self._vectors[name]
        return float(vector[place]) if place < len(vector) else nan

    def entries(self, name: str, count: int) -> list[float]:
        known: list[float] = self._vectors[name].tolist()
        return known + [nan] * (count - len(known))

    def delete(self, names: Iterable[str], places: NDArray[np.int32]) -> None:
        for name in names:
            vector = self._vectors[name]
            self._vectors[name] = np.delete(vector, places[places < len(vector)])


class Link:
    """Rows and columns are added and deleted at once. Other changes are only noted, and sent
    together when the handle is next needed: a call for each would cost more than a re-solve."""

    def __init__(self, model: Model, variables: Any, constraints: Any) -> None:
        self._model = model
        self._variables, self._constraints = variables, constraints
        self._has_new_names = False
        self._sense_and_offset = model.maximize, model.offset
        self._last_optimum: Solution | None = None
        self.results: Results | None = None
        self.changed_costs: set[Any] = set()
        self.changed_columns: set[Any] = set()
        self.changed_rows: set[Any] = set()
        self.changed_entries: set[tuple[Any, Any]] = set()

    # ---- Call these before the containers change ----

    def add_columns(self, variables: Sequence[Any]) -> None:
        self._before_reshaping()
        names = [each.name for each in variables]
        empty = CompressedMatrix(
            [], [], np.zeros(len(names) + 1, int), (len(self._constraints), len(names)), "csc"
        )
        self._model.add_columns(0.0, empty, names=names, **_bounds(variables))

    def add_rows(self, constraints: Sequence[Any]) -> None:
        self._before_reshaping()
        matrix = CompressedMatrix(
            [value for each in constraints for value in each._terms.values()],
            _positions(self._variables, (column for each in constraints for column in each._terms)),
            np.cumsum([0, *(len(each._terms) for each in constraints)]),
            (len(constraints), len(self._variables)),
        )
        names = [each.name for each in constraints]
        self._model.add_rows(matrix, names=names, **_row_bounds(constraints))

    def delete_columns(self, variables: Sequence[Any]) -> None:
        self._before_reshaping()
        self._model.delete_columns(places := _positions(self._variables, variables))
        if self.results:
            self.results.delete(_BY_COLUMN, places)

    def delete_rows(self, constraints: Sequence[Any]) -> None:
        self._before_reshaping()
        self._model.delete_rows(places := _positions(self._constraints, constraints))
        if self.results:
            self.results.delete(_BY_ROW, places)

    # ---- The handle ----

    def note_new_name(self) -> None:
        self._has_new_names = True

    def current_model(self, objective: Any) -> Model:
        """Sends the changes that have been noted."""
        self._send_names()
        self._send_objective(objective)
        if self.changed_columns or self.changed_rows or self.changed_entries:
            self._last_optimum = None
            self._send_bounds()
            self._send_entries()
        return self._model

    def note_solve(self, solution: Solution) -> None:
        self.results, self._last_optimum = Results(self._model, solution), solution

    def basis(self) -> tuple[Any, Any] | None:
        """That of the latest solve, if it is still valid: only the objective has changed since."""
        last = self._last_optimum
        return None if not last or last.row_basis is None else (last.column_basis, last.row_basis)

    def _before_reshaping(self) -> None:
        """An old name must not stand in the way of a new row or column."""
        self._send_names()
        self._last_optimum = None

    def _send_names(self) -> None:
        if self._has_new_names:
            self._model.rename_columns(None, self._variables.keys())
            self._model.rename_rows(None, self._constraints.keys())
            self._has_new_names = False

    def _send_objective(self, objective: Any) -> None:
        if variables := [each for each in self.changed_costs if each in self._variables]:
            costs = np.array([objective._terms.get(each, 0.0) for each in variables])
            self._model.change_costs(_positions(self._variables, variables), costs)
        self.changed_costs.clear()
        maximize, offset = objective.direction == "max", objective._constant
        if (maximize, offset) != self._sense_and_offset:
            self._model.change_sense(maximize=maximize)
            self._model.change_offset(offset)
            self._sense_and_offset = maximize, offset

    def _send_bounds(self) -> None:
        if variables := [each for each in self.changed_columns if each in self._variables]:
            places = _positions(self._variables, variables)
            self._model.change_column_bounds(places, **_bounds(variables))
        self.changed_columns.clear()
        if constraints := [each for each in self.changed_rows if each in self._constraints]:
            places = _positions(self._constraints, constraints)
            self._model.change_row_bounds(places, **_row_bounds(constraints))
        self.changed_rows.clear()

    def _send_entries(self) -> None:
        pairs = [
            (row, column)
            for row, column in self.changed_entries
            if row in self._constraints and column in self._variables
        ]
        if pairs:
            self._model.change_entries(
                _positions(self._constraints, (row for row, _ in pairs)),
                _positions(self._variables, (column for _, column in pairs)),
                np.array([row._terms.get(column, 0.0) for row, column in pairs]),
            )
        self.changed_entries.clear()
