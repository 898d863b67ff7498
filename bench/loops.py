"""Three loops of changes and re-solves. Each gives the numbers that any solver must agree on."""

from collections.abc import Callable
from math import inf, nan
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from adapters import Adapter, Floats, Lp, Simplex
from checkout import kappatau

Opener = Callable[[Lp, Simplex], Adapter]
TOLERANCE = 1e-7  # a column or a cut must gain this much, relatively


def optimum(adapter: Adapter) -> float:
    if (status := adapter.solve()) != "optimal":
        raise ArithmeticError(f"solve {adapter.solves} is {status}, not optimal")
    return adapter.objective


def nonnegative(cost: Floats, matrix: sparse.csc_array, lower: Floats, upper: Floats) -> Lp:
    return Lp(cost, matrix, lower, upper, np.zeros(len(cost)), np.full(len(cost), inf))


def read_network(path: Path) -> Lp:
    """As in COBRApy, each flux is a forward one less a reverse one, and both are nonnegative."""
    model = kappatau.Model.read(path)
    cost = -model.cost if model.maximize else model.cost
    lower, upper = model.column_lower, model.column_upper
    return Lp(
        np.concatenate([cost, -cost]),
        sparse.csc_array(sparse.hstack([model.matrix, -model.matrix])),
        model.row_lower,
        model.row_upper,
        np.concatenate([lower, -upper]).clip(min=0),
        np.concatenate([upper, -lower]).clip(min=0),
    )


def flux_variability(open_adapter: Opener, network: Lp, fraction: float) -> Floats:
    """The least and then the greatest value of every flux, with the objective held at that
    fraction of its optimum. A solve that is not optimal gives NaN, or an infinity if unbounded."""
    adapter = open_adapter(network, "primal")
    rows, columns = network.matrix.shape
    best = optimum(adapter)
    adapter.add_column(0.0, np.zeros(rows), -inf, best + (1 - fraction) * abs(best))
    adapter.add_row(np.append(network.cost, -1), 0.0, 0.0)
    adapter.change_costs(np.arange(columns, dtype=np.int32), np.zeros(columns))
    pairs = np.arange(columns, dtype=np.int32).reshape(2, -1).T.copy()
    extremes, no_cost = [], np.zeros(2)
    for sign in (1.0, -1.0):
        cost = np.array([sign, -sign])
        for pair in pairs:
            adapter.change_costs(pair, cost)
            status = adapter.solve()
            value = {"optimal": adapter.objective, "unbounded": -inf}.get(status, nan)
            extremes.append(sign * value)
            adapter.change_costs(pair, no_cost)
    return np.array([best, *extremes])


def best_pattern(widths: NDArray[np.int64], prices: Floats, roll: int) -> Floats:
    """Solves the unbounded knapsack problem by dynamic programming. The widths ascend."""
    worth, last_cut = np.zeros(roll + 1), np.zeros(roll + 1, int)
    for room in range(widths[0], roll + 1):
        fitting = widths.searchsorted(room, side="right")
        choices = worth[room - widths[:fitting]] + prices[:fitting]
        last_cut[room] = choices.argmax()
        worth[room] = choices[last_cut[room]]
    pattern, room = np.zeros(len(widths)), roll
    while room >= widths[0]:
        pattern[last_cut[room]] += 1
        room -= widths[last_cut[room]]
    return pattern


def cutting_stock(open_adapter: Opener, orders: int, seed: int) -> Floats:
    """The least number of rolls, by Gilmore and Gomory's column generation."""
    draws, roll = np.random.default_rng(seed), 10 * orders
    widths = np.sort(draws.choice(np.arange(roll // 10, roll // 2), orders, replace=False))
    demand = draws.integers(10, 100, orders).astype(float)
    plain_patterns = sparse.csc_array(np.diag(roll // widths).astype(float))
    master = open_adapter(
        nonnegative(np.ones(orders), plain_patterns, demand, demand + inf), "primal"
    )
    while True:
        rolls, prices = optimum(master), master.row_dual().clip(min=0)
        pattern = best_pattern(widths, prices, roll)
        if pattern @ prices <= 1 + 2 * TOLERANCE:
            return np.array([rolls])
        master.add_column(1.0, pattern, 0.0, inf)


def transport(plants: int, towns: int, draws: np.random.Generator) -> Lp:
    """Each town is served by its nearest plants. The rows, still free, are the plants' and then
    the towns'."""
    distance = np.linalg.norm(draws.random((towns, 1, 2)) - draws.random((plants, 2)), axis=2)
    nearest = distance.argsort(axis=1)[:, :4]
    plant, town = nearest.ravel(), np.repeat(np.arange(towns), nearest.shape[1])
    places = np.concatenate([plant, plants + town]), np.tile(np.arange(len(plant)), 2)
    matrix = sparse.csc_array((np.ones(2 * len(plant)), places), (plants + towns, len(plant)))
    free = np.full(plants + towns, inf)
    return nonnegative(10 * distance[town, plant], matrix, -free, free)


def benders(open_adapter: Opener, plants: int, seed: int) -> Floats:
    """The least cost of capacities that serve every scenario of demand, by the multi-cut L-shaped
    method. The master's columns are the capacities, and then each scenario's cost of transport."""
    draws, towns, scenarios = np.random.default_rng(seed), 3 * plants, 10
    demands = draws.uniform(5, 15, towns) * draws.uniform(0.5, 1.5, (scenarios, towns))
    cost = np.concatenate([draws.uniform(1, 3, plants), np.full(scenarios, 1 / scenarios)])
    no_cuts = sparse.csc_array((0, len(cost)), dtype=np.float64)
    master = open_adapter(nonnegative(cost, no_cuts, np.empty(0), np.empty(0)), "dual")
    subproblem = open_adapter(transport(plants, towns, draws), "dual")
    rows = np.arange(plants + towns, dtype=np.int32)
    while True:
        bound, is_done = optimum(master), True
        capacity, estimates = np.split(master.primal(), [plants])
        upper = np.concatenate([capacity, np.full(towns, inf)])
        for scenario, demand in enumerate(demands):
            subproblem.change_row_bounds(rows, np.append(np.full(plants, -inf), demand), upper)
            status, cut = subproblem.solve(), np.zeros(len(cost))
            if status == "infeasible":
                dual = subproblem.dual_ray()
                dual = dual / abs(dual).max()
            elif status != "optimal":
                raise ArithmeticError(f"subproblem {subproblem.solves} is {status}")
            elif subproblem.objective > estimates[scenario] + TOLERANCE * (1 + bound):
                dual, cut[plants + scenario] = subproblem.row_dual(), 1
            else:
                continue
            cut[:plants] = -dual[:plants]
            master.add_row(cut, float(dual[plants:] @ demand), inf)
            is_done = False
        if is_done:
            return np.array([bound])
