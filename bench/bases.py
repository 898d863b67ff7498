#!/usr/bin/env python3
"""Gives HiGHS our basis file for each model of a folder, and compares the ranges on that basis.

Prints Markdown: the models on which HiGHS iterates or a range differs, and the totals. Fails if
a model has an optimum but no basis, if a range differs, or if too few bases need no iteration.
"""

import argparse
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import highspy
import numpy as np
from numpy.typing import NDArray

from checkout import kappatau, use_library
from command import BUILT_COMMAND, Command
from tables import plain, table
from warm import without_names

Floats = NDArray[np.float64]
HEADER = ["model", "HiGHS's iterations", "cost ranges", "that differ", "RHS ranges", "that differ"]


class Comparison(NamedTuple):
    iterations: int
    costs: int = 0
    other_costs: int = 0
    rhs: int = 0
    other_rhs: int = 0


def highs_from(model: Path, basis: Path) -> highspy.Highs:
    highs = highspy.Highs()
    highs.silent()
    for name, value in {"solver": "simplex", "solve_relaxation": True, "threads": 1}.items():
        highs.setOptionValue(name, value)
    for read, path in (highs.readModel, model), (highs.readBasis, basis):
        if read(str(path)) == highspy.HighsStatus.kError:
            raise ArithmeticError(f"HiGHS cannot read {path.name}")
    highs.run()
    if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        raise ArithmeticError("HiGHS finds no optimum from our basis")
    return highs


def count_differences(
    what: str,
    ours: Floats,
    theirs: Floats,
    centre: Floats,
    chosen: NDArray[np.bool_],
    asked: argparse.Namespace,
) -> tuple[int, int]:
    """Of the chosen ranges, whose ends are the two rows of each array."""
    theirs = theirs[:, : len(centre)]
    is_close = np.isclose(ours, theirs, asked.tolerance, asked.tolerance * (1 + abs(centre)))
    differing = np.flatnonzero(chosen & ~is_close.all(axis=0))
    for k in differing if asked.verbose else ():
        print(f"  {what} {k} at {centre[k]}: {ours[:, k]}, but {theirs[:, k]}", file=sys.stderr)
    return int(chosen.sum()), len(differing)


def compare_ranges(
    model: kappatau.Model, highs: highspy.Highs, asked: argparse.Namespace
) -> tuple[int, ...]:
    solution, (_, ranging) = model.solution, highs.getRanging()
    assert solution and solution.row_activity is not None
    costs = np.array([ranging.col_cost_dn.value_, ranging.col_cost_up.value_])
    rhs = np.array([ranging.row_bound_dn.value_, ranging.row_bound_up.value_])
    every = np.ones(model.shape[1], bool)
    is_tight = np.asarray(solution.row_basis) != "basic"
    return (
        *count_differences("cost", np.array(model.cost_ranges()), costs, model.cost, every, asked),
        *count_differences(
            "row", np.array(model.rhs_ranges()), rhs, solution.row_activity, is_tight, asked
        ),
    )


def compare(path: Path, asked: argparse.Namespace) -> Comparison | None:
    """None if the model has no optimum. HiGHS reads the model as we write it, since it can read
    fewer files. Its basis format cannot hold a name with a blank."""
    model = kappatau.Model.read(path)
    if any(" " in name for name in (*(model.row_names or ()), *(model.column_names or ()))):
        model = without_names(model)
    model.set_options(method=asked.method, crossover=True, threads=1, time_limit=asked.time_limit)
    solution = model.solve()
    if solution.status in ("infeasible", "unbounded"):
        return None
    if solution.row_basis is None:
        raise ArithmeticError(f"the solve is {solution.status}, with no basis")
    with TemporaryDirectory() as scratch:
        written, basis = Path(scratch, "model.mps"), Path(scratch, "model.basis")
        model.write(written)
        model.write_basis(basis)
        highs = highs_from(written, basis)
    if iterations := highs.getInfo().simplex_iteration_count:
        return Comparison(iterations)
    return Comparison(0, *compare_ranges(model, highs, asked))


def report(found: dict[str, Comparison]) -> str:
    odd = {name: c for name, c in found.items() if c.iterations or c.other_costs or c.other_rhs}
    totals = map(sum, zip(*found.values(), strict=True))
    rows = [[plain(name), *map(str, each)] for name, each in odd.items()]
    return table(HEADER, [*rows, [f"all {len(found)}", *map(str, totals)]])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--method", default="auto", help="ours; default: auto")
    parser.add_argument("--time-limit", type=float, default=600, help="a solve; default: 600 s")
    parser.add_argument("--tolerance", type=float, default=1e-6, help="of agreement; default: 1e-6")
    parser.add_argument("--at-least", type=int, default=0, help="bases that need no iteration")
    parser.add_argument("--kappatau", type=Path, default=BUILT_COMMAND, help="beside its library")
    parser.add_argument("-v", "--verbose", action="store_true", help="print the ranges that differ")
    asked = parser.parse_args()
    use_library(asked.kappatau.with_name("libkappatau.so"))
    found, failures = {}, 0
    try:
        for path, *_ in Command(asked.kappatau).models(asked.folder):
            if asked.verbose:
                print(path.name, file=sys.stderr)
            try:
                if comparison := compare(path, asked):
                    found[path.name] = comparison
            except ArithmeticError as error:
                print(f"{path.name}: {error}", file=sys.stderr)
                failures += 1
    except (OSError, ValueError) as error:
        parser.exit(2, f"{error}\n")
    if not found and not failures:
        parser.exit(2, f"{asked.folder}: no model has an optimum\n")
    optimal = sum(not each.iterations for each in found.values())
    print(f"{report(found)}\n\nHiGHS needs no iteration on {optimal} of {len(found) + failures}.")
    differing = sum(each.other_costs + each.other_rhs for each in found.values())
    if failures or differing or optimal < asked.at_least:
        sys.exit("a model has no basis, a range differs, or too few bases need no iteration")


if __name__ == "__main__":
    main()
