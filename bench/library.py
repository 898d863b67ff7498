"""As much of the C library as the scripts need."""

import ctypes as c
from collections.abc import Sequence
from pathlib import Path
from types import TracebackType

BUILT_LIBRARY = Path(__file__).resolve().parent.parent / "build" / "libkappatau.so"
Numbers = c.POINTER(c.c_double)


class Arrays(c.Structure):
    """kt_lp"""

    _fields_ = (
        *((name, c.c_int32) for name in ("rows", "columns", "sense", "layout")),
        ("start", c.POINTER(c.c_int64)),
        ("index", c.POINTER(c.c_int32)),
        ("value", Numbers),
        ("cost", Numbers),
        ("offset", c.c_double),
        *((name, Numbers) for name in ("column_lower", "column_upper", "row_lower", "row_upper")),
        *((name, c.c_void_p) for name in ("column_names", "row_names")),
    )


def doubles(values: Sequence[float]) -> "c.Array[c.c_double]":
    return (c.c_double * len(values))(*values)


class Solver:
    """To be used in a `with`. A call that fails raises ValueError."""

    def __init__(self, library: Path = BUILT_LIBRARY) -> None:
        self.library = c.CDLL(str(library.absolute()))
        self.library.kt_create.restype = c.c_void_p
        self.library.kt_get_objective.restype = c.c_double
        for name in ("kt_error_message", "kt_status_name", "kt_column_name"):
            getattr(self.library, name).restype = c.c_char_p
        self.handle = c.c_void_p(self.library.kt_create())

    def __enter__(self) -> "Solver":
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: object, trace: TracebackType | None
    ) -> None:
        self.library.kt_free(self.handle)

    def call(self, name: str, *arguments: object) -> None:
        if getattr(self.library, name)(self.handle, *arguments):
            raise ValueError(self.library.kt_error_message(self.handle).decode())

    def set(self, option: str, value: object) -> None:
        self.call("kt_set_option", option.encode(), str(value).encode())

    def model(self) -> Arrays:
        arrays = Arrays()
        self.call("kt_get_model", c.byref(arrays))
        return arrays

    def solve(self) -> str:
        """Returns the status."""
        self.call("kt_solve")
        name: bytes = self.library.kt_status_name(self.library.kt_get_status(self.handle))
        return name.decode()

    def objective(self) -> float:
        return float(self.library.kt_get_objective(self.handle))

    def statistic(self, name: str) -> float:
        value = c.c_double()
        self.call("kt_get_statistic", name.encode(), c.byref(value))
        return value.value

    def primal(self) -> list[float]:
        values = doubles([0] * self.model().columns)
        self.call("kt_get_vector", 0, values, len(values))
        return list(values)

    def column_name(self, column: int) -> str:
        name: bytes | None = self.library.kt_column_name(self.handle, column)
        return name.decode(errors="replace") if name else f"C{column}"
