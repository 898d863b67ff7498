"""A chart of a model with two columns: its points, its central path, and each method's way."""

from collections.abc import Iterator
from math import ceil, floor, hypot, isfinite, log10
from typing import NamedTuple

from library import Arrays, Solver
from svg import LEGEND_WIDTH, PENS, Curve, Panel, Point, Tick, styled, with_legend

METHODS = ("hsd", "hsd-plain", "primal-dual", "long-step", "short-step")
MARGIN = 0.08  # around the points shown, as a share of their extent
MOST_DOTS = 40


class Side(NamedTuple):
    """a x + b y <= limit"""

    a: float
    b: float
    limit: float

    def slack(self, point: Point) -> float:
        return self.limit - self.a * point[0] - self.b * point[1]


def sides_of(model: Arrays) -> list[Side]:
    normals = [[0.0, 0.0] for _ in range(model.rows)] + [[1.0, 0.0], [0.0, 1.0]]
    for column in (0, 1):
        for place in range(model.start[column], model.start[column + 1]):
            normals[model.index[place]][column] = model.value[place]
    lowers = model.row_lower[: model.rows] + model.column_lower[:2]
    uppers = model.row_upper[: model.rows] + model.column_upper[:2]
    return [
        Side(sign * a, sign * b, sign * limit)
        for (a, b), *limits in zip(normals, lowers, uppers, strict=True)
        for sign, limit in zip((-1, 1), limits, strict=True)
        if isfinite(limit)
    ]


def cut(corners: list[Point], side: Side) -> list[Point]:
    kept = []
    for here, there in zip(corners, corners[1:] + corners[:1], strict=True):
        near, far = side.slack(here), side.slack(there)
        if near >= 0:
            kept.append(here)
        if near * far < 0:
            t = near / (near - far)
            kept.append((here[0] + t * (there[0] - here[0]), here[1] + t * (there[1] - here[1])))
    return kept


def polygon_within(sides: list[Side], least: Point, greatest: Point) -> list[Point]:
    corners = [least, (greatest[0], least[1]), greatest, (least[0], greatest[1])]
    for side in sides:
        corners = cut(corners, side)
    return corners


def point_of(solver: Solver) -> Point:
    x, y = solver.primal()
    return x, y


def way_of(solver: Solver, method: str) -> list[Point]:
    """The point that a solve returns when it is stopped after 0, 1, 2, ... iterations."""
    solver.set("method", method)
    points: list[Point] = []
    status = "iteration_limit"
    while status == "iteration_limit":
        solver.set("iteration_limit", len(points))
        status = solver.solve()
        points.append(point_of(solver))
    solver.set("iteration_limit", -1)
    return points


def central_path(solver: Solver, scale: float) -> list[Point]:
    """From the optimum's end. Empty if the model has none."""
    points = []
    for tenths in range(-50, 41):
        solver.set("mu", scale * 10 ** (tenths / 10))
        if solver.solve() == "central":
            points.append(point_of(solver))
    return points


def extent(points: list[Point]) -> tuple[Point, Point]:
    def span(values: list[float]) -> Point:
        margin = MARGIN * (max(values) - min(values)) or 1
        return min(values) - margin, max(values) + margin

    across, up = span([x for x, _ in points]), span([y for _, y in points])
    return (across[0], up[0]), (across[1], up[1])


def round_ticks(least: float, greatest: float) -> list[Tick]:
    unit = 10.0 ** floor(log10(greatest - least) - 1)
    stride = next(m * unit for m in (2, 5, 10, 20) if (greatest - least) / (m * unit) <= 8)
    counts = range(ceil(least / stride), floor(greatest / stride) + 1)
    return [(k * stride, f"{k * stride:g}") for k in counts]


def dots(panel: Panel, ways: list[list[Point]]) -> Iterator[str]:
    for way, (colour, _) in zip(ways, PENS, strict=False):
        for x, y in way if len(way) <= MOST_DOTS else ():
            yield f'<circle cx="{panel.x(x)}" cy="{panel.y(y)}" r="3" fill="{colour}"/>'


def polygon(solver: Solver, left: float, right: float) -> Iterator[str]:
    """The solver holds the model. A polygon that runs far from the methods' ways is cut off."""
    model = solver.model()
    if model.columns != 2:
        raise ValueError(f"a polygon needs a model with 2 columns, not {model.columns}")
    solver.set("presolve", "off")
    if (status := solver.solve()) != "optimal":
        raise ValueError(f"a path needs an optimum, but the model's status is {status}")
    ways = [way_of(solver, method) for method in METHODS]
    visited = [point for way in ways for point in way]
    reach = 4 * max(hypot(*point) for point in visited) or 1
    sides = sides_of(model)
    near = polygon_within(sides, (-reach, -reach), (reach, reach))
    least, greatest = extent(visited + near)
    panel = Panel(left, right, least, greatest)
    centres = central_path(solver, reach * hypot(*model.cost[:2]) or 1)
    shown = [(x, y) for x, y in centres if max(abs(x), abs(y)) <= reach]
    if corners := polygon_within(sides, least, greatest):
        yield f'<path d="{panel.path(corners)}Z" fill="#f1f1f1" stroke="#555555"/>'
    yield from panel.x_axis(round_ticks(least[0], greatest[0]), solver.column_name(0))
    yield from panel.y_axis(round_ticks(least[1], greatest[1]), solver.column_name(1))
    curves = styled(zip(METHODS, map(panel.path, ways), strict=True), width=1.5)
    if shown:
        curves.insert(0, Curve("central path", panel.path(shown), ("#aaaaaa", "none", 7)))
    yield from with_legend(curves, right - LEGEND_WIDTH)
    yield from dots(panel, ways)
