"""Two-stage planning: buy resources for plants now, then supply the markets in each scenario.

Demand may go unmet, at a price, so every first stage has a second.
"""

from collections.abc import Iterator
from math import ceil, exp
from typing import NamedTuple

from .model import Column, Dice, Entry, Row

RESOURCES = 3  # of each plant: say machines, labour and power
SUPPLIERS = 4  # the plants within reach of a market
SHORTAGE_COST = 120


class Route(NamedTuple):
    market: int
    cost: float
    needs: list[tuple[int, float]]  # a resource, and how much of it a unit takes


class Stochastic:
    def __init__(self, size: int, dice: Dice) -> None:
        self.dice = dice
        self.plants = max(SUPPLIERS, round(size**0.25 / 6))
        self.prices = [dice.between(3, 10) for _ in range(RESOURCES * self.plants)]
        self.demands = [dice.between(50, 200) for _ in range(2 * self.plants)]
        self.routes = [
            self.draw_route(market, distance)
            for market in range(len(self.demands))
            for distance in range(SUPPLIERS)
        ]
        a_scenario = len(self.routes) * (1 + RESOURCES) + len(self.demands) + len(self.prices)
        self.scenarios = ceil(size / a_scenario)

    def draw_route(self, market: int, distance: int) -> Route:
        first = RESOURCES * ((market // 2 + distance) % self.plants)
        needs = [(first + k, self.dice.between(0.5, 2)) for k in range(RESOURCES)]
        return Route(market, (1 + distance) * self.dice.between(4, 8), needs)

    def rows(self) -> Iterator[Row]:
        mean_price = sum(self.prices) / len(self.prices)
        yield Row("budget", upper=1.3 * RESOURCES * mean_price * sum(self.demands))
        for scenario in range(self.scenarios):
            for resource in range(len(self.prices)):
                yield Row(f"use{scenario}_{resource}", upper=0)
            economy = 0.2 * self.dice.normal()  # which moves all the markets together
            for market, usual in enumerate(self.demands):
                demand = usual * exp(economy + 0.25 * self.dice.normal())
                yield Row(f"market{scenario}_{market}", lower=demand)

    def columns(self) -> Iterator[Column]:
        for resource, price in enumerate(self.prices):
            uses = [(f"use{s}_{resource}", -self.draw_uptime()) for s in range(self.scenarios)]
            yield Column(f"buy{resource}", price, [("budget", price), *uses])
        for scenario in range(self.scenarios):
            yield from self.second_stage(scenario)

    def draw_uptime(self) -> float:
        has_broken_down = self.dice.fraction() < 0.03
        return self.dice.between(0.2, 0.6) if has_broken_down else self.dice.between(0.9, 1)

    def second_stage(self, scenario: int) -> Iterator[Column]:
        chance = 1 / self.scenarios
        fuel = self.dice.between(0.8, 1.3)
        for k, route in enumerate(self.routes):
            entries: list[Entry] = [(f"use{scenario}_{r}", need) for r, need in route.needs]
            entries.append((f"market{scenario}_{route.market}", 1))
            yield Column(f"make{scenario}_{k}", chance * fuel * route.cost, entries)
        for market in range(len(self.demands)):
            unmet: list[Entry] = [(f"market{scenario}_{market}", 1)]
            yield Column(f"short{scenario}_{market}", chance * SHORTAGE_COST, unmet)
