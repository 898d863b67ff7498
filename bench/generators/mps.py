"""Writes a model as free MPS, without holding it in memory."""

import gzip
import io
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from math import inf
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO

from .model import Column, Model, Row


@dataclass
class Size:
    rows: int = 0
    columns: int = 0
    nonzeros: int = 0


@contextmanager
def create(path: Path) -> Iterator[IO[str]]:
    with path.open("wb") as file:
        is_packed = path.suffix.lower() == ".gz"
        # With no name or date in gzip's header, the bytes repeat.
        stream = gzip.GzipFile("", "wb", 1, file, mtime=0) if is_packed else file
        with io.TextIOWrapper(stream, encoding="ascii", newline="\n") as text:
            yield text


def write_rows(rows: Iterable[Row], out: IO[str], sides: IO[str], ranges: IO[str]) -> int:
    count = 0
    for name, lower, upper in rows:
        kind = "E" if lower == upper else "L" if lower == -inf else "G"
        out.write(f" {kind} {name}\n")
        if side := upper if kind == "L" else lower:
            sides.write(f" rhs {name} {side:.6g}\n")
        if kind == "G" and upper < inf:
            ranges.write(f" range {name} {upper - lower:.6g}\n")
        count += 1
    return count


def write_columns(columns: Iterable[Column], out: IO[str], bounds: IO[str]) -> tuple[int, int]:
    count = nonzeros = 0
    for name, cost, entries, lower, upper in columns:
        if cost:
            out.write(f" {name} cost {cost:.6g}\n")
        out.write("".join([f" {name} {row} {value:.6g}\n" for row, value in entries]))
        if lower == -inf:
            bounds.write(f" {'FR' if upper == inf else 'MI'} bound {name}\n")
        elif lower:
            bounds.write(f" LO bound {name} {lower:.6g}\n")
        if upper < inf:
            bounds.write(f" UP bound {name} {upper:.6g}\n")
        count += 1
        nonzeros += len(entries)
    return count, nonzeros


def write(model: Model, name: str, path: Path) -> Size:
    size = Size()
    # The last three sections wait on disk, since their data come with the rows and the columns.
    with (
        create(path) as out,
        TemporaryFile("w+") as sides,
        TemporaryFile("w+") as ranges,
        TemporaryFile("w+") as bounds,
    ):
        out.write(f"NAME {name} FREE\nROWS\n N cost\n")  # FREE tells CLP the format
        size.rows = write_rows(model.rows(), out, sides, ranges)
        out.write("COLUMNS\n")
        size.columns, size.nonzeros = write_columns(model.columns(), out, bounds)
        for title, section in ("RHS", sides), ("RANGES", ranges), ("BOUNDS", bounds):
            out.write(f"{title}\n")
            section.seek(0)
            shutil.copyfileobj(section, out)
        out.write("ENDATA\n")
    return size
