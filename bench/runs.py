"""The results of a comparison, and the two kinds of file that hold them."""

import csv
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

OURS = "kappatau"
RESOLUTION = 0.01  # seconds; CLP's clock, and a table of seconds, tell nothing finer
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "'")
TABLE_MEGABYTE = 2**20  # a plain table's unit; all that is printed is in 10^6 bytes
NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
SOLVER_CELLS = rf"\s+({NUMBER})(!?)\s+({NUMBER})(?!\S)"


class Run(NamedTuple):
    """A row of the CSV file."""

    model: str
    solver: str
    solved: bool
    seconds: float
    peak_memory: float  # in bytes
    status: str = ""
    objective: float | None = None
    iterations: int | None = None
    wall_seconds: float | None = None

    @property
    def counted_seconds(self) -> float:
        """Times too short to measure tie, so that no ratio rests on rounding to 0."""
        return max(self.seconds, RESOLUTION)

    @property
    def ranked_seconds(self) -> float:
        """A miss never finishes."""
        return self.counted_seconds if self.solved else float("inf")

    def cells(self) -> tuple[object, ...]:
        """An apostrophe keeps a spreadsheet from taking a name as a formula."""
        guard = "'" if self.model.startswith(FORMULA_STARTS) else ""
        return tuple(self._replace(model=guard + self.model))


Race = dict[str, dict[str, Run]]  # by model, then by solver


def parse_csv(lines: list[str], path: Path) -> Iterator[Run]:
    rows = csv.DictReader(lines, restval="")
    for row in rows:
        try:
            model = row["model"].removeprefix("'")
            solved = {"True": True, "False": False}[row["solved"]]
            yield Run(
                model, row["solver"], solved, float(row["seconds"]), float(row["peak_memory"])
            )
        except (KeyError, ValueError) as error:
            raise ValueError(f"{path}:{rows.line_num}: not a row of compare.py: {error}") from None


def parse_columns(lines: list[str]) -> Iterator[Run]:
    """Under `model kappatau MB hipo MB ...`, each row has a name, then seconds and megabytes for
    each solver, with ! after a miss's seconds. Further columns and other lines are passed over."""
    solvers: list[str] = []
    for line in lines:
        if re.match(r"model\s+\S+\s+MB\b", line):
            solvers = re.findall(r"(\S+)\s+MB\b", line)
        elif row := re.match(r"(\S+)" + len(solvers) * SOLVER_CELLS, line):
            for k, solver in enumerate(solvers):
                seconds, miss, megabytes = row.groups()[1 + 3 * k : 4 + 3 * k]
                yield Run(
                    row[1], solver, not miss, float(seconds), TABLE_MEGABYTE * float(megabytes)
                )


def read_runs(path: Path) -> list[Run]:
    with path.open(encoding="utf-8-sig", errors="replace", newline="") as file:
        lines = file.readlines()
    is_csv = bool(lines) and "solver" in lines[0].strip().split(",")
    runs = list(parse_csv(lines, path) if is_csv else parse_columns(lines))
    if not runs:
        raise ValueError(f"{path}: no results in it")
    return runs


def read_race(paths: list[Path]) -> Race:
    """A later run of a model by a solver replaces an earlier one."""
    race: Race = {}
    for path in paths:
        for run in read_runs(path):
            race.setdefault(run.model, {})[run.solver] = run
    solvers = {OURS}.union(*race.values())
    for model, runs in race.items():
        if absent := solvers - runs.keys():
            raise ValueError(f"{model} has no run by {', '.join(sorted(absent))}")
    if len(solvers) < 2:
        raise ValueError("there is no peer to compare with")
    return race


def solvers_of(race: Race) -> list[str]:
    """Ours first."""
    return sorted(next(iter(race.values())), key=lambda solver: solver != OURS)
