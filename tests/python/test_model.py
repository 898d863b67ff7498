"""Model: what it takes, what it gives back, changes and files."""

import copy
import gc
import json
from math import inf, isnan, nan

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from pytest import approx
from scipy import sparse

import kappatau
from kappatau import Model
from problems import BAKERY, HARD, INFEASIBLE, UNBOUNDED

ARRAYS = ("cost", "row_lower", "row_upper", "column_lower", "column_upper")
FORMATS = ("bsr", "coo", "csc", "csr", "dia", "dok", "lil")


def with_long_indices(matrix):
    entries = sparse.csc_array(matrix)
    entries.indices, entries.indptr = entries.indices.astype("i8"), entries.indptr.astype("i8")
    return entries


def test_an_optimum_has_values_and_duals(bakery):
    solution = bakery.solve()
    assert (solution.status, solution.is_certified) == ("optimal", True)
    assert solution.objective == approx(1010)
    assert solution.primal == approx([12, 6, 10])
    assert solution.row_activity == approx(BAKERY.matrix @ solution.primal)
    assert solution.row_dual == approx([0, 13, 4, 0], abs=1e-6)
    assert solution.reduced_cost == approx([0, 0, 11], abs=1e-6)
    assert solution.dual_ray is solution.primal_ray is solution.row_partition is None
    assert (solution.backend, solution.kkt, solution.method) == ("cpu", "ldl", "hsd")
    assert bakery.statistic("primal_error") <= 1e-8


def test_an_infeasible_model_has_a_farkas_ray():
    solution = INFEASIBLE.model(column_upper=inf).solve()
    assert (solution.status, solution.primal) == ("infeasible", None)
    assert isnan(solution.objective)
    ray = solution.dual_ray
    assert (
        ray @ np.where(ray > 0, INFEASIBLE.row_lower, INFEASIBLE.row_upper).clip(-1e3, 1e3) > 0.99
    )
    assert (INFEASIBLE.matrix.T @ ray).max() <= 1e-8


def test_an_unbounded_model_has_a_point_and_a_ray():
    solution = UNBOUNDED.model().solve()
    assert (solution.status, solution.row_dual) == ("unbounded", None)
    assert UNBOUNDED.cost @ solution.primal_ray == approx(-1)
    far = UNBOUNDED.matrix @ (solution.primal + 1e3 * solution.primal_ray)
    assert far[0] <= 3 + 1e-5 and far[1] >= 1


def test_crossed_bounds_and_empty_models_have_a_status():
    crossed = Model([1], column_lower=2, column_upper=1).solve()
    assert (crossed.status, crossed.dual_ray) == ("infeasible", None)
    empty = Model(offset=3).solve()
    assert (empty.status, empty.objective, empty.primal.shape) == ("optimal", 3, (0,))


def test_the_partition_and_the_central_path(bakery):
    bakery.set_options(partition=True)
    solution = bakery.solve()
    assert list(solution.column_partition) == ["slack", "slack", "at_upper"]
    assert list(solution.row_partition) == ["slack", "at_upper", "at_upper", "slack"]
    bakery.set_options(partition=False, mu=np.float64(2))
    assert bakery.solve().status == "central"
    assert bakery.statistic("mu") == approx(2)


@pytest.mark.parametrize(
    "form",
    [
        *(getattr(sparse, f"{name}_array") for name in FORMATS),
        sparse.csr_matrix,
        with_long_indices,
        np.ndarray.tolist,
        np.asfortranarray,
        lambda dense: dense.astype(">f4"),
        lambda dense: sparse.csr_array(dense.astype(np.uint8)),
        lambda dense: np.repeat(dense, 2, axis=1)[:, ::2],
    ],
)
def test_any_form_of_matrix_gives_the_same_model(form):
    assert_array_equal(BAKERY.model(matrix=form(BAKERY.matrix)).matrix.toarray(), BAKERY.matrix)


def test_repeated_entries_are_summed_as_doubles_and_the_input_stays():
    given = sparse.csr_array((np.int8([100, 1, 100, -1]), [1, 0, 1, 0], [0, 4]), shape=(1, 2))
    matrix = Model([1, 1], given).matrix
    assert (matrix.nnz, matrix[0, 1]) == (1, 200)
    assert list(given.indices) == [1, 0, 1, 0]


def test_arrays_come_back_as_copies():
    strided = {name: np.repeat(getattr(HARD, name), 2)[::2] for name in ARRAYS}
    model = HARD.model(**strided)
    kept = {name: getattr(model, name) for name in ARRAYS}
    assert (model.shape, model.maximize, model.offset) == ((30, 40), False, HARD.offset)
    assert model.row_names is model.column_names is None
    del model
    gc.collect()
    for name, array in kept.items():
        assert_array_equal(array, getattr(HARD, name))
    with pytest.raises(ValueError, match="read-only"):
        kept["cost"][0] = 1


def out_of_range():
    matrix = sparse.csr_array(BAKERY.matrix)
    matrix.indices[0] = 10**9
    return matrix


@pytest.mark.parametrize(
    ("change", "error", "cause"),
    [
        ({"cost": [1, 2]}, ValueError, r"matrix must have shape \(rows, 2\), not \(4, 3\)"),
        ({"cost": [[1, 2, 3]]}, ValueError, "cost must have one dimension"),
        ({"cost": [1, nan, 3]}, ValueError, r"cost\[1\] is NaN"),
        ({"cost": [1, 2j, 3]}, TypeError, "cost must hold real numbers"),
        ({"cost": ["1", "2", "3"]}, TypeError, "cost must hold real numbers"),
        ({"cost": [1, 10**400, 3]}, ValueError, "cost is not an array of real numbers"),
        ({"cost": np.ma.masked_equal([1, 2, 3], 2)}, ValueError, "cost has masked entries"),
        ({"matrix": [1, 2, 3]}, ValueError, "matrix must have shape"),
        ({"matrix": [[1, 2, 3], [1]]}, ValueError, "matrix is not an array of real numbers"),
        ({"matrix": BAKERY.matrix + inf}, ValueError, "matrix must not hold inf"),
        ({"matrix": sparse.csr_array(BAKERY.matrix * 1j)}, TypeError, "must hold real numbers"),
        ({"matrix": sparse.coo_array((2**31, 3))}, OverflowError, "rows and columns in all"),
        ({"matrix": out_of_range()}, ValueError, "must be < 3"),
        ({"row_upper": [1]}, ValueError, r"row_upper must be a number or have shape \(4,\)"),
        ({"row_upper": None}, ValueError, r"row_upper\[0\] is NaN"),
        ({"column_lower": inf}, ValueError, "infinity on the wrong side"),
        ({"offset": nan}, ValueError, "offset is not finite"),
        ({"maximize": "min"}, TypeError, "True or False"),
        ({"column_names": "abc"}, TypeError, "not a str"),
        ({"column_names": {"a", "b", "c"}}, TypeError, "not a set"),
        ({"column_names": ["a", "b"]}, ValueError, "must have length 3"),
        ({"column_names": ["a", "b", "a"]}, ValueError, "repeats 'a'"),
        ({"column_names": ["a", "b", "c\0d"]}, ValueError, "null character"),
        ({"column_names": [1, 2, 3]}, TypeError, "must be a string"),
    ],
)
def test_a_bad_model_is_refused(change, error, cause):
    with pytest.raises(error, match=cause):
        BAKERY.model(**change)


@pytest.mark.parametrize(
    ("call", "error", "cause"),
    [
        (lambda m: m.set_options(speed=1), ValueError, "unknown option 'speed'"),
        (lambda m: m.set_options(threads=1.5), ValueError, "takes a whole number"),
        (lambda m: m.statistic("iterations"), RuntimeError, "no results"),
        (lambda m: m.solve(log="out.txt"), TypeError, "log must be"),
        (lambda m: m.solve(callback=1), TypeError, "callback must be"),
        (lambda m: m.set_start([1, 2]), ValueError, "primal must be a number or have shape"),
        (lambda m: m.set_communicator(0), TypeError, "mpi4py"),
        (lambda m: m.change_costs("pie", 1), KeyError, "no column named 'pie'"),
        (lambda m: m.change_costs(3, 1), IndexError, "out of bounds"),
        (lambda m: m.change_costs(np.int64([2**32]), 1), IndexError, "out of bounds"),
        (lambda m: m.change_costs({2, 0}, [1, 2]), TypeError, "must have an order"),
        (lambda m: m.change_costs([0.5], 1), IndexError, "integer"),
        (lambda m: m.change_costs([[0, 1]], 1), IndexError, "one dimension"),
        (lambda m: m.change_costs([True], 1), IndexError, "boolean"),
        (lambda m: m.change_costs([0, 1], [1]), ValueError, "shape"),
        (lambda m: m.change_costs([0, 1], [1, nan]), ValueError, "NaN"),
        (lambda m: m.change_entries([0, 1], [0], 1), ValueError, "pair up"),
        (lambda m: m.write("model.mps", "json"), ValueError, "one of mps, lp"),
        (lambda m: m.write("no/such/folder.mps"), FileNotFoundError, "folder.mps"),
        (lambda m: m.write("a\0.mps"), ValueError, "null character"),
        (lambda m: m.read_start("missing.json"), FileNotFoundError, "missing.json"),
        (copy.deepcopy, TypeError, "cannot be copied"),
    ],
)
def test_a_bad_call_is_refused_and_spoils_nothing(bakery, call, error, cause):
    with pytest.raises(error, match=cause):
        call(bakery)
    assert bakery.solve().objective == approx(1010)


def test_limits_stop_a_solve():
    model = HARD.model()
    model.set_options(iteration_limit=2)
    solution = model.solve()
    assert (solution.status, solution.is_certified) == ("iteration_limit", False)
    assert (model.statistic("iterations"), solution.primal.shape) == (2, (40,))
    model.set_options(memory_limit="1KB")
    with pytest.raises(MemoryError, match="memory limit is 1 kB"):
        model.solve()


@pytest.mark.parametrize(
    "columns",
    [[0, 2], (0, -1), ["bread", 2], slice(0, None, 2), [True, False, True], np.uint8([0, 2])],
)
def test_any_selection_picks_the_same_columns(bakery, columns):
    bakery.change_costs(columns, [1, 2])
    assert list(bakery.cost) == [1, 55, 2]


def test_changes_give_the_model_that_they_describe(bakery):
    first = bakery.solve()
    bakery.change_costs([], [])
    assert bakery.solution is None
    bakery.change_row_bounds("oven", upper=60)
    bakery.change_column_bounds(None, lower=1)
    bakery.change_entries(["orders", "flour"], ["cake", "bread"], [2, 0])
    matrix = [[0, 3, 3], [2, 3, 1], [1, 4, 2], [1, 2, 1]]
    fresh = BAKERY.model(matrix=matrix, row_upper=[120, 60, 56, inf], column_lower=1)
    assert_array_equal(bakery.matrix.toarray(), matrix)
    for name in ARRAYS:
        assert_array_equal(getattr(bakery, name), getattr(fresh, name))
    assert bakery.solve().objective == approx(fresh.solve().objective)
    assert first.primal == approx([12, 6, 10])


def iterations(model):
    assert model.solve().status == "optimal"
    return model.statistic("iterations")


def test_starts_and_kept_work_are_used(tmp_path):
    model = HARD.model()
    cold, solution = iterations(model), model.solution
    model.write_solution(tmp_path / "start.json")
    model.change_costs(0, HARD.cost[0] * 1.001)
    assert iterations(model) < cold
    assert model.statistic("analyses") == 0
    model.release_workspace()
    model.solve()
    assert model.statistic("analyses") == 1
    fresh = HARD.model()
    fresh.read_start(tmp_path / "start.json")
    assert iterations(fresh) < cold
    fresh.set_start()
    assert iterations(fresh) == cold
    fresh.set_start(solution.primal, solution.row_dual)
    assert iterations(fresh) < cold


@pytest.mark.parametrize(("name", "form"), [("é.mps.gz", None), ("a.lp", None), ("a.txt", "lp")])
def test_a_model_survives_a_file(bakery, tmp_path, name, form):
    bakery.write(tmp_path / name, form)
    again = Model.read(str(tmp_path / name))
    assert (again.row_names, again.column_names) == (bakery.row_names, ("bread", "cake", "rolls"))
    assert_allclose(again.solve().primal, [12, 6, 10])


def test_names_of_any_kind_stay_intact(tmp_path):
    names = ("crème brûlée", "x[1, 'a']")
    model = Model([1, 1], column_names=names, column_lower=[1, 2])
    model.solve()
    model.write_solution(tmp_path / "solution.json")
    assert model.column_names == names
    assert tuple(json.loads((tmp_path / "solution.json").read_bytes())["primal"]) == names


def test_a_file_is_refused_by_its_line_or_relaxed_with_a_warning(tmp_path):
    path = tmp_path / "model.lp"
    path.write_text("max\n x\nst\n x <= <= 1\nend\n")
    with pytest.raises(ValueError, match=r"model\.lp:4"):
        Model.read(path)
    path.write_text("max\n x\nst\n x <= 1.5\ngeneral\n x\nend\n")
    with pytest.warns(kappatau.SolverWarning, match="integer") as caught:
        solution = Model.read(path).solve()
    assert solution.objective == approx(1.5)
    assert repr(solution).endswith(", relaxed_integers=1, fractional_integers=1)")
    assert caught[0].filename == __file__


def test_a_solution_and_its_json_tell_of_attempts_and_recovery(bakery, tmp_path):
    solution = bakery.solve()
    path = tmp_path / "solution.json"
    bakery.write_solution(path)
    written = json.loads(path.read_text())
    assert written["attempts"] == solution.attempts == bakery.statistic("attempts")
    assert written["recovered_by"] is solution.recovered_by is None
    assert written["check_seconds"] == written["proof_seconds"] == bakery.statistic("check_seconds")
    path.write_text(json.dumps(written | {"attempts": 2, "recovered_by": "some_step"}))
    assert bakery.verify(path).holds


def test_the_form_whole_is_the_augmented_system(bakery):
    def entries(form):
        bakery.set_options(form=form, presolve=False)
        bakery.solve()
        return bakery.statistic("factor_entries")

    assert entries("whole") == entries("augmented") > max(entries("rows"), entries("columns"))


def test_solutions_are_verified(bakery, tmp_path):
    bakery.solve()
    bakery.write_solution(tmp_path / "solution.sol")
    bakery.write_solution(tmp_path / "point.txt", "gurobi")
    found = bakery.verify(tmp_path / "solution.sol")
    assert (found.holds, found.status, found.objective) == (True, "optimal", approx(1010))
    assert bakery.verify(tmp_path / "point.txt").status is None
    bakery.change_row_bounds("oven", upper=40)
    lines = []
    assert not bakery.verify(tmp_path / "solution.sol", log=lines.append).holds
    assert "oven" in "".join(lines)
