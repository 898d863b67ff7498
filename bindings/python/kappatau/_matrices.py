"""Turns each kind of matrix that users give, on the host or a GPU, into compressed form."""

from __future__ import annotations

from dataclasses import dataclass
from operator import index
from typing import Any, Literal, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ._arrays import Floats, Values, finite, floats
from ._cuda import on_host

MOST_LINES = 2**31 - 2  # rows and columns together

Entries = tuple[Any, Any, Any]  # values, rows and columns


@dataclass(frozen=True, eq=False)
class CompressedMatrix:
    """A sparse matrix given by its three arrays, each on the host or on a GPU."""

    data: Values
    """The entries' values."""
    indices: Values
    """Their columns, or for `"csc"` their rows, in any order."""
    indptr: Values
    """Where each row, or each column, starts in those two; and then where the last ends."""
    shape: tuple[int, int]
    """The numbers of rows and of columns."""
    format: Literal["csr", "csc"] = "csr"
    """By rows, which is the default, or by columns."""


class Sparse(Protocol):
    """A sparse array or matrix of SciPy or of CuPy."""

    def tocoo(self) -> Any: ...


class Tensor(Protocol):
    """One of PyTorch's, which may be sparse."""

    @property
    def layout(self) -> Any: ...


Matrix = Values | Sparse | Tensor | CompressedMatrix


def _check_shape(shape: tuple[int, ...], columns: int, what: str) -> None:
    if len(shape) != 2 or shape[0] < 0 or shape[1] != columns:
        raise ValueError(f"{what} must have shape (rows, {columns}), not {shape}")
    if sum(shape) > MOST_LINES:
        raise OverflowError(f"{what} has shape {shape}: over {MOST_LINES} rows and columns in all")


def _integers(values: object, what: str) -> NDArray[Any]:
    array = np.asarray(on_host(values, what))
    if array.size and array.dtype.kind not in "iu":
        raise TypeError(f"{what} must hold integers, not {array.dtype}")
    return array if array.dtype == np.int32 else array.astype(np.int64, copy=False)


def _expanded(matrix: Any, what: str) -> Entries:
    """Of a CompressedMatrix, or another that has its fields. The arrays may have room to spare."""
    if matrix.format not in ("csr", "csc"):
        raise ValueError(f"the format of {what} must be csr or csc, not {matrix.format!r}")
    values = floats(matrix.data, what)
    inner = _integers(matrix.indices, f"indices of {what}")
    start = _integers(matrix.indptr, f"indptr of {what}")
    count = matrix.shape[matrix.format == "csc"]
    if values.ndim != 1 or inner.shape != values.shape or start.shape != (count + 1,):
        raise ValueError(
            f"data, indices and indptr of {what} must have shapes (n,), (n,) and ({count + 1},), "
            f"not {values.shape}, {inner.shape} and {start.shape}"
        )
    if start[0] != 0 or start[-1] > len(values) or (start[1:] < start[:-1]).any():
        raise ValueError(f"indptr of {what} must rise from 0 to at most {len(values)}")
    values, inner = values[: start[-1]], inner[: start[-1]]
    outer = np.repeat(np.arange(count, dtype=np.int32), np.diff(start))
    return (values, inner, outer) if matrix.format == "csc" else (values, outer, inner)


def _tensor_entries(tensor: Any, what: str) -> Entries:
    layout = str(tensor.layout).removeprefix("torch.sparse_")
    if layout == "coo":
        tensor = tensor.coalesce()
        places = _integers(tensor.indices(), f"indices of {what}")
        if len(places) != 2:
            raise ValueError(f"{what} must be sparse in both dimensions")
        return tensor.values(), places[0], places[1]
    if layout == "csr":
        parts = tensor.values(), tensor.col_indices(), tensor.crow_indices()
        return _expanded(CompressedMatrix(*parts, tensor.shape, "csr"), what)
    if layout == "csc":
        parts = tensor.values(), tensor.row_indices(), tensor.ccol_indices()
        return _expanded(CompressedMatrix(*parts, tensor.shape, "csc"), what)
    raise TypeError(f"{what} must have the layout csr, csc or coo, not {layout}")


def _is_sparse_tensor(matrix: object) -> bool:
    return str(getattr(matrix, "layout", "")).startswith("torch.sparse_")


def _entries(matrix: Any, what: str) -> Entries:
    if _is_sparse_tensor(matrix):
        return _tensor_entries(matrix, what)
    is_scipys = bool(sparse.issparse(matrix))
    if not is_scipys and (isinstance(matrix, CompressedMatrix) or matrix.format in ("csr", "csc")):
        return _expanded(matrix, what)
    if is_scipys and hasattr(matrix, "check_format"):
        matrix.check_format(full_check=True)  # SciPy's conversions trust the indices
    listed = matrix.tocoo()
    rows, columns = (_integers(part, f"indices of {what}") for part in (listed.row, listed.col))
    return listed.data, rows, columns


def _is_sparse(matrix: object) -> bool:
    is_like_scipys = hasattr(matrix, "tocoo") and hasattr(matrix, "format")
    return is_like_scipys or isinstance(matrix, CompressedMatrix) or _is_sparse_tensor(matrix)


def _checked_entries(matrix: Any, shape: tuple[int, ...], what: str) -> Entries:
    values, row, column = _entries(matrix, what)
    for places, count, kind in (row, shape[0], "row"), (column, shape[1], "column"):
        if len(places) and not 0 <= places.min() <= places.max() < count:
            raise ValueError(f"{what} has {count} {kind}s, but a {kind} index outside them")
    return finite(floats(values, what), what), row, column


def dense_or_sparse(matrix: Any, columns: int, what: str) -> Floats | sparse.csc_array:
    """Checks it. A dense one stays so, since making one of SciPy's matrices takes longer than a
    small solve. Of a sparse one, repeated entries are summed, as doubles, in a copy."""
    if matrix is None:
        return np.empty((0, columns))
    if isinstance(matrix, np.ndarray) or not _is_sparse(matrix):
        dense = floats(matrix, what)
        _check_shape(dense.shape, columns, what)
        return finite(dense, what)
    shape = tuple(map(index, matrix.shape))
    _check_shape(shape, columns, what)
    values, row, column = _checked_entries(matrix, shape, what)
    return sparse.csc_array((values, (row, column)), (shape[0], columns))


class Compressed(NamedTuple):
    """Rows or columns, as the library takes them."""

    start: NDArray[np.int64]
    indices: NDArray[np.int32]
    values: Floats


def _count_added(shape: tuple[int, ...], length: int, kind: str, what: str) -> int:
    """Returns how many rows, or columns, a matrix of this shape adds."""
    if len(shape) != 2 or min(shape) < 0 or shape[kind == "row"] != length:
        wanted = f"(rows, {length})" if kind == "row" else f"({length}, columns)"
        raise ValueError(f"{what} must have shape {wanted}, not {shape}")
    _check_shape(shape, shape[1], what)
    return shape[kind == "column"]


def compressed(matrix: Any, length: int, kind: str, what: str) -> Compressed:
    """By "row" or by "column", each of this length. A dense vector is one of them. SciPy is left
    out, for speed."""
    if isinstance(matrix, np.ndarray) or not _is_sparse(matrix):
        dense = floats(matrix, what)
        if dense.shape == (length,):
            (inner,) = dense.nonzero()
            start = np.array([0, len(inner)], np.int64)
            return Compressed(start, inner.astype(np.int32), dense[inner])
        count = _count_added(dense.shape, length, kind, what)
        dense = dense if kind == "row" else dense.T
        outer, inner = dense.nonzero()
        values = dense[outer, inner]
    else:
        shape = tuple(map(index, matrix.shape))
        count = _count_added(shape, length, kind, what)
        values, row, column = _checked_entries(matrix, shape, what)
        outer, inner = (row, column) if kind == "row" else (column, row)
        places = outer.astype(np.int64) * length + inner
        if (places[1:] <= places[:-1]).any():
            places, group = np.unique(places, return_inverse=True)
            values = np.bincount(group, values).astype(np.float64, copy=False)
            outer, inner = np.divmod(places, length)
    start = outer.searchsorted(np.arange(count + 1)).astype(np.int64, copy=False)
    return Compressed(start, inner.astype(np.int32), np.ascontiguousarray(values))


def by_columns(matrix: Floats | sparse.csc_array) -> Compressed:
    """Of what `dense_or_sparse` gives."""
    if isinstance(matrix, np.ndarray):
        return compressed(matrix, len(matrix), "column", "matrix")
    start = np.ascontiguousarray(matrix.indptr, np.int64)
    return Compressed(
        start, np.ascontiguousarray(matrix.indices, np.int32), np.ascontiguousarray(matrix.data)
    )
