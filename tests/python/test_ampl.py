"""The command as an AMPL solver, through Pyomo's ASL interface, beside HiGHS."""

import os
import sys
from pathlib import Path

import pyomo.environ as pyo
import pytest
from pyomo.common.errors import ApplicationError
from pytest import approx

from problems import BAKERY, INFEASIBLE, UNBOUNDED
from test_pyomo import build


@pytest.fixture
def asl(monkeypatch):
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    return pyo.SolverFactory("asl:kappatau")


def with_duals(problem, sense=None):
    built = build(problem)
    built.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    if sense not in (None, built.goal.sense):
        built.goal.set_value(-built.goal.expr)
        built.goal.sense = sense
    return built


@pytest.mark.parametrize("sense", [pyo.minimize, pyo.maximize])
def test_an_optimum_has_the_objective_and_duals_of_highs(asl, sense):
    ours, theirs = with_duals(BAKERY, sense), with_duals(BAKERY, sense)
    ours.sstatus = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    assert pyo.check_optimal_termination(asl.solve(ours))
    assert pyo.check_optimal_termination(pyo.SolverFactory("appsi_highs").solve(theirs))
    assert pyo.value(ours.goal) == approx(pyo.value(theirs.goal))
    duals = [ours.dual[row] for row in ours.rows.values()]
    assert duals == approx([theirs.dual[row] for row in theirs.rows.values()])
    assert any(duals)
    assert list(ours.sstatus.values()).count(1) == len(ours.rows)


@pytest.mark.parametrize(
    ("problem", "status"), [(INFEASIBLE, "infeasible"), (UNBOUNDED, "unbounded")]
)
def test_no_optimum_has_the_status_of_highs(asl, problem, status):
    highs = pyo.SolverFactory("appsi_highs")
    highs.highs_options = {"presolve": "off"}  # which cannot tell the two apart
    for solver in asl, highs:
        results = solver.solve(build(problem), load_solutions=False)
        assert results.solver.termination_condition == status


def test_options_reach_the_solver(asl):
    options = {"iteration_limit": 1, "method": "hsd"}
    results = asl.solve(build(BAKERY), options=options, load_solutions=False)
    assert results.solver.termination_condition == "maxIterations"


def test_a_fractional_optimum_is_not_optimal(asl):
    built = pyo.ConcreteModel()
    built.count = pyo.Var(domain=pyo.NonNegativeIntegers)
    built.cap = pyo.Constraint(expr=2 * built.count <= 3)
    built.goal = pyo.Objective(expr=-built.count)
    results = asl.solve(built, load_solutions=False)
    assert not pyo.check_optimal_termination(results)
    assert "1 is fractional" in results.solver.message


def test_a_nonlinear_model_is_refused_by_name(asl, caplog):
    built = build(BAKERY)
    built.growth = pyo.Constraint(expr=pyo.exp(built.x[0]) <= 9)
    with pytest.raises(ApplicationError):
        asl.solve(built, symbolic_solver_labels=True)
    assert "constraint 'growth' is nonlinear: it has exp" in caplog.text


@pytest.mark.filterwarnings("ignore::kappatau.SolverWarning")
@pytest.mark.parametrize("name", ["asl:kappatau", "kappatau"])
def test_fixed_variables_that_agree_but_for_rounding(asl, name):
    built = pyo.ConcreteModel()
    built.x = pyo.Var(range(3), bounds=(1, None))
    built.x[0].setlb(0)
    built.x[1].setlb(0)
    built.x[0].fix(0.1)
    built.x[1].fix(0.2)
    built.total = pyo.Constraint(expr=built.x[0] + built.x[1] == 0.3)
    built.goal = pyo.Objective(expr=built.x[2])
    assert pyo.check_optimal_termination(pyo.SolverFactory(name).solve(built))
    assert pyo.value(built.goal) == approx(1)
