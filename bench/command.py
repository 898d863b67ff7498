"""Runs the kappatau command for the scripts.

`kappatau bench` alone decides which files are models, what is expected of each and whether a result
is correct. It also kills and measures each run, ours or a peer's.
"""

import argparse
import csv
import json
import os
import re
import shlex
import subprocess
import sys
from collections.abc import Iterable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

HERE = Path(__file__).resolve().parent
BUILT_COMMAND = HERE.parent / "build" / "kappatau"
GRACE_SECONDS = 120  # A run may take this long past its time limit before it is killed.

Row = dict[str, str]  # The cells of a results file, by column.


class Model(NamedTuple):
    """A file and its expected result, as in expected.tsv. What is not known is empty."""

    path: Path
    status: str = ""
    objective: str = ""


def name_in(cell: str) -> str:
    """Drops the apostrophe that keeps a spreadsheet from taking a name as a formula."""
    return cell.removeprefix("'")


def is_solved(row: Row) -> bool:
    return row["verdict"] in ("correct", "unchecked")


def lay_out(models: Iterable[tuple[str, Model]], folder: Path) -> None:
    """Links each model into the folder under the given name, and writes expected.tsv."""
    table = "file\tstatus\tobjective\n"
    for name, model in models:
        (folder / name).symlink_to(model.path.absolute())
        table += f"{name}\t{model.status}\t{model.objective}\n" if model.status else ""
    with (folder / "expected.tsv").open("xb") as file:
        file.write(os.fsencode(table))


class Command(NamedTuple):
    path: Path = BUILT_COMMAND
    threads: int = 0
    time_limit: float = float("inf")

    def words(self, verb: str, path: Path, *flags: str) -> list[str]:
        options = [f"--threads={self.threads}", f"--time-limit={self.time_limit}", *flags]
        return [str(self.path.absolute()), verb, str(path.absolute()), *options]

    def bench(self, folder: Path, peer: str) -> list[Row]:
        """An empty peer means our own solver."""
        with TemporaryDirectory() as scratch:
            results = Path(scratch, "results.csv")
            words = self.words("bench", folder, f"--csv={results}", f"--grace={GRACE_SECONDS}")
            words += [f"--peer={peer}"] if peer else []
            done = subprocess.run(words, stdout=subprocess.PIPE, check=False)
            if done.returncode not in (0, 1) or b"\nInterrupted: " in done.stdout:
                raise ValueError(f"kappatau bench did not finish: exit status {done.returncode}")
            if missing := re.search(rb"^  missing  (.*)", done.stdout, re.MULTILINE):
                raise ValueError(f"{folder / os.fsdecode(missing[1])}: there is no such file")
            with results.open(errors="surrogateescape", newline="") as file:
                return list(csv.DictReader(file))

    def models(self, folder: Path) -> list[Model]:
        """Leaves out the files that must be refused. The peer `true` spares reading the models."""
        return [
            Model(folder / name_in(row["name"]), row["expected_status"], row["expected_objective"])
            for row in self._replace(time_limit=0).bench(folder, "true")
            if "error" not in row["expected_status"].split("|")
        ]

    def run(self, model: Model, peer: str = "") -> Row:
        with TemporaryDirectory() as folder:
            lay_out([(model.path.name, model)], Path(folder))
            return self.bench(Path(folder), peer)[0]

    def accepts(self, model: Model, status: str, objective: float | None) -> bool:
        """Checks a result that was found elsewhere, by running a peer that only prints it."""
        cell = objective if status == "optimal" else ""
        return is_solved(self.run(model, f"printf 'status\tobjective\n{status}\t{cell}\n'"))

    def highs(self, method: str) -> str:
        """The peer for one of HiGHS's methods. HiPO is slowed by a BLAS that starts threads too."""
        words = [sys.executable, HERE / "highs_peer.py", method, self.threads, self.time_limit]
        return peer_of("OPENBLAS_NUM_THREADS=1", "OMP_NUM_THREADS=1", *words)

    def clp(self) -> str:
        return peer_of("bash", HERE / "clp_peer.sh", self.time_limit)

    def solve(self, model: Path, *flags: str) -> dict[str, Any]:
        """Returns the scalars of the JSON solution. The vectors after them can take gigabytes."""
        with TemporaryDirectory() as scratch:
            out = Path(scratch, "solution.json")
            words = self.words("solve", model, "--quiet", f"--json={out}", *flags)
            subprocess.run(words, check=False)
            return read_scalars(out) if out.exists() else {"status": "error"}


def peer_of(*words: object) -> str:
    """The peer does not inherit the OpenMP setting that kappatau makes for itself."""
    return f'env -u GOMP_SPINCOUNT {shlex.join(map(str, words))} "$1"'


def read_scalars(path: Path) -> dict[str, Any]:
    scalars = {}
    with path.open(encoding="utf-8") as lines:
        for line in lines:
            if match := re.fullmatch(r'\s*"(\w+)": (.*?),?\n', line):
                if match[2].startswith("{"):
                    break
                scalars[match[1]] = json.loads(match[2])
    return scalars


def add_command_flags(parser: argparse.ArgumentParser, time_limit: float) -> None:
    parser.add_argument("--kappatau", type=Path, default=BUILT_COMMAND, metavar="COMMAND")
    parser.add_argument("--threads", type=int, default=2, help="default: 2")
    parser.add_argument(
        "--time-limit", type=float, default=time_limit, help=f"a solve; default: {time_limit:g} s"
    )


def command_from(parser: argparse.ArgumentParser, args: argparse.Namespace) -> Command:
    if not (args.kappatau.is_file() and os.access(args.kappatau, os.X_OK)):
        parser.error(f"{args.kappatau} is not a command; run ./dev build")
    if args.threads < 1 or not args.time_limit > 0:
        parser.error("--threads and --time-limit must be positive")
    return Command(args.kappatau, args.threads, args.time_limit)


def parse_rounds(
    description: str | None, rounds: int, time_limit: float
) -> tuple[list[Path], int, Command]:
    """The arguments of a script that times each of some models in several rounds."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("models", nargs="+", type=Path)
    parser.add_argument("--rounds", type=int, default=rounds, help=f"default: {rounds}")
    add_command_flags(parser, time_limit)
    args = parser.parse_args()
    if args.rounds < 1:
        parser.error("--rounds must be positive")
    return args.models, args.rounds, command_from(parser, args)
