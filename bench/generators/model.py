"""What a generator gives: a minimisation, a row or a column at a time."""

import random
from collections.abc import Iterator
from math import cos, inf, log, sqrt, tau
from typing import NamedTuple, Protocol

Entry = tuple[str, float]  # a row's name, and a nonzero in that row


class Row(NamedTuple):
    name: str
    lower: float = -inf
    upper: float = inf


class Column(NamedTuple):
    name: str
    cost: float
    entries: list[Entry]
    lower: float = 0
    upper: float = inf


class Model(Protocol):
    """Each method is called once, rows first, so either may draw its data as it goes."""

    def rows(self) -> Iterator[Row]: ...

    def columns(self) -> Iterator[Column]: ...


def equation(name: str, value: float) -> Row:
    return Row(name, value, value)


class Dice:
    """Draws made from random() alone, the one sequence that Python keeps across its versions."""

    def __init__(self, seed: int) -> None:
        self.fraction = random.Random(seed).random

    def between(self, low: float, high: float) -> float:
        return low + (high - low) * self.fraction()

    def below(self, count: int) -> int:
        return int(count * self.fraction())

    def normal(self) -> float:
        return sqrt(-2 * log(1 - self.fraction())) * cos(tau * self.fraction())
