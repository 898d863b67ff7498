"""Two ways to make a long call into the library. In both, callbacks run on the caller's thread,
and an exception there stops the call and is raised after it."""

import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from math import inf
from queue import Empty, SimpleQueue
from typing import Any

Job = Callable[[], object]

POLL_SECONDS = 0.05  # a signal that lands on another thread does not wake this one
GRACE_SECONDS = 1.0  # then a call that cannot be stopped is left to end by itself


class ThreadRunner:
    """Calls on a new thread, which leaves the caller's free to handle signals.

    OpenMP's threads end with that thread, so the process can still fork afterwards. The queues are
    written in C, so Ctrl-C cannot leave one half changed.
    """

    def __init__(self, stop: Job) -> None:
        self._stop = stop
        self._requests: SimpleQueue[Job] = SimpleQueue()
        self._go_on: SimpleQueue[None] = SimpleQueue()
        self._is_attended = True
        self._is_working = False

    def run(self, work: Job) -> None:
        try:
            threading.Thread(target=self._work, args=(work,), name="kappatau", daemon=True).start()
            self._is_working = True
            self._go_on.put(None)
            self.wait()
        except BaseException:
            self._is_attended = False
            self._go_on.put(None)  # for a start or a callback that is waiting
            self._stop()
            self.wait(GRACE_SECONDS)
            raise

    def call_back(self, job: Job) -> None:
        if self._is_attended:
            self._requests.put(job)
            self._go_on.get()

    def wait(self, seconds: float = inf) -> None:
        deadline = time.monotonic() + seconds
        while self._is_working and time.monotonic() < deadline:
            job = self._next_request()
            if job and self._is_attended:
                job()
                self._go_on.put(None)

    def _next_request(self) -> Job | None:
        with suppress(Empty):
            return self._requests.get(timeout=POLL_SECONDS)
        return None

    def _work(self, work: Job) -> None:
        self._go_on.get()
        try:
            if self._is_working:  # not if Ctrl-C came while the thread was being started
                work()
        finally:
            self._is_working = False
            self._requests.put(lambda: None)  # wakes the caller


class InPlaceRunner:
    """Calls on the caller's thread, as MPI needs, and as suits a call that takes less time than a
    thread's start. Ctrl-C is then noticed at the next callback."""

    def __init__(self, stop: Job) -> None:
        self._stop = stop
        self._failure: BaseException | None = None
        self._usual_hook = sys.unraisablehook

    def run(self, work: Job) -> None:
        """Signal handlers run on the main thread, here on the way into a callback. ctypes cannot
        raise their exceptions through C, and gives them to the hook."""
        if threading.current_thread() is threading.main_thread():
            try:
                sys.unraisablehook = self._on_unraisable
                work()
            finally:
                sys.unraisablehook = self._usual_hook
        else:
            work()
        if self._failure:
            raise self._failure

    def call_back(self, job: Job) -> None:
        try:
            if not self._failure:
                job()
        except BaseException as failure:
            self._fail(failure)

    def wait(self) -> None:
        """Its call never outlasts run."""

    def _fail(self, failure: BaseException) -> None:
        self._failure = self._failure or failure
        self._stop()

    def _on_unraisable(self, event: Any) -> None:
        trace = event.exc_traceback
        is_ours = trace and trace.tb_frame.f_globals.get("__package__") == __package__
        if is_ours and threading.current_thread() is threading.main_thread():
            self._fail(event.exc_value)
        else:
            self._usual_hook(event)
