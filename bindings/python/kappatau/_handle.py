"""A kt_solver: its life, its use by one thread at a time, and its calls."""

import threading
import time
import weakref
from contextlib import AbstractContextManager
from typing import Any

import numpy as np

from ._arrays import Floats, c_text, pointer
from ._errors import exception_for, warn
from ._header import LogCallback, LogLevel, ProgressCallback
from ._library import library
from ._runners import InPlaceRunner, ThreadRunner
from ._watch import Callback, Log, Watch, check_hooks

QUICK_SECONDS = 0.05  # beside a longer solve, a thread's start costs nothing to speak of
TINY_SIZE = 2000  # rows, columns and nonzeros in all, which take some milliseconds at most
_NO_PROGRESS = ProgressCallback()


class Handle:
    def __init__(self) -> None:
        self._library = library()
        self._pointer = self._library.kt_create()
        if not self._pointer:
            raise MemoryError("out of memory")
        # Not at exit, when a call that Ctrl-C left behind may still be running.
        weakref.finalize(self, self._library.kt_free, self._pointer).atexit = False
        self._uses_mpi = False
        self._lock = threading.RLock()
        self._watch = watch = Watch()
        self._callbacks = LogCallback(watch.on_line), ProgressCallback(watch.on_progress)
        self._set_callbacks(*self._callbacks)
        self._invoke("kt_set_log_level", LogLevel.WARNING)
        self._is_running = False
        self._last_runner: ThreadRunner | InPlaceRunner | None = None
        self._may_hold_interrupt = False
        self._most_nonzeros_in_place = -1
        self._gpu_options: set[str] = set()

    def held(self) -> AbstractContextManager[object]:
        """Keeps other threads out, for several calls that belong together."""
        return self._lock

    def shape(self) -> tuple[int, int]:
        """Takes no lock, since no long call that others can see changes it."""
        return self._library.kt_rows(self._pointer), self._library.kt_columns(self._pointer)

    def pointer(self) -> int:
        """For a series of short calls on the library itself, while the handle is held."""
        if self._last_runner:
            self._await_last_call()
        return int(self._pointer)

    def get(self, name: str, *arguments: object) -> Any:
        """Makes a short call, and returns its result."""
        with self._lock:
            if self._last_runner:
                self._await_last_call()
            return getattr(self._library, name)(self._pointer, *arguments)

    def call(self, name: str, *arguments: object) -> None:
        """Makes a short call that may fail."""
        with self._lock:
            if code := self.get(name, *arguments):
                self.check(code)

    def run(
        self,
        name: str,
        *arguments: object,
        log: Log = False,
        callback: Callback | None = None,
        with_primal: bool = False,
        in_place: bool = False,
    ) -> None:
        """Makes a call that may fail, log, or take long."""
        runner = (InPlaceRunner if in_place or self._uses_mpi else ThreadRunner)(self.interrupt)
        check_hooks(log, callback)
        codes: list[int] = []
        with self._lock:
            self._await_last_call()
            try:
                self._watch.begin(
                    runner.call_back, log, callback, self._iterate if with_primal else None
                )
                self._is_running, self._last_runner = True, runner
                runner.run(lambda: codes.append(self._invoke_long(name, arguments, bool(log))))
            finally:
                self._is_running = False
                self._watch.end()
            self._last_runner = None
            failure, warnings = self.failure(codes[0]), self._watch.warnings
        for warning in warnings:
            warn(warning)
        if failure:
            raise failure

    def solve(self, log: Log, callback: Callback | None, with_primal: bool = False) -> None:
        """Runs in place if the model is tiny, or if the last solve was quick and the model has not
        doubled since. A GPU's solve never does, since the caller's current device would then choose
        the GPU."""
        with self._lock:
            c, solver = self._library, self.pointer()
            nonzeros = c.kt_nonzeros(solver)
            in_place = nonzeros <= self._most_nonzeros_in_place or self._is_tiny(nonzeros)
            self.expect_long_solve()
            began = time.monotonic()
            self.run(
                "kt_solve", log=log, callback=callback, with_primal=with_primal, in_place=in_place
            )
            is_quick = time.monotonic() - began < QUICK_SECONDS
            is_certified = c.kt_status_is_certified(c.kt_get_status(solver))
            if is_quick and is_certified and c.kt_get_backend(solver) == b"cpu":
                self._most_nonzeros_in_place = 2 * nonzeros

    def set_option(self, name: str, value: str) -> None:
        with self._lock:
            self.call(
                "kt_set_option", c_text(name, "an option"), c_text(value, "an option's value")
            )
            self.expect_long_solve()
            if name in ("backend", "kkt") and value not in ("auto", "cpu", "ldl"):
                self._gpu_options.add(name)
            else:
                self._gpu_options.discard(name)

    def expect_long_solve(self) -> None:
        self._most_nonzeros_in_place = -1

    def share(self, communicator: int, is_null: bool) -> None:
        with self._lock:
            self._await_last_call()
            self._spend_late_interrupt("kt_solve")  # while a solve still needs no other rank
            self.call("kt_set_mpi_communicator", communicator)
            self._uses_mpi = not is_null

    def join_batch(self, runner: ThreadRunner) -> None:
        """Until leave_batch the handle, which must be held, is part of the runner's call."""
        self._spend_late_interrupt("kt_solve")
        self._watch.begin(runner.call_back, False, None)
        self._is_running, self._last_runner = True, runner
        self.expect_long_solve()

    def leave_batch(self) -> None:
        self._is_running = False
        self._watch.end()

    def watch_progress(self, is_on: bool) -> None:
        on_progress = self._callbacks[1] if is_on else _NO_PROGRESS
        self._invoke("kt_set_progress_callback", on_progress, None)

    def warnings(self) -> list[str]:
        """Those of the latest long call."""
        return self._watch.warnings

    def failure(self, code: int) -> Exception | None:
        if not code:
            return None
        return exception_for(code, self._invoke("kt_error_message").decode(errors="replace"))

    def check(self, code: int) -> None:
        if failure := self.failure(code):
            raise failure

    def interrupt(self) -> None:
        """Takes no lock, and does nothing unless a call is running."""
        if self._is_running:
            self._watch.is_stopping = True
            if not self._uses_mpi:  # where one rank could not spend a late interrupt alone
                self._invoke("kt_interrupt")
                self._may_hold_interrupt = True  # only now, or it could be spent too soon

    def _is_tiny(self, nonzeros: int) -> bool:
        return not self._gpu_options and nonzeros + sum(self.shape()) <= TINY_SIZE

    def _iterate(self) -> Floats | None:
        """For the progress callback, on the thread that solves, which has the right GPU."""
        primal = np.empty(self.shape()[1])
        return None if self._invoke("kt_get_iterate", pointer(primal), len(primal)) else primal

    def _await_last_call(self) -> None:
        if self._is_running:
            raise RuntimeError("a callback cannot use the model that is calling it")
        if self._last_runner:
            self._last_runner.wait()
            self._last_runner = None

    def _invoke(self, name: str, *arguments: object) -> Any:
        return getattr(self._library, name)(self._pointer, *arguments)

    def _invoke_long(self, name: str, arguments: tuple[object, ...], is_logged: bool) -> Any:
        if name in ("kt_solve", "kt_find_iis"):
            self._spend_late_interrupt(name, *arguments)
        if not is_logged:
            return self._invoke(name, *arguments)
        try:
            self._invoke("kt_set_log_level", LogLevel.INFO)
            return self._invoke(name, *arguments)
        finally:
            self._invoke("kt_set_log_level", LogLevel.WARNING)

    def _set_callbacks(self, on_line: object, on_progress: object) -> None:
        self._invoke("kt_set_log_callback", on_line, None)
        self._invoke("kt_set_progress_callback", on_progress, None)

    def _spend_late_interrupt(self, name: str, *arguments: object) -> None:
        """One that came as a solve ended would stop the next, and only such a call clears it."""
        if self._may_hold_interrupt:
            self._may_hold_interrupt = False
            try:
                self._set_callbacks(LogCallback(), ProgressCallback())
                self._invoke("kt_interrupt")
                self._invoke(name, *arguments)
            finally:
                self._set_callbacks(*self._callbacks)
