"""Through optlang, beside its interface to GLPK."""

import pickle
import random
from math import isnan

import pytest
from optlang import glpk_interface
from optlang.exceptions import ContainerAlreadyContains
from pytest import approx

import kappatau.optlang as ours
from problems import BAKERY, HARD, STALLING, Outcome, assert_same


def build(problem, interface=ours):
    x = [interface.Variable(f"x{j}", lb=lb, ub=ub) for j, (lb, ub) in enumerate(problem.bounds())]
    rows = [
        interface.Constraint(sum(value * x[j] for j, value in terms), lb=lb, ub=ub, name=f"r{i}")
        for i, (terms, lb, ub) in enumerate(problem.rows())
    ]
    goal = sum(float(cost) * each for cost, each in zip(problem.cost, x, strict=True))
    direction = "max" if problem.maximize else "min"
    objective = interface.Objective(goal + problem.offset, direction=direction)
    return interface.Model(variables=x, constraints=rows, objective=objective)


def outcome_of(model):
    status = model.optimize()
    parts = {
        "primal": model.primal_values,
        "activity": model.constraint_values,
        "dual": model.shadow_prices,
        "reduced cost": model.reduced_costs,
    }
    numbers = {name: list(values.values()) for name, values in parts.items()}
    return Outcome(status, numbers | {"objective": model.objective.value})


def test_the_solution_is_that_of_glpk(case):
    status, problem = case
    outcome = outcome_of(build(problem))
    assert outcome.status == status
    assert_same(outcome, outcome_of(build(problem, glpk_interface)), status)


def change(model, draws, step):
    """The same draws make the same change in any interface. Every variable stays boxed, and 0
    stays feasible."""
    interface, number = model.interface, draws.uniform(0.1, 3)
    variable, other = draws.sample(model.variables.values(), 2)
    constraint = draws.choice(model.constraints.values())
    kind = draws.randrange(10)
    if kind == 0:
        variable.set_bounds(*draws.choice([(0, 0), (-number, number), (0, number)]))
    elif kind == 1:
        constraint.lb, constraint.ub = draws.choice([None, -number]), number
    elif kind == 2:
        constraint.set_linear_coefficients({variable: number, other: 0})
    elif kind == 3:
        model.objective.set_linear_coefficients({variable: number, other: -1})
    elif kind == 4:
        model.objective.direction = draws.choice(["min", "max"])
    elif kind == 5:
        new = interface.Variable(f"x_{step}", lb=-1, ub=number)
        model.add(interface.Constraint(new + number * variable, ub=1, name=f"r_{step}"))
    elif kind == 6 and len(model.variables) > 4:
        model.remove(variable)
    elif kind == 7 and len(model.constraints) > 4:
        model.remove(constraint)
    elif kind == 8:
        variable.name, constraint.name = f"y_{step}", f"s_{step}"
    else:
        model.objective = interface.Objective(number * variable - other + step)


@pytest.mark.parametrize("seed", range(4))
def test_a_long_series_of_changes_agrees_with_glpk(seed):
    models = build(BAKERY), build(BAKERY, glpk_interface)
    for model in models:
        model.constraints["r3"].lb = None
        model.variables["x0"].ub = model.variables["x1"].ub = 50
    handle = models[0].problem
    for step in range(300):
        for model in models:
            change(model, random.Random(1000 * seed + step), step)
        if step % 3 == 0:
            assert [model.optimize() for model in models] == ["optimal"] * 2
            assert models[0].objective.value == approx(models[1].objective.value, abs=1e-7)
    assert models[0].problem is handle
    assert list(handle.column_names) == models[1].variables.keys()
    assert list(handle.row_names) == models[1].constraints.keys()


def test_a_re_solve_starts_from_the_last_basis():
    model = build(HARD)
    model.optimize()
    model.variables[0].name = "first"
    model.objective += 5
    model.add(ours.Constraint(model.variables[1], ub=1e6))
    assert (model.optimize(), model.problem.statistic("iterations")) == ("optimal", 0)


def test_results_outlast_changes_and_follow_their_variables():
    model = build(BAKERY)
    model.optimize()
    values, prices = model.primal_values, model.shadow_prices
    model.remove(["x0", "r0"])
    model.add(new := ours.Variable("new"))
    assert (model.variables["x1"].primal, model.constraints["r1"].dual) == (
        values["x1"],
        prices["r1"],
    )
    assert isnan(new.primal) and isnan(model.primal_values["new"])


def test_many_removals_keep_the_order():
    model = build(HARD)
    model.remove(model.variables[::2] + model.constraints[::2])
    assert model.variables.keys() == [f"x{j}" for j in range(1, 40, 2)]
    assert model.problem.matrix.toarray() == approx(HARD.matrix[1::2, 1::2])


def test_a_name_is_free_as_soon_as_it_is_given_up():
    model = build(BAKERY)
    with pytest.raises(ContainerAlreadyContains):
        model.variables["x0"].name = "x1"
    model.variables["x0"].name = "bread"
    model.add(ours.Variable("x0"))
    assert model.problem.column_names == ("bread", "x1", "x2", "x0")


@pytest.mark.parametrize("kind", ["integer", "binary"])
def test_integers_are_refused_in_every_copy(kind):
    model = build(BAKERY)
    model.optimize()
    model.variables["x2"].type = kind
    for each in (model, pickle.loads(pickle.dumps(model)), ours.Model.clone(model)):
        with pytest.raises(ValueError, match="integer variables"):
            each.optimize()
        assert (each.status, each.objective.value) == (None, None)
    with pytest.raises(ValueError, match="integer variables"):
        model.to_lp()
    assert "x2" in str(model)
    model.variables["x2"].type = "continuous"
    assert model.optimize() == "optimal"
    assert model.variables["x2"].primal == (10 if kind == "integer" else 1)


@pytest.mark.filterwarnings("ignore::kappatau.SolverWarning")
def test_a_file_keeps_its_integers_and_so_is_not_solved():
    model = ours.Model.from_lp("max\n x - y\nst\n c: 2 x <= 3\ngeneral\n x\nend\n")
    assert [each.type for each in model.variables] == ["integer", "continuous"]
    with pytest.raises(ValueError, match="integer variables"):
        model.optimize()
    model.variables["x"].type = "continuous"
    assert (model.optimize(), model.objective.value) == ("optimal", 1.5)


@pytest.mark.parametrize("sloppy", [False, True])
def test_what_is_not_linear_is_refused(sloppy):
    x, y = ours.Variable("x"), ours.Variable("y")
    for expression in (x**2, x * y + x, (x + 1) * (y + 1)):
        with pytest.raises(ValueError, match="an objective that is not linear"):
            ours.Objective(expression, sloppy=sloppy)
        with pytest.raises(ValueError, match="a constraint that is not linear"):
            ours.Constraint(expression, ub=1, sloppy=sloppy)


def test_a_constant_in_a_constraint_counts_in_a_copy_too():
    x = ours.Variable("x")
    model = ours.Model(objective=ours.Objective(x))
    model.add(ours.Constraint((x + 1) * (x + 2) - x**2, ub=8, name="c", sloppy=True))
    for each in (model, pickle.loads(pickle.dumps(model))):
        each.optimize()
        assert (each.objective.value, each.constraints["c"].primal) == (2, 8)
        assert each.constraints["c"].ub == 8


def test_a_model_moves_between_interfaces_and_through_a_file():
    theirs = build(BAKERY, glpk_interface)
    theirs.configuration.timeout, theirs.configuration.tolerances.feasibility = 60, 1e-9
    model = ours.Model.clone(theirs)
    assert (model.configuration.timeout, model.configuration.tolerances.feasibility) == (60, 1e-9)
    for each in (model, glpk_interface.Model.clone(model), ours.Model.from_lp(theirs.to_lp())):
        assert (each.optimize(), each.objective.value) == ("optimal", approx(1010))


@pytest.mark.parametrize(
    ("word", "line"), [("primal", "simplex"), ("barrier", "kap/tau"), ("pdhg", "PDHG")]
)
def test_the_configuration_reaches_the_solver(word, line, capsys):
    model = build(HARD)
    model.configuration.lp_method, model.configuration.presolve = word, False
    model.configuration.verbosity = 3
    assert model.optimize() == "optimal"
    assert line in capsys.readouterr().out
    assert model.problem.solution.row_basis is not None


@pytest.mark.parametrize("name", ["lp_method", "presolve", "verbosity", "timeout"])
def test_a_bad_setting_is_refused(name):
    with pytest.raises(ValueError, match=name):
        setattr(ours.Model().configuration, name, -1)


def test_an_early_stop_gives_no_infeasible_point():
    model = build(HARD)
    model.configuration.timeout = 0
    assert model.optimize() == "time_limit"
    assert isnan(model.objective.value) and isnan(model.variables[0].primal)


@pytest.mark.filterwarnings("ignore::kappatau.SolverWarning")
def test_a_stall_is_no_success():
    model = build(HARD)
    model.configuration.lp_method = "hsd"
    model.optimize()
    model.problem.set_start()
    model.problem.set_options(**STALLING)
    assert model.optimize() == "numeric"
