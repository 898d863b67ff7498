"""What linprog and the modelling tools share."""

from collections.abc import Callable, Iterable, Mapping
from math import inf
from typing import Any

from scipy import sparse

from ._model import Model
from ._results import Solution

FEASIBILITY_TOLERANCE = 1e-6


def integers_refused(how_to_relax: str) -> str:
    return (
        "kappatau solves linear programs only, and this model has integer variables. "
        f"To solve its relaxation, {how_to_relax}."
    )


def not_linear(what: str) -> str:
    return f"kappatau solves linear programs only, and this model has {what}."


def nearest_tolerance(tolerance: float) -> float:
    """Within the range of the option."""
    return min(max(tolerance, 1e-14), 1e-2)


def set_options(model: Model, options: Mapping[str, Any]) -> None:
    """None leaves an option at its default, as it does in the tools."""
    given = {name: value for name, value in options.items() if value is not None}
    if "mu" in given:
        raise ValueError("the option 'mu' needs kappatau.Model: its statuses have no match here")
    model.set_options(**given)


def with_vertex(options: Mapping[str, Any]) -> dict[str, Any]:
    """Turns crossover on, unless the user has set it, or asks for the partition, which is read
    off an interior optimum."""
    is_free = options.get("crossover") is None and options.get("partition") not in (True, "on")
    return {**options, "crossover": "on"} if is_free else dict(options)


def has_feasible_point(model: Model) -> bool:
    """Whether the latest solve, which may have stopped early, has a point within the bounds."""
    return model.statistic("primal_error") <= FEASIBILITY_TOLERANCE


def stopped_infeasible(model: Model, solution: Solution) -> bool:
    """Whether the solve stopped early at a point that a tool must not load."""
    return not solution.is_certified and not has_feasible_point(model)


def split_bounds(
    pairs: Iterable[tuple[float | None, float | None]],
) -> tuple[list[float], list[float]]:
    """The lower and the upper bounds, from pairs in which None is no bound."""
    listed = list(pairs)
    lower = [-inf if low is None else low for low, _ in listed]
    return lower, [inf if high is None else high for _, high in listed]


def matrix_of(
    rows: Iterable[Iterable[tuple[Any, float]]],
    variables: list[Any],
    key: Callable[[Any], int] = id,
) -> sparse.csr_array:
    """From each row's pairs of a variable and its coefficient. `key` tells variables apart."""
    column_of = {key(variable): column for column, variable in enumerate(variables)}
    values, columns, starts = [], [], [0]
    for terms in rows:
        for variable, coefficient in terms:
            columns.append(column_of[key(variable)])
            values.append(float(coefficient))
        starts.append(len(values))
    return sparse.csr_array((values, columns, starts), shape=(len(starts) - 1, len(variables)))


def if_distinct(names: Iterable[str]) -> list[str] | None:
    """Names only serve the log, so those that repeat are no reason to refuse a model."""
    listed = list(names)
    return listed if len(set(listed)) == len(listed) else None
