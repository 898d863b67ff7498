"""Two ways to make a long call into the library. In both, callbacks run on the caller's thread,
and an exception there stops the call and is raised after it."""

import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from math import inf
from queue import Empty, SimpleQueue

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
    """Calls on the caller's thread, as MPI needs. Ctrl-C is then noticed at the next callback."""

    def __init__(self, stop: Job) -> None:
        self._stop = stop
        self._failure: BaseException | None = None

    def run(self, work: Job) -> None:
        with self._deferring_ctrl_c():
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

    @contextmanager
    def _deferring_ctrl_c(self) -> Iterator[None]:
        """ctypes would drop a KeyboardInterrupt that is raised on the way into a callback."""
        is_main = threading.current_thread() is threading.main_thread()
        if not is_main or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
            yield
            return
        signal.signal(signal.SIGINT, lambda *_: self._fail(KeyboardInterrupt()))
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, signal.default_int_handler)
