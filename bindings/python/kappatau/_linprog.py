"""SciPy's linprog, on this solver."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterable, Mapping
from math import inf
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import OptimizeResult

from ._arrays import Floats, Values, finite, floats
from ._batch import solve_batch
from ._cuda import on_host
from ._linprog_options import our_options
from ._matrices import Matrix, dense_or_sparse
from ._model import Model
from ._results import Progress, Solution
from ._tools import integers_refused, not_linear, set_options, with_vertex

_OUTCOMES = {
    "optimal": (0, "Optimization terminated successfully."),
    "iteration_limit": (1, "Iteration limit reached."),
    "time_limit": (1, "Time limit reached."),
    "infeasible": (2, "The problem is infeasible."),
    "unbounded": (3, "The problem is unbounded."),
    "stalled": (4, "The solver stalled: double precision could not give a certificate."),
}


class _Problem(NamedTuple):
    """A model, with the arrays that it was made of. Its inequalities come first."""

    model: Model
    cost: Floats
    matrix: Floats | sparse.csc_array
    rhs: Floats
    inequalities: int
    lower: Floats
    upper: Floats
    integers: int = 0  # that are relaxed

    def by_kind(self, by_row: Floats) -> tuple[Floats, Floats]:
        return by_row[: self.inequalities], by_row[self.inequalities :]


def linprog(
    c: Values,
    A_ub: Matrix | None = None,
    b_ub: Values | None = None,
    A_eq: Matrix | None = None,
    b_eq: Values | None = None,
    bounds: Any = (0, None),
    method: str = "hsd",
    callback: Callable[[OptimizeResult], object] | None = None,
    options: Mapping[str, Any] | None = None,
    x0: Values | None = None,
    integrality: Values | None = None,
) -> OptimizeResult:
    """Minimises `c @ x` subject to `A_ub @ x <= b_ub`, `A_eq @ x == b_eq` and the bounds.

    The arguments and the result are those of `scipy.optimize.linprog`, with
    [a few differences](python.md#linprog).
    """
    problem = _prepared(c, A_ub, b_ub, A_eq, b_eq, bounds, method, options, x0, integrality)
    log = bool(dict(options or {}).get("disp"))
    if callback is None:
        return _result_of(problem, problem.model.solve(log=log))
    reporter = _Reporter(problem, callback)
    solution = problem.model.solve(log=log, callback=reporter.on_progress, with_primal=True)
    reporter.on_result(result := _result_of(problem, solution))
    return result


def linprog_batch(
    problems: Iterable[Mapping[str, Any]], *, threads: int = 0
) -> list[OptimizeResult | Exception]:
    """As `solve_batch`, for problems that are each a mapping of `linprog`'s arguments. There is no
    `callback`, and no log."""
    results: dict[int, OptimizeResult | Exception] = {}
    prepared: dict[int, _Problem] = {}
    for position, arguments in enumerate(problems):
        try:
            prepared[position] = _prepared(**_checked(arguments))
        except Exception as error:
            results[position] = error
    solutions = solve_batch((each.model for each in prepared.values()), threads=threads)
    for (position, problem), found in zip(prepared.items(), solutions, strict=True):
        results[position] = found if isinstance(found, Exception) else _result_of(problem, found)
    return [results[position] for position in sorted(results)]


def _prepared(
    c: Values,
    A_ub: Matrix | None = None,
    b_ub: Values | None = None,
    A_eq: Matrix | None = None,
    b_eq: Values | None = None,
    bounds: Any = (0, None),
    method: str = "hsd",
    options: Mapping[str, Any] | None = None,
    x0: Values | None = None,
    integrality: Values | None = None,
) -> _Problem:
    """Its model has the options and the start."""
    settings = dict(options or {})
    settings.pop("disp", None)
    problem = _problem_of(c, A_ub, b_ub, A_eq, b_eq, bounds)
    model = problem.model
    may_relax = settings.pop("relax_integers", False)
    integers = _integer_columns(integrality, model.shape[1], may_relax)
    set_options(model, with_vertex(our_options(settings, method.lower())))
    if x0 is not None:
        model.set_start(_flat(x0, "x0", model.shape[1]))
    return problem._replace(integers=integers) if integers else problem


_BATCH_ARGUMENTS = inspect.signature(_prepared).parameters.keys()


def _checked(arguments: Mapping[str, Any]) -> Mapping[str, Any]:
    if not hasattr(arguments, "keys"):
        kind = type(arguments).__name__
        raise TypeError(f"a problem must be a mapping of linprog's arguments, not a {kind}")
    if unknown := [name for name in dict(arguments) if name not in _BATCH_ARGUMENTS]:
        raise TypeError(f"linprog_batch takes no argument {unknown[0]!r} for a problem")
    if "c" not in arguments:
        raise TypeError("linprog_batch needs the argument 'c' for each problem")
    return arguments


def _flat(values: Values | None, what: str, length: int | None = None) -> Floats:
    """SciPy takes a vector in any shape that has at most one long side."""
    array = np.atleast_1d(floats([] if values is None else values, what).squeeze())
    if array.ndim != 1:
        raise ValueError(f"{what} must have one dimension, not shape {array.shape}")
    if length is not None and len(array) != length:
        raise ValueError(f"{what} must have length {length}, not {len(array)}")
    return finite(array, what)


def _constraints(
    matrix: Matrix | None, rhs: Values | None, columns: int, kind: str
) -> tuple[Floats | sparse.csc_array, Floats]:
    entries = dense_or_sparse(matrix, columns, f"A_{kind}")
    return entries, _flat(rhs, f"b_{kind}", entries.shape[0])


def _stacked(top: Any, bottom: Any) -> Any:
    if not top.shape[0] or not bottom.shape[0]:
        return top if top.shape[0] else bottom
    if isinstance(top, np.ndarray) and isinstance(bottom, np.ndarray):
        return np.concatenate([top, bottom])
    return sparse.vstack([sparse.coo_array(top), sparse.coo_array(bottom)])


def _column_bounds(bounds: Any, columns: int) -> tuple[Floats, Floats]:
    pairs = floats([] if bounds is None else bounds, "bounds")
    if pairs.size == 0:
        pairs = np.array([0, inf])
    if pairs.shape in ((2,), (1, 2), (2, 1)):
        pairs = pairs.reshape(1, 2).repeat(columns, axis=0)
    if pairs.shape != (columns, 2):
        raise ValueError(f"bounds must be one pair or have shape ({columns}, 2), not {pairs.shape}")
    lower, upper = np.where(np.isnan(pairs), [-inf, inf], pairs).T
    return lower, upper


def _problem_of(
    c: Values,
    A_ub: Matrix | None,
    b_ub: Values | None,
    A_eq: Matrix | None,
    b_eq: Values | None,
    bounds: Any,
) -> _Problem:
    cost = _flat(c, "c")
    if not len(cost):
        raise ValueError("c must not be empty")
    inequalities, most = _constraints(A_ub, b_ub, len(cost), "ub")
    equalities, exactly = _constraints(A_eq, b_eq, len(cost), "eq")
    lower, upper = _column_bounds(bounds, len(cost))
    matrix, rhs = _stacked(inequalities, equalities), np.concatenate([most, exactly])
    model = Model(
        cost,
        matrix,
        row_lower=np.concatenate([np.full(len(most), -inf), exactly]),
        row_upper=rhs,
        column_lower=lower,
        column_upper=upper,
    )
    return _Problem(model, cost, matrix, rhs, len(most), lower, upper)


def _integer_columns(integrality: Values | None, columns: int, may_relax: bool) -> int:
    given = on_host(integrality, "integrality")
    if given is None or not np.any(given):
        return 0
    kinds = _flat(given, "integrality", None if np.size(given) == 1 else columns)
    if not np.isin(kinds, (0, 1)).all():
        raise ValueError(not_linear("an integrality other than 0 or 1"))
    if not may_relax:
        raise ValueError(integers_refused("pass options={'relax_integers': True}"))
    return int(np.broadcast_to(kinds, columns).sum())


def _record(**fields: object) -> OptimizeResult:
    record = OptimizeResult()
    record.update(fields)
    return record


class _Reporter:
    """Tells a callback of each iterate, in the terms of SciPy's."""

    def __init__(self, problem: _Problem, callback: Callable[[OptimizeResult], object]) -> None:
        self._problem, self._callback = problem, callback
        self._last_iteration = -1

    def on_progress(self, progress: Progress) -> None:
        self._report(progress.primal, progress.iteration, False)

    def on_result(self, result: OptimizeResult) -> None:
        """The simplex does not report its last pivots, nor a solve that needs none."""
        if result.x is not None and result.nit > self._last_iteration:
            self._report(result.x.copy(), result.nit, True)

    def _report(self, x: Floats | None, iteration: int, is_complete: bool) -> None:
        self._last_iteration = iteration
        point: dict[str, Any] = dict.fromkeys(("x", "fun", "slack", "con"))
        if x is not None:
            problem = self._problem
            slack, con = problem.by_kind(problem.rhs - problem.matrix @ x)
            point = {"x": x, "fun": float(problem.cost @ x), "slack": slack, "con": con}
        state = {"nit": iteration, "phase": 1, "complete": is_complete}
        self._callback(_record(**point, **state, status=0, success=False, message=""))


def _sensitivities(problem: _Problem, solution: Solution) -> dict[str, tuple[Any, Any]]:
    """The residuals and the marginals of each kind of constraint."""
    x, activity = solution.primal, solution.row_activity
    dual, reduced_cost = solution.row_dual, solution.reduced_cost
    if x is None or activity is None or dual is None or reduced_cost is None:
        return dict.fromkeys(("ineqlin", "eqlin", "lower", "upper"), (None, None))
    ineqlin, eqlin = zip(
        problem.by_kind(problem.rhs - activity), problem.by_kind(dual), strict=True
    )
    lower, upper = problem.lower, problem.upper
    return {
        "ineqlin": ineqlin,
        "eqlin": eqlin,
        "lower": (x - lower, np.where((reduced_cost > 0) & (lower > -inf), reduced_cost, 0)),
        "upper": (upper - x, np.where((reduced_cost < 0) & (upper < inf), reduced_cost, 0)),
    }


def _result_of(problem: _Problem, solution: Solution) -> OptimizeResult:
    status, message = _OUTCOMES[solution.status]
    if problem.integers:
        message += f" This is the LP relaxation: {problem.integers} of x should be integer."
    by_kind = _sensitivities(problem, solution)
    has_point = solution.row_dual is not None
    return _record(
        x=solution.primal if has_point else None,
        fun=solution.objective if has_point else None,
        slack=by_kind["ineqlin"][0],
        con=by_kind["eqlin"][0],
        status=status,
        success=status == 0,
        message=message,
        nit=int(problem.model.statistic("iterations")),
        crossover_nit=int(problem.model.statistic("crossover_pushes")),
        **{kind: _record(residual=r, marginals=m) for kind, (r, m) in by_kind.items()},
    )
