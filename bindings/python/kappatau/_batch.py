"""Many models in one call."""

import operator
from collections.abc import Iterable
from contextlib import ExitStack
from ctypes import c_int, c_void_p

from ._errors import warn
from ._handle import Handle
from ._library import library
from ._model import Model
from ._results import Solution
from ._runners import ThreadRunner

_MOST_THREADS = 1024  # as for the option


def solve_batch(models: Iterable[Model], *, threads: int = 0) -> list[Solution | Exception]:
    """Solves [many models](python.md#many-small-models) side by side, each on one thread.

    For each it gives its `Solution`, or the exception that its `solve` would have raised. `threads`
    is as the option of that name.
    """
    if not 0 <= operator.index(threads) <= _MOST_THREADS:
        raise ValueError(f"threads must lie between 0 and {_MOST_THREADS}, not at {threads}")
    given = list(models)
    handles = [model._handle for model in given if isinstance(model, Model)]
    distinct = sorted(set(handles), key=id)  # Batches that lock in one order cannot deadlock.
    with ExitStack() as locks:
        for handle in distinct:
            locks.enter_context(handle.held())
        codes = _run(handles, distinct, threads)
        # Fetching a solution may replace a solver's message, so the failures come first.
        failures = iter(list(map(Handle.failure, handles, codes)))
        results: list[Solution | Exception] = [
            next(failures) or _solution_of(model)
            if isinstance(model, Model)
            else TypeError(f"a batch holds Models, not {type(model).__name__}")
            for model in given
        ]
        warnings = [line for handle in distinct for line in handle.warnings()]
    for line in warnings:
        warn(line)
    return results


def _solution_of(model: Model) -> Solution:
    solution = model.solution
    assert solution
    return solution


def _run(handles: list[Handle], distinct: list[Handle], threads: int) -> list[int]:
    solvers = (c_void_p * len(handles))(*(handle.pointer() for handle in handles))
    codes = (c_int * len(handles))()

    def stop() -> None:
        for handle in distinct:
            handle.interrupt()

    def work() -> None:
        """A progress callback would have every iteration wait for the GIL."""
        try:
            for handle in distinct:
                handle.watch_progress(False)
            library().kt_solve_batch(solvers, len(handles), threads, codes)
        finally:
            for handle in distinct:
                handle.watch_progress(True)

    runner = ThreadRunner(stop)
    try:
        for handle in distinct:
            handle.join_batch(runner)
        runner.run(work)
    finally:
        for handle in distinct:
            handle.leave_batch()
    return list(codes)
