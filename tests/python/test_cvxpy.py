"""Through CVXPY, beside HiGHS."""

import cvxpy as cp
import numpy as np
import pytest
from cvxpy.tests import solver_test_helpers as standard
from pytest import approx

from kappatau import SolverWarning
from kappatau.cvxpy import Kappatau
from problems import HARD, STALLING, Outcome, assert_same

# test_lp_7 needs the solver SDPA to be installed, whichever solver it is given.
STANDARD_TESTS = [
    getattr(group, name)
    for group in (standard.StandardTestLPs, standard.StandardTestInfeasibleProblems)
    for name in vars(group)
    if name.startswith("test_lp") and name != "test_lp_7"
]


def build(problem, cost=None):
    x = cp.Variable(len(problem.cost), bounds=[problem.column_lower, problem.column_upper])
    constraints = []
    for row, (_, lower, upper) in zip(problem.matrix, problem.rows(), strict=True):
        if lower == upper:
            constraints.append(row @ x == upper)
        else:
            constraints += [] if lower is None else [row @ x >= lower]
            constraints += [] if upper is None else [row @ x <= upper]
    sense = cp.Maximize if problem.maximize else cp.Minimize
    return cp.Problem(
        sense((problem.cost if cost is None else cost) @ x + problem.offset), constraints
    )


def outcome_of(problem, solver):
    built = build(problem)
    built.solve(solver=solver)
    primal, dual = built.variables()[0].value, [each.dual_value for each in built.constraints]
    infinite_value = None if built.status == cp.OPTIMAL else built.value
    numbers = {"objective": built.value, "primal": primal, "dual": dual}
    return Outcome((built.status, infinite_value), numbers)


def test_the_solution_is_that_of_highs(case):
    status, problem = case
    ours = outcome_of(problem, Kappatau())
    assert ours.status[0] == status
    assert_same(ours, outcome_of(problem, cp.HIGHS), status)


@pytest.mark.parametrize("test", STANDARD_TESTS, ids=lambda test: test.__name__)
def test_cvxpys_own(test):
    test(solver=Kappatau())


def test_the_model_of_cvxpys_test_lp_7():
    helper = standard.lp_7()
    helper.solve(Kappatau())
    helper.verify_objective(places=4)


def test_atoms_that_reduce_to_a_linear_program():
    x = cp.Variable((3, 2), nonneg=True)
    target = np.arange(6).reshape(3, 2)
    problem = cp.Problem(cp.Minimize(cp.sum(cp.abs(x - target)) + cp.max(x)), [cp.sum(x) == 7])
    assert problem.solve(solver=Kappatau()) == approx(problem.solve(solver=cp.HIGHS))


def test_integers_are_refused_unless_relaxed():
    count, choice = cp.Variable(integer=True), cp.Variable(2, boolean=True)
    problem = cp.Problem(cp.Maximize(count + choice[0] - choice[1]), [count <= 1.5])
    with pytest.raises(cp.SolverError, match="relax_integers=True"):
        problem.solve(solver=Kappatau())
    assert problem.solve(solver=Kappatau(relax_integers=True)) == approx(2.5)
    assert count.value == approx(1.5)


@pytest.mark.parametrize("atom", [cp.sum_squares, cp.norm2, cp.log_sum_exp])
def test_what_is_not_linear_is_refused(atom):
    x = cp.Variable(2)
    with pytest.raises(cp.SolverError, match="cannot solve"):
        cp.Problem(cp.Minimize(atom(x)), [x >= 1]).solve(solver=Kappatau())


@pytest.mark.filterwarnings("ignore:.*not feasible")
def test_options_and_verbosity_pass_through(capsys):
    problem = build(HARD)
    with pytest.warns(UserWarning, match="inaccurate"):
        problem.solve(solver=Kappatau(iteration_limit=1), iteration_limit=2)
    assert (problem.status, problem.solver_stats.num_iters) == (cp.USER_LIMIT, 2)
    with pytest.warns(UserWarning, match="inaccurate"):
        problem.solve(solver=Kappatau(), time_limit=0)
    assert problem.solver_stats.extra_stats.status == "time_limit"
    assert not capsys.readouterr().out
    problem.solve(solver=Kappatau(method="primal-dual"), verbose=True, use_quad_obj=False)
    assert problem.solver_stats.extra_stats.method == "primal-dual"
    assert "Optimal: objective" in capsys.readouterr().out
    with pytest.raises(ValueError, match="unknown option"):
        problem.solve(solver=Kappatau(), speed=1)


def test_new_parameters_are_solved_warm():
    cost = cp.Parameter(len(HARD.cost), value=HARD.cost)
    problem, solver = build(HARD, cost), Kappatau()
    problem.solve(solver=solver)
    cost.value = HARD.cost * 1.001
    warm = problem.solve(solver=solver), problem.solver_stats.num_iters
    assert problem.solve(solver=solver, warm_start=False) == approx(warm[0])
    assert warm[1] < problem.solver_stats.num_iters


def test_a_stall_is_no_success():
    with pytest.warns(SolverWarning), pytest.raises(cp.SolverError, match="failed"):
        build(HARD).solve(solver=Kappatau(**STALLING))


def test_the_solver_is_known_by_name_and_is_no_default():
    problem = build(HARD)
    assert problem.solve(solver="KAPPATAU", tolerance=1e-9) == approx(problem.solve(), rel=1e-6)
    assert problem.solver_stats.solver_name != "KAPPATAU"
    problem.solve(solver="kappatau")
    assert problem.solver_stats.solver_name == "KAPPATAU"
    assert "KAPPATAU" in cp.installed_solvers()


@pytest.mark.filterwarnings("ignore:Solution may be inaccurate")
@pytest.mark.parametrize("limit", ["time_limit", "iteration_limit"])
def test_a_limit_warns_if_its_point_is_not_feasible(limit):
    x, least = cp.Variable(3, nonneg=True), cp.Parameter(value=50)
    problem = cp.Problem(cp.Minimize(cp.max(x)), [cp.sum(x) >= least, x[0] <= x[1] + 1])
    with pytest.warns(SolverWarning, match=f"ended as {limit}, at a point that is not feasible"):
        problem.solve(solver=Kappatau(presolve=False), **{limit: 0})
    assert problem.status == cp.USER_LIMIT
    least.value = -1
    problem.solve(solver=Kappatau(presolve=False), time_limit=0)
    assert (problem.status, x.value.tolist()) == (cp.USER_LIMIT, [0, 0, 0])
