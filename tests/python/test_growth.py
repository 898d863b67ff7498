"""Rows and columns that are added to a model, and deleted from it."""

from concurrent.futures import ThreadPoolExecutor
from math import inf, nan

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from pytest import approx
from scipy import sparse

from kappatau import CompressedMatrix, Model
from problems import BAKERY, HARD

ARRAYS = ("cost", "row_lower", "row_upper", "column_lower", "column_upper")


def in_three_arrays(dense):
    rows = sparse.csr_array(dense)
    return CompressedMatrix(rows.data, rows.indices, rows.indptr, dense.shape)


FORMS = [
    np.array,
    np.asfortranarray,
    np.ndarray.tolist,
    sparse.csr_array,
    sparse.csc_array,
    sparse.coo_matrix,
    in_three_arrays,
]


def assert_holds(model, problem):
    assert_array_equal(model.matrix.toarray(), problem.matrix)
    for name in ARRAYS:
        assert_array_equal(getattr(model, name), getattr(problem, name))
    assert model.solve().objective == approx(problem.model().solve().objective)


@pytest.mark.parametrize("form", FORMS)
def test_added_rows_give_the_whole_model(form):
    lower, upper = HARD.row_lower, HARD.row_upper
    model = HARD.model(matrix=HARD.matrix[:20], row_lower=lower[:20], row_upper=upper[:20])
    model.add_rows(form(HARD.matrix[20:]), lower=lower[20:], upper=upper[20:])
    assert_holds(model, HARD)


@pytest.mark.parametrize("form", FORMS)
def test_added_columns_give_the_whole_model(form):
    cost, lower, upper = HARD.cost, HARD.column_lower, HARD.column_upper
    model = HARD.model(
        cost=cost[:9], matrix=HARD.matrix[:, :9], column_lower=lower[:9], column_upper=upper[:9]
    )
    model.add_columns(cost[9:], form(HARD.matrix[:, 9:]), lower=lower[9:], upper=upper[9:])
    assert_holds(model, HARD)


def test_an_empty_model_grows_a_vector_at_a_time():
    model = Model(maximize=True)
    model.add_columns(BAKERY.cost[:2])
    for row, lower, upper in zip(BAKERY.matrix, BAKERY.row_lower, BAKERY.row_upper, strict=True):
        model.add_rows(row[:2], lower=lower, upper=upper)
    model.add_columns(32, BAKERY.matrix[:, 2], upper=10)
    assert_holds(model, BAKERY)


def test_repeated_entries_are_summed_and_an_empty_row_is_kept(bakery):
    bakery.add_rows(sparse.coo_array(([1, 2, 4, 8], ([2, 0, 2, 0], [1, 2, 1, 0])), (4, 3)))
    assert bakery.matrix.toarray()[4:].tolist() == [[8, 0, 2], [0, 0, 0], [0, 5, 0], [0, 0, 0]]


def test_adding_or_deleting_nothing_leaves_the_model(bakery):
    bakery.add_rows(np.empty((0, 3)))
    bakery.add_columns([], sparse.csc_array((4, 0)))
    bakery.delete_rows([])
    assert_holds(bakery, BAKERY)


def test_names_follow_their_rows_and_columns(bakery):
    bakery.add_rows([0, 1, 0], upper=0, names=["no cake"])
    bakery.add_columns([1, 2], upper=1, names=["tea", "coffee"])
    assert bakery.solve().objective == approx(863)
    bakery.delete_rows(["no cake", "flour"])
    bakery.delete_columns("tea")
    assert bakery.row_names == ("oven", "labour", "orders")
    assert bakery.column_names == ("bread", "cake", "rolls", "coffee")
    assert bakery.solve().primal == approx([12, 6, 10, 1], abs=1e-5)


@pytest.mark.parametrize(
    "chosen", [[3, 1], slice(1, None, 2), [False, True] * 2, np.array([1, -1])]
)
def test_any_selection_deletes(bakery, chosen):
    bakery.delete_rows(chosen)
    assert_array_equal(bakery.matrix.toarray(), BAKERY.matrix[::2])


def test_a_change_of_shape_discards_the_results_but_not_their_copy(bakery):
    before = bakery.solve()
    bakery.delete_columns(0)
    assert (bakery.solution, bakery.shape, len(before.primal)) == (None, (4, 2), 3)


@pytest.mark.parametrize(
    ("change", "error", "cause"),
    [
        (lambda m: m.add_rows([1, 2]), ValueError, r"shape \(rows, 3\)"),
        (lambda m: m.add_rows(sparse.identity(4)), ValueError, r"shape \(rows, 3\)"),
        (lambda m: m.add_columns(1, [[1, 2, 3, 4]]), ValueError, r"shape \(4, columns\)"),
        (lambda m: m.add_rows([1, nan, 0]), ValueError, "(?i)nan|finite"),
        (lambda m: m.add_rows([1, 1, 0], lower=[1, 2]), ValueError, "lower must be"),
        (lambda m: m.add_columns([1, 2], [1, 1, 1, 1]), ValueError, "cost must be"),
        (lambda m: m.add_columns(inf), ValueError, "cost"),
        (lambda m: m.add_rows([1, 1, 0], names=["oven"]), ValueError, "oven"),
        (lambda m: m.add_rows([1, 1, 0], names="new"), TypeError, "list of strings"),
        (lambda m: m.add_rows(CompressedMatrix([1], [3], [0, 1], (1, 3))), ValueError, "outside"),
        (lambda m: m.delete_rows([0, 4]), IndexError, "4"),
        (lambda m: m.delete_columns("pie"), KeyError, "pie"),
    ],
)
def test_a_bad_change_is_refused_and_leaves_the_model(bakery, change, error, cause):
    with pytest.raises(error, match=cause):
        change(bakery)
    assert_holds(bakery, BAKERY)


def test_threads_take_turns_to_grow_one_model(bakery):
    def grow(_):
        bakery.add_rows([1, 1, 1], upper=100)
        bakery.set_start(row_dual=0)
        solution = bakery.solve()
        return solution.objective, len(solution.row_dual) - len(solution.row_activity)

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(grow, range(40))) == [approx((1010, 0))] * 40
    assert bakery.shape == (44, 3)


def test_the_sense_the_constant_and_the_names_change_in_place(bakery):
    bakery.change_sense(maximize=False)
    bakery.change_offset(-10)
    assert (bakery.maximize, bakery.offset, bakery.solve().objective) == (False, -10, approx(440))
    bakery.rename_rows("oven", ["stove"])
    bakery.rename_columns([2, 0], ["bread", "rolls"])
    assert (bakery.row_names[1], bakery.column_names) == ("stove", ("rolls", "cake", "bread"))
    assert bakery.solution.status == "optimal"
    with pytest.raises(ValueError, match="two rows would be named 'stove'"):
        bakery.rename_rows(0, ["stove"])
