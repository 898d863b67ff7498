"""The solver for PuLP: `problem.solve(Kappatau())`."""

from __future__ import annotations

from itertools import count
from typing import Any

import pulp

from ._model import Model
from ._pulp_versions import begin_report, has_special_sets
from ._results import Solution
from ._tools import (
    if_distinct,
    integers_refused,
    matrix_of,
    not_linear,
    set_options,
    split_bounds,
    stopped_infeasible,
    with_vertex,
)

__all__ = ["Kappatau"]


class _AttachedModel(Model):
    """A problem holds its model, and must still be able to be copied. The copy holds None."""

    def __reduce__(self) -> Any:
        return type(None), ()


def _model_of(problem: pulp.LpProblem) -> Model:
    variables, constraints = problem.variables(), problem.constraints()
    objective = pulp.lpSum([problem.objective])  # which may be None
    row_lower, row_upper = split_bounds((row.getLb(), row.getUb()) for row in constraints)
    column_lower, column_upper = split_bounds((each.lowBound, each.upBound) for each in variables)
    unnamed = count(1)
    return _AttachedModel(
        [objective.get(variable, 0) for variable in variables],
        matrix_of((row.items() for row in constraints), variables, key=hash),
        row_lower=row_lower,
        row_upper=row_upper,
        column_lower=column_lower,
        column_upper=column_upper,
        maximize=problem.sense == pulp.LpMaximize,
        offset=objective.constant,
        row_names=if_distinct(row.name or f"_C{next(unnamed)}" for row in constraints),
        column_names=if_distinct(variable.name for variable in variables),
    )


def _assign(parts: list[Any], attribute: str, values: Any) -> None:
    """With no values, clears those of an earlier solve."""
    listed = [None] * len(parts) if values is None else values.tolist()
    for part, value in zip(parts, listed, strict=True):
        setattr(part, attribute, value)


def _assign_solution(problem: pulp.LpProblem, solution: Solution | None) -> None:
    variables, constraints = problem.variables(), problem.constraints()
    rhs = [-row.constant for row in constraints]
    activity = solution.row_activity if solution else None
    _assign(variables, "varValue", solution and solution.primal)
    _assign(variables, "dj", solution and solution.reduced_cost)
    _assign(constraints, "pi", solution and solution.row_dual)
    _assign(constraints, "slack", None if activity is None else rhs - activity)


class Kappatau(pulp.LpSolver):
    """A solver for `LpProblem.solve`. `mip=False` relaxes integer variables, `msg` prints the log,
    and `warmStart` starts from the values and duals that the problem holds. The two gaps are for
    integer searches, and have no effect. Other keywords are options."""

    name = "KAPPATAU"

    def __init__(
        self,
        mip: bool = True,
        msg: bool = True,
        timeLimit: float | None = None,
        warmStart: bool = False,
        gapRel: float | None = None,
        gapAbs: float | None = None,
        **options: float | str | bool | None,
    ) -> None:
        super().__init__(mip=mip, msg=msg, timeLimit=timeLimit, warmStart=warmStart)
        self.optionsDict.update(options)

    def available(self) -> bool:
        return True

    def copy(self) -> Kappatau:
        return type(self)(self.mip, self.msg, self.timeLimit, **self.optionsDict)

    def actualSolve(self, lp: pulp.LpProblem) -> Any:
        self._check(lp)
        report = begin_report(self, lp)
        model = lp.solverModel = _model_of(lp)
        options = {"time_limit": self.timeLimit} | self.optionsDict
        if options.pop("warmStart", False):
            values = [variable.varValue for variable in lp.variables()]
            model.set_start(values, [row.pi for row in lp.constraints()])
        set_options(model, with_vertex(options))
        solution = model.solve(log=bool(self.msg))
        _assign_solution(lp, None if stopped_infeasible(model, solution) else solution)
        return report(model, solution)

    def _check(self, problem: pulp.LpProblem) -> None:
        if has_special_sets(problem):
            raise pulp.PulpSolverError(not_linear("special ordered sets"))
        if self.mip and problem.isMIP():
            raise pulp.PulpSolverError(integers_refused("use Kappatau(mip=False)"))


pulp.apis._all_solvers.append(Kappatau)  # the list that getSolver and listSolvers read
