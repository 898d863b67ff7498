#!/usr/bin/env python3
"""Times tiny solves from Python: linprog beside SciPy's, and re-solves. Prints Markdown.

The calls take turns, and each counts its fastest turn, so that other work on the machine matters
little.
"""

import argparse
import time
from collections.abc import Callable
from itertools import cycle
from math import inf, nan
from pathlib import Path

from scipy import optimize

from checkout import BUILT_LIBRARY, ROOT, kappatau, use_library
from tables import table

CALLS_PER_TURN = 5

Call = Callable[[], float]  # It gives the seconds that the solver itself took, or NaN.


def linprog_call(linprog: Callable[..., optimize.OptimizeResult]) -> Call:
    def call() -> float:
        if not linprog([-3, -2], A_ub=[[1, 1], [2, 1]], b_ub=[8, 10]).success:
            raise ArithmeticError("linprog finds no optimum")
        return nan

    return call


def re_solve(method: str) -> Call:
    model = kappatau.Model.read(ROOT / "examples" / "bakery.mps")
    model.set_options(method=method)
    hours = cycle([52.0, 53.0, 54.0])

    def call() -> float:
        model.change_row_bounds(1, upper=next(hours))
        if model.solve().status != "optimal":
            raise ArithmeticError("a re-solve finds no optimum")
        return model.statistic("seconds")

    return call


def turn(call: Call) -> tuple[float, float]:
    """The mean seconds of a call, and of the solver within it."""
    began = time.perf_counter()
    inside = sum(call() for _ in range(CALLS_PER_TURN))
    return (time.perf_counter() - began) / CALLS_PER_TURN, inside / CALLS_PER_TURN


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--turns", type=int, default=300)
    parser.add_argument("--library", type=Path, default=BUILT_LIBRARY)
    asked = parser.parse_args()
    if asked.turns < 1:
        parser.error("--turns must be at least 1")
    use_library(asked.library)
    calls = {
        "`scipy.optimize.linprog`": linprog_call(optimize.linprog),
        "`kappatau.linprog`": linprog_call(kappatau.linprog),
        "a change and a re-solve by `hsd`": re_solve("hsd"),
        "the same by `simplex`": re_solve("simplex"),
    }
    best = dict.fromkeys(calls, (inf, nan))
    for _ in range(asked.turns):
        for name, call in calls.items():
            best[name] = min(best[name], turn(call))
    rows = (
        [name, *(f"{1e3 * each:.3f}" if each > 0 else "" for each in seconds)]
        for name, seconds in best.items()
    )
    print(table(["call", "milliseconds", "of which in the solver"], rows))


if __name__ == "__main__":
    main()
