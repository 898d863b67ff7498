"""The solver for Pyomo. Importing this module registers `SolverFactory("kappatau")`."""

from __future__ import annotations

import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime, timezone
from typing import Any

from pyomo.common.collections import ComponentMap
from pyomo.common.config import Bool, ConfigValue
from pyomo.common.timing import HierarchicalTimer
from pyomo.contrib.solver.common import util
from pyomo.contrib.solver.common.base import Availability, SolverBase
from pyomo.contrib.solver.common.config import SolverConfig
from pyomo.contrib.solver.common.factory import SolverFactory
from pyomo.contrib.solver.common.results import Results, SolutionStatus, TerminationCondition
from pyomo.contrib.solver.common.solution_loader import SolutionLoader
from pyomo.core.staleflag import StaleFlagManager

from . import __version__
from ._arrays import Floats
from ._model import Model
from ._pyomo_model import Translation, translate
from ._results import Solution
from ._tools import has_feasible_point, set_options, with_vertex

__all__ = ["Kappatau"]

_CONDITIONS = {
    "optimal": TerminationCondition.convergenceCriteriaSatisfied,
    "infeasible": TerminationCondition.provenInfeasible,
    "unbounded": TerminationCondition.unbounded,
    "time_limit": TerminationCondition.maxTimeLimit,
    "iteration_limit": TerminationCondition.iterationLimit,
    "stalled": TerminationCondition.minStepLength,
}


def _by_component(components: list[Any], values: Floats, wanted: Sequence[Any] | None) -> Any:
    every = ComponentMap(zip(components, values.tolist(), strict=True))
    if wanted is None:
        return every
    if absent := [each.name for each in wanted if each not in every]:
        raise KeyError(f"{absent[0]} was no part of the solve: it is fixed, inactive or not used")
    return ComponentMap((each, every[each]) for each in wanted)


class _Loader(SolutionLoader):
    def __init__(self, block: Any, translation: Translation, solution: Solution) -> None:
        self._pyomo_model = block
        self._variables, self._constraints = translation.variables, translation.constraints
        self._solution = solution

    def get_number_of_solutions(self) -> int:
        return int(self._solution.primal is not None)

    def get_vars(self, vars_to_load: Sequence[Any] | None = None) -> Any:
        if self._solution.primal is None:
            raise util.NoSolutionError
        values = _by_component(self._variables, self._solution.primal, None)
        if vars_to_load is None:
            return values
        # A variable that is fixed, or not used, keeps its value.
        return ComponentMap((each, values.get(each, each.value)) for each in vars_to_load)

    def get_duals(self, cons_to_load: Sequence[Any] | None = None) -> dict[Any, float]:
        if self._solution.row_dual is None:
            raise util.NoDualsError
        return dict(_by_component(self._constraints, self._solution.row_dual, cons_to_load).items())

    def get_reduced_costs(self, vars_to_load: Sequence[Any] | None = None) -> Any:
        if self._solution.reduced_cost is None:
            raise util.NoReducedCostsError
        return _by_component(self._variables, self._solution.reduced_cost, vars_to_load)

    def load_import_suffixes(self) -> None:
        """An unbounded model has a point to load, but no duals."""
        if self._solution.row_dual is None:
            self._collect_and_clear_import_suffixes()
        else:
            super().load_import_suffixes()


@contextmanager
def _timed(timer: HierarchicalTimer, phase: str) -> Iterator[None]:
    timer.start(phase)
    try:
        yield
    finally:
        timer.stop(phase)


def _solve_logged(model: Model, streams: list[Any]) -> tuple[Solution, str]:
    lines = []

    def log(line: str) -> None:
        lines.append(f"{line}\n")
        for stream in streams:
            print(line, file=stream, flush=True)

    return model.solve(log=log), "".join(lines)


def _results_of(block: Any, translation: Translation, solution: Solution) -> Results:
    results = Results()
    results.termination_condition = _CONDITIONS[solution.status]
    results.solution_loader = _Loader(block, translation, solution)
    results.extra_info.iteration_count = int(translation.model.statistic("iterations"))
    objective = solution.objective if translation.has_objective else None
    if solution.status == "optimal":
        results.solution_status = SolutionStatus.optimal
        results.incumbent_objective = results.objective_bound = objective
    elif solution.primal is not None and has_feasible_point(translation.model):
        results.solution_status = SolutionStatus.feasible
        # Pyomo takes an incumbent to mean that there are duals too.
        results.incumbent_objective = None if solution.status == "unbounded" else objective
    elif solution.primal is not None:
        results.solution_status = SolutionStatus.infeasible
    return results


def _deliver(results: Results, config: SolverConfig) -> None:
    is_optimal = results.solution_status == SolutionStatus.optimal
    if config.raise_exception_on_nonoptimal_result and not is_optimal:
        raise util.NoOptimalSolutionError
    if config.load_solutions:
        if not is_optimal and results.solution_status != SolutionStatus.feasible:
            raise util.NoFeasibleSolutionError
        results.solution_loader.load_solution()


class Kappatau(SolverBase):
    """A solver with Pyomo's usual settings, and one more: `relax_integers`."""

    CONFIG = SolverConfig()
    CONFIG.declare(
        "relax_integers",
        ConfigValue(False, Bool, "Solve the relaxation of a model that has integer variables."),
    )

    def available(self) -> Availability:
        return Availability.FullLicense

    def version(self) -> tuple[int, ...]:
        return tuple(int(part) for part in __version__.split("."))

    def solve(self, model: Any, **settings: Any) -> Results:
        began, clock = datetime.now(timezone.utc), time.perf_counter()
        config = self.config(value=settings, preserve_implicit=True)
        timer = config.timer or HierarchicalTimer()
        StaleFlagManager.mark_all_as_stale()
        with _timed(timer, "translate"):
            translation = translate(
                model,
                relax_integers=config.relax_integers,
                with_names=config.symbolic_solver_labels,
            )
        usual = {"time_limit": config.time_limit, "threads": config.threads}
        set_options(translation.model, with_vertex(usual | config.solver_options.value()))
        with _timed(timer, "solve"):
            solution, log = _solve_logged(translation.model, config.tee)
        results = _results_of(model, translation, solution)
        results.solver_name, results.solver_version = self.name, self.version()
        results.solver_config, results.solver_log = config, log
        _deliver(results, config)
        results.timing_info.start_timestamp, results.timing_info.timer = began, timer
        results.timing_info.wall_time = time.perf_counter() - clock
        return results


SolverFactory.register("kappatau", doc="The kappatau LP solver")(Kappatau)
