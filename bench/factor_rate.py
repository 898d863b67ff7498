#!/usr/bin/env python3
"""Measures the factorization beside dgemm, and on several threads beside one. Prints Markdown.

A shared machine's speed drifts, so each round takes all three figures in turn, and the table has
the medians of the rounds' own ratios. dgemm is NumPy's.
"""

import argparse
import sys
from pathlib import Path
from statistics import median
from typing import NamedTuple

from processes import measure
from solvers import Setup, add_setup_flags, run_kappatau, setup_from
from tables import table

DGEMM = """
import numpy, time
a, b, c = numpy.random.default_rng(1).random((3, 3000, 3000))
numpy.matmul(a, b, out=c)
started = time.perf_counter()
for _ in range(3):
    numpy.matmul(a, b, out=c)
print(3 * 2 * 3000**3 / (time.perf_counter() - started) / 1e9)
"""


class Round(NamedTuple):
    """In GFlop/s."""

    alone: float
    together: float
    dgemm: float


def dgemm_rate(setup: Setup) -> float:
    threads = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"), str(setup.threads))
    output = measure([sys.executable, "-c", DGEMM], setup.allowed_seconds, threads).output
    try:
        return float(output)
    except ValueError:
        sys.exit(f"could not time NumPy's dgemm:\n{output}")


def factor_rate(model: Path, setup: Setup) -> float:
    answer, process = run_kappatau(model, setup)
    if not answer.get("factor_gflops"):
        sys.exit(f"{model}: nothing was factored\n{process.output}")
    return float(answer["factor_gflops"])


def one_round(model: Path, setup: Setup) -> Round:
    alone = factor_rate(model, setup._replace(threads=1))
    return Round(alone, factor_rate(model, setup), dgemm_rate(setup))


def cells(model: Path, rounds: list[Round]) -> list[str]:
    return [
        model.name,
        *(f"{median(figures):.1f}" for figures in zip(*rounds, strict=True)),
        f"{median(r.together / r.dgemm for r in rounds):.0%}",
        f"{median(r.together / r.alone for r in rounds):.2f}",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", nargs="+", type=Path)
    parser.add_argument("--rounds", type=int, default=5, help="default: 5")
    add_setup_flags(parser, time_limit=6)
    args = parser.parse_args()
    if args.rounds < 1:
        parser.error("--rounds must be positive")
    setup = setup_from(parser, args)
    rows = [cells(m, [one_round(m, setup) for _ in range(args.rounds)]) for m in args.models]
    heads = ["model", "1 thread", f"{setup.threads} threads", "dgemm", "share of dgemm", "speed-up"]
    print(table(heads, rows))


if __name__ == "__main__":
    main()
