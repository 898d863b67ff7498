"""Through linopy, beside HiGHS."""

from dataclasses import replace

import linopy
import numpy as np
import pandas as pd
import pypsa
import pytest
import xarray as xr
from pytest import approx

from kappatau import Model, SolverWarning
from kappatau.linopy import Kappatau
from problems import BAKERY, HARD, INFEASIBLE, STALLING, Outcome, assert_same


def build(problem, **settings):
    """linopy's objectives have no constant."""
    built = linopy.Model(**settings)
    columns = pd.RangeIndex(len(problem.cost), name="column")
    x = built.add_variables(problem.column_lower, problem.column_upper, [columns], name="x")
    lower, upper = problem.row_lower, problem.row_upper
    for name, sign, rhs, is_chosen in (
        ("equal", "=", upper, lower == upper),
        ("least", ">=", lower, np.isfinite(lower) & (lower != upper)),
        ("most", "<=", upper, np.isfinite(upper) & (lower != upper)),
    ):
        if is_chosen.any():
            rows = pd.Index(np.flatnonzero(is_chosen), name=f"{name}_row")
            totals = (xr.DataArray(problem.matrix[is_chosen], [rows, columns]) * x).sum("column")
            built.add_constraints(totals, sign, xr.DataArray(rhs[is_chosen], [rows]), name=name)
    goal = (xr.DataArray(problem.cost, [columns]) * x).sum()
    built.add_objective(goal, sense="max" if problem.maximize else "min")
    return built


def outcome_of(built, name, io_api="direct"):
    status = built.solve(name, io_api=io_api, log_to_console=False)
    if status != ("ok", "optimal"):
        return Outcome(status, {})
    primal = built.variables["x"].solution.values
    dual = [value for _, rows in built.constraints.items() for value in rows.dual.values]
    return Outcome(status, {"objective": built.objective.value, "primal": primal, "dual": dual})


def test_the_solution_is_that_of_highs(case):
    status, problem = case
    built = build(problem)
    assert_same(outcome_of(built, "kappatau"), outcome_of(built, "highs"), status)


@pytest.mark.parametrize("io_api", [None, "lp", "mps"])
def test_each_io_api_works_and_leaves_no_file(io_api, tmp_path):
    built = build(BAKERY, solver_dir=tmp_path)
    ours = outcome_of(built, "kappatau", io_api)
    assert not list(tmp_path.iterdir())
    assert_same(ours, outcome_of(built, "highs"), "optimal")


@pytest.mark.filterwarnings("ignore:Variable .x. has absent slots")
def test_masked_entries_keep_their_places():
    built = linopy.Model()
    hours = pd.RangeIndex(4, name="hour")
    mask = xr.DataArray([True, False, True, True], [hours])
    x = built.add_variables(0, coords=[hours], name="x", mask=mask)
    built.add_constraints(x >= xr.DataArray([1, 2, 3, 4], [hours]), name="need", mask=mask)
    built.add_objective((xr.DataArray([5, 6, 7, 8], [hours]) * x).sum())
    ours = outcome_of(built, "kappatau")
    assert ours.numbers["dual"] == approx([5, np.nan, 7, 8], nan_ok=True)
    assert_same(ours, outcome_of(built, "highs"), "optimal")


def test_the_solver_class_works_by_itself_and_the_default_solver_stays():
    built = build(BAKERY)
    Kappatau.from_model(built, io_api="direct").solve(assign=True)
    assert built.objective.value == approx(1010)
    assert list(linopy.available_solvers).index("kappatau") > 0


def test_integers_are_refused_unless_relaxed():
    built = linopy.Model()
    count = built.add_variables(0, 1.5, integer=True)
    built.add_objective(count + built.add_variables(binary=True), sense="max")
    with pytest.raises(ValueError, match="relax_integers=True"):
        built.solve("kappatau")
    built.solve("kappatau", relax_integers=True)
    assert built.objective.value == approx(2.5)


def test_what_is_not_linear_is_refused():
    built = build(BAKERY)
    x = built.variables["x"]
    built.add_objective((x * x).sum(), overwrite=True)
    with pytest.raises(ValueError, match="quadratic"):
        built.solve("kappatau")
    built = build(BAKERY)
    built.add_sos_constraints(built.variables["x"], sos_type=1, sos_dim="column")
    with pytest.raises(ValueError, match="SOS"):
        built.solve("kappatau")


def test_options_and_limits_pass_through():
    built = build(HARD)
    assert built.solve("kappatau", time_limit=0) == ("warning", "time_limit")
    assert built.solve("kappatau", iteration_limit=2) == ("warning", "iteration_limit")
    assert built.solver.report.barrier_iterations == 2
    with pytest.raises(ValueError, match="unknown option"):
        built.solve("kappatau", speed=1)


def test_the_log_goes_to_the_console_or_a_file_with_the_models_names(capsys, tmp_path):
    built, log = build(INFEASIBLE), tmp_path / "log"
    built.solve("kappatau", log_fn=log, log_to_console=False, explicit_coordinate_names=True)
    assert "row 'least(3)" in log.read_text()
    assert not capsys.readouterr().out
    built.solve("kappatau")
    assert "Infeasible" in capsys.readouterr().out


def test_a_solution_file_starts_the_next_solve(tmp_path):
    built, path = build(HARD, solver_dir=tmp_path), tmp_path / "solution.sol"
    built.solve("kappatau", solution_fn=path, keep_files=True)
    cold = built.solver.report.barrier_iterations
    for io_api in (None, "direct"):
        changed = build(replace(HARD, cost=HARD.cost * 1.001))
        changed.solve("kappatau", io_api=io_api, warmstart_fn=path)
        assert changed.solver.report.barrier_iterations < cold


@pytest.mark.parametrize("name", ["basis.bas", "basis.basis", "basis.txt"])
def test_a_basis_file_starts_the_next_solve(tmp_path, name):
    first, second = build(HARD), build(HARD)
    first.solve("kappatau", basis_fn=tmp_path / name)
    second.solve("kappatau", warmstart_fn=tmp_path / name)
    assert second.solver.solver_model.statistic("iterations") == 0
    assert second.objective.value == approx(first.objective.value)


def test_no_basis_is_written_where_there_is_none(tmp_path):
    path = tmp_path / "basis.bas"
    assert build(INFEASIBLE).solve("kappatau", basis_fn=path)[1] == "infeasible"
    with pytest.warns(SolverWarning, match="no basis"):
        build(HARD).solve("kappatau", basis_fn=path, crossover=False)
    assert not path.exists()


def test_a_stall_is_no_success():
    with pytest.warns(SolverWarning):
        assert build(HARD).solve("kappatau", **STALLING) == ("warning", "other")


def test_a_limit_is_ok_where_the_point_is_feasible():
    built = build(replace(BAKERY, row_lower=[-np.inf] * 4))
    assert built.solve("kappatau", time_limit=0) == ("ok", "time_limit")
    assert built.variables["x"].solution.values.tolist() == [0, 0, 0]


def test_an_interrupt_loads_no_point(monkeypatch):
    solve = Model.solve
    monkeypatch.setattr(Model, "solve", lambda model, **_: solve(model, callback=lambda _: True))
    assert build(HARD).solve("kappatau") == ("aborted", "user_interrupt")


@pytest.mark.parametrize("limit", ["time_limit", "iteration_limit"])
def test_pypsa_loads_no_infeasible_point(limit):
    network = pypsa.Network(snapshots=range(2))
    network.add("Carrier", "AC")
    network.add("Bus", "town")
    network.add("Load", "homes", bus="town", p_set=[40, 90])
    network.add("Generator", ["a", "b", "c"], bus="town", p_nom=60, marginal_cost=[20, 70, 90])
    settings = {limit: 0, "presolve": False, "include_objective_constant": False}
    assert network.optimize(solver_name="kappatau", **settings) == ("warning", limit)
    assert network.generators_t.p.empty
