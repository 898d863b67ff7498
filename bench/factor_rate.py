#!/usr/bin/env python3
"""Measures the factorization beside dgemm, and on several threads beside one. Prints Markdown.

A shared machine's speed drifts, so each round takes all three figures in turn, and the table has
the medians of the rounds' own ratios. dgemm is NumPy's.
"""

import os
import subprocess
import sys
from pathlib import Path
from statistics import median
from typing import NamedTuple

from command import Command, parse_rounds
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


def dgemm_rate(command: Command) -> float:
    threads = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"), str(command.threads))
    words = [sys.executable, "-c", DGEMM]
    done = subprocess.run(words, env=os.environ | threads, stdout=subprocess.PIPE, check=False)
    if done.returncode:
        sys.exit("could not time NumPy's dgemm")
    return float(done.stdout)


def factor_rate(model: Path, command: Command) -> float:
    if not (rate := command.solve(model).get("factor_gflops")):
        sys.exit(f"{model}: nothing was factored")
    return float(rate)


def one_round(model: Path, command: Command) -> Round:
    alone = factor_rate(model, command._replace(threads=1))
    return Round(alone, factor_rate(model, command), dgemm_rate(command))


def cells(model: Path, rounds: list[Round]) -> list[str]:
    return [
        model.name,
        *(f"{median(figures):.1f}" for figures in zip(*rounds, strict=True)),
        f"{median(r.together / r.dgemm for r in rounds):.0%}",
        f"{median(r.together / r.alone for r in rounds):.2f}",
    ]


def main() -> None:
    models, rounds, command = parse_rounds(__doc__, rounds=5, time_limit=6)
    rows = [cells(m, [one_round(m, command) for _ in range(rounds)]) for m in models]
    heads = [
        "model",
        "1 thread",
        f"{command.threads} threads",
        "dgemm",
        "share of dgemm",
        "speed-up",
    ]
    print(table(heads, rows))


if __name__ == "__main__":
    main()
