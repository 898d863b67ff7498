"""Through Pyomo's two solver interfaces, beside HiGHS."""

import io

import pyomo.environ as pyo
import pytest
from pyomo.contrib.solver.common import util
from pyomo.contrib.solver.common.factory import SolverFactory
from pyomo.contrib.solver.common.results import SolutionStatus, TerminationCondition
from pyomo.gdp import Disjunction
from pytest import approx

from kappatau import SolverWarning
from kappatau.pyomo import Kappatau
from problems import (
    BAKERY,
    HARD,
    INFEASIBLE,
    STALLING,
    UNBOUNDED,
    Outcome,
    assert_same,
    assignment,
    is_integral,
)

ANY_OUTCOME = {"load_solutions": False, "raise_exception_on_nonoptimal_result": False}


def build(problem):
    built = pyo.ConcreteModel()
    bounds = problem.bounds()
    x = built.x = pyo.Var(range(len(bounds)), bounds=lambda _, j: bounds[j])
    built.goal = pyo.Objective(
        expr=sum(value * x[j] for j, value in enumerate(problem.cost.tolist())) + problem.offset,
        sense=pyo.maximize if problem.maximize else pyo.minimize,
    )
    built.rows = pyo.ConstraintList()
    for terms, lower, upper in problem.rows():
        total = sum(value * x[j] for j, value in terms or [(0, 0)])
        built.rows.add(total == upper if lower == upper else (lower, total, upper))
    built.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    built.rc = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    return built


def numbers_in(built):
    return {
        "objective": pyo.value(built.goal),
        "primal": [variable.value for variable in built.x.values()],
        "reduced cost": [built.rc[variable] for variable in built.x.values()],
        "dual": [built.dual[row] for row in built.rows.values()],
    }


def outcome_of(problem, name):
    built = build(problem)
    results = SolverFactory(name).solve(built, **ANY_OUTCOME)
    if results.solution_status != SolutionStatus.optimal:
        return Outcome(results.termination_condition, {})
    results.solution_loader.load_solution()
    reported = {"reported": [results.incumbent_objective, results.objective_bound]}
    return Outcome(results.termination_condition, numbers_in(built) | reported)


def legacy_outcome_of(problem, name):
    built = build(problem)
    results = pyo.SolverFactory(name).solve(built, load_solutions=False)
    status = results.solver.termination_condition.value, results.solver.status
    if not pyo.check_optimal_termination(results):
        return Outcome(status, {})
    built.solutions.load_from(results)
    return Outcome(status, numbers_in(built))


@pytest.mark.parametrize("outcome", [outcome_of, legacy_outcome_of])
def test_the_solution_is_that_of_highs(case, outcome):
    status, problem = case
    assert_same(outcome(problem, "kappatau"), outcome(problem, "highs"), status)


def test_fixed_variables_parameters_and_blocks():
    built = pyo.ConcreteModel()
    built.x, built.y, built.idle = pyo.Var(bounds=(0, None)), pyo.Var(), pyo.Var(bounds=(1, 2))
    built.rate = pyo.Var(domain=pyo.Integers)
    built.rate.fix(2)
    built.need = pyo.Param(initialize=9, mutable=True)
    built.part = pyo.Block()
    built.part.enough = pyo.Constraint(expr=built.rate * built.x + built.rate**2 >= built.need)
    built.same = pyo.Constraint(expr=built.y == built.x + 1)
    built.settled = pyo.Constraint(expr=built.rate <= 2)
    built.ignored = pyo.Constraint(expr=built.x**2 <= 1)
    built.ignored.deactivate()
    built.goal = pyo.Objective(expr=built.y + built.rate + 0 * built.idle)
    loader = Kappatau().solve(built).solution_loader
    assert (built.x.value, pyo.value(built.goal)) == approx((2.5, 5.5))
    assert loader.get_duals([built.part.enough]) == approx({built.part.enough: 0.5})
    assert loader.get_vars([built.rate])[built.rate] == 2
    built.need = 11
    assert Kappatau().solve(built).incumbent_objective == approx(6.5)


def test_a_model_needs_no_objective():
    built = build(BAKERY)
    built.goal.deactivate()
    assert Kappatau().solve(built).incumbent_objective is None
    assert all(row.slack() >= -1e-6 for row in built.rows.values())


def test_integers_are_refused_unless_relaxed():
    built = build(BAKERY)
    built.x[2].domain = pyo.Binary
    with pytest.raises(util.IncompatibleModelError, match="relax_integers=True"):
        pyo.SolverFactory("kappatau").solve(built)
    pyo.SolverFactory("kappatau", relax_integers=True).solve(built)
    assert built.x[2].value == approx(1)


@pytest.mark.parametrize(
    ("component", "cause"),
    [
        (lambda x: pyo.Constraint(expr=x[0] * x[1] <= 1), "nonlinear term in 'extra'"),
        (lambda x: pyo.Constraint(expr=pyo.exp(x[0]) <= 1), "nonlinear term in 'extra'"),
        (lambda x: pyo.SOSConstraint(var=x, sos=1), "an active SOSConstraint"),
        (lambda x: Disjunction(expr=[[x[0] <= 1], [x[1] <= 1]]), "an active Disjunct"),
    ],
)
def test_what_is_not_linear_is_refused(component, cause):
    built = build(BAKERY)
    built.extra = component(built.x)
    with pytest.raises(util.IncompatibleModelError, match=cause):
        Kappatau().solve(built)


def test_no_optimum_raises_what_pyomo_expects():
    with pytest.raises(util.NoOptimalSolutionError):
        Kappatau().solve(build(INFEASIBLE))
    with pytest.raises(util.NoFeasibleSolutionError):
        pyo.SolverFactory("kappatau").solve(build(INFEASIBLE))
    with pytest.raises(util.NoDualsError):
        Kappatau().solve(build(INFEASIBLE), **ANY_OUTCOME).solution_loader.get_duals()


@pytest.mark.parametrize("load", [True, False])
def test_an_unbounded_model_with_suffixes_is_reported(load):
    results = pyo.SolverFactory("kappatau").solve(build(UNBOUNDED), load_solutions=load)
    assert results.solver.termination_condition == pyo.TerminationCondition.unbounded


def test_options_and_limits_pass_through():
    results = Kappatau().solve(build(HARD), solver_options={"iteration_limit": 1}, **ANY_OUTCOME)
    assert results.termination_condition == TerminationCondition.iterationLimit
    assert (results.solution_status, results.incumbent_objective) == (
        SolutionStatus.infeasible,
        None,
    )
    solver = pyo.SolverFactory("kappatau")
    results = solver.solve(build(HARD), timelimit=0, load_solutions=False)
    assert results.solver.termination_condition == pyo.TerminationCondition.maxTimeLimit
    solver.options["speed"] = 1
    with pytest.raises(ValueError, match="unknown option"):
        solver.solve(build(HARD))


def test_the_log_goes_to_tee_with_the_models_names(capsys):
    stream = io.StringIO()
    settings = {"tee": stream, "symbolic_solver_labels": True}
    results = Kappatau().solve(build(INFEASIBLE), **settings, **ANY_OUTCOME)
    assert "'rows[4]' >= 100" in results.solver_log == stream.getvalue()
    assert not capsys.readouterr().out
    pyo.SolverFactory("kappatau").solve(build(BAKERY), tee=True)
    assert "Optimal: objective 1010" in capsys.readouterr().out


def test_a_stall_is_no_success():
    with pytest.warns(SolverWarning):
        results = Kappatau().solve(build(HARD), solver_options=STALLING, **ANY_OUTCOME)
    assert results.termination_condition == TerminationCondition.minStepLength


def test_asking_for_the_reduced_cost_of_a_fixed_variable_names_it():
    model = pyo.ConcreteModel()
    model.x, model.y = pyo.Var(bounds=(0, 1)), pyo.Var()
    model.y.fix(2)
    model.goal = pyo.Objective(expr=model.x + model.y)
    loader = Kappatau().solve(model).solution_loader
    with pytest.raises(KeyError, match="y was no part of the solve"):
        loader.get_reduced_costs([model.x, model.y])


@pytest.mark.parametrize("options", [{}, {"crossover": "off"}, {"partition": True}])
def test_the_optimum_is_a_vertex_unless_an_option_forbids_it(options):
    built = build(assignment(8))
    pyo.SolverFactory("kappatau").solve(built, options=options)
    assert is_integral(numbers_in(built)["primal"]) == (not options)


@pytest.mark.parametrize("limit", ["time_limit", "iteration_limit"])
def test_a_limit_loads_no_infeasible_point(limit):
    model, solver = build(HARD), pyo.SolverFactory("kappatau")
    with pytest.raises(util.NoFeasibleSolutionError):
        solver.solve(model, options={limit: 0})
    results = solver.solve(model, options={limit: 0}, load_solutions=False)
    assert (results.solver.status, len(results.solution)) == (pyo.SolverStatus.aborted, 0)
    assert {variable.value for variable in model.component_data_objects(pyo.Var)} == {None}
