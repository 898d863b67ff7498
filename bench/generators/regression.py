"""L1 regression: the least absolute error, on measured and categorical features with outliers.

The errors are columns, so any weights are feasible, and their sum is at least 0.
"""

from array import array
from collections import defaultdict
from collections.abc import Iterator
from math import ceil, inf, sqrt

from .model import Column, Dice, Entry, Row, equation

MEASURES = 8
CATEGORIES = 3
NONZEROS_A_ROW = 1 + MEASURES + CATEGORIES + 2  # with the intercept and the two errors


class Regression:
    def __init__(self, size: int, dice: Dice) -> None:
        self.dice = dice
        self.count = ceil(size / NONZEROS_A_ROW)
        self.levels = max(2, round(sqrt(size) / 8))  # of each category
        self.units = [10 ** dice.between(-1, 2) for _ in range(MEASURES)]
        self.slopes = [dice.normal() for _ in range(MEASURES)]
        self.effects = [[dice.normal() for _ in range(self.levels)] for _ in range(CATEGORIES)]
        # The rows record what they draw, by feature, for the columns.
        self.measures = [array("f") for _ in range(MEASURES)]
        self.members: dict[tuple[int, int], array[int]] = defaultdict(lambda: array("i"))

    def observe(self, case: int) -> float:
        """Draws the features of a case, and returns its response."""
        response = 10 + self.dice.normal() * (20 if self.dice.fraction() < 0.05 else 1)
        common = self.dice.normal()  # which correlates the measures
        for values, unit, slope in zip(self.measures, self.units, self.slopes, strict=True):
            value = 0.5 * common + self.dice.between(-1.5, 1.5)
            values.append(unit * value)
            response += slope * value
        for category, effects in enumerate(self.effects):
            level = int(self.levels * self.dice.fraction() ** 2)  # the first are the commonest
            if level < self.levels - 1:  # the intercept stands for the last
                self.members[category, level].append(case)
            response += effects[level]
        return response

    def rows(self) -> Iterator[Row]:
        for case in range(self.count):
            yield equation(f"case{case}", self.observe(case))

    def columns(self) -> Iterator[Column]:
        names = [f"case{case}" for case in range(self.count)]
        yield weight("intercept", [(name, 1) for name in names])
        for k, values in enumerate(self.measures):
            yield weight(f"slope{k}", list(zip(names, values, strict=True)))
        for (category, level), cases in sorted(self.members.items()):
            yield weight(f"effect{category}_{level}", [(names[case], 1) for case in cases])
        for case, name in enumerate(names):
            yield Column(f"over{case}", 1, [(name, -1)])
            yield Column(f"under{case}", 1, [(name, 1)])


def weight(name: str, entries: list[Entry]) -> Column:
    return Column(name, 0, entries, lower=-inf)
