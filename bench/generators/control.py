"""Control on a grid: heaters bring a plate's steady temperature close to a pattern, in L1.

Temperatures count from that of the air, so all heaters off is feasible. No cost is negative.
"""

from collections.abc import Iterator
from math import ceil, exp, inf, sqrt

from . import grid
from .model import Column, Dice, Entry, Row, equation

NONZEROS_A_POINT = 9
COOLING = 0.05  # to the air, beside conductances of about 1 between neighbours
HOTTEST = 90
HOT_SPOTS = 6


class Control:
    def __init__(self, size: int, dice: Dice) -> None:
        self.dice = dice
        self.side = 2 * ceil(sqrt(size / NONZEROS_A_POINT) / 2)  # a heater warms 2 by 2 points
        self.points = range(self.side**2)
        self.spots = [
            (dice.fraction(), dice.fraction(), dice.between(0.05, 0.2), dice.between(30, 80))
            for _ in range(HOT_SPOTS)
        ]

    def target(self, point: int) -> float:
        y, x = (place / self.side for place in divmod(point, self.side))
        return 10 + sum(
            height * exp(-((x - spot_x) ** 2 + (y - spot_y) ** 2) / width**2)
            for spot_x, spot_y, width, height in self.spots
        )

    def rows(self) -> Iterator[Row]:
        for point in self.points:
            yield equation(f"heat{point}", 0)
            yield equation(f"aim{point}", self.target(point))

    def columns(self) -> Iterator[Column]:
        yield from self.temperatures()
        yield from self.heaters()
        for point in self.points:
            yield Column(f"hot{point}", 1, [(f"aim{point}", -1)])
            yield Column(f"cold{point}", 1, [(f"aim{point}", 1)])

    def temperatures(self) -> Iterator[Column]:
        """The five-point stencil, on a plate whose conductance varies."""
        neighbours: list[list[tuple[int, float]]] = [[] for _ in self.points]
        for one, other in grid.links(self.side):
            conductance = self.dice.between(0.5, 1.5)
            neighbours[one].append((other, conductance))
            neighbours[other].append((one, conductance))
        for point, links in enumerate(neighbours):
            entries = [(f"heat{other}", -conductance) for other, conductance in links]
            loss = COOLING + sum(conductance for _, conductance in links)
            entries += [(f"heat{point}", loss), (f"aim{point}", 1)]
            yield Column(f"t{point}", 0, entries, -inf, HOTTEST)

    def heaters(self) -> Iterator[Column]:
        patch = 0, 1, self.side, self.side + 1
        for y in range(0, self.side, 2):
            for corner in range(y * self.side, (y + 1) * self.side, 2):
                entries: list[Entry] = [(f"heat{corner + step}", -1) for step in patch]
                power = COOLING * HOTTEST * self.dice.between(0.6, 1.4)
                yield Column(f"heater{corner}", self.dice.between(2, 6), entries, upper=power)
