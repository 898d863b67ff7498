"""The models that each tool solves with kappatau and with HiGHS, and how the results compare."""

from dataclasses import dataclass, replace
from math import inf
from typing import Any, NamedTuple

import numpy as np
from numpy.testing import assert_allclose
from scipy import sparse

import kappatau


@dataclass
class Problem:
    cost: Any
    matrix: Any
    row_lower: Any
    row_upper: Any
    column_lower: Any
    column_upper: Any
    maximize: bool = False
    offset: float = 0

    def __post_init__(self):
        for name in ("cost", "matrix", "row_lower", "row_upper", "column_lower", "column_upper"):
            setattr(self, name, np.array(getattr(self, name), float))

    def model(self, **changes):
        return kappatau.Model(**vars(self) | changes)

    def rows(self):
        """Each row's terms and bounds, with None for no bound."""
        for row, *bounds in zip(self.matrix, self.row_lower, self.row_upper, strict=True):
            yield [(j, float(row[j])) for j in np.flatnonzero(row)], *map(or_none, bounds)

    def bounds(self):
        pairs = zip(self.column_lower, self.column_upper, strict=True)
        return [(or_none(lower), or_none(upper)) for lower, upper in pairs]


def or_none(bound):
    return float(bound) if np.isfinite(bound) else None


def random_problem(seed, rows=9, columns=14):
    """It has every kind of bound. With more rows than free columns, random numbers make its
    optimum and its duals unique."""
    draws = np.random.default_rng(seed)

    def bounds_around(values, shares):
        kind = draws.choice(["lower", "upper", "both", "equal", "free"], len(values), p=shares)
        below, above = draws.uniform(0.1, 2, (2, len(values))) * (kind != "equal")
        lower = np.where(np.isin(kind, ["upper", "free"]), -inf, values - below)
        upper = np.where(np.isin(kind, ["lower", "free"]), inf, values + above)
        sign = np.isfinite(lower) * 1.0 - np.isfinite(upper)
        is_two_sided = np.isin(kind, ["both", "equal"])
        sign[is_two_sided] = draws.choice([-1, 1], is_two_sided.sum())
        return lower, upper, sign * draws.uniform(0.1, 2, len(values))

    matrix = draws.normal(size=(rows, columns)) * (draws.random((rows, columns)) < 0.7)
    point = draws.normal(size=columns)
    *row_bounds, dual = bounds_around(matrix @ point, [0.3, 0.3, 0.2, 0.2, 0])
    *column_bounds, reduced_cost = bounds_around(point, [0.35, 0.2, 0.25, 0.1, 0.1])
    maximize = seed % 2 == 1
    cost = (matrix.T @ dual + reduced_cost) * (-1 if maximize else 1)
    return Problem(cost, matrix, *row_bounds, *column_bounds, maximize, draws.normal())


def assignment(size):
    """Its costs take three values, so it has many optima, and their centre is fractional."""
    cost = np.random.default_rng(0).integers(1, 4, size * size)
    each, ones = np.identity(size), np.ones(size)
    matrix = np.vstack([np.kron(each, ones), np.kron(ones, each)])
    once = np.ones(2 * size)
    return Problem(cost, matrix, once, once, np.zeros(len(cost)), np.full(len(cost), inf))


def is_integral(values):
    return np.allclose(values, np.round(values), rtol=0, atol=1e-12)


def slow_model(size=500):
    """Its solve lasts for as long as a test needs: thousands of short steps."""
    draws = np.random.default_rng(0)
    matrix = sparse.random(size, 2 * size, density=0.02, random_state=draws)
    model = kappatau.Model(-draws.random(2 * size), matrix, row_upper=1, column_upper=1)
    model.set_options(method="short-step")
    return model


BAKERY = Problem(
    cost=[30, 55, 32],
    matrix=[[5, 3, 3], [2, 3, 1], [1, 4, 2], [1, 0, 1]],
    row_lower=[-inf, -inf, -inf, 15],
    row_upper=[120, 52, 56, inf],
    column_lower=[0, 0, 0],
    column_upper=[inf, inf, 10],
    maximize=True,
)
BAKERY_NAMES = {
    "row_names": ["flour", "oven", "labour", "orders"],
    "column_names": ["bread", "cake", "rolls"],
}
INFEASIBLE = replace(BAKERY, row_lower=[-inf, -inf, -inf, 100])
UNBOUNDED = Problem([-1, -2], [[1, -1], [1, 1]], [-inf, 1], [3, inf], [0, 0], [inf, inf])
WITH_EMPTY_ROW = Problem([1, 2], [[1, 1], [0, 0]], [3, -inf], [inf, 1], [0, 0], [2, inf])
HARD = random_problem(2, rows=30, columns=40)  # neither presolve nor one iteration solves it
STALLING = {"step_factor": 1e-9, "crossover": False}  # steps that get nowhere, and no simplex

CASES = {
    "minimised": ("optimal", replace(BAKERY, cost=-BAKERY.cost, maximize=False)),
    "maximised": ("optimal", BAKERY),
    "constant": ("optimal", replace(BAKERY, offset=-250)),
    "fixed": ("optimal", replace(BAKERY, column_lower=[0, 5, 0], column_upper=[inf, 5, 10])),
    "ranged": ("optimal", replace(BAKERY, row_lower=[10, 10, 10, 15], row_upper=[120, 52, 56, 20])),
    "empty row": ("optimal", WITH_EMPTY_ROW),
    "no rows": ("optimal", Problem([1, -2], np.zeros((0, 2)), [], [], [1, 0], [2, 3])),
    "infeasible": ("infeasible", INFEASIBLE),
    "impossible empty row": ("infeasible", replace(WITH_EMPTY_ROW, row_upper=[inf, -1])),
    "unbounded": ("unbounded", UNBOUNDED),
    "unbounded above": ("unbounded", replace(UNBOUNDED, cost=[1, 2], maximize=True)),
    **{f"random {seed}": ("optimal", random_problem(seed)) for seed in range(12)},
}


class Outcome(NamedTuple):
    """In a tool's own terms. The numbers count only at an optimum."""

    status: Any
    numbers: dict[str, Any]


def assert_same(ours, theirs, status):
    assert ours.status == theirs.status
    if status != "optimal":
        return
    assert ours.numbers.keys() == theirs.numbers.keys() >= {"objective", "primal", "dual"}
    for name, values in theirs.numbers.items():
        tolerance = 1e-7 if name == "objective" else 1e-5
        assert_allclose(ours.numbers[name], values, rtol=tolerance, atol=tolerance, err_msg=name)
