"""A performance profile, as SVG: the share of models solved within a factor of the best time."""

from math import ceil, inf, log2

from runs import Race, solvers_of
from svg import LEGEND_WIDTH, Panel, document, styled, with_legend

WIDTH, LEFT, RIGHT = 720, 70, 695
MOST_TICKS = 10


def factors(race: Race, solver: str) -> list[float]:
    """For each model that the solver solved, its time over the best time. In rising order."""
    return sorted(
        runs[solver].ranked_seconds / min(run.ranked_seconds for run in runs.values())
        for runs in race.values()
        if runs[solver].ranked_seconds < inf
    )


def staircase(panel: Panel, rising: list[float], models: int) -> str:
    wins = rising.count(1)
    steps = (
        f"H{panel.x(log2(factor))}V{panel.y(solved / models)}"
        for solved, factor in enumerate(rising[wins:], wins + 1)
    )
    return f"M{LEFT} {panel.y(wins / models)}{''.join(steps)}H{RIGHT}"


def performance_profile(race: Race) -> str:
    risings = {solver: factors(race, solver) for solver in solvers_of(race)}
    worst = max((rising[-1] for rising in risings.values() if rising), default=1)
    doublings = int(log2(worst)) + 1
    panel = Panel(LEFT, RIGHT, (0, 0), (doublings, 1))
    powers = range(0, doublings + 1, ceil(doublings / MOST_TICKS))
    shares = [(percent / 100, f"{percent}%") for percent in range(0, 101, 20)]
    stairs = [(solver, staircase(panel, rising, len(race))) for solver, rising in risings.items()]
    parts = [
        *panel.x_axis(
            ((power, str(2**power)) for power in powers),
            "time, as a multiple of the fastest solver's",
        ),
        *panel.y_axis(shares, "models solved within that time"),
        *with_legend(styled(stairs), RIGHT - LEGEND_WIDTH),
    ]
    return document(WIDTH, f"Performance profile on {len(race)} models", parts)
