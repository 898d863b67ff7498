"""The models of a folder and their known answers, by the rules of `kappatau bench`."""

import csv
import re
from pathlib import Path
from typing import NamedTuple

MODEL_NAME = re.compile(r".+\.(mps|lp)(\.(gz|bz2|xz|zstd?))?", re.IGNORECASE | re.DOTALL)
PROVEN = ("optimal", "infeasible", "unbounded")
TOLERANCE = 1e-6


class Known(NamedTuple):
    statuses: tuple[str, ...] = PROVEN
    objective: float | None = None

    def admits(self, status: str, objective: float | None) -> bool:
        if status != "optimal" or self.objective is None:
            return status in self.statuses
        allowed = TOLERANCE * (1 + abs(self.objective))
        is_close = objective is not None and abs(objective - self.objective) <= allowed
        return is_close and status in self.statuses


def parse_statuses(text: str) -> tuple[str, ...]:
    statuses = tuple(text.split("|"))
    if not set(statuses) <= {*PROVEN, "error"}:
        raise ValueError(f"status is {text!r}, not {', '.join(PROVEN)} or error")
    return statuses


def read_known(path: Path) -> dict[str, Known]:
    known = {}
    with path.open(encoding="utf-8-sig", errors="surrogateescape", newline="") as file:
        rows = csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE, restval="")
        for row in rows:
            try:
                objective = float(row["objective"]) if row["objective"] else None
                known[row["file"]] = Known(parse_statuses(row["status"]), objective)
            except KeyError as column:
                raise ValueError(f"{path}:1: the header has no column {column}") from None
            except ValueError as error:
                raise ValueError(f"{path}:{rows.line_num}: {error}") from None
    return known


def read_suite(folder: Path) -> dict[Path, Known]:
    """In order of name, without the files that are meant to be refused."""
    suite = {p.name: Known() for p in folder.iterdir() if MODEL_NAME.fullmatch(p.name)}
    if (answers := folder / "expected.tsv").exists():
        suite |= read_known(answers)
    for name in suite:
        if not (folder / name).is_file():
            raise ValueError(f"{folder / name}: there is no such file")
    return {
        folder / name: suite[name] for name in sorted(suite) if "error" not in suite[name].statuses
    }
