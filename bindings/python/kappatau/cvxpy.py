"""The solver for CVXPY. Importing this module registers `problem.solve(solver="KAPPATAU")`."""

from __future__ import annotations

from math import inf
from typing import Any, NamedTuple

import numpy as np
from cvxpy import settings
from cvxpy.error import SolverError
from cvxpy.reductions.solution import Solution as CvxpySolution
from cvxpy.reductions.solution import failure_solution
from cvxpy.reductions.solvers import defines, utilities
from cvxpy.reductions.solvers.conic_solvers.conic_solver import ConicSolver

from . import __version__
from ._arrays import Floats
from ._errors import warn
from ._model import Model
from ._results import Solution
from ._tools import integers_refused, set_options, stopped_infeasible

__all__ = ["Kappatau"]

_STATUSES = {
    "optimal": settings.OPTIMAL,
    "infeasible": settings.INFEASIBLE,
    "unbounded": settings.UNBOUNDED,
    "time_limit": settings.USER_LIMIT,
    "iteration_limit": settings.USER_LIMIT,
    "stalled": settings.SOLVER_ERROR,
}


class _Outcome(NamedTuple):
    solution: Solution
    seconds: float
    iterations: int


def _model_of(data: dict[str, Any]) -> Model:
    """CVXPY's rows are `A x = b`, and then `A x <= b`."""
    rhs, lower, upper = data[settings.B], data[settings.LOWER_BOUNDS], data[settings.UPPER_BOUNDS]
    is_equality = np.arange(len(rhs)) < data[ConicSolver.DIMS].zero
    is_boolean = np.zeros(len(data[settings.C]), bool)
    is_boolean[[place[0] for place in data[settings.PARAM_PROB].x.boolean_idx]] = True
    return Model(
        data[settings.C],
        data[settings.A],
        row_lower=np.where(is_equality, rhs, -inf),
        row_upper=rhs,
        column_lower=np.maximum(-inf if lower is None else lower, np.where(is_boolean, 0, -inf)),
        column_upper=np.minimum(inf if upper is None else upper, np.where(is_boolean, 1, inf)),
    )


def _duals(multipliers: Floats | None, inverse_data: Any) -> Any:
    """CVXPY's multiplier of an upper bound is positive, and ours is negative."""
    if multipliers is None:
        return {}
    constraints = inverse_data[ConicSolver.EQ_CONSTR] + inverse_data[ConicSolver.NEQ_CONSTR]
    return utilities.get_dual_values(-multipliers, utilities.extract_dual_value, constraints)


class Kappatau(ConicSolver):
    """A custom solver for `Problem.solve`. Options may be given here, or to `solve`."""

    MIP_CAPABLE = True  # so that apply can refuse integers with advice, or relax them
    BOUNDED_VARIABLES = True

    def __init__(self, *, relax_integers: bool = False, **options: float | str | bool) -> None:
        super().__init__()
        self._relax_integers = relax_integers
        self._options = options

    def name(self) -> str:
        return "KAPPATAU"

    def import_solver(self) -> None:
        """Importing this module has loaded it."""

    def cite(self, data: object) -> str:
        return f"@misc{{kappatau, title = {{kappatau}}, note = {{Version {__version__}}}}}"

    def apply(self, problem: Any) -> Any:
        if problem.is_mixed_integer() and not self._relax_integers:
            raise SolverError(integers_refused("use Kappatau(relax_integers=True)"))
        return super().apply(problem)

    def solve_via_data(
        self,
        data: dict[str, Any],
        warm_start: bool,
        verbose: bool,
        solver_opts: dict[str, Any] | None,
        solver_cache: dict[object, Solution] | None = None,
    ) -> _Outcome:
        model = _model_of(data)
        set_options(model, self._options | (solver_opts or {}) | {"use_quad_obj": None})
        cache = {} if solver_cache is None else solver_cache
        if warm_start and (last := cache.get((self.name(), model.shape))):
            model.set_start(last.primal, last.row_dual)
        solution = model.solve(log=verbose)
        if solution.status == "optimal":
            cache[self.name(), model.shape] = solution
        # CVXPY has no status for a limit at which it would not load the point.
        if _STATUSES[solution.status] == settings.USER_LIMIT and stopped_infeasible(
            model, solution
        ):
            warn(f"the solve ended as {solution.status}, at a point that is not feasible")
        return _Outcome(solution, model.statistic("seconds"), int(model.statistic("iterations")))

    def invert(self, outcome: _Outcome, inverse_data: Any) -> Any:
        solution = outcome.solution
        status = _STATUSES[solution.status]
        figures = {
            settings.SOLVE_TIME: outcome.seconds,
            settings.NUM_ITERS: outcome.iterations,
            settings.EXTRA_STATS: solution,
        }
        if status not in settings.SOLUTION_PRESENT:
            return failure_solution(status, figures, _duals(solution.dual_ray, inverse_data))
        objective = solution.objective + inverse_data[settings.OFFSET]
        values = {inverse_data[self.VAR_ID]: solution.primal}
        duals = _duals(solution.row_dual, inverse_data)
        return CvxpySolution(status, objective, values, duals, figures)


# CVXPY looks names up in this table. Its choice of a default goes by another, and so stays.
defines.SOLVER_MAP_CONIC[Kappatau().name()] = Kappatau()
