"""A chart of the files that `kappatau solve --trace` writes."""

import csv
from collections.abc import Iterator
from math import ceil, floor, inf, log1p, log10
from pathlib import Path
from typing import NamedTuple

from svg import Panel, Point, Tick, styled, with_legend

FIGURES = ("mu", "primal_residual", "dual_residual")
MOST_TICKS = 8
UNEVEN = 5  # one trace so many times as long as another needs a logarithmic axis


class Trace(NamedTuple):
    label: str
    decades: dict[str, list[Point]]  # by figure: the iteration, and the logarithm of the figure


def read_trace(path: Path) -> Trace:
    decades: dict[str, list[Point]] = {figure: [] for figure in FIGURES}
    with path.open(encoding="utf-8-sig", errors="replace", newline="") as lines:
        records = csv.DictReader(lines)
        try:
            for record in records:
                for figure, points in decades.items():
                    if 0 < (value := float(record[figure])) < inf:
                        points.append((abs(int(record["iteration"])), log10(value)))
        except KeyError as error:
            raise ValueError(f"{path}:1: a trace needs the column {error}") from error
        except (TypeError, ValueError, csv.Error) as error:
            raise ValueError(f"{path}:{records.line_num}: not a record of a trace") from error
    if len(decades["mu"]) < 2:
        raise ValueError(f"{path}: the trace holds no iteration")
    return Trace(path.stem, decades)


def whole_ticks(least: int, greatest: int) -> range:
    stride = ceil((greatest - least) / MOST_TICKS)
    return range(ceil(least / stride) * stride, greatest + 1, stride)


def iteration_axis(lines: dict[str, list[Point]]) -> tuple[dict[str, list[Point]], list[Tick]]:
    """Gives the lines on that axis too."""
    lengths = [max(1, int(max(points)[0])) for points in lines.values()]
    if max(lengths) <= UNEVEN * min(lengths):
        return lines, [(k, str(k)) for k in whole_ticks(0, max(lengths))]
    marks = [0, *(m * 10**power for power in range(10) for m in (1, 3))]
    bent = {name: [(log1p(k), value) for k, value in points] for name, points in lines.items()}
    return bent, [(log1p(k), str(k)) for k in marks if k <= max(lengths)]


def convergence(traces: list[Trace], left: float, right: float) -> Iterator[str]:
    """Of one trace, mu and the residuals; of several, each one's mu."""
    lines = {figure: points for figure, points in traces[0].decades.items() if points}
    if len(traces) > 1:
        if len({trace.label for trace in traces}) < len(traces):
            raise ValueError("the traces' names label their curves, so they must differ")
        lines = {trace.label: trace.decades["mu"] for trace in traces}
    lines, ticks = iteration_axis(lines)
    across, decades = zip(*(point for points in lines.values() for point in points), strict=True)
    least, greatest = floor(min(decades)), floor(max(decades)) + 1
    panel = Panel(left, right, (0, least), (max(1, *across), greatest))
    yield from panel.x_axis(ticks, "iteration")
    powers = [(power, f"1e{power}") for power in whole_ticks(least, greatest)]
    yield from panel.y_axis(powers, "mu" if len(traces) > 1 else "in the scaled model")
    paths = ((name, panel.path(points)) for name, points in lines.items())
    yield from with_legend(styled(paths), left + 10)
