"""A kt_solver: its life, its use by one thread at a time, and its calls."""

import threading
import weakref
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from ._errors import exception_for, warn
from ._header import LogCallback, ProgressCallback
from ._library import library
from ._runners import InPlaceRunner, ThreadRunner
from ._watch import Callback, Log, Watch


class Handle:
    def __init__(self) -> None:
        self._pointer = library().kt_create()
        if not self._pointer:
            raise MemoryError("out of memory")
        # Not at exit, when a call that Ctrl-C left behind may still be running.
        weakref.finalize(self, library().kt_free, self._pointer).atexit = False
        self._uses_mpi = False
        self._lock = threading.RLock()
        self._running: Watch | None = None
        self._last_runner: ThreadRunner | InPlaceRunner | None = None
        self._may_hold_interrupt = False

    @contextmanager
    def held(self) -> Iterator[None]:
        """Keeps other threads out, for several calls that belong together."""
        with self._lock:
            if self._running:
                raise RuntimeError("a callback cannot use the model that is calling it")
            if self._last_runner:
                self._last_runner.wait()
                self._last_runner = None
            yield

    def get(self, name: str, *arguments: object) -> Any:
        """Makes a short call, and returns its result."""
        with self.held():
            return self._invoke(name, *arguments)

    def call(self, name: str, *arguments: object) -> None:
        """Makes a short call that may fail."""
        with self.held():
            self.check(self._invoke(name, *arguments))

    def run(
        self, name: str, *arguments: object, log: Log = False, callback: Callback | None = None
    ) -> None:
        """Makes a call that may fail, log, or take long."""
        runner = (InPlaceRunner if self._uses_mpi else ThreadRunner)(stop=self.interrupt)
        watch = Watch(runner, log, callback)
        codes: list[int] = []
        with self.held():
            try:
                self._running, self._last_runner = watch, runner
                runner.run(lambda: codes.append(self._invoke_watched(watch, name, *arguments)))
            finally:
                self._running = None
            self._last_runner = None
            failure = self._failure(codes[0])
        for warning in watch.warnings:
            warn(warning)
        if failure:
            raise failure

    def share(self, communicator: int, is_null: bool) -> None:
        with self.held():
            self._spend_late_interrupt("kt_solve")  # while a solve still needs no other rank
            self.call("kt_set_mpi_communicator", communicator)
            self._uses_mpi = not is_null

    def check(self, code: int) -> None:
        if failure := self._failure(code):
            raise failure

    def interrupt(self) -> None:
        """Takes no lock, and does nothing unless a call is running."""
        if watch := self._running:
            watch.is_stopping = True
            if not self._uses_mpi:  # where one rank could not spend a late interrupt alone
                self._invoke("kt_interrupt")
                self._may_hold_interrupt = True  # only now, or it could be spent too soon

    def _failure(self, code: int) -> Exception | None:
        if not code:
            return None
        return exception_for(code, self._invoke("kt_error_message").decode(errors="replace"))

    def _invoke(self, name: str, *arguments: object) -> Any:
        return getattr(library(), name)(self._pointer, *arguments)

    def _invoke_watched(self, watch: Watch, name: str, *arguments: object) -> int:
        if name in ("kt_solve", "kt_find_iis"):
            self._spend_late_interrupt(name, *arguments)
        on_line, on_progress = LogCallback(watch.on_line), ProgressCallback(watch.on_progress)
        self._set_callbacks(on_line, on_progress)
        try:
            return int(self._invoke(name, *arguments))
        finally:
            self._set_callbacks(LogCallback(), ProgressCallback())

    def _set_callbacks(self, on_line: object, on_progress: object) -> None:
        self._invoke("kt_set_log_callback", on_line, None)
        self._invoke("kt_set_progress_callback", on_progress, None)

    def _spend_late_interrupt(self, name: str, *arguments: object) -> None:
        """One that came as a solve ended would stop the next, and only such a call clears it."""
        if self._may_hold_interrupt:
            self._may_hold_interrupt = False
            self._invoke("kt_interrupt")
            self._invoke(name, *arguments)
