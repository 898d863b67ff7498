# Written by ./dev generate from include/kappatau.h. Edit that file, not this one.
# ruff: noqa: E501
# fmt: off
"""The declarations of kappatau.h. A function has its result's type, and then its parameters'."""

from ctypes import (
    CFUNCTYPE,
    POINTER,
    Structure,
    c_char_p,
    c_double,
    c_int,
    c_int32,
    c_int64,
    c_void_p,
)
from enum import IntEnum
from typing import Any


class Error(IntEnum):
    OK = 0
    ARGUMENT = 1
    OPTION = 2
    MODEL = 3
    FILE = 4
    UNAVAILABLE = 5
    MEMORY = 6
    DEVICE = 7


class Status(IntEnum):
    UNSOLVED = 0
    OPTIMAL = 1
    INFEASIBLE = 2
    UNBOUNDED = 3
    TIME_LIMIT = 4
    ITERATION_LIMIT = 5
    INTERRUPTED = 6
    STALLED = 7
    CENTRAL = 8
    NO_INTERIOR = 9
    NO_DUAL_INTERIOR = 10


class Sense(IntEnum):
    MINIMIZE = 0
    MAXIMIZE = 1


class Layout(IntEnum):
    CSC = 0
    CSR = 1


class LogLevel(IntEnum):
    INFO = 0
    WARNING = 1


class Vector(IntEnum):
    PRIMAL = 0
    ROW_ACTIVITY = 1
    ROW_DUAL = 2
    REDUCED_COST = 3
    DUAL_RAY = 4
    PRIMAL_RAY = 5


class PartitionClass(IntEnum):
    UNDECIDED = 0
    SLACK = 1
    LOWER = 2
    UPPER = 3
    FIXED = 4


class Format(IntEnum):
    AUTO = 0
    MPS = 1
    LP = 2
    JSON = 3
    CSV = 4
    HIGHS = 5
    GUROBI = 6
    MPS_BASIS = 7
    HIGHS_BASIS = 8
    AMPL = 9


class BasisStatus(IntEnum):
    LOWER = 0
    BASIC = 1
    UPPER = 2
    FREE = 3


class Sides(IntEnum):
    NONE = 0
    LOWER = 1
    UPPER = 2
    BOTH = 3


class IisOutcome(IntEnum):
    UNKNOWN = 0
    FEASIBLE = 1
    UNPROVED = 2
    IRREDUCIBLE = 3


class Lp(Structure):
    _fields_ = (
        ("rows", c_int32),
        ("columns", c_int32),
        ("sense", c_int),
        ("layout", c_int),
        ("start", POINTER(c_int64)),
        ("index", POINTER(c_int32)),
        ("value", POINTER(c_double)),
        ("cost", POINTER(c_double)),
        ("offset", c_double),
        ("column_lower", POINTER(c_double)),
        ("column_upper", POINTER(c_double)),
        ("row_lower", POINTER(c_double)),
        ("row_upper", POINTER(c_double)),
        ("column_names", POINTER(c_char_p)),
        ("row_names", POINTER(c_char_p)),
    )


class OptionInfo(Structure):
    _fields_ = (
        ("name", c_char_p),
        ("values", c_char_p),
        ("default_value", c_char_p),
        ("help", c_char_p),
    )


class Progress(Structure):
    _fields_ = (
        ("iteration", c_int),
        ("seconds", c_double),
        ("primal_objective", c_double),
        ("dual_objective", c_double),
        ("primal_residual", c_double),
        ("dual_residual", c_double),
        ("mu", c_double),
        ("tau", c_double),
        ("kappa", c_double),
        ("step", c_double),
        ("sigma", c_double),
        ("centrality", c_double),
        ("least_product", c_double),
        ("pairs", c_double),
        ("method", c_char_p),
    )


class Verification(Structure):
    _fields_ = (
        ("holds", c_int),
        ("status", c_int),
        ("objective", c_double),
        ("primal_error", c_double),
        ("dual_error", c_double),
        ("gap_error", c_double),
        ("ray_error", c_double),
    )


class IisResult(Structure):
    _fields_ = (
        ("outcome", c_int),
        ("stop", c_int),
        ("members", c_int64),
        ("unproved", c_int64),
        ("solves", c_int64),
        ("seconds", c_double),
    )


LogCallback = CFUNCTYPE(None, c_void_p, c_int, c_char_p)
ProgressCallback = CFUNCTYPE(c_int, c_void_p, POINTER(Progress))


FUNCTIONS: dict[str, list[Any]] = {
    "kt_version": [c_char_p],
    "kt_create": [c_void_p],
    "kt_free": [None, c_void_p],
    "kt_error_message": [c_char_p, c_void_p],
    "kt_load": [c_int, c_void_p, POINTER(Lp)],
    "kt_read": [c_int, c_void_p, c_char_p],
    "kt_rows": [c_int32, c_void_p],
    "kt_columns": [c_int32, c_void_p],
    "kt_nonzeros": [c_int64, c_void_p],
    "kt_row_name": [c_char_p, c_void_p, c_int32],
    "kt_column_name": [c_char_p, c_void_p, c_int32],
    "kt_find_row": [c_int32, c_void_p, c_char_p],
    "kt_find_column": [c_int32, c_void_p, c_char_p],
    "kt_get_model": [c_int, c_void_p, POINTER(Lp)],
    "kt_get_integrality": [c_int, c_void_p, POINTER(c_int)],
    "kt_set_start": [c_int, c_void_p, POINTER(c_double), POINTER(c_double)],
    "kt_read_start": [c_int, c_void_p, c_char_p],
    "kt_change_costs": [c_int, c_void_p, c_int32, POINTER(c_int32), POINTER(c_double)],
    "kt_change_column_bounds": [c_int, c_void_p, c_int32, POINTER(c_int32), POINTER(c_double), POINTER(c_double)],
    "kt_change_row_bounds": [c_int, c_void_p, c_int32, POINTER(c_int32), POINTER(c_double), POINTER(c_double)],
    "kt_change_entries": [c_int, c_void_p, c_int64, POINTER(c_int32), POINTER(c_int32), POINTER(c_double)],
    "kt_change_sense": [c_int, c_void_p, c_int],
    "kt_change_offset": [c_int, c_void_p, c_double],
    "kt_rename_rows": [c_int, c_void_p, c_int32, POINTER(c_int32), POINTER(c_char_p)],
    "kt_rename_columns": [c_int, c_void_p, c_int32, POINTER(c_int32), POINTER(c_char_p)],
    "kt_add_rows": [c_int, c_void_p, c_int32, POINTER(c_double), POINTER(c_double), POINTER(c_int64), POINTER(c_int32), POINTER(c_double), POINTER(c_char_p)],
    "kt_add_columns": [c_int, c_void_p, c_int32, POINTER(c_double), POINTER(c_double), POINTER(c_double), POINTER(c_int64), POINTER(c_int32), POINTER(c_double), POINTER(c_char_p)],
    "kt_delete_rows": [c_int, c_void_p, c_int32, POINTER(c_int32)],
    "kt_delete_columns": [c_int, c_void_p, c_int32, POINTER(c_int32)],
    "kt_release_workspace": [None, c_void_p],
    "kt_set_option": [c_int, c_void_p, c_char_p, c_char_p],
    "kt_set_option_number": [c_int, c_void_p, c_char_p, c_double],
    "kt_option_at": [POINTER(OptionInfo), c_int],
    "kt_set_log_callback": [None, c_void_p, LogCallback, c_void_p],
    "kt_set_progress_callback": [None, c_void_p, ProgressCallback, c_void_p],
    "kt_get_iterate": [c_int, c_void_p, POINTER(c_double), c_int32],
    "kt_set_log_level": [None, c_void_p, c_int],
    "kt_interrupt": [None, c_void_p],
    "kt_solve": [c_int, c_void_p],
    "kt_get_status": [c_int, c_void_p],
    "kt_status_name": [c_char_p, c_int],
    "kt_status_is_certified": [c_int, c_int],
    "kt_get_objective": [c_double, c_void_p],
    "kt_get_vector": [c_int, c_void_p, c_int, POINTER(c_double), c_int32],
    "kt_get_partition": [c_int, c_void_p, POINTER(c_int), POINTER(c_int)],
    "kt_get_statistic": [c_int, c_void_p, c_char_p, POINTER(c_double)],
    "kt_get_backend": [c_char_p, c_void_p],
    "kt_get_kkt": [c_char_p, c_void_p],
    "kt_get_method": [c_char_p, c_void_p],
    "kt_get_recovered_by": [c_char_p, c_void_p],
    "kt_solve_batch": [c_int, POINTER(c_void_p), c_int, c_int, POINTER(c_int)],
    "kt_format_of_path": [c_int, c_char_p],
    "kt_write_model": [c_int, c_void_p, c_char_p, c_int],
    "kt_write_solution": [c_int, c_void_p, c_char_p, c_int],
    "kt_write_json": [c_int, c_void_p, c_char_p],
    "kt_check_writable": [c_int, c_void_p, c_char_p],
    "kt_verify": [c_int, c_void_p, c_char_p, c_double, POINTER(Verification)],
    "kt_has_basis": [c_int, c_void_p],
    "kt_get_basis": [c_int, c_void_p, POINTER(c_int), POINTER(c_int)],
    "kt_set_basis": [c_int, c_void_p, POINTER(c_int), c_int32, POINTER(c_int), c_int32],
    "kt_read_basis": [c_int, c_void_p, c_char_p],
    "kt_write_basis": [c_int, c_void_p, c_char_p, c_int],
    "kt_get_cost_ranges": [c_int, c_void_p, c_int32, POINTER(c_int32), POINTER(c_double), POINTER(c_double)],
    "kt_get_rhs_ranges": [c_int, c_void_p, c_int32, POINTER(c_int32), POINTER(c_double), POINTER(c_double)],
    "kt_find_iis": [c_int, c_void_p, POINTER(c_int), POINTER(c_int), POINTER(IisResult)],
    "kt_write_subsystem": [c_int, c_void_p, POINTER(c_int), POINTER(c_int), c_char_p, c_int],
    "kt_probe_cuda": [c_int, c_void_p, POINTER(c_int), POINTER(c_int)],
    "kt_start_cuda": [None, c_void_p, c_int64],
    "kt_set_cuda_stream": [None, c_void_p, c_void_p],
    "kt_load_from_device": [c_int, c_void_p, POINTER(Lp)],
    "kt_get_vector_to_device": [c_int, c_void_p, c_int, POINTER(c_double), c_int32],
    "kt_copy_from_device": [c_int, c_void_p, c_void_p, c_void_p, c_int64],
    "kt_copy_to_device": [c_int, c_void_p, c_void_p, c_void_p, c_int64],
    "kt_allocate_on_device": [c_int, c_void_p, c_int64, POINTER(c_void_p)],
    "kt_free_on_device": [c_int, c_void_p, c_void_p],
    "kt_set_mpi_communicator": [c_int, c_void_p, c_int],
    "kt_load_block": [c_int, c_void_p, POINTER(Lp)],
    "kt_change_column_limits": [c_int, c_void_p, c_int32, POINTER(c_int32), POINTER(c_double), POINTER(c_double)],
    "kt_change_row_limits": [c_int, c_void_p, c_int32, POINTER(c_int32), POINTER(c_double), POINTER(c_double)],
    "kt_status_is_proven": [c_int, c_int],
}
