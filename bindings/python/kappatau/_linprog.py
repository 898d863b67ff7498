"""SciPy's linprog, on this solver."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from math import inf
from typing import Any

import numpy as np
from scipy import sparse
from scipy.optimize import OptimizeResult, OptimizeWarning

from ._arrays import Floats, Values, finite, floats
from ._batch import solve_batch
from ._cuda import on_host
from ._errors import warn
from ._library import option_names
from ._matrices import Matrix, by_columns
from ._model import Model
from ._results import Progress, Solution
from ._tools import integers_refused, not_linear, set_options, with_vertex

_SCIPY_METHODS = {
    "highs": "auto",
    "highs-ds": "simplex",
    "highs-ipm": "hsd",
    "interior-point": "auto",
    "revised simplex": "simplex",
}
_TOLERANCES = (
    "tolerance",
    "tol",
    "primal_feasibility_tolerance",
    "dual_feasibility_tolerance",
    "ipm_optimality_tolerance",
)
_OUTCOMES = {
    "optimal": (0, "Optimization terminated successfully."),
    "iteration_limit": (1, "Iteration limit reached."),
    "time_limit": (1, "Time limit reached."),
    "infeasible": (2, "The problem is infeasible."),
    "unbounded": (3, "The problem is unbounded."),
    "stalled": (4, "The solver stalled: double precision could not give a certificate."),
}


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
    model, inequalities = _prepared(
        c, A_ub, b_ub, A_eq, b_eq, bounds, method, options, x0, integrality
    )
    log = bool(dict(options or {}).get("disp"))
    solution = model.solve(log=log, callback=callback and _reporting_to(callback))
    return _result_of(model, solution, inequalities)


def linprog_batch(
    problems: Iterable[Mapping[str, Any]], *, threads: int = 0
) -> list[OptimizeResult | Exception]:
    """As `solve_batch`, for problems that are each a mapping of `linprog`'s arguments. There is no
    `callback`, and no log."""
    results: dict[int, OptimizeResult | Exception] = {}
    prepared: dict[int, tuple[Model, int]] = {}
    for position, problem in enumerate(problems):
        try:
            prepared[position] = _prepared(**problem)
        except Exception as error:
            results[position] = error
    solutions = solve_batch((model for model, _ in prepared.values()), threads=threads)
    for (position, (model, inequalities)), found in zip(prepared.items(), solutions, strict=True):
        results[position] = (
            found if isinstance(found, Exception) else _result_of(model, found, inequalities)
        )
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
) -> tuple[Model, int]:
    """The model with its options and start, and the number of its inequalities."""
    settings = dict(options or {})
    settings.pop("disp", None)
    model, inequalities = _model_of(c, A_ub, b_ub, A_eq, b_eq, bounds)
    _check_integrality(integrality, model.shape[1], settings.pop("relax_integers", False))
    set_options(model, with_vertex(_our_options(settings, method.lower())))
    if x0 is not None:
        model.set_start(_flat(x0, "x0", model.shape[1]))
    return model, inequalities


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
) -> tuple[sparse.csc_array, Floats]:
    entries = by_columns(matrix, columns, f"A_{kind}")
    return entries, _flat(rhs, f"b_{kind}", entries.shape[0])


def _column_bounds(bounds: Any, columns: int) -> tuple[Floats, Floats]:
    pairs = floats([] if bounds is None else bounds, "bounds")
    if pairs.size == 0:
        pairs = np.array([0, inf])
    if pairs.shape in ((2,), (1, 2), (2, 1)):
        pairs = np.tile(pairs.ravel(), (columns, 1))
    if pairs.shape != (columns, 2):
        raise ValueError(f"bounds must be one pair or have shape ({columns}, 2), not {pairs.shape}")
    lower, upper = np.where(np.isnan(pairs), [-inf, inf], pairs).T
    return lower, upper


def _model_of(
    c: Values,
    A_ub: Matrix | None,
    b_ub: Values | None,
    A_eq: Matrix | None,
    b_eq: Values | None,
    bounds: Any,
) -> tuple[Model, int]:
    """Also counts the inequalities, which come first."""
    cost = _flat(c, "c")
    if not len(cost):
        raise ValueError("c must not be empty")
    inequalities, most = _constraints(A_ub, b_ub, len(cost), "ub")
    equalities, exactly = _constraints(A_eq, b_eq, len(cost), "eq")
    lower, upper = _column_bounds(bounds, len(cost))
    model = Model(
        cost,
        sparse.vstack([inequalities, equalities]),
        row_lower=np.concatenate([np.full(len(most), -inf), exactly]),
        row_upper=np.concatenate([most, exactly]),
        column_lower=lower,
        column_upper=upper,
    )
    return model, len(most)


def _check_integrality(integrality: Values | None, columns: int, may_relax: bool) -> None:
    given = on_host(integrality, "integrality")
    if given is None or not np.any(given):
        return
    kinds = _flat(given, "integrality", None if np.size(given) == 1 else columns)
    if not np.isin(kinds, (0, 1)).all():
        raise ValueError(not_linear("an integrality other than 0 or 1"))
    if not may_relax:
        raise ValueError(integers_refused("pass options={'relax_integers': True}"))


def _within_our_range(tolerance: float) -> float:
    """SciPy only warns of a tolerance that it cannot take."""
    nearest = min(max(tolerance, 1e-14), 1e-2)
    if nearest != tolerance:
        warn(f"kappatau uses a tolerance of {nearest:g}, not {tolerance:g}", OptimizeWarning)
    return nearest


def _our_options(settings: Mapping[str, Any], method: str) -> dict[str, Any]:
    options = {name: value for name, value in settings.items() if value is not None}
    if tolerances := [options.pop(name) for name in _TOLERANCES if name in options]:
        options["tolerance"] = _within_our_range(min(tolerances))
    if "maxiter" in options:
        options["iteration_limit"] = options.pop("maxiter")
    if options.get("presolve") in (0, 1):
        options["presolve"] = bool(options["presolve"])
    options.setdefault("method", _SCIPY_METHODS.get(method, method))
    if unknown := sorted(options.keys() - option_names()):
        warn(f"kappatau ignores these options: {', '.join(unknown)}", OptimizeWarning)
    return {name: value for name, value in options.items() if name not in unknown}


def _record(**fields: object) -> OptimizeResult:
    record = OptimizeResult()
    record.update(fields)
    return record


def _reporting_to(callback: Callable[[OptimizeResult], object]) -> Callable[[Progress], None]:
    def report(progress: Progress) -> None:
        state = {"nit": progress.iteration, "fun": progress.primal_objective, "phase": 1}
        no_point = dict.fromkeys(("x", "slack", "con"))
        callback(_record(**state, **no_point, status=0, success=False, message=""))

    return report


def _sensitivities(
    model: Model, solution: Solution, inequalities: int
) -> dict[str, tuple[Any, Any]]:
    """The residuals and the marginals of each kind of constraint."""
    x, activity = solution.primal, solution.row_activity
    dual, reduced_cost = solution.row_dual, solution.reduced_cost
    if x is None or activity is None or dual is None or reduced_cost is None:
        return dict.fromkeys(("ineqlin", "eqlin", "lower", "upper"), (None, None))
    residual = model.row_upper - activity
    lower, upper = model.column_lower, model.column_upper
    return {
        "ineqlin": (residual[:inequalities], dual[:inequalities]),
        "eqlin": (residual[inequalities:], dual[inequalities:]),
        "lower": (x - lower, np.where((reduced_cost > 0) & (lower > -inf), reduced_cost, 0)),
        "upper": (upper - x, np.where((reduced_cost < 0) & (upper < inf), reduced_cost, 0)),
    }


def _result_of(model: Model, solution: Solution, inequalities: int) -> OptimizeResult:
    status, message = _OUTCOMES[solution.status]
    by_kind = _sensitivities(model, solution, inequalities)
    has_point = solution.row_dual is not None
    return _record(
        x=solution.primal if has_point else None,
        fun=solution.objective if has_point else None,
        slack=by_kind["ineqlin"][0],
        con=by_kind["eqlin"][0],
        status=status,
        success=status == 0,
        message=message,
        nit=int(model.statistic("iterations")),
        crossover_nit=int(model.statistic("crossover_pushes")),
        **{kind: _record(residual=r, marginals=m) for kind, (r, m) in by_kind.items()},
    )
