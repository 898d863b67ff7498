"""A performance profile, as SVG: the share of models solved within a factor of the best time."""

from collections.abc import Iterator
from html import escape
from itertools import cycle
from math import ceil, inf, log2

from runs import Race, solvers_of

WIDTH, HEIGHT = 720, 420
LEFT, RIGHT, TOP, BOTTOM = 70, 695, 20, 360
MOST_TICKS = 10
# Okabe and Ito's colours, with dashes so that the curves differ in print too.
STYLES = [("#0072b2", "none"), ("#d55e00", "9 4"), ("#009e73", "3 3"), ("#cc79a7", "9 3 2 3")]


def factors(race: Race, solver: str) -> list[float]:
    """For each model that the solver solved, its time over the best time. In rising order."""
    return sorted(
        runs[solver].ranked_seconds / min(run.ranked_seconds for run in runs.values())
        for runs in race.values()
        if runs[solver].ranked_seconds < inf
    )


def x_of(factor: float, doublings: int) -> float:
    return round(LEFT + (RIGHT - LEFT) * log2(factor) / doublings, 1)


def y_of(share: float) -> float:
    return round(BOTTOM - (BOTTOM - TOP) * share, 1)


def text(x: float, y: float, words: str, anchor: str = "middle") -> str:
    return f'<text x="{x}" y="{y}" text-anchor="{anchor}">{escape(words)}</text>'


def line(path: str, colour: str = "#dddddd", dashes: str = "none", width: float = 1) -> str:
    stroke = f'stroke="{colour}" stroke-width="{width}" stroke-dasharray="{dashes}"'
    return f'<path d="{path}" fill="none" {stroke}/>'


def axes(doublings: int) -> Iterator[str]:
    for power in range(0, doublings + 1, ceil(doublings / MOST_TICKS)):
        x = x_of(2**power, doublings)
        yield line(f"M{x} {TOP}V{BOTTOM}")
        yield text(x, BOTTOM + 20, str(2**power))
    for percent in range(0, 101, 20):
        y = y_of(percent / 100)
        yield line(f"M{LEFT} {y}H{RIGHT}")
        yield text(LEFT - 8, y + 5, f"{percent}%", "end")
    yield text((LEFT + RIGHT) / 2, BOTTOM + 45, "time, as a multiple of the fastest solver's")
    title = text(-(TOP + BOTTOM) / 2, 20, "models solved within that time")
    yield f'<g transform="rotate(-90)">{title}</g>'


def staircase(rising: list[float], models: int, doublings: int) -> str:
    wins = rising.count(1)
    steps = (
        f"H{x_of(factor, doublings)}V{y_of(solved / models)}"
        for solved, factor in enumerate(rising[wins:], wins + 1)
    )
    return f"M{LEFT} {y_of(wins / models)}{''.join(steps)}H{RIGHT}"


def performance_profile(race: Race) -> str:
    curves = {solver: factors(race, solver) for solver in solvers_of(race)}
    worst = max((rising[-1] for rising in curves.values() if rising), default=1)
    doublings = int(log2(worst)) + 1
    parts = [f'<rect width="{WIDTH}" height="{HEIGHT}" fill="white"/>', *axes(doublings)]
    for place, ((solver, rising), style) in enumerate(zip(curves.items(), cycle(STYLES))):
        y = BOTTOM - 20 * (len(curves) - place)
        parts += [
            line(staircase(rising, len(race), doublings), *style, width=2.5),
            line(f"M{RIGHT - 140} {y}h40", *style, width=2.5),
            text(RIGHT - 92, y + 5, solver, "start"),
        ]
    opening = (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{HEIGHT}"'
        f' viewBox="0 0 {WIDTH} {HEIGHT}" font-family="sans-serif" font-size="14">'
    )
    title = f"<title>Performance profile on {len(race)} models</title>"
    return "\n".join([opening, title, *parts, "</svg>\n"])
