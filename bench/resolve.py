#!/usr/bin/env python3
"""Runs loops of changes and re-solves from Python, with kappatau and then with highspy.

The loops are flux variability analysis of each given network, cutting stock by column generation,
and Benders decomposition. Prints Markdown, and fails if kappatau stalls or the answers differ.
"""

import argparse
import sys
from collections.abc import Callable
from functools import partial
from math import inf
from pathlib import Path
from typing import NamedTuple

import numpy as np

from adapters import Adapter, Floats, Highs, Kappatau, Lp, Simplex, StrictHighs
from checkout import BUILT_LIBRARY, use_library
from loops import Opener, benders, cutting_stock, flux_variability, read_network
from tables import plain, table

Loop = Callable[[Opener], Floats]
HEADER = ["loop", "solves", "HiGHS's", "iterations", "HiGHS's", "stalls", "HiGHS's"]
HEADER += ["answers", "rechecked", "that differ", "seconds", "HiGHS's", "ratio"]


class Run(NamedTuple):
    answers: Floats
    adapters: list[Adapter]

    def total(self, figure: str) -> float:
        return float(sum(getattr(adapter, figure) for adapter in self.adapters))


def run_loop(loop: Loop, solver: type[Adapter]) -> Run:
    adapters: list[Adapter] = []

    def open_adapter(lp: Lp, simplex: Simplex) -> Adapter:
        adapters.append(solver())
        adapters[-1].load(lp, simplex)
        return adapters[-1]

    try:
        return Run(loop(open_adapter), adapters)
    except ArithmeticError as error:
        raise ArithmeticError(f"{solver.__name__}: {error}") from error


def compare(name: str, loop: Loop, asked: argparse.Namespace) -> tuple[list[str], bool]:
    """Gives the table's row, and whether the loop passes. An answer that HiGHS does not confirm is
    compared with that of a stricter run, which is not timed."""
    ours, theirs = runs = run_loop(loop, Kappatau), run_loop(loop, Highs)
    is_close = partial(np.isclose, ours.answers, rtol=asked.tolerance, atol=asked.tolerance)
    differing = rechecked = np.flatnonzero(~is_close(theirs.answers))
    if len(rechecked):
        strict = run_loop(loop, StrictHighs).answers
        differing = np.intersect1d(rechecked, np.flatnonzero(~is_close(strict)))
        for k in differing[:5]:
            found = f"{ours.answers[k]}, but {theirs.answers[k]} and {strict[k]}"
            print(f"{name}, answer {k}: {found}", file=sys.stderr)
    ratio = ours.total("seconds") / theirs.total("seconds")
    row = [
        name,
        *(
            f"{run.total(count):.0f}"
            for count in ("solves", "iterations", "stalls")
            for run in runs
        ),
        *(str(len(each)) for each in (ours.answers, rechecked, differing)),
        *(f"{run.total('seconds'):.3f}" for run in runs),
        f"{ratio:.2f}",
    ]
    return row, not len(differing) and not ours.total("stalls") and ratio <= asked.at_most


def loops_of(asked: argparse.Namespace) -> dict[str, Loop]:
    loops: dict[str, Loop] = {
        plain(path.name): partial(
            flux_variability, network=read_network(path), fraction=asked.fraction
        )
        for path in asked.networks
    }
    if asked.orders:
        loops["cutting stock"] = partial(cutting_stock, orders=asked.orders, seed=asked.seed)
    if asked.plants:
        loops["Benders"] = partial(benders, plants=asked.plants, seed=asked.seed)
    return loops


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("networks", nargs="*", type=Path, help="models with a column a reaction")
    parser.add_argument("--fraction", type=float, default=1, help="of the optimum; default: 1")
    parser.add_argument("--orders", type=int, default=100, help="to cut, or 0; default: 100")
    parser.add_argument("--plants", type=int, default=30, help="for Benders, or 0; default: 30")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--tolerance", type=float, default=1e-6, help="of agreement; default: 1e-6")
    parser.add_argument("--at-most", type=float, default=inf, help="of HiGHS's seconds")
    parser.add_argument("--library", type=Path, default=BUILT_LIBRARY, help="libkappatau.so")
    asked = parser.parse_args()
    if min(asked.orders, asked.plants) < 0 or not 0 <= asked.fraction <= 1:
        parser.error("--orders and --plants must not be negative, nor --fraction outside 0 to 1")
    use_library(asked.library)
    try:
        for solver in (Kappatau, Highs):  # The first use of either loads its code.
            run_loop(partial(cutting_stock, orders=5, seed=0), solver)
        results = {name: compare(name, loop, asked) for name, loop in loops_of(asked).items()}
    except (OSError, ValueError) as error:
        parser.exit(2, f"{error}\n")
    except ArithmeticError as error:
        sys.exit(str(error))
    print(table(HEADER, (row for row, _ in results.values())))
    if failed := [name for name, (_, passes) in results.items() if not passes]:
        sys.exit(f"a stall, a different answer or too many seconds: {', '.join(failed)}")


if __name__ == "__main__":
    main()
