"""linprog, beside SciPy's."""

import inspect
from math import inf, nan

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, sparse

from kappatau import SolverWarning, linprog
from problems import HARD, STALLING, Outcome, assert_same, assignment, is_integral

SMALL = {"c": [-1, -2], "A_ub": [[1, 1], [-1, 2]], "b_ub": [4, 3.5]}
CALLBACK_FIELDS = {
    "x",
    "fun",
    "slack",
    "con",
    "nit",
    "phase",
    "complete",
    "status",
    "success",
    "message",
}


def arguments_of(problem):
    is_equality = problem.row_lower == problem.row_upper
    has_upper = np.isfinite(problem.row_upper) & ~is_equality
    has_lower = np.isfinite(problem.row_lower) & ~is_equality
    return {
        "c": -problem.cost if problem.maximize else problem.cost,
        "A_ub": np.vstack([problem.matrix[has_upper], -problem.matrix[has_lower]]),
        "b_ub": np.concatenate([problem.row_upper[has_upper], -problem.row_lower[has_lower]]),
        "A_eq": problem.matrix[is_equality],
        "b_eq": problem.row_upper[is_equality],
        "bounds": problem.bounds(),
    }


def outcome_of(result):
    numbers = {"objective": result.fun, "primal": result.x, "dual": result.ineqlin.marginals}
    numbers |= {"slack": result.slack, "con": result.con}
    for kind in ("ineqlin", "eqlin", "lower", "upper"):
        numbers |= {f"{kind} {part}": result[kind][part] for part in ("residual", "marginals")}
    missing = {name for name, value in numbers.items() if value is None}
    return Outcome((result.status, result.success, missing), numbers)


def assert_as_scipy(status="optimal", **arguments):
    ours, theirs = linprog(**arguments), optimize.linprog(**arguments)
    assert isinstance(ours, optimize.OptimizeResult)
    assert ours.keys() == {key for key in theirs if not key.startswith("mip_")}
    assert_same(outcome_of(ours), outcome_of(theirs), status)


def test_the_parameters_are_scipys():
    ours, theirs = (inspect.signature(each).parameters for each in (linprog, optimize.linprog))
    assert list(ours) == list(theirs)
    assert [name for name in ours if ours[name].default != theirs[name].default] == ["method"]


def test_the_solution_is_that_of_highs(case):
    status, problem = case
    assert_as_scipy(status, **arguments_of(problem))


@pytest.mark.parametrize(
    "change",
    [
        *({"bounds": b} for b in (None, [], [[]], (0, 2), [(0, 2)], [[0], [2]], (None, 2))),
        {"bounds": [(None, 1), (-inf, nan)]},
        {"bounds": np.array([[0, 1], [2, 3]])},
        {"c": [[-1], [-2]], "b_ub": [[4, 3.5]]},
        {"c": -1, "A_ub": [[2]], "b_ub": 3},
        {"A_ub": sparse.coo_matrix(SMALL["A_ub"]), "A_eq": [[1, -1]], "b_eq": 1},
        {"A_ub": None, "b_ub": None, "A_eq": sparse.csr_array([[1, 1]]), "b_eq": [1]},
        {"method": "HiGHS-IPM", "integrality": [0, 0]},
        {"options": {"presolve": False, "maxiter": 99, "time_limit": 99.0, "disp": False}},
        {"options": {"primal_feasibility_tolerance": 1e-9, "time_limit": None}},
    ],
)
def test_each_form_of_argument_means_what_it_does_in_scipy(change):
    assert_as_scipy(**SMALL | change)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"c": []}, "c must not be empty"),
        ({"c": [[1, 2], [3, 4]]}, "c must have one dimension"),
        ({"c": [1, None]}, "c must not hold"),
        ({"A_ub": [[1, 2, 3]]}, "A_ub must have shape"),
        ({"A_ub": [[1, nan], [1, 1]]}, "A_ub must not hold"),
        ({"b_ub": 4}, "b_ub must have length 2"),
        ({"b_ub": [4, inf]}, "b_ub must not hold"),
        ({"A_eq": [[1, 1]]}, "b_eq must have length 1"),
        ({"b_eq": [1]}, "b_eq must have length 0"),
        ({"bounds": [(0, 1)] * 3}, "bounds must be one pair"),
        ({"bounds": [(0, 1), (0,)]}, "bounds is not an array"),
        ({"method": "newton"}, "option 'method' takes"),
        ({"x0": [1]}, "x0 must have length 2"),
    ],
)
@pytest.mark.filterwarnings("ignore:x0 is used only")
def test_what_scipy_refuses_is_refused(change, cause):
    with pytest.raises(ValueError):
        optimize.linprog(**SMALL | change)
    with pytest.raises(ValueError, match=cause):
        linprog(**SMALL | change)


def test_integers_are_refused_unless_relaxed():
    with pytest.raises(ValueError, match="relax_integers"):
        linprog(**SMALL, integrality=1)
    relaxed = {"relax_integers": True}
    assert linprog(**SMALL, integrality=[1, 1], options=relaxed).x == approx([1.5, 2.5])
    with pytest.raises(ValueError, match="other than 0 or 1"):
        linprog(**SMALL, integrality=[0, 2], options=relaxed)
    assert relaxed == {"relax_integers": True}
    assert "LP relaxation: 2 of x" in linprog(**SMALL, integrality=1, options=relaxed).message


@pytest.mark.parametrize(
    ("options", "word"), [({"maxiter": 2}, "Iter"), ({"time_limit": 0}, "Time")]
)
def test_a_limit_gives_status_1_and_the_best_point(options, word):
    result = linprog(**arguments_of(HARD), options=options)
    assert (result.status, result.success, result.nit) == (1, False, options.get("maxiter", 0))
    assert result.message.startswith(word)
    assert result.fun == approx(HARD.cost @ result.x)


def test_options_reach_the_solver(capsys):
    arguments = arguments_of(HARD)
    usual = linprog(**arguments)
    assert not capsys.readouterr().out
    assert linprog(**arguments, options={"tol": 1e-2, "disp": True}).nit < usual.nit
    assert "Optimal" in capsys.readouterr().out
    assert linprog(**arguments, method="short-step").nit > 10 * usual.nit
    with pytest.warns(optimize.OptimizeWarning, match="ignores these options: mip_rel_gap"):
        linprog(**SMALL, options={"mip_rel_gap": 0.1, "threads": 1})
    with pytest.raises(ValueError, match="'mu' needs"):
        linprog(**SMALL, options={"mu": 1})


def test_the_callback_sees_each_iteration_from_x0():
    arguments = arguments_of(HARD) | {"options": {"crossover": False}}
    cold, warm = [], []
    result = linprog(**arguments, callback=lambda state: cold.append(state) or True)
    assert [state.nit for state in cold] == list(range(result.nit + 1))
    assert cold[-1].fun == approx(result.fun)
    assert linprog(**arguments, callback=warm.append, x0=result.x).fun == approx(result.fun)
    assert warm[0].fun != cold[0].fun


@pytest.mark.parametrize("method", ["hsd", "highs-ds", "pdhg"])
@pytest.mark.parametrize("matrix", [np.array, sparse.csr_array])
def test_the_callback_gets_each_point_in_the_users_variables(method, matrix):
    arguments, states = arguments_of(HARD) | {"method": method}, []
    arguments["A_eq"] = matrix(arguments["A_eq"])
    result = linprog(**arguments, callback=states.append)
    assert len(states) > 1 and states[-1].x == approx(result.x, abs=1e-6)
    for state in states:
        assert state.keys() == CALLBACK_FIELDS
        assert state.fun == approx(arguments["c"] @ state.x)
        assert state.slack == approx(arguments["b_ub"] - arguments["A_ub"] @ state.x, abs=1e-9)
        assert state.con == approx(arguments["b_eq"] - arguments["A_eq"] @ state.x, abs=1e-9)
    assert np.array_equal(linprog(**arguments).x, result.x)


@pytest.mark.parametrize("maxiter", [0, 2, 2.0, 2.5, True, np.int8(2), np.float32(2), np.array(2)])
def test_maxiter_may_be_any_kind_of_number(maxiter):
    result = linprog(**arguments_of(HARD), options={"maxiter": maxiter})
    assert (result.status, result.nit) == (1, int(maxiter))


@pytest.mark.filterwarnings("error::scipy.optimize.OptimizeWarning")
@pytest.mark.parametrize(
    "options",
    [
        *({"maxiter": n} for n in (None, -1, 1e4, 2**31 - 1, 2**40, 10**30, np.int64(2**62), inf)),
        *({"time_limit": seconds} for seconds in (inf, True, np.float32(60), 10**30)),
        *({"presolve": value} for value in (2, np.False_, np.array(1), "off")),
        {"tol": np.array(1e-9), "disp": 0},
    ],
    ids=str,
)
def test_a_value_that_scipy_takes_is_taken(options):
    assert linprog(**SMALL, options=options).fun == approx(-6.5)


@pytest.mark.parametrize(
    ("name", "value"),
    [("maxiter", -5), ("maxiter", nan), ("time_limit", -1), ("time_limit", nan), ("tol", nan)],
)
def test_a_value_that_means_nothing_is_ignored_with_a_warning(name, value):
    with pytest.warns(optimize.OptimizeWarning, match=f"ignores {name}="):
        assert linprog(**SMALL, options={name: value}).fun == approx(-6.5)


def test_a_stall_is_no_success():
    with pytest.warns(SolverWarning):
        assert linprog(**arguments_of(HARD), options=STALLING).status == 4


@pytest.mark.parametrize("tolerance", [1e-16, 0.5])
def test_a_tolerance_out_of_range_is_moved_into_it(tolerance):
    with pytest.warns(optimize.OptimizeWarning, match="uses a tolerance of"):
        assert linprog([1], bounds=(2, 3), options={"tol": tolerance}).fun == 2


@pytest.mark.parametrize("method", ["hsd", "highs", "highs-ds", "highs-ipm", "simplex"])
def test_an_assignment_with_ties_comes_back_integral(method):
    result = linprog(**arguments_of(assignment(50)), method=method)
    assert is_integral(result.x) and result.fun == approx(50)
    if method != "highs":  # which leaves the choice of engine to the solver
        assert (result.crossover_nit > 0) == (method in ("hsd", "highs-ipm"))


@pytest.mark.parametrize("options", [{"crossover": False}, {"partition": True}])
def test_crossover_gives_way_to_the_users_options(options):
    result = linprog(**arguments_of(assignment(8)), options=options)
    assert result.success and not is_integral(result.x)
