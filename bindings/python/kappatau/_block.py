"""A model that no MPI rank holds whole."""

from __future__ import annotations

from contextlib import suppress
from ctypes import byref
from math import inf
from typing import Any, Protocol

import numpy as np

from ._arrays import Values, floats, pointer, vector
from ._cuda import on_host
from ._handle import Handle
from ._header import Layout, Lp, Sense
from ._matrices import Matrix, compressed
from ._model import Communicator, Model


class Intracomm(Communicator, Protocol):
    def allreduce(self, value: int, /) -> int: ...


class Block(Model):
    """One rank's block of [a model that lies on MPI ranks](clusters.md#a-model-in-blocks). Every
    rank of the mpi4py communicator must make one, and an error in any is raised on all.

    The matrix has the rank's own rows, and the columns of all ranks in order. The cost and the
    columns' bounds are of its own columns. So are its shape, its start, its changes of costs and
    bounds, and its `Solution`. What needs the whole model, such as `write`, is a `RuntimeError`.
    """

    def __init__(
        self,
        communicator: Intracomm,
        cost: Values = (),
        matrix: Matrix | None = None,
        *,
        row_lower: Values = -inf,
        row_upper: Values = inf,
        column_lower: Values = 0,
        column_upper: Values = inf,
        maximize: bool = False,
        offset: float = 0,
    ) -> None:
        self._handle = Handle()
        self.set_communicator(communicator)
        try:
            columns = 0
            try:
                costs = floats(cost, "cost")
                columns = costs.size
            finally:
                all_columns = communicator.allreduce(columns)
            arrays = _row_arrays(matrix, all_columns)
            arrays["cost"] = vector(costs, columns, "cost")
            rows = len(arrays["start"]) - 1
            arrays["row_lower"] = vector(row_lower, rows, "row_lower")
            arrays["row_upper"] = vector(row_upper, rows, "row_upper")
            arrays["column_lower"] = vector(column_lower, columns, "column_lower")
            arrays["column_upper"] = vector(column_upper, columns, "column_upper")
            lp = Lp(rows, columns, **{field: pointer(array) for field, array in arrays.items()})
            lp.layout = Layout.CSR
            lp.sense = Sense.MAXIMIZE if maximize else Sense.MINIMIZE
            lp.offset = on_host(offset, "offset")
        except Exception:
            with suppress(Exception):  # This tells the other ranks, which are waiting.
                self._handle.call("kt_load_block", None)
            raise
        self._handle.call("kt_load_block", byref(lp))

    def __repr__(self) -> str:
        return "<kappatau.Block of {} rows and {} columns>".format(*self.shape)


def _row_arrays(matrix: Matrix | None, columns: int) -> dict[str, Any]:
    given = np.empty((0, columns)) if matrix is None else matrix
    entries = compressed(given, columns, "row", "matrix")
    return {"start": entries.start, "index": entries.indices, "value": entries.values}
