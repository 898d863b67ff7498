"""`__cuda_array_interface__`, in and out, under emulation."""

import copy
import gc
import os
from ctypes import byref, c_int
from functools import partial
from types import SimpleNamespace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse

import kappatau
from emulated import Array, CupyMatrix, Runtime, SparseTensor
from kappatau import CompressedMatrix, Model, to_device
from problems import BAKERY, HARD, random_problem

VALUES = np.arange(1.0, 13)
VECTORS = ("cost", "row_lower", "row_upper", "column_lower", "column_upper")


@pytest.fixture(scope="module")
def runtime(checkout):
    plugin = checkout / "build" / "libkappatau_cuda_emulated.so"
    if not plugin.is_file():
        pytest.skip("needs the emulated plug-in")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("KAPPATAU_CUDA_PLUGIN", str(plugin))
        patch.setenv("KAPPATAU_EMULATOR_DEVICES", "2")
        yield Runtime(plugin)


@pytest.fixture
def on_gpu(runtime, capfd):
    yield partial(Array, runtime)
    assert "emulator:" not in capfd.readouterr().err  # where it reports a misuse of CUDA


def address_of(array):
    return array.__cuda_array_interface__["data"][0]


# ---- Taking ----


@pytest.mark.parametrize("backend", ["cpu", "cuda"])
def test_a_model_from_device_arrays_has_the_same_solution(runtime, on_gpu, backend):
    problem = random_problem(3)
    arrays = {name: on_gpu(getattr(problem, name)) for name in (*VECTORS, "matrix", "offset")}
    model, expected = problem.model(**arrays), problem.model().solve()
    model.set_options(backend=backend)
    solution = model.solve()
    assert solution.backend == {"cpu": "cpu", "cuda": "cuda-emulated"}[backend]
    assert solution.objective == pytest.approx(expected.objective)
    assert_allclose(runtime.read(to_device(solution.primal)), expected.primal, atol=1e-6)


def test_linprog_takes_them_too(on_gpu):
    result = kappatau.linprog(
        on_gpu([-1, -2]),
        A_ub=[on_gpu([1, 1]), [0, 1]],
        b_ub=on_gpu([4, 3]),
        bounds=[(0, on_gpu(0.5)), (0, None)],
        integrality=on_gpu([0, 0]),
    )
    assert_allclose(result.x, [0.5, 3], atol=1e-7)


def test_changes_take_them_too(on_gpu, bakery):
    bakery.change_costs(on_gpu([2, 0]), on_gpu([7, 8]))
    bakery.change_column_bounds(on_gpu([False, True, False]), upper=on_gpu(9))
    bakery.change_entries(on_gpu([3]), on_gpu([1]), on_gpu([2.5]))
    assert_array_equal(bakery.cost, [8, 55, 7])
    assert_array_equal(bakery.column_upper, [np.inf, 9, 10])
    assert bakery.matrix[3, 1] == 2.5


def test_a_start_takes_them_too(on_gpu):
    cold, warm = HARD.model(), HARD.model()
    solution = cold.solve()
    warm.set_start(on_gpu(solution.primal), on_gpu(solution.row_dual))
    warm.solve()
    assert warm.statistic("iterations") < cold.statistic("iterations")


@pytest.mark.parametrize("dtype", ["?", "i1", "u2", "i4", "i8", "f2", "f4", "f8", ">f8"])
def test_any_real_type_is_read(on_gpu, dtype):
    values = VALUES.astype(dtype)
    assert_array_equal(Model(on_gpu(values)).cost, values)


VIEWS = {
    "transposed": lambda whole: whole.reshape(4, 3).T,
    "sliced": lambda whole: whole.reshape(3, 4)[1:, ::2],
    "reversed": lambda whole: whole.reshape(3, 4)[::-1, ::-2],
    "broadcast": lambda whole: np.broadcast_to(whole[2:5], (2, 3)),
    "unaligned": lambda whole: np.ndarray((1, 2), "f4", whole, 4, (0, 9)),
    "empty": lambda whole: whole.reshape(3, 4)[:0],
}


@pytest.mark.parametrize("view", VIEWS.values(), ids=VIEWS)
def test_any_strides_are_followed(on_gpu, view):
    expected = view(VALUES)
    model = Model(np.ones(expected.shape[1]), on_gpu(VALUES, view))
    assert_array_equal(model.matrix.toarray(), expected)


@pytest.mark.parametrize("entries", [{"version": 2}, {"stream": None}, {"managed": True}])
def test_other_kinds_of_array_are_read(on_gpu, entries):
    assert_array_equal(Model(on_gpu(VALUES, **entries)).cost, VALUES)


@pytest.mark.parametrize("kind", ["legacy", "per thread", "own"])
def test_an_array_is_read_after_what_waits_in_its_stream(runtime, on_gpu, kind):
    stream = {"legacy": 1, "per thread": 2}.get(kind) or runtime.new_stream()
    assert_array_equal(Model(on_gpu(VALUES, stream=stream)).cost, VALUES)


def test_out_is_written_after_what_waits_in_its_stream(runtime, on_gpu):
    out = to_device(VALUES, out=on_gpu(-VALUES, stream=runtime.new_stream()))
    runtime.call("cudaDeviceSynchronize")
    assert_array_equal(runtime.read(out), VALUES)


def test_a_mask_must_hide_nothing(on_gpu):
    assert_array_equal(Model(on_gpu(VALUES, mask=on_gpu(VALUES > 0))).cost, VALUES)
    with pytest.raises(ValueError, match="cost has masked entries"):
        Model(on_gpu(VALUES, mask=on_gpu(VALUES > 1)))


@pytest.mark.parametrize(
    ("entries", "error", "message"),
    [
        ({"version": 4}, ValueError, "its version is 4"),
        ({"stream": 0}, ValueError, "its stream is 0"),
        ({"strides": (8, 8)}, ValueError, "no array has shape"),
        ({"shape": (-1,)}, ValueError, "no array has shape"),
        ({"data": None}, ValueError, "cost has an unusable"),
        ({"data": (0, False)}, ValueError, "cost: the array is NULL"),
        ({"data": (VALUES.ctypes.data, False)}, ValueError, "cost: .* not in device memory"),
        ({"typestr": "<c8"}, TypeError, "cost must hold real numbers, not complex64"),
        ({"typestr": "<V2"}, TypeError, "cost must hold real numbers"),  # PyTorch's bfloat16
    ],
)
def test_a_bad_interface_is_named(on_gpu, entries, error, message):
    with pytest.raises(error, match=message):
        Model(on_gpu(VALUES, **entries))


def test_a_missing_entry_and_a_producers_refusal_are_named():
    class WithGradient:
        @property
        def __cuda_array_interface__(self):
            raise RuntimeError("use detach()")

    with pytest.raises(ValueError, match=r"cost: use detach\(\)"):
        Model(WithGradient())
    with pytest.raises(ValueError, match="it lacks 'shape'"):
        Model(SimpleNamespace(__cuda_array_interface__={"version": 3}))


def test_a_missing_plugin_is_named(on_gpu, monkeypatch):
    monkeypatch.setenv("KAPPATAU_CUDA_PLUGIN", os.devnull)
    with pytest.raises(RuntimeError, match="cost: cannot load the CUDA plug-in"):
        Model(on_gpu(VALUES))


# ---- Sparse matrices ----


def by_its_arrays(on_gpu, matrix):
    arrays = map(on_gpu, (matrix.data, matrix.indices, matrix.indptr))
    return CompressedMatrix(*arrays, matrix.shape, matrix.format)


@pytest.mark.parametrize(
    ("kind", "layout"),
    [
        *((CupyMatrix, layout) for layout in ("csr", "csc", "coo", "dia")),
        *((SparseTensor, layout) for layout in ("csr", "csc", "coo")),
        *((by_its_arrays, layout) for layout in ("csr", "csc")),
    ],
)
@pytest.mark.parametrize("dense", [BAKERY.matrix, np.zeros((4, 3))], ids=["bakery", "zeros"])
def test_sparse_matrices_are_read(on_gpu, kind, layout, dense):
    matrix = kind(on_gpu, sparse.coo_array(dense).asformat(layout))
    assert_array_equal(BAKERY.model(matrix=matrix).matrix.toarray(), dense)


def test_a_compressed_matrix_may_be_unsorted_and_have_repeats_and_spare_room():
    matrix = CompressedMatrix([1, 2, 3, 9], [1, 0, 1, 7], [0, 3], (1, 2))
    assert_array_equal(Model([0, 0], matrix).matrix.toarray(), [[2, 4]])


@pytest.mark.parametrize(
    ("indices", "indptr", "error", "message"),
    [
        ([0, 2], [0, 1, 2], ValueError, "a column index outside"),
        ([0, -1], [0, 1, 2], ValueError, "a column index outside"),
        ([0, 1], [0, 2, 1], ValueError, "must rise from 0 to at most 2"),
        ([0, 1], [0, 1, 3], ValueError, "must rise from 0 to at most 2"),
        ([0, 1], [0, 2], ValueError, "must have shapes"),
        ([0.0, 1.0], [0, 1, 2], TypeError, "must hold integers"),
    ],
)
def test_bad_indices_are_named(on_gpu, indices, indptr, error, message):
    with pytest.raises(error, match=message):
        Model([0, 0], CompressedMatrix(on_gpu([1, 1]), on_gpu(indices), on_gpu(indptr), (2, 2)))


# ---- Giving ----


def test_what_we_give_lives_until_its_last_user_lets_go(runtime, bakery):
    solution = bakery.solve()
    expected, array = solution.primal.copy(), to_device(solution.primal)
    address, consumer = address_of(array), [array]
    del array, solution
    gc.collect()
    assert_array_equal(runtime.read(consumer[0]), expected)
    with pytest.raises(TypeError, match="cannot be copied"):  # which would free it twice
        copy.copy(consumer[0])
    consumer.clear()
    gc.collect()
    assert runtime.gpu_of(address) is None


def test_an_empty_array_has_a_null_pointer(runtime):
    array = to_device([])
    assert (array.shape, address_of(array)) == ((0,), 0)
    assert Model(array).cost.size == 0


def test_arrays_may_be_on_any_gpu_and_the_current_one_stays(runtime):
    runtime.call("cudaSetDevice", 0)
    array = to_device(VALUES, device=1)
    assert runtime.gpu_of(address_of(array)) == 1
    assert_array_equal(Model(array).cost, VALUES)
    runtime.call("cudaGetDevice", byref(current := c_int(-1)))
    assert current.value == 0
    with pytest.raises(RuntimeError, match="there is no GPU 2"):
        to_device(VALUES, device=2)
    with pytest.raises(MemoryError):
        kappatau.DeviceArray((2**40,))


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_out_is_filled_and_nothing_beside_it(runtime, on_gpu, dtype):
    whole = on_gpu(np.zeros(5, dtype))
    data = address_of(whole) + np.dtype(dtype).itemsize, False
    out = on_gpu(np.zeros(3, dtype), data=data)
    assert to_device([1, 2, 3], out=out) is out
    assert_array_equal(runtime.read(whole), [0, 1, 2, 3, 0])


def test_a_read_only_array_is_read_but_not_written(on_gpu):
    array = on_gpu(VALUES)
    array.__cuda_array_interface__["data"] = address_of(array), True
    with pytest.raises(ValueError, match="out is read-only"):
        to_device(-VALUES, out=array)
    assert_array_equal(Model(array).cost, VALUES)


def test_an_unfit_out_is_refused(on_gpu):
    cases = [
        (VALUES.copy(), TypeError, "must be a device array"),
        (on_gpu(VALUES.astype(int)), TypeError, "float32 or float64"),
        (on_gpu(VALUES[1:]), ValueError, r"must have shape \(12,\)"),
        (on_gpu(VALUES, lambda whole: whole[::-1]), ValueError, "must be contiguous"),
        (on_gpu(VALUES, mask=on_gpu(VALUES > 0)), ValueError, "must not have a mask"),
    ]
    for out, error, message in cases:
        with pytest.raises(error, match=message):
            to_device(VALUES, out=out)
    with pytest.raises(TypeError, match="not both"):
        to_device(VALUES, out=on_gpu(VALUES), device=0)
    with pytest.raises(ValueError, match="has no such part"):
        to_device(None)
