"""The records that a solve and a check give back."""

from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from . import _header
from ._arrays import Floats
from ._basis import basis_words

Status = Literal[
    "optimal",
    "infeasible",
    "unbounded",
    "time_limit",
    "iteration_limit",
    "interrupted",
    "stalled",
    "central",
    "no_interior",
    "no_dual_interior",
]


@dataclass(frozen=True, eq=False)
class Solution:
    """The results of one solve. They are a copy, which later changes and solves leave alone.

    An array is None if the status has no such part.
    """

    status: Status
    """Certified: `"optimal"`, `"infeasible"` or `"unbounded"`; with the option `mu`, `"central"`,
    `"no_interior"` or `"no_dual_interior"`. Stopped early, with the best point so far:
    `"time_limit"`, `"iteration_limit"`, `"interrupted"` or `"stalled"`."""
    objective: float
    """At `primal`, offset included; NaN if there is no point."""
    is_proven: bool = field(repr=False)
    """An alias of `is_certified`."""
    primal: Floats | None = field(repr=False)
    """The columns' values, x. For an unbounded model, a feasible point."""
    row_activity: Floats | None = field(repr=False)
    """`matrix @ primal`."""
    row_dual: Floats | None = field(repr=False)
    """The objective's slope in each row's bound, whether it is minimised or maximised."""
    reduced_cost: Floats | None = field(repr=False)
    """`cost - matrix.T @ row_dual`: the objective's slope in each column's bound."""
    dual_ray: Floats | None = field(repr=False)
    """If infeasible: a Farkas ray, whose weights add the rows up to a contradiction. It is
    positive on a lower bound. Bounds that cross need none."""
    primal_ray: Floats | None = field(repr=False)
    """If unbounded: a feasible direction that improves the objective by 1."""
    column_partition: NDArray[np.str_] | None = field(repr=False)
    """With the option `partition`: `"at_lower"` or `"at_upper"` in every optimum, `"slack"` in
    some, `"fixed"`, or `"undecided"`."""
    row_partition: NDArray[np.str_] | None = field(repr=False)
    """Likewise for the rows."""
    backend: str | None = field(repr=False)
    """The back end that finished the solve, such as `"cpu"`."""
    kkt: str | None = field(repr=False)
    """Its KKT solver, such as `"ldl"`."""
    method: str | None = field(repr=False)
    """The method that finished the solve, such as `"hsd"`."""
    attempts: int | None = field(default=None, repr=False)
    """How many runs the solve made. None on an MPI rank other than 0."""
    recovered_by: str | None = field(default=None, repr=False)
    """The name of the recovery step that gave the results; None if the solve needed none."""
    _basis: list[NDArray[np.intc]] | None = field(default=None, repr=False)
    relaxed_integers: int = field(default=0, repr=False)
    """How many columns that the model's file marks as integer were solved as continuous."""
    fractional_integers: int = field(default=0, repr=False)
    """How many of those are [fractional](usage.md#integer-columns) in `primal`."""

    def __repr__(self) -> str:
        shown = ["status", "objective"]
        if self.relaxed_integers:
            shown += ["relaxed_integers", "fractional_integers"]
        return f"Solution({', '.join(f'{name}={getattr(self, name)!r}' for name in shown)})"

    @property
    def is_certified(self) -> bool:
        """False if the solve stopped early."""
        return self.is_proven  # The field has the older name, which constructors and pickles use.

    @cached_property
    def column_basis(self) -> NDArray[np.str_] | None:
        """If the optimum has a [basis](python.md#bases-and-ranging): `"basic"`, or nonbasic at the
        `"lower"` or `"upper"` bound, or `"free"` and at 0."""
        return basis_words(self._basis[0]) if self._basis else None

    @cached_property
    def row_basis(self) -> NDArray[np.str_] | None:
        """Likewise for the rows' activities."""
        return basis_words(self._basis[1]) if self._basis else None


@dataclass(frozen=True)
class Progress:
    """The state of an iterate, as the callback of `Model.solve` gets it."""

    iteration: int
    """0 at the start."""
    seconds: float
    """Since the solve began."""
    primal_objective: float
    """In the model's units."""
    dual_objective: float
    """It meets the primal objective at an optimum."""
    primal_residual: float
    """Relative, in the scaled model."""
    dual_residual: float
    """Relative, in the scaled model."""
    mu: float
    """The mean complementarity product."""
    tau: float
    """Stays positive if there is an optimum."""
    kappa: float
    """Stays positive if there is none."""
    step: float
    """The length of the step that led here."""
    sigma: float
    """That step's centring parameter."""
    centrality: float
    """`norm(products - mu) / mu`, in the 2-norm."""
    least_product: float
    """`min(products) / mu`."""
    pairs: float
    """How many complementarity products there are."""
    method: str
    """The method that is running."""
    primal: Floats | None = field(default=None, repr=False, compare=False)
    """If `solve` is given `with_primal`: the iterate's x, which lies within the columns' bounds but
    need not meet the rows. None on the back end petsc, and for an auxiliary LP."""


@dataclass(frozen=True)
class Verification:
    """What `Model.verify` found. A number is NaN if the file has no such part."""

    holds: bool
    """Whether the file certifies the status that it states."""
    status: Status | None
    """That status; None if the file states only a feasible point."""
    objective: float
    """Worked out afresh from its point."""
    primal_error: float
    """The worst relative violation of a bound."""
    dual_error: float
    """The same for the duals."""
    gap_error: float
    """The relative gap between the two objectives."""
    ray_error: float
    """The error of its ray."""


_FIGURES = [each.name for each in fields(Progress) if each.name not in ("method", "primal")]


def progress_of(state: _header.Progress, primal: Floats | None) -> Progress:
    figures = {name: getattr(state, name) for name in _FIGURES}
    return Progress(**figures, method=state.method.decode(), primal=primal)
