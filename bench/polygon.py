"""A chart of a model with two columns: its points, its central path, and each method's way."""

from __future__ import annotations

from collections.abc import Iterator
from math import ceil, dist, floor, hypot, isfinite, log10
from typing import NamedTuple

import svg
from checkout import kappatau
from svg import Curve, Panel, Point, Tick

METHODS = ("hsd", "hsd-plain", "primal-dual", "long-step", "short-step")
MARGIN = 0.08  # around the points shown, as a share of their extent
MOST_DOTS = 40
REACH = 100  # a polygon counts as open if it runs this many times farther than the methods do


class Side(NamedTuple):
    """a x + b y <= limit"""

    a: float
    b: float
    limit: float

    def slack(self, point: Point) -> float:
        """Rounding counts as 0, so that an equality's second side leaves what its first did."""
        terms = (self.limit, -self.a * point[0], -self.b * point[1])
        return sum(terms) if abs(sum(terms)) > 1e-12 * sum(map(abs, terms)) else 0


def sides_of(model: kappatau.Model) -> list[Side]:
    normals = [*model.matrix.toarray().tolist(), [1.0, 0.0], [0.0, 1.0]]
    lowers = model.row_lower.tolist() + model.column_lower.tolist()
    uppers = model.row_upper.tolist() + model.column_upper.tolist()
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


def point_of(solution: kappatau.Solution) -> Point:
    if solution.primal is None:
        raise ValueError(f"a solve ended as {solution.status}, with no point")
    x, y = solution.primal.tolist()
    return x, y


def way_of(model: kappatau.Model, method: str) -> list[Point]:
    """The point that a solve returns when it is stopped after 0, 1, 2, ... iterations."""
    model.set_options(method=method)
    points: list[Point] = []
    status = "iteration_limit"
    while status == "iteration_limit":
        model.set_options(iteration_limit=len(points))
        solution = model.solve()
        status = solution.status
        points.append(point_of(solution))
    model.set_options(iteration_limit=-1)
    return points


def central_path(model: kappatau.Model, spread: float) -> list[Point]:
    """From the optimum's end, for an objective with this spread. Empty if the model has none."""
    points = []
    for tenths in range(-40, 31):
        model.set_options(mu=spread * 10 ** (tenths / 10))
        if (solution := model.solve()).status == "central":
            points.append(point_of(solution))
    return points


def extent(points: list[Point]) -> tuple[Point, Point]:
    def span(values: list[float]) -> Point:
        least, greatest = min(values), max(values)
        is_flat = greatest - least <= 1e-8 * max(1e-3, abs(least))
        margin = max(1, MARGIN * abs(least)) if is_flat else MARGIN * (greatest - least)
        return least - margin, greatest + margin

    across, up = span([x for x, _ in points]), span([y for _, y in points])
    return (across[0], up[0]), (across[1], up[1])


def points_to_show(sides: list[Side], visited: list[Point]) -> list[Point]:
    """The corners of a closed polygon; or else its near corners, and where the methods go."""
    x, y = optimum = visited[-1]
    reach = REACH * max(1, *(dist(point, optimum) for point in visited))
    corners = polygon_within(sides, (x - reach, y - reach), (x + reach, y + reach))
    near = [corner for corner in corners if dist(corner, optimum) < 0.99 * reach]
    return near if near and near == corners else near + visited


def round_ticks(least: float, greatest: float) -> list[Tick]:
    """Long numbers get fewer."""
    digits = max(6, 3 + ceil(log10(max(abs(least), abs(greatest)) / (greatest - least))))
    unit = 10.0 ** floor(log10(greatest - least) - 1)
    for stride in (multiple * unit for multiple in (2, 5, 10, 20, 50)):
        counts = range(ceil(least / stride), floor(greatest / stride) + 1)
        ticks = [(k * stride, f"{k * stride:.{digits}g}") for k in counts]
        if len(ticks) <= 8 and sum(len(label) + 2 for _, label in ticks) <= 40:
            break
    return ticks


def region(panel: Panel, sides: list[Side]) -> Iterator[str]:
    """It is cut off beyond the panel, so that only its own sides show."""
    beyond = extent([panel.least, panel.greatest])
    if corners := polygon_within(sides, *beyond):
        yield f'<path d="{panel.path(corners)}Z" fill="#f1f1f1" stroke="#555555"/>'


def dots(panel: Panel, ways: list[list[Point]]) -> Iterator[str]:
    for way, (colour, _) in zip(ways, svg.PENS, strict=False):
        for x, y in way if len(way) <= MOST_DOTS else ():
            yield f'<circle cx="{panel.x(x)}" cy="{panel.y(y)}" r="3" fill="{colour}"/>'


def legend_aside(panel: Panel, curves: list[Curve], points: list[Point]) -> Iterator[str]:
    """In the corner where it hides the fewest points."""
    width, height = svg.LEGEND_WIDTH, svg.legend_height(curves)

    def hidden(corner: Point) -> int:
        return sum(
            0 <= panel.x(x) - corner[0] <= width and 0 <= corner[1] - panel.y(y) <= height
            for x, y in points
        )

    lefts, bottoms = (panel.right - width, panel.left + 10), (svg.BOTTOM, svg.TOP + height)
    return svg.legend(curves, *min(((x, y) for x in lefts for y in bottoms), key=hidden))


def readable(name: str) -> str:
    return name.encode(errors="surrogateescape").decode(errors="replace")


def polygon(model: kappatau.Model, left: float, right: float) -> Iterator[str]:
    if (columns := model.shape[1]) != 2:
        raise ValueError(f"a polygon needs a model with 2 columns, not {columns}")
    model.set_options(presolve=False)
    if (status := model.solve().status) != "optimal":
        raise ValueError(f"a path needs an optimum, but the model's status is {status}")
    ways = [way_of(model, method) for method in METHODS]
    visited = [point for way in ways for point in way]
    sides = sides_of(model)
    least, greatest = extent(points_to_show(sides, visited))
    across, up = round_ticks(least[0], greatest[0]), round_ticks(least[1], greatest[1])
    room = 9 * max(0, *(len(label) - 4 for _, label in up))
    panel = Panel(left + room, right, least, greatest)
    spans = (c * (high - low) for c, low, high in zip(model.cost, least, greatest, strict=True))
    centres = central_path(model, hypot(*spans) or 1)
    curves = svg.styled(zip(METHODS, map(panel.path, ways), strict=True), width=1.5)
    if centres:
        curves.insert(0, Curve("central path", panel.path(centres), ("#aaaaaa", "none", 7)))
    else:
        yield svg.text((left + right) / 2, svg.TOP - 6, "no central path was found")
    names = model.column_names or ("C0", "C1")
    yield from panel.clipped(region(panel, sides))
    yield from panel.x_axis(across, readable(names[0]))
    yield from panel.y_axis(up, readable(names[1]))
    yield from panel.clipped([*(svg.line(c.path, *c.style) for c in curves), *dots(panel, ways)])
    yield from legend_aside(panel, curves, visited + centres)
