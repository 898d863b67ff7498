#!/usr/bin/env python3
"""Measures PDHG's iteration beside this machine's STREAM triad. Prints Markdown.

Only iterations on the whole problem count, so the time is that from the first check to the second,
before any working set. Each figure is the best of the rounds.
"""

import csv
import os
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from command import HERE, Command, parse_rounds
from tables import table

CHECK_INTERVAL = 64
ITERATIONS_PER_CHECK = 2  # A check has four sweeps.


class Round(NamedTuple):
    seconds: float  # of an iteration
    bytes_moved: float
    nonzeros: float


def triad_rate(threads: int) -> float:
    with TemporaryDirectory() as scratch:
        program = Path(scratch, "triad")
        flags = ["-O2", "-march=native", "-fopenmp"]
        subprocess.run(["cc", *flags, HERE / "triad.c", "-o", program], check=True)
        environment = os.environ | {"OMP_NUM_THREADS": str(threads)}
        return float(subprocess.check_output([program], env=environment))


def one_round(model: Path, command: Command) -> Round:
    with TemporaryDirectory() as scratch:
        trace = Path(scratch, "trace.csv")
        limit = f"--iteration-limit={2 * CHECK_INTERVAL}"
        result = command.solve(model, "--method=pdhg", limit, f"--trace={trace}")
        if result["status"] != "iteration_limit":
            sys.exit(f"{model}: ended as {result['status']} before the second check")
        with trace.open(encoding="utf-8") as lines:
            first, second = (float(row["seconds"]) for row in list(csv.DictReader(lines))[-2:])
    # The first check is followed by a restart, which measures again.
    seconds = (second - first) / (CHECK_INTERVAL + 2 * ITERATIONS_PER_CHECK)
    return Round(seconds, result["iteration_bytes"], result["presolved_nonzeros"])


def cells(model: Path, best: Round, triad: float) -> list[str]:
    rate = best.bytes_moved / best.seconds
    return [
        model.name,
        f"{best.nonzeros:.2g}",
        f"{1e3 * best.seconds:.3g}",
        f"{1e9 * best.seconds / best.nonzeros:.2f}",
        f"{best.bytes_moved / 1e6:.0f}",
        f"{rate / 1e9:.0f}",
        f"{rate / triad:.0%}",
    ]


def main() -> None:
    models, rounds, command = parse_rounds(__doc__, rounds=3, time_limit=600)
    triad = triad_rate(command.threads)
    rows = [
        cells(model, min(one_round(model, command) for _ in range(rounds)), triad)
        for model in models
    ]
    heads = ["model", "nonzeros", "ms", "ns a nonzero", "MB moved", "GB/s", "share of triad"]
    print(f"The triad runs at {triad / 1e9:.0f} GB/s on {command.threads} threads.\n")
    print(table(heads, rows))


if __name__ == "__main__":
    main()
