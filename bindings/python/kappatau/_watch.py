"""What the library says during a long call: its log, its warnings and its progress."""

from collections.abc import Callable
from ctypes import _Pointer

from . import _header
from ._arrays import Floats
from ._header import LogLevel
from ._results import Progress, progress_of
from ._runners import Job

Log = bool | Callable[[str], object]
Callback = Callable[[Progress], object]
PrimalSource = Callable[[], Floats | None]


def _print_line(line: str) -> None:
    print(line, flush=True)


def _skip(_job: Job) -> None:
    pass


def check_hooks(log: Log, callback: Callback | None) -> None:
    if not callable(log) and log not in (True, False, None):
        raise TypeError(f"log must be True, False or a function of a line, not {log!r}")
    if callback is not None and not callable(callback):
        raise TypeError(f"callback must be a function, not {callback!r}")


class Watch:
    """One serves all the calls on a handle, so that the C callbacks are made only once."""

    def __init__(self) -> None:
        self.warnings: list[str] = []
        self.is_stopping = False
        self.end()

    def begin(
        self,
        call_back: Callable[[Job], None],
        log: Log,
        callback: Callback | None,
        primal: PrimalSource | None = None,
    ) -> None:
        self.warnings = []
        self.is_stopping = False
        self._call_back: Callable[[Job], None] = call_back
        self._log = log if callable(log) else _print_line if log else None
        self._callback, self._primal = callback, primal

    def end(self) -> None:
        """Lets go of the runner and the user's functions, which may refer to the handle."""
        self._log = self._callback = self._primal = None
        self._call_back = _skip

    def on_line(self, _user_data: object, level: int, text: bytes) -> None:
        line = text.decode(errors="replace")
        if level == LogLevel.WARNING:
            self.warnings.append(line)
        elif log := self._log:
            self._call_back(lambda: log(line))

    def on_progress(self, _user_data: object, state: "_Pointer[_header.Progress]") -> bool:
        if callback := self._callback:
            progress = progress_of(state.contents, self._primal() if self._primal else None)
            self._call_back(lambda: self._stop_if(callback(progress)))
        return self.is_stopping

    def _stop_if(self, must_stop: object) -> None:
        if must_stop:
            self.is_stopping = True
