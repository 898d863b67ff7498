"""Multi-commodity flow: shipments share the two-way roads of a grid at the least cost.

A shipment may go by an outside carrier, at a price, so there is always a plan.
"""

from collections.abc import Iterator
from math import ceil, exp
from typing import NamedTuple

from . import grid
from .model import Column, Dice, Row, equation


class Shipment(NamedTuple):
    origin: int
    destination: int
    amount: float
    bulk: float  # the capacity that a unit takes


class Flow:
    def __init__(self, size: int, dice: Dice) -> None:
        self.dice = dice
        # Every shipment fills in the rows of all the roads, so the grid must grow slowly.
        self.side = max(3, round(0.75 * size**0.2))
        self.towns = self.side**2
        self.roads = grid.links(self.side)
        self.lengths = [dice.between(10, 50) for _ in self.roads]
        self.shipments = [self.draw_shipment() for _ in range(ceil(size / (6 * len(self.roads))))]

    def draw_shipment(self) -> Shipment:
        origin = self.dice.below(self.towns)
        destination = (origin + 1 + self.dice.below(self.towns - 1)) % self.towns
        amount = 20 * exp(0.7 * self.dice.normal())
        return Shipment(origin, destination, amount, self.dice.between(0.5, 2))

    def rows(self) -> Iterator[Row]:
        mean_trip = 2 * self.side / 3
        mean_load = mean_trip * sum(s.amount * s.bulk for s in self.shipments) / len(self.roads)
        for road in range(len(self.roads)):
            yield Row(f"road{road}", upper=mean_load * self.dice.between(0.8, 2.2))
        for k, shipment in enumerate(self.shipments):
            for town in range(self.towns):
                if town != shipment.destination:  # whose balance follows from the others
                    supply = shipment.amount if town == shipment.origin else 0
                    yield equation(f"town{k}_{town}", supply)

    def columns(self) -> Iterator[Column]:
        for k, shipment in enumerate(self.shipments):
            yield Column(f"carrier{k}", 150 * self.side, [(f"town{k}_{shipment.origin}", 1)])
            for road, ends in enumerate(self.roads):
                cost = self.lengths[road] * self.dice.between(0.9, 1.1)
                for start, end in ends, ends[::-1]:
                    entries = [
                        (f"town{k}_{town}", sign)
                        for town, sign in ((start, 1.0), (end, -1.0))
                        if town != shipment.destination
                    ]
                    entries.append((f"road{road}", shipment.bulk))
                    yield Column(f"ship{k}_{start}_{end}", cost, entries)
