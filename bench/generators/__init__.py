"""Seeded models of any size, each feasible and bounded."""

from collections.abc import Callable
from typing import NamedTuple

from .control import Control
from .dispatch import Dispatch
from .flow import Flow
from .model import Dice, Model
from .pagerank import PageRank
from .regression import Regression
from .stochastic import Stochastic


class Kind(NamedTuple):
    build: Callable[[int, Dice], Model]
    largest: int  # the most nonzeros at which the factor still suits two cores and 8 GB


KINDS = {
    "flow": Kind(Flow, 6_000_000),
    "dispatch": Kind(Dispatch, 10_000_000),
    "stochastic": Kind(Stochastic, 10_000_000),
    "regression": Kind(Regression, 10_000_000),
    "control": Kind(Control, 3_000_000),
    "pagerank": Kind(PageRank, 100_000),
}
