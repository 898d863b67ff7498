"""kappatau and its peers behind one call: presolve on, crossover off, integrality relaxed."""

import argparse
import json
import os
import re
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from processes import Process, measure

HERE = Path(__file__).resolve().parent
BUILT_COMMAND = HERE.parent / "build" / "kappatau"
GRACE_SECONDS = 120  # past the time limit, for reading the model and writing the answer

# In the keys of kappatau's JSON, with "seconds" not counting the reading. Empty if there is none.
Answer = dict[str, Any]


class Setup(NamedTuple):
    kappatau: Path
    threads: int
    time_limit: float

    @property
    def allowed_seconds(self) -> float:
        return self.time_limit + GRACE_SECONDS


def read_scalars(path: Path) -> Answer:
    """The scalars come first, one a line. The vectors after them can take gigabytes."""
    answer: Answer = {}
    with path.open(encoding="utf-8") as lines:
        for line in lines:
            if match := re.fullmatch(r'\s*"(\w+)": (.*?),?\n', line):
                if match[2].startswith("{"):
                    break
                answer[match[1]] = json.loads(match[2])
    return answer


def run_kappatau(model: Path, setup: Setup) -> tuple[Answer, Process]:
    with TemporaryDirectory() as scratch:
        out = Path(scratch, "answer.json")
        flags = [f"--json={out}", f"--threads={setup.threads}", f"--time-limit={setup.time_limit}"]
        command = [setup.kappatau.absolute(), "solve", model.absolute()]
        process = measure([*map(str, command), "--quiet", *flags], setup.allowed_seconds)
        return read_scalars(out) if out.exists() else {}, process


def run_highs(method: str, model: Path, setup: Setup) -> tuple[Answer, Process]:
    words = [HERE / "highs_child.py", model, method, setup.threads, setup.time_limit]
    # HiPO has threads of its own, and is slowed by a BLAS that starts more.
    serial_blas = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
    process = measure([sys.executable, *map(str, words)], setup.allowed_seconds, serial_blas)
    lines = [line for line in process.output.splitlines() if line.startswith('{"status"')]
    return json.loads(lines[-1]) if lines else {}, process


CLP_STATUSES = {"PrimalInfeasible": "infeasible", "DualInfeasible": "unbounded"}
CLP_ENDING = re.compile(
    r"^(?P<status>[A-Za-z ]+) objective (?P<objective>\S+) - (?P<iterations>\d+) iterations"
    r" time (?P<seconds>[0-9.]+)",
    re.MULTILINE,
)


def run_clp(model: Path, setup: Setup) -> tuple[Answer, Process]:
    words = ["-seconds", str(setup.time_limit), "-crossover", "off", "-barrier"]
    process = measure(["clp", str(model.absolute()), *words], setup.allowed_seconds)
    ending = CLP_ENDING.search(process.output)
    if not ending:
        return {}, process
    answer = {
        "status": CLP_STATUSES.get(ending["status"], ending["status"].lower()),
        "objective": float(ending["objective"]),
        "iterations": int(ending["iterations"]),
        "seconds": float(ending["seconds"]),
    }
    return answer, process


SOLVERS: dict[str, Callable[[Path, Setup], tuple[Answer, Process]]] = {
    "kappatau": run_kappatau,
    "hipo": partial(run_highs, "hipo"),
    "ipx": partial(run_highs, "ipx"),
    "clp": run_clp,
}


def status_of(answer: Answer, process: Process) -> str:
    return str(answer.get("status", "killed" if process.was_killed else "error"))


def add_setup_flags(parser: argparse.ArgumentParser, time_limit: float) -> None:
    parser.add_argument("--kappatau", type=Path, default=BUILT_COMMAND, metavar="COMMAND")
    parser.add_argument("--threads", type=int, default=2, help="default: 2")
    parser.add_argument(
        "--time-limit", type=float, default=time_limit, help=f"a solve; default: {time_limit:g} s"
    )


def setup_from(parser: argparse.ArgumentParser, args: argparse.Namespace) -> Setup:
    if not (args.kappatau.is_file() and os.access(args.kappatau, os.X_OK)):
        parser.error(f"{args.kappatau} is not a command; run ./dev build")
    if args.threads < 1 or not args.time_limit > 0:
        parser.error("--threads and --time-limit must be positive")
    return Setup(args.kappatau, args.threads, args.time_limit)
