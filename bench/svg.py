"""The parts of a chart, as SVG."""

from collections.abc import Iterable, Iterator, Sequence
from html import escape
from itertools import cycle
from typing import NamedTuple

Point = tuple[float, float]
Tick = tuple[float, str]
Style = tuple[str, str, float]  # a colour, dashes and a width

HEIGHT = 420
TOP, BOTTOM = 20, 360
LEGEND_WIDTH = 140
# Okabe and Ito's colours, with dashes so that the curves differ in print too.
PENS = [
    ("#0072b2", "none"),
    ("#d55e00", "9 4"),
    ("#009e73", "3 3"),
    ("#cc79a7", "9 3 2 3"),
    ("#e69f00", "14 3"),
]


def text(x: float, y: float, words: str, anchor: str = "middle") -> str:
    printable = "".join(c if c.isprintable() else "?" for c in words)
    return f'<text x="{x}" y="{y}" text-anchor="{anchor}">{escape(printable)}</text>'


def line(path: str, colour: str = "#dddddd", dashes: str = "none", width: float = 1) -> str:
    stroke = f'stroke="{colour}" stroke-width="{width}" stroke-dasharray="{dashes}"'
    return f'<path d="{path}" fill="none" stroke-linejoin="round" {stroke}/>'


class Panel(NamedTuple):
    """Its edges on the page, and the values at its lower left and its upper right."""

    left: float
    right: float
    least: Point
    greatest: Point

    def x(self, value: float) -> float:
        share = (value - self.least[0]) / (self.greatest[0] - self.least[0])
        return round(self.left + (self.right - self.left) * share, 1)

    def y(self, value: float) -> float:
        share = (value - self.least[1]) / (self.greatest[1] - self.least[1])
        return round(BOTTOM - (BOTTOM - TOP) * share, 1)

    def path(self, points: Iterable[Point]) -> str:
        return "M" + "L".join(f"{self.x(x)} {self.y(y)}" for x, y in points)

    def clipped(self, parts: Iterable[str]) -> Iterator[str]:
        width, height = self.right - self.left, BOTTOM - TOP
        place = f'x="{self.left}" y="{TOP}" width="{width}" height="{height}"'
        yield f'<svg {place} viewBox="{self.left} {TOP} {width} {height}">'
        yield from parts
        yield "</svg>"

    def x_axis(self, ticks: Iterable[Tick], title: str) -> Iterator[str]:
        for value, label in ticks:
            yield line(f"M{self.x(value)} {TOP}V{BOTTOM}")
            yield text(self.x(value), BOTTOM + 20, label)
        yield text((self.left + self.right) / 2, BOTTOM + 45, title)

    def y_axis(self, ticks: Sequence[Tick], title: str) -> Iterator[str]:
        for value, label in ticks:
            yield line(f"M{self.left} {self.y(value)}H{self.right}")
            yield text(self.left - 8, self.y(value) + 5, label, "end")
        across = self.left - max(50, 14 + 9 * max((len(label) for _, label in ticks), default=0))
        yield f'<g transform="rotate(-90)">{text(-(TOP + BOTTOM) / 2, across, title)}</g>'


class Curve(NamedTuple):
    name: str
    path: str
    style: Style


def styled(paths: Iterable[tuple[str, str]], width: float = 2.5) -> list[Curve]:
    """Each is a name and a path."""
    return [Curve(*named, (*pen, width)) for named, pen in zip(paths, cycle(PENS))]


def legend_height(curves: Sequence[Curve]) -> int:
    return 20 * len(curves) + 12


def legend(curves: Sequence[Curve], x: float, bottom: float = BOTTOM) -> Iterator[str]:
    height = legend_height(curves)
    box = f'x="{x - 4}" y="{bottom - height}" width="{LEGEND_WIDTH}" height="{height - 8}"'
    yield f'<rect {box} fill="white" fill-opacity="0.8"/>'
    for place, curve in enumerate(curves):
        y = bottom - 20 * (len(curves) - place)
        yield line(f"M{x} {y}h40", *curve.style)
        yield text(x + 48, y + 5, curve.name, "start")


def with_legend(curves: Sequence[Curve], x: float) -> Iterator[str]:
    yield from (line(curve.path, *curve.style) for curve in curves)
    yield from legend(curves, x)


def document(width: int, title: str, parts: Iterable[str]) -> str:
    opening = (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{HEIGHT}"'
        f' viewBox="0 0 {width} {HEIGHT}" font-family="sans-serif" font-size="14">'
    )
    paper = f'<rect width="{width}" height="{HEIGHT}" fill="white"/>'
    return "\n".join([opening, f"<title>{escape(title)}</title>", paper, *parts, "</svg>\n"])
