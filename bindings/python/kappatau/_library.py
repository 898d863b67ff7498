"""Finds and loads the C library."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from ctypes import CDLL
from functools import cache
from itertools import count, takewhile
from pathlib import Path

from ._header import FUNCTIONS

OMP_PAUSE_SOFT = 1


@contextmanager
def _short_spins() -> Iterator[None]:
    """GCC's OpenMP reads this as it is loaded. Its own long spin is slow on a busy machine."""
    if "GOMP_SPINCOUNT" in os.environ or "OMP_WAIT_POLICY" in os.environ:
        yield
        return
    os.environ["GOMP_SPINCOUNT"] = "3000"
    try:
        yield
    finally:
        os.environ.pop("GOMP_SPINCOUNT", None)


def _release_openmp_at_fork(loaded: CDLL) -> None:
    """The library ends the idle threads that it has started, but a child's solve would also wait
    in vain for those of another package that shares its OpenMP."""
    if pause := getattr(loaded, "omp_pause_resource_all", None):
        os.register_at_fork(before=lambda: pause(OMP_PAUSE_SOFT))


@cache
def library() -> CDLL:
    packaged = Path(__file__).parent / "lib" / "libkappatau.so"
    path = Path(os.environ.get("KAPPATAU_LIBRARY") or packaged).absolute()
    try:
        with _short_spins():
            loaded = CDLL(str(path))
        for name, (result, *parameters) in FUNCTIONS.items():
            function = getattr(loaded, name)
            function.restype, function.argtypes = result, parameters
    except (OSError, AttributeError) as error:
        raise OSError(f"cannot load the kappatau library: {error}") from error
    _release_openmp_at_fork(loaded)
    return loaded


def option_names() -> set[str]:
    options = takewhile(bool, map(library().kt_option_at, count()))
    return {option.contents.name.decode() for option in options}
