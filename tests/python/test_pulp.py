"""Through PuLP, beside HiGHS and PuLP's own CBC."""

import copy
import pickle

import numpy as np
import pulp
import pytest
from pytest import approx

from kappatau import SolverWarning
from kappatau._pulp_versions import IS_PULP_4
from kappatau.pulp import Kappatau
from problems import (
    BAKERY,
    HARD,
    INFEASIBLE,
    STALLING,
    Outcome,
    assert_same,
    assignment,
    is_integral,
)


def build(problem):
    built = pulp.LpProblem(sense=pulp.LpMaximize if problem.maximize else pulp.LpMinimize)
    x = [built.add_variable(f"x{j:02}", *pair) for j, pair in enumerate(problem.bounds())]
    built += pulp.lpDot(problem.cost.tolist(), x) + problem.offset
    for terms, lower, upper in problem.rows():
        total = pulp.lpSum(value * x[j] for j, value in terms)
        if lower == upper:
            built += total == upper
            continue
        if lower is not None:
            built += total >= lower
        if upper is not None:
            built += total <= upper
    return built


def solve(problem, solver):
    """The status as a word, and whether there is a feasible point."""
    result = problem.solve(solver)
    if IS_PULP_4:
        return result.status.name.lower(), result.has_solution
    return pulp.LpStatus[result].lower(), problem.sol_status > 0


def outcome_of(problem, solver):
    built = build(problem)
    status = solve(built, solver)
    variables, constraints = built.variables(), built.constraints()
    numbers = {
        "objective": pulp.value(built.objective),
        "primal": [variable.varValue for variable in variables],
        "reduced cost": np.array([variable.dj for variable in variables], float),
        "dual": np.array([row.pi for row in constraints], float),
        "slack": np.array([row.slack for row in constraints], float),
    }
    return Outcome(status, numbers)


def test_the_solution_is_that_of_highs(case):
    """pulp.HiGHS turns the slack of a >= row round, and before PuLP 4 it gave a maximum the duals
    of the negated objective. The next test holds the signs to PuLP 3's default solver."""
    status, problem = case
    ours, theirs = (outcome_of(problem, kind(msg=False)) for kind in (Kappatau, pulp.HiGHS))
    for name in ("dual", "reduced cost") if problem.maximize and not IS_PULP_4 else ():
        theirs.numbers[name] *= -1
    ours.numbers["slack"] = abs(ours.numbers["slack"])
    assert ours.status[0] == status
    assert_same(ours, theirs, status)


@pytest.mark.skipif(IS_PULP_4, reason="PuLP 4 comes without CBC")
@pytest.mark.filterwarnings("ignore:PULP_CBC_CMD is deprecated")
@pytest.mark.parametrize("problem", [BAKERY, HARD], ids=["maximised", "minimised"])
def test_the_signs_are_those_of_pulps_default_solver(problem):
    ours, theirs = (outcome_of(problem, kind(msg=False)) for kind in (Kappatau, pulp.PULP_CBC_CMD))
    for name in ("dual", "reduced cost", "slack"):
        assert ours.numbers[name] == approx(theirs.numbers[name], abs=1e-4)


def test_integers_are_refused_unless_relaxed():
    problem = pulp.LpProblem(sense=pulp.LpMaximize)
    count = problem.add_variable("count", 0, 1.5, pulp.LpInteger)
    choice = problem.add_variable("choice", cat=pulp.LpBinary)
    problem += count + choice
    with pytest.raises(pulp.PulpSolverError, match="mip=False"):
        problem.solve(Kappatau())
    problem.solve(Kappatau(mip=False))
    assert pulp.value(problem.objective) == approx(2.5)
    if IS_PULP_4:
        problem.add_sos_group(pulp._rustcore.SosKind.Sos1, "pair", {count: 1, choice: 2})
    else:
        problem.sos1["pair"] = {count: 1, choice: 2}
    with pytest.raises(pulp.PulpSolverError, match="special ordered sets"):
        problem.solve(Kappatau(mip=False))


def test_a_problem_needs_no_objective_and_its_names_may_repeat():
    problem = pulp.LpProblem()
    first, second = problem.add_variable("x", 1, 1), problem.add_variable("x", 0)
    problem += first + second == 3
    assert solve(problem, Kappatau()) == ("optimal", True)
    assert (first.varValue, second.varValue) == approx((1, 2))


def test_an_infeasible_problem_loses_its_old_values_and_the_log_names_the_conflict(capsys):
    problem = build(BAKERY)
    problem.solve(Kappatau(msg=False))
    assert not capsys.readouterr().out
    problem += problem.variables()[0] >= 1000, "big_order"
    assert solve(problem, Kappatau()) == ("infeasible", False)
    assert "'big_order' >= 1000" in capsys.readouterr().out
    assert problem.variables()[0].varValue is None
    assert problem.solverModel.row_names == ("_C1", "_C2", "_C3", "_C4", "big_order")


def test_an_early_stop_is_not_solved_and_tells_whether_its_point_is_feasible():
    problem = build(INFEASIBLE)
    stopped = "timelimit" if IS_PULP_4 else "not solved"
    assert solve(problem, Kappatau(timeLimit=0, presolve=False)) == (stopped, False)
    assert {variable.varValue for variable in problem.variables()} == {None}
    problem.constraints()[-1].changeRHS(0)
    assert solve(problem, Kappatau(timeLimit=0, presolve=False)) == (stopped, True)
    assert {variable.varValue for variable in problem.variables()} == {0}


def test_a_warm_start_takes_the_last_solution():
    problem = build(HARD)
    problem.solve(Kappatau(warmStart=True))
    cold = problem.solverModel.statistic("iterations")
    problem.solve(Kappatau(warmStart=True))
    assert problem.solverModel.statistic("iterations") < cold


def test_the_solver_is_known_by_name_and_keeps_its_options():
    solver = pulp.getSolver("KAPPATAU", msg=False, timeLimit=60, iteration_limit=2)
    for same in (solver.copy(), pulp.getSolverFromDict(solver.toDict())):
        problem = build(HARD)
        problem.solve(same)
        assert (same.timeLimit, problem.solverModel.statistic("iterations")) == (60, 2)


def test_a_stall_is_no_success():
    with pytest.warns(SolverWarning):
        status, _ = solve(build(HARD), Kappatau(**STALLING))
    assert status == ("numericalerror" if IS_PULP_4 else "not solved")


@pytest.mark.skipif(IS_PULP_4, reason="PuLP 4 copies no problem in these ways")
def test_a_solved_problem_can_be_copied_and_pickled():
    problem = build(BAKERY)
    problem.solve(Kappatau(msg=False, gapRel=0.01))
    for same in (copy.deepcopy(problem), pickle.loads(pickle.dumps(problem))):
        assert same.solverModel is None
        assert same.objective.value() == problem.objective.value()


@pytest.mark.parametrize("options", [{}, {"crossover": False}, {"partition": "on"}])
def test_the_optimum_is_a_vertex_unless_an_option_forbids_it(options):
    outcome = outcome_of(assignment(8), Kappatau(msg=False, **options))
    assert is_integral(outcome.numbers["primal"]) == (not options)
