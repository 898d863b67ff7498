"""PageRank on a random scale-free web: minimise sum(x) subject to x - 0.85 P x >= 0.15, x >= 0.

Each column of P sums to 1, so the rows add up to sum(x) >= pages, and the ranks meet every row
exactly. The optimum is therefore the number of pages. The links have no small separator, so the
factor grows with the square of that number.
"""

from collections.abc import Iterator
from math import gcd
from typing import NamedTuple

from .model import Column, Dice, Row

DAMPING = 0.85

# DAMPING divided by each is exact in the six digits that are written. Their mean is 6.
OUT_DEGREES = (4, 4, 5, 5, 8, 10)

# Every page is linked from about this many others, so that presolve cannot unravel the web.
UNIFORM_LINKS = 3


class Permutation(NamedTuple):
    """k -> (stride * k + shift) mod pages, which needs no table."""

    stride: int
    shift: int


class PageRank:
    def __init__(self, size: int, dice: Dice) -> None:
        self.dice = dice
        self.pages = max(2 * max(OUT_DEGREES), round(size / 7))
        self.uniform = [self.draw_permutation() for _ in range(UNIFORM_LINKS)]
        self.by_popularity = self.draw_permutation()

    def draw_permutation(self) -> Permutation:
        stride = 0
        while gcd(stride, self.pages) != 1:
            stride = self.dice.below(self.pages)
        return Permutation(stride, self.dice.below(self.pages))

    def draw_links(self, page: int) -> list[int]:
        """The k-th most popular page gets links in proportion to 1 / sqrt(k)."""
        pages, fraction = self.pages, self.dice.fraction
        degree = OUT_DEGREES[self.dice.below(len(OUT_DEGREES))]
        linked = {page, *[(stride * page + shift) % pages for stride, shift in self.uniform]}
        stride, shift = self.by_popularity
        while len(linked) <= degree:
            draw = fraction()
            linked.add((stride * int(pages * draw * draw) + shift) % pages)
        linked.remove(page)
        return sorted(linked)

    def rows(self) -> Iterator[Row]:
        for page in range(self.pages):
            yield Row(f"p{page}", lower=1 - DAMPING)

    def columns(self) -> Iterator[Column]:
        for page in range(self.pages):
            links = self.draw_links(page)
            share = -DAMPING / len(links)
            entries = [(f"p{page}", 1.0), *[(f"p{link}", share) for link in links]]
            yield Column(f"x{page}", 1, entries)
