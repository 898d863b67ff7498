"""Irreducible infeasible subsystems, of a Model and through linopy."""

from dataclasses import replace

import linopy
import pandas as pd
import pytest

import kappatau.linopy
from kappatau import Model, SolverWarning


@pytest.fixture
def conflicting():
    return Model(
        [1, 1, 1],
        [[1, 0, 1], [1, 1, 0]],
        row_lower=[0, 10],
        row_upper=[100, 10],
        column_upper=[4, 3, 1],
        row_names=["idle", "need"],
        column_names=["x", "y", "z"],
    )


def test_the_members_are_sides_by_position(conflicting):
    lines = []
    found = conflicting.find_iis(log=lines.append)
    assert (found.outcome, found.stop, found.members, found.unproved) == ("irreducible", None, 3, 0)
    assert (found.rows, found.columns) == ({1: "lower"}, {0: "upper", 1: "upper"})
    assert "row 'need' >= 10" in "\n".join(lines)
    assert conflicting.solution is None


def test_the_file_has_only_the_members(conflicting, tmp_path):
    conflicting.write_subsystem(conflicting.find_iis(), tmp_path / "iis.mps")
    written = Model.read(tmp_path / "iis.mps")
    assert (written.row_names, written.column_names) == (("need",), ("x", "y"))
    assert written.solve().status == "infeasible"


def test_a_subsystem_of_another_model_is_refused(conflicting, tmp_path):
    found = conflicting.find_iis()
    with pytest.raises(IndexError, match="row 1, but the model has 0"):
        Model([1, 1, 1]).write_subsystem(found, tmp_path / "iis.mps")
    with pytest.raises(ValueError, match="not 'left'"):
        conflicting.write_subsystem(replace(found, rows={0: "left"}), tmp_path / "iis.mps")


def test_a_feasible_model_has_no_members(bakery):
    found = bakery.find_iis()
    assert (found.outcome, found.rows, found.columns) == ("feasible", {}, {})


def test_a_time_limit_warns_and_gives_what_is_left(conflicting):
    conflicting.solve()
    conflicting.set_options(time_limit=0)
    with pytest.warns(SolverWarning, match="not proved irreducible"):
        found = conflicting.find_iis()
    assert (found.outcome, found.stop, found.rows[1]) == ("unproved", "time_limit", "lower")


def test_a_late_interrupt_neither_stops_the_next_search_nor_costs_the_solution(conflicting):
    conflicting.solve()
    conflicting.find_iis(log=lambda line: line.startswith("Work") and conflicting.interrupt())
    assert conflicting.find_iis().outcome == "irreducible"
    assert conflicting.solution.status == "infeasible"


def capped(cap):
    """The masked hour has labels but no rows, so labels and positions differ."""
    built = linopy.Model()
    hours = pd.RangeIndex(4, name="hour")
    gas = built.add_variables(lower=0, coords=[hours], name="gas")
    built.add_constraints(gas <= 50, name="capacity")
    built.add_constraints(gas >= 10, name="demand", mask=pd.Series(hours != 1, hours))
    built.add_constraints(gas.sum() <= cap, name="co2")
    built.add_objective(gas.sum())
    return built


@pytest.mark.parametrize("io_api", [None, "direct", "lp"])
@pytest.mark.parametrize("name", ["kappatau", "highs"])
def test_linopy_gives_the_labels_of_the_constraints(name, io_api):
    built = capped(25)
    assert built.solve(name, io_api=io_api, log_to_console=False)[1] == "infeasible"
    assert built.compute_infeasibilities() == [4, 6, 7, 8]
    assert "co2" in built.format_infeasibilities()


def test_linopy_gives_no_labels_for_a_feasible_model():
    built = capped(30)
    built.solve("kappatau", log_to_console=False)
    assert isinstance(built.solver, kappatau.linopy.Kappatau)
    assert built.compute_infeasibilities() == []


def test_linopy_is_told_of_a_search_that_found_nothing():
    built = capped(25)
    built.solve("kappatau", log_to_console=False, time_limit=0)
    with pytest.raises(RuntimeError, match="time_limit"):
        built.compute_infeasibilities()
