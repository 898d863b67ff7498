"""The solver for linopy and PyPSA. Importing this module registers `solver_name="kappatau"`."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from enum import Enum
from functools import wraps
from math import inf
from pathlib import Path
from typing import Any

import linopy
import numpy as np
from linopy import constants, solvers
from linopy.constants import TerminationCondition
from linopy.io import get_printers_scalar
from linopy.solvers import SolverFeature

from ._arrays import Floats, c_path
from ._errors import warn
from ._header import Format
from ._library import library
from ._model import Model
from ._results import Solution
from ._tools import if_distinct, integers_refused, set_options, stopped_infeasible, with_vertex
from ._watch import Log

__all__ = ["Kappatau"]

_OWN_OPTIONS = ("log_to_console", "relax_integers")


def _names(source: linopy.Model, with_coordinates: bool) -> dict[str, Any]:
    of_variables, of_constraints = get_printers_scalar(source, with_coordinates)
    return {
        "column_names": if_distinct(of_variables(source.variables.label_index.vlabels)),
        "row_names": if_distinct(of_constraints(source.constraints.label_index.clabels)),
    }


def _model_of(source: linopy.Model, **names: Any) -> Model:
    arrays = source.matrices
    return Model(
        arrays.c,
        arrays.A,
        row_lower=np.where(arrays.sense == "<", -inf, arrays.b),
        row_upper=np.where(arrays.sense == ">", inf, arrays.b),
        column_lower=arrays.lb,
        column_upper=arrays.ub,
        maximize=source.objective.sense == "max",
        **names,
    )


@contextmanager
def _log_to(path: Path | None, is_printed: bool) -> Iterator[Log]:
    if path is None:
        yield is_printed
        return
    with Path(path).open("a", encoding="utf-8") as file:

        def log(line: str) -> None:
            print(line, file=file, flush=True)
            if is_printed:
                print(line, flush=True)

        yield log


def _names_a_basis(path: Path) -> bool:
    return library().kt_format_of_path(c_path(path)) in (Format.MPS_BASIS, Format.HIGHS_BASIS)


def _read_start(model: Model, path: Path) -> None:
    """The file holds a basis or a solution, and its name need not say which."""
    try:
        model.read_basis(path)
    except ValueError:
        if _names_a_basis(path):
            raise
        model.read_start(path)


def _write_basis(model: Model, solution: Solution, path: Path) -> None:
    if solution.row_basis is not None:
        model.write_basis(path, None if _names_a_basis(path) else "highs")
    elif solution.status == "optimal":
        warn(f"the optimum has no basis, so {path} is not written")


def _status(model: Model, solution: Solution) -> constants.Status:
    """linopy would call any stop at a limit `ok`, and load its point."""
    is_unusable = stopped_infeasible(model, solution)
    others = {"stalled": "other" if is_unusable else "suboptimal", "interrupted": "user_interrupt"}
    condition = TerminationCondition(others.get(solution.status, solution.status))
    status = constants.Status.from_termination_condition(condition)
    if status.is_ok and is_unusable:
        status.status = constants.SolverStatus.warning
    status.legacy_status = solution.status
    return status


def _by_label(values: Floats | None, labels: Any, size: int) -> Floats:
    """Masked variables and constraints have a label, but no value."""
    spread = np.full(size, np.nan)
    spread[labels] = values
    return spread


class Kappatau(solvers.Solver):
    """A solver that takes the model's arrays directly. Its options are kappatau's,
    `log_to_console` and `relax_integers`."""

    display_name = "kappatau"
    features = frozenset(
        {
            SolverFeature.DIRECT_API,
            SolverFeature.IIS_COMPUTATION,
            SolverFeature.SOLUTION_FILE_NOT_NEEDED,
        }
    )

    @classmethod
    def is_available(cls) -> bool:
        return True

    def _build_direct(
        self, *, set_names: bool = False, explicit_coordinate_names: bool = False, **_: Any
    ) -> None:
        source = self.model
        if (len(source.binaries) or len(source.integers)) and not self.options.get(
            "relax_integers"
        ):
            raise ValueError(integers_refused("pass relax_integers=True"))
        has_names = set_names or explicit_coordinate_names
        names = _names(source, explicit_coordinate_names) if has_names else {}
        self.solver_model = _model_of(source, **names)
        self.sense = source.objective.sense
        self._cache_model_labels(source)
        set_options(self.solver_model, self.options | dict.fromkeys(_OWN_OPTIONS))

    def _build_file(self, **settings: Any) -> None:
        """linopy's default way. No file is needed, so one is written only if io_api asks for it."""
        self._problem_fn = settings.get("problem_fn")  # for linopy to remove
        self._build_direct(**settings, set_names=True)
        if self.io_api:
            super()._build_file(**settings | {"explicit_coordinate_names": False})

    def _run_direct(
        self,
        solution_fn: Path | None = None,
        log_fn: Path | None = None,
        warmstart_fn: Path | None = None,
        basis_fn: Path | None = None,
        **_: Any,
    ) -> constants.Result:
        model: Model = self.solver_model
        if warmstart_fn:
            _read_start(model, warmstart_fn)
        if basis_fn:
            set_options(model, with_vertex(self.options | dict.fromkeys(_OWN_OPTIONS)))
        with _log_to(log_fn, bool(self.options.get("log_to_console", True))) as log:
            solution = model.solve(log=log)
        if solution_fn:
            model.write_solution(solution_fn, "highs")
        if basis_fn:
            _write_basis(model, solution, basis_fn)
        return self._result_of(model, solution)

    def _result_of(self, model: Model, solution: Solution) -> constants.Result:
        status = _status(model, solution)
        values = constants.Solution()
        if status.is_ok:
            values.primal = _by_label(solution.primal, self._vlabels, self._n_vars)
            values.dual = _by_label(solution.row_dual, self._clabels, self._n_cons)
            values.objective = solution.objective
        report = constants.SolverReport(
            runtime=model.statistic("seconds"),
            barrier_iterations=int(model.statistic("iterations")),
        )
        return self._make_result(status, values, solver_model=model, report=report)

    def _infeasible_labels(self) -> list[int]:
        """As with linopy's other solvers, the bounds of variables are left out."""
        found = self.solver_model.find_iis()
        if found.outcome == "unknown":
            raise RuntimeError(f"kappatau found no infeasible subsystem: it ended as {found.stop}")
        return sorted(int(self._clabels[row]) for row in found.rows)


def _extend_compute_infeasibilities() -> None:
    """linopy's method knows only its own solvers, so it is wrapped."""
    of_linopy = linopy.Model.compute_infeasibilities

    @wraps(of_linopy)
    def compute_infeasibilities(source: linopy.Model) -> Any:
        is_ours = isinstance(source.solver, Kappatau) and source.solver_model is not None
        return source.solver._infeasible_labels() if is_ours else of_linopy(source)

    linopy.Model.compute_infeasibilities = compute_infeasibilities


def _register() -> None:
    """linopy has no call for this: it looks a name up in an enumeration, and then in its module."""
    names = {name.name: name.value for name in solvers.SolverName} | {"Kappatau": "kappatau"}
    solvers.SolverName = Enum("SolverName", names, module=solvers.__name__)  # type: ignore[misc]
    solvers.Kappatau = Kappatau
    solvers._SOLVER_PROBE_ORDER += ("kappatau",)  # last, so that the default solver stays
    solvers.available_solvers.refresh()
    solvers.licensed_solvers.refresh()


_register()
_extend_compute_infeasibilities()
