"""Bases, their files, and ranging."""

import pickle
from math import inf

import numpy as np
import pytest
from pytest import approx

from kappatau import SolverWarning
from problems import HARD, INFEASIBLE, random_problem


def solved(model):
    model.set_options(crossover=True)
    return model.solve()


def statuses(solution):
    return [*solution.column_basis, *solution.row_basis]


def test_a_solution_has_its_basis_in_words_and_keeps_it(bakery):
    solution = solved(bakery)
    bakery.delete_rows("oven")
    for copy in pickle.loads(pickle.dumps(solution)), solution:
        assert copy.column_basis.tolist() == ["basic", "basic", "upper"]
        assert copy.row_basis.tolist() == ["basic", "upper", "upper", "basic"]


def test_an_interior_optimum_has_no_basis_and_no_ranges(bakery, tmp_path):
    bakery.set_options(crossover=False)
    solution = bakery.solve()
    assert (solution.column_basis, solution.row_basis) == (None, None)
    for use in (
        bakery.cost_ranges,
        bakery.rhs_ranges,
        lambda: bakery.write_basis(tmp_path / "a.bas"),
    ):
        with pytest.raises(RuntimeError, match="basis"):
            use()
    assert solved(INFEASIBLE.model()).row_basis is None


def test_an_optimal_basis_needs_no_iteration():
    solution, model = solved(HARD.model()), HARD.model()
    model.set_basis(solution.column_basis, solution.row_basis.tolist())
    assert statuses(model.solve()) == statuses(solution)
    assert model.statistic("iterations") == 0


@pytest.mark.parametrize(
    ("name", "format", "opening"),
    [
        ("a.bas", None, b"NAME"),
        ("a.basis", None, b"HiGHS"),
        ("a.bas.gz", None, b"\x1f\x8b"),
        ("a", "mps", b"NAME"),
        ("a.bas", "highs", b"HiGHS"),
    ],
)
def test_a_basis_passes_through_a_file(tmp_path, name, format, opening):
    first, second, path = HARD.model(), HARD.model(), tmp_path / name
    objective = solved(first).objective
    first.write_basis(path, format)
    assert path.read_bytes().startswith(opening)
    second.read_basis(path)
    assert (second.solve().objective, second.statistic("iterations")) == (approx(objective), 0)


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        (["lower"] * 2, "2"),
        (["lower", "at_upper", "lower"], "not 'at_upper'"),
        ([0, 1, 0], "not '0'"),
        ("lower", "list of words"),
    ],
)
def test_a_malformed_basis_is_refused(bakery, columns, cause):
    with pytest.raises(ValueError, match=cause):
        bakery.set_basis(columns, ["basic"] * 4)
    assert bakery.solve().objective == approx(1010)


def test_a_basis_with_too_many_members_is_repaired(bakery):
    bakery.set_basis(["basic"] * 3, ["basic"] * 4)
    with pytest.warns(SolverWarning, match="basis"):
        assert bakery.solve().objective == approx(1010)


def test_a_grown_model_goes_on_from_its_basis(bakery):
    solved(bakery)
    bakery.add_rows([1, 1, 1], upper=100)
    bakery.add_columns(1, [1, 1, 1, 0, 0])
    solution = bakery.solve()
    assert (solution.method, bakery.statistic("iterations")) == ("simplex", 0)
    assert (solution.row_basis[-1], solution.column_basis[-1]) == ("basic", "lower")


def test_ranges_are_given_for_any_selection(bakery):
    solved(bakery)
    assert np.array(bakery.cost_ranges("cake")) == approx(np.array([[45], [220 / 3]]))
    low, high = bakery.rhs_ranges(["oven", "flour"])
    assert (low, high) == (approx([173 / 4, 108]), approx([944 / 17, inf]))
    assert [len(end) for end in (*bakery.cost_ranges(), *bakery.rhs_ranges([]))] == [3, 3, 0, 0]


@pytest.mark.parametrize("seed", range(4))
def test_the_basis_holds_within_a_cost_range_and_not_beyond(seed):
    problem = random_problem(seed)
    basis = statuses(solved(model := problem.model()))
    ends = np.array(model.cost_ranges())
    assert np.isfinite(ends).any()
    for side, column in np.argwhere(np.isfinite(ends)):
        for share, holds in (0.99, True), (1.01, False):
            cost = problem.cost.copy()
            cost[column] += share * (ends[side, column] - cost[column])
            model.change_costs(None, cost)
            model.set_basis(basis[: len(cost)], basis[len(cost) :])
            is_optimal = model.solve().status == "optimal"
            assert (is_optimal and model.statistic("iterations") == 0) == holds
