"""The library's errors and warnings, as Python's."""

import errno
import inspect
import os
import traceback
import warnings
from itertools import takewhile

from ._header import Error


class SolverWarning(UserWarning):
    """A warning from the solver, such as the cause of a stall."""


def _file_error(message: str) -> OSError:
    """With the number of the cause, OSError becomes FileNotFoundError and the like."""
    for number in errno.errorcode:
        if message.endswith(f": {os.strerror(number)}"):
            return OSError(number, message)
    return OSError(message)


def exception_for(code: int, message: str) -> Exception:
    if code in (Error.ARGUMENT, Error.OPTION, Error.MODEL):
        return ValueError(message)
    if code == Error.FILE:
        return _file_error(message)
    return MemoryError(message) if code == Error.MEMORY else RuntimeError(message)


def warn(message: str, category: type[Warning] = SolverWarning) -> None:
    """Points at the line that called into the package."""
    frames = (frame for frame, _ in traceback.walk_stack(inspect.currentframe()))
    ours = takewhile(lambda frame: frame.f_globals.get("__package__") == __package__, frames)
    warnings.warn(message, category, stacklevel=1 + len(list(ours)))
