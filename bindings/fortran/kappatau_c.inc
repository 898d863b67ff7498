! Written by ./dev generate from include/kappatau.h. Edit that file, not this one.
! kappatau.f90 includes this, and wraps each function c_kt_NAME as kt_NAME.

integer(c_int), parameter, public :: KT_VERSION_MAJOR = 0
integer(c_int), parameter, public :: KT_VERSION_MINOR = 1
integer(c_int), parameter, public :: KT_VERSION_PATCH = 0
real(c_double), parameter, public :: KT_INFINITY = 1e20_c_double

integer, parameter, public :: kt_index = c_int32_t
integer, parameter, public :: kt_count = c_int64_t

! kt_error
integer(c_int), parameter, public :: KT_OK = 0
integer(c_int), parameter, public :: KT_ERROR_ARGUMENT = 1
integer(c_int), parameter, public :: KT_ERROR_OPTION = 2
integer(c_int), parameter, public :: KT_ERROR_MODEL = 3
integer(c_int), parameter, public :: KT_ERROR_FILE = 4
integer(c_int), parameter, public :: KT_ERROR_UNAVAILABLE = 5
integer(c_int), parameter, public :: KT_ERROR_MEMORY = 6
integer(c_int), parameter, public :: KT_ERROR_DEVICE = 7

! kt_status
integer(c_int), parameter, public :: KT_UNSOLVED = 0
integer(c_int), parameter, public :: KT_OPTIMAL = 1
integer(c_int), parameter, public :: KT_INFEASIBLE = 2
integer(c_int), parameter, public :: KT_UNBOUNDED = 3
integer(c_int), parameter, public :: KT_TIME_LIMIT = 4
integer(c_int), parameter, public :: KT_ITERATION_LIMIT = 5
integer(c_int), parameter, public :: KT_INTERRUPTED = 6
integer(c_int), parameter, public :: KT_STALLED = 7
integer(c_int), parameter, public :: KT_CENTRAL = 8
integer(c_int), parameter, public :: KT_NO_INTERIOR = 9
integer(c_int), parameter, public :: KT_NO_DUAL_INTERIOR = 10

! kt_sense
integer(c_int), parameter, public :: KT_MINIMIZE = 0
integer(c_int), parameter, public :: KT_MAXIMIZE = 1

! kt_layout
integer(c_int), parameter, public :: KT_CSC = 0
integer(c_int), parameter, public :: KT_CSR = 1

! kt_log_level
integer(c_int), parameter, public :: KT_LOG_INFO = 0
integer(c_int), parameter, public :: KT_LOG_WARNING = 1

! kt_vector
integer(c_int), parameter, public :: KT_PRIMAL = 0
integer(c_int), parameter, public :: KT_ROW_ACTIVITY = 1
integer(c_int), parameter, public :: KT_ROW_DUAL = 2
integer(c_int), parameter, public :: KT_REDUCED_COST = 3
integer(c_int), parameter, public :: KT_DUAL_RAY = 4
integer(c_int), parameter, public :: KT_PRIMAL_RAY = 5

! kt_partition_class
integer(c_int), parameter, public :: KT_PARTITION_UNDECIDED = 0
integer(c_int), parameter, public :: KT_PARTITION_SLACK = 1
integer(c_int), parameter, public :: KT_PARTITION_LOWER = 2
integer(c_int), parameter, public :: KT_PARTITION_UPPER = 3
integer(c_int), parameter, public :: KT_PARTITION_FIXED = 4
integer(c_int), parameter, public :: KT_UNDECIDED = 0
integer(c_int), parameter, public :: KT_SLACK = 1
integer(c_int), parameter, public :: KT_AT_LOWER = 2
integer(c_int), parameter, public :: KT_AT_UPPER = 3
integer(c_int), parameter, public :: KT_FIXED = 4

! kt_format
integer(c_int), parameter, public :: KT_FORMAT_AUTO = 0
integer(c_int), parameter, public :: KT_FORMAT_MPS = 1
integer(c_int), parameter, public :: KT_FORMAT_LP = 2
integer(c_int), parameter, public :: KT_FORMAT_JSON = 3
integer(c_int), parameter, public :: KT_FORMAT_CSV = 4
integer(c_int), parameter, public :: KT_FORMAT_HIGHS = 5
integer(c_int), parameter, public :: KT_FORMAT_GUROBI = 6
integer(c_int), parameter, public :: KT_FORMAT_MPS_BASIS = 7
integer(c_int), parameter, public :: KT_FORMAT_HIGHS_BASIS = 8
integer(c_int), parameter, public :: KT_FORMAT_AMPL = 9

! kt_basis_status
integer(c_int), parameter, public :: KT_BASIS_LOWER = 0
integer(c_int), parameter, public :: KT_BASIS_BASIC = 1
integer(c_int), parameter, public :: KT_BASIS_UPPER = 2
integer(c_int), parameter, public :: KT_BASIS_FREE = 3

! kt_sides
integer(c_int), parameter, public :: KT_SIDES_NONE = 0
integer(c_int), parameter, public :: KT_SIDES_LOWER = 1
integer(c_int), parameter, public :: KT_SIDES_UPPER = 2
integer(c_int), parameter, public :: KT_SIDES_BOTH = 3

! kt_iis_outcome
integer(c_int), parameter, public :: KT_IIS_UNKNOWN = 0
integer(c_int), parameter, public :: KT_IIS_FEASIBLE = 1
integer(c_int), parameter, public :: KT_IIS_UNPROVED = 2
integer(c_int), parameter, public :: KT_IIS_IRREDUCIBLE = 3

type, bind(c), public :: kt_c_lp
    integer(kt_index) :: rows = 0
    integer(kt_index) :: columns = 0
    integer(c_int) :: sense = 0
    integer(c_int) :: layout = 0
    type(c_ptr) :: start = c_null_ptr
    type(c_ptr) :: index = c_null_ptr
    type(c_ptr) :: value = c_null_ptr
    type(c_ptr) :: cost = c_null_ptr
    real(c_double) :: offset = 0
    type(c_ptr) :: column_lower = c_null_ptr
    type(c_ptr) :: column_upper = c_null_ptr
    type(c_ptr) :: row_lower = c_null_ptr
    type(c_ptr) :: row_upper = c_null_ptr
    type(c_ptr) :: column_names = c_null_ptr
    type(c_ptr) :: row_names = c_null_ptr
end type

type, bind(c), public :: kt_c_option_info
    type(c_ptr) :: name = c_null_ptr
    type(c_ptr) :: values = c_null_ptr
    type(c_ptr) :: default_value = c_null_ptr
    type(c_ptr) :: help = c_null_ptr
end type

type, bind(c), public :: kt_progress
    integer(c_int) :: iteration = 0
    real(c_double) :: seconds = 0
    real(c_double) :: primal_objective = 0
    real(c_double) :: dual_objective = 0
    real(c_double) :: primal_residual = 0
    real(c_double) :: dual_residual = 0
    real(c_double) :: mu = 0
    real(c_double) :: tau = 0
    real(c_double) :: kappa = 0
    real(c_double) :: step = 0
    real(c_double) :: sigma = 0
    real(c_double) :: centrality = 0
    real(c_double) :: least_product = 0
    real(c_double) :: pairs = 0
    type(c_ptr) :: method = c_null_ptr
end type

type, bind(c), public :: kt_verification
    integer(c_int) :: holds = 0
    integer(c_int) :: status = 0
    real(c_double) :: objective = 0
    real(c_double) :: primal_error = 0
    real(c_double) :: dual_error = 0
    real(c_double) :: gap_error = 0
    real(c_double) :: ray_error = 0
end type

type, bind(c), public :: kt_iis_result
    integer(c_int) :: outcome = 0
    integer(c_int) :: stop = 0
    integer(kt_count) :: members = 0
    integer(kt_count) :: unproved = 0
    integer(kt_count) :: solves = 0
    real(c_double) :: seconds = 0
end type

interface
    function c_kt_version() bind(c, name="kt_version")
        import
        type(c_ptr) :: c_kt_version
    end function
    function c_kt_create() bind(c, name="kt_create")
        import
        type(c_ptr) :: c_kt_create
    end function
    subroutine c_kt_free(solver) bind(c, name="kt_free")
        import
        type(c_ptr), value :: solver
    end subroutine
    function c_kt_error_message(solver) bind(c, name="kt_error_message")
        import
        type(c_ptr), value :: solver
        type(c_ptr) :: c_kt_error_message
    end function
    function c_kt_load(solver, lp) bind(c, name="kt_load")
        import
        type(c_ptr), value :: solver
        type(kt_c_lp), intent(in) :: lp
        integer(c_int) :: c_kt_load
    end function
    function c_kt_read(solver, path) bind(c, name="kt_read")
        import
        type(c_ptr), value :: solver
        character(kind=c_char), intent(in), optional :: path(*)
        integer(c_int) :: c_kt_read
    end function
    function c_kt_rows(solver) bind(c, name="kt_rows")
        import
        type(c_ptr), value :: solver
        integer(kt_index) :: c_kt_rows
    end function
    function c_kt_columns(solver) bind(c, name="kt_columns")
        import
        type(c_ptr), value :: solver
        integer(kt_index) :: c_kt_columns
    end function
    function c_kt_nonzeros(solver) bind(c, name="kt_nonzeros")
        import
        type(c_ptr), value :: solver
        integer(kt_count) :: c_kt_nonzeros
    end function
    function c_kt_row_name(solver, row) bind(c, name="kt_row_name")
        import
        type(c_ptr), value :: solver
        integer(kt_index), value :: row
        type(c_ptr) :: c_kt_row_name
    end function
    function c_kt_column_name(solver, column) bind(c, name="kt_column_name")
        import
        type(c_ptr), value :: solver
        integer(kt_index), value :: column
        type(c_ptr) :: c_kt_column_name
    end function
    function c_kt_find_row(solver, name) bind(c, name="kt_find_row")
        import
        type(c_ptr), value :: solver
        character(kind=c_char), intent(in), optional :: name(*)
        integer(kt_index) :: c_kt_find_row
    end function
    function c_kt_find_column(solver, name) bind(c, name="kt_find_column")
        import
        type(c_ptr), value :: solver
        character(kind=c_char), intent(in), optional :: name(*)
        integer(kt_index) :: c_kt_find_column
    end function
    function c_kt_get_model(solver, lp) bind(c, name="kt_get_model")
        import
        type(c_ptr), value :: solver
        type(kt_c_lp), intent(inout) :: lp
        integer(c_int) :: c_kt_get_model
    end function
    function c_kt_get_integrality(solver, columns) bind(c, name="kt_get_integrality")
        import
        type(c_ptr), value :: solver
        integer(c_int), intent(inout), optional :: columns(*)
        integer(c_int) :: c_kt_get_integrality
    end function
    function c_kt_set_start(solver, primal, row_dual) bind(c, name="kt_set_start")
        import
        type(c_ptr), value :: solver
        real(c_double), intent(in), optional :: primal(*)
        real(c_double), intent(in), optional :: row_dual(*)
        integer(c_int) :: c_kt_set_start
    end function
    function c_kt_read_start(solver, path) bind(c, name="kt_read_start")
        import
        type(c_ptr), value :: solver
        character(kind=c_char), intent(in), optional :: path(*)
        integer(c_int) :: c_kt_read_start
    end function
    function c_kt_change_costs(solver, count, columns, cost) bind(c, name="kt_change_costs")
        import
        type(c_ptr), value :: solver
        integer(kt_index), value :: count
        integer(kt_index), intent(in), optional :: columns(*)
        real(c_double), intent(in), optional :: cost(*)
        integer(c_int) :: c_kt_change_costs
    end function
    function c_kt_change_column_bounds(solver, count, columns, lower, upper) &
        bind(c, name="kt_change_column_bounds")
        import
        type(c_ptr), value :: solver
        integer(kt_index), value :: count
        integer(kt_index), intent(in), optional :: columns(*)
        real(c_double), intent(in), optional :: lower(*)
        real(c_double), intent(in), optional :: upper(*)
        integer(c_int) :: c_kt_change_column_bounds
    end function
    function c_kt_change_row_bounds(solver, count, rows, lower, upper) &
        bind(c, name="kt_change_row_bounds")
        import
        type(c_ptr), value :: solver
        integer(kt_index), value :: count
        integer(kt_index), intent(in), optional :: rows(*)
        real(c_double), intent(in), optional :: lower(*)
        real(c_double), intent(in), optional :: upper(*)
        integer(c_int) :: c_kt_change_row_bounds
    end function
    function c_kt_change_entries(solver, count, rows, columns, value) &
        bind(c, name="kt_change_entries")
        import
        type(c_ptr), value :: solver
        integer(kt_count), value :: count
        integer(kt_index), intent(in), optional :: rows(*)
        integer(kt_index), intent(in), optional :: columns(*)
        real(c_double), intent(in), optional :: value(*)
        integer(c_int) :: c_kt_change_entries
    end function
    function c_kt_change_sense(solver, sense) bind(c, name="kt_change_sense")
        import
        type(c_ptr), value :: solver
        integer(c_int), value :: sense
        integer(c_int) :: c_kt_change_sense
    end function
    function c_kt_change_offset(solver, offset) bind(c, name="kt_change_offset")
        import
        type(c_ptr), value :: solver
        real(c_double), value :: offset
        integer(c_int) :: c_kt_change_offset
    end function
    function c_kt_rename_rows(solver, count, rows, names) bind(c, name="kt_rename_rows")
        import
        type(c_ptr), value :: solver
        integer(kt_index), value :: count
        integer(kt_index), intent(in), optional :: rows(*)
        type(c_ptr), value :: names
        integer(c_int) :: c_kt_rename_rows
    end function
    function c_kt_rename_columns(solver, count, columns, names) bind(c, name="kt_rename_columns")
        import
        type(c_ptr), value :: solver
        integer(kt_index), value :: count
        integer(kt_index), intent(in), optional :: columns(*)
        type(c_ptr), value :: names
        integer(c_int) :: c_kt_rename_columns
    end function
    function c_kt_add_rows(solver, count, lower, upper, start, index, value, names) &
        bind(c, name="kt_add_rows")
        import
        type(c_ptr), value :: solver
        integer(kt_index), value :: count
        real(c_double), intent(in), optional :: lower(*)
        real(c_double), intent(in), optional :: upper(*)
        integer(kt_count), intent(in), optional :: start(*)
        integer(kt_index), intent(in), optional :: index(*)
        real(c_double), intent(in), optional :: value(*)
        type(c_ptr), value :: names
        integer(c_int) :: c_kt_add_rows
    end function
    function c_kt_add_columns(solver, count, cost, lower, upper, start, index, value, names) &
        bind(c, name="kt_add_columns")
        import
        type(c_ptr), value :: solver
        integer(kt_index), value :: count
        real(c_double), intent(in), optional :: cost(*)
        real(c_double), intent(in), optional :: lower(*)
        real(c_double), intent(in), optional :: upper(*)
        integer(kt_count), intent(in), optional :: start(*)
        integer(kt_index), intent(in), optional :: index(*)
        real(c_double), intent(in), optional :: value(*)
        type(c_ptr), value :: names
        integer(c_int) :: c_kt_add_columns
    end function
    function c_kt_delete_rows(solver, count, rows) bind(c, name="kt_delete_rows")
        import
        type(c_ptr), value :: solver
        integer(kt_index), value :: count
        integer(kt_index), intent(in), optional :: rows(*)
        integer(c_int) :: c_kt_delete_rows
    end function
    function c_kt_delete_columns(solver, count, columns) bind(c, name="kt_delete_columns")
        import
        type(c_ptr), value :: solver
        integer(kt_index), value :: count
        integer(kt_index), intent(in), optional :: columns(*)
        integer(c_int) :: c_kt_delete_columns
    end function
    subroutine c_kt_release_workspace(solver) bind(c, name="kt_release_workspace")
        import
        type(c_ptr), value :: solver
    end subroutine
    function c_kt_set_option(solver, name, value) bind(c, name="kt_set_option")
        import
        type(c_ptr), value :: solver
        character(kind=c_char), intent(in), optional :: name(*)
        character(kind=c_char), intent(in), optional :: value(*)
        integer(c_int) :: c_kt_set_option
    end function
    function c_kt_set_option_number(solver, name, value) bind(c, name="kt_set_option_number")
        import
        type(c_ptr), value :: solver
        character(kind=c_char), intent(in), optional :: name(*)
        real(c_double), value :: value
        integer(c_int) :: c_kt_set_option_number
    end function
    function c_kt_option_at(position) bind(c, name="kt_option_at")
        import
        integer(c_int), value :: position
        type(c_ptr) :: c_kt_option_at
    end function
    subroutine c_kt_set_log_callback(solver, callback, user_data) &
        bind(c, name="kt_set_log_callback")
        import
        type(c_ptr), value :: solver
        type(c_funptr), value :: callback
        type(c_ptr), value :: user_data
    end subroutine
    subroutine c_kt_set_progress_callback(solver, callback, user_data) &
        bind(c, name="kt_set_progress_callback")
        import
        type(c_ptr), value :: solver
        type(c_funptr), value :: callback
        type(c_ptr), value :: user_data
    end subroutine
    function c_kt_get_iterate(solver, primal, length) bind(c, name="kt_get_iterate")
        import
        type(c_ptr), value :: solver
        real(c_double), intent(inout), optional :: primal(*)
        integer(kt_index), value :: length
        integer(c_int) :: c_kt_get_iterate
    end function
    subroutine c_kt_set_log_level(solver, level) bind(c, name="kt_set_log_level")
        import
        type(c_ptr), value :: solver
        integer(c_int), value :: level
    end subroutine
    subroutine c_kt_interrupt(solver) bind(c, name="kt_interrupt")
        import
        type(c_ptr), value :: solver
    end subroutine
    function c_kt_solve(solver) bind(c, name="kt_solve")
        import
        type(c_ptr), value :: solver
        integer(c_int) :: c_kt_solve
    end function
    function c_kt_get_status(solver) bind(c, name="kt_get_status")
        import
        type(c_ptr), value :: solver
        integer(c_int) :: c_kt_get_status
    end function
    function c_kt_status_name(status) bind(c, name="kt_status_name")
        import
        integer(c_int), value :: status
        type(c_ptr) :: c_kt_status_name
    end function
    function c_kt_status_is_certified(status) bind(c, name="kt_status_is_certified")
        import
        integer(c_int), value :: status
        integer(c_int) :: c_kt_status_is_certified
    end function
    function c_kt_get_objective(solver) bind(c, name="kt_get_objective")
        import
        type(c_ptr), value :: solver
        real(c_double) :: c_kt_get_objective
    end function
    function c_kt_get_vector(solver, which, values, length) bind(c, name="kt_get_vector")
        import
        type(c_ptr), value :: solver
        integer(c_int), value :: which
        real(c_double), intent(inout), optional :: values(*)
        integer(kt_index), value :: length
        integer(c_int) :: c_kt_get_vector
    end function
    function c_kt_get_partition(solver, columns, rows) bind(c, name="kt_get_partition")
        import
        type(c_ptr), value :: solver
        integer(c_int), intent(inout), optional :: columns(*)
        integer(c_int), intent(inout), optional :: rows(*)
        integer(c_int) :: c_kt_get_partition
    end function
    function c_kt_get_statistic(solver, name, value) bind(c, name="kt_get_statistic")
        import
        type(c_ptr), value :: solver
        character(kind=c_char), intent(in), optional :: name(*)
        real(c_double), intent(inout), optional :: value(*)
        integer(c_int) :: c_kt_get_statistic
    end function
    function c_kt_get_backend(solver) bind(c, name="kt_get_backend")
        import
        type(c_ptr), value :: solver
        type(c_ptr) :: c_kt_get_backend
    end function
    function c_kt_get_kkt(solver) bind(c, name="kt_get_kkt")
        import
        type(c_ptr), value :: solver
        type(c_ptr) :: c_kt_get_kkt
    end function
    function c_kt_get_method(solver) bind(c, name="kt_get_method")
        import
        type(c_ptr), value :: solver
        type(c_ptr) :: c_kt_get_method
    end function
    function c_kt_get_recovered_by(solver) bind(c, name="kt_get_recovered_by")
        import
        type(c_ptr), value :: solver
        type(c_ptr) :: c_kt_get_recovered_by
    end function
    function c_kt_solve_batch(solvers, count, threads, errors) bind(c, name="kt_solve_batch")
        import
        type(c_ptr), value :: solvers
        integer(c_int), value :: count
        integer(c_int), value :: threads
        integer(c_int), intent(inout), optional :: errors(*)
        integer(c_int) :: c_kt_solve_batch
    end function
    function c_kt_format_of_path(path) bind(c, name="kt_format_of_path")
        import
        character(kind=c_char), intent(in), optional :: path(*)
        integer(c_int) :: c_kt_format_of_path
    end function
    function c_kt_write_model(solver, path, format) bind(c, name="kt_write_model")
        import
        type(c_ptr), value :: solver
        character(kind=c_char), intent(in), optional :: path(*)
        integer(c_int), value :: format
        integer(c_int) :: c_kt_write_model
    end function
    function c_kt_write_solution(solver, path, format) bind(c, name="kt_write_solution")
        import
        type(c_ptr), value :: solver
        character(kind=c_char), intent(in), optional :: path(*)
        integer(c_int), value :: format
        integer(c_int) :: c_kt_write_solution
    end function
    function c_kt_write_json(solver, path) bind(c, name="kt_write_json")
        import
        type(c_ptr), value :: solver
        character(kind=c_char), intent(in), optional :: path(*)
        integer(c_int) :: c_kt_write_json
    end function
    function c_kt_check_writable(solver, path) bind(c, name="kt_check_writable")
        import
        type(c_ptr), value :: solver
        character(kind=c_char), intent(in), optional :: path(*)
        integer(c_int) :: c_kt_check_writable
    end function
    function c_kt_verify(solver, path, tolerance, result) bind(c, name="kt_verify")
        import
        type(c_ptr), value :: solver
        character(kind=c_char), intent(in), optional :: path(*)
        real(c_double), value :: tolerance
        type(kt_verification), intent(inout) :: result
        integer(c_int) :: c_kt_verify
    end function
    function c_kt_has_basis(solver) bind(c, name="kt_has_basis")
        import
        type(c_ptr), value :: solver
        integer(c_int) :: c_kt_has_basis
    end function
    function c_kt_get_basis(solver, columns, rows) bind(c, name="kt_get_basis")
        import
        type(c_ptr), value :: solver
        integer(c_int), intent(inout), optional :: columns(*)
        integer(c_int), intent(inout), optional :: rows(*)
        integer(c_int) :: c_kt_get_basis
    end function
    function c_kt_set_basis(solver, columns, column_count, rows, row_count) &
        bind(c, name="kt_set_basis")
        import
        type(c_ptr), value :: solver
        integer(c_int), intent(in), optional :: columns(*)
        integer(kt_index), value :: column_count
        integer(c_int), intent(in), optional :: rows(*)
        integer(kt_index), value :: row_count
        integer(c_int) :: c_kt_set_basis
    end function
    function c_kt_read_basis(solver, path) bind(c, name="kt_read_basis")
        import
        type(c_ptr), value :: solver
        character(kind=c_char), intent(in), optional :: path(*)
        integer(c_int) :: c_kt_read_basis
    end function
    function c_kt_write_basis(solver, path, format) bind(c, name="kt_write_basis")
        import
        type(c_ptr), value :: solver
        character(kind=c_char), intent(in), optional :: path(*)
        integer(c_int), value :: format
        integer(c_int) :: c_kt_write_basis
    end function
    function c_kt_get_cost_ranges(solver, count, columns, low, high) &
        bind(c, name="kt_get_cost_ranges")
        import
        type(c_ptr), value :: solver
        integer(kt_index), value :: count
        integer(kt_index), intent(in), optional :: columns(*)
        real(c_double), intent(inout), optional :: low(*)
        real(c_double), intent(inout), optional :: high(*)
        integer(c_int) :: c_kt_get_cost_ranges
    end function
    function c_kt_get_rhs_ranges(solver, count, rows, low, high) bind(c, name="kt_get_rhs_ranges")
        import
        type(c_ptr), value :: solver
        integer(kt_index), value :: count
        integer(kt_index), intent(in), optional :: rows(*)
        real(c_double), intent(inout), optional :: low(*)
        real(c_double), intent(inout), optional :: high(*)
        integer(c_int) :: c_kt_get_rhs_ranges
    end function
    function c_kt_find_iis(solver, columns, rows, result) bind(c, name="kt_find_iis")
        import
        type(c_ptr), value :: solver
        integer(c_int), intent(inout), optional :: columns(*)
        integer(c_int), intent(inout), optional :: rows(*)
        type(kt_iis_result), intent(inout) :: result
        integer(c_int) :: c_kt_find_iis
    end function
    function c_kt_write_subsystem(solver, columns, rows, path, format) &
        bind(c, name="kt_write_subsystem")
        import
        type(c_ptr), value :: solver
        integer(c_int), intent(in), optional :: columns(*)
        integer(c_int), intent(in), optional :: rows(*)
        character(kind=c_char), intent(in), optional :: path(*)
        integer(c_int), value :: format
        integer(c_int) :: c_kt_write_subsystem
    end function
    function c_kt_probe_cuda(solver, devices, has_cudss) bind(c, name="kt_probe_cuda")
        import
        type(c_ptr), value :: solver
        integer(c_int), intent(inout), optional :: devices(*)
        integer(c_int), intent(inout), optional :: has_cudss(*)
        integer(c_int) :: c_kt_probe_cuda
    end function
    subroutine c_kt_start_cuda(solver, nonzeros) bind(c, name="kt_start_cuda")
        import
        type(c_ptr), value :: solver
        integer(kt_count), value :: nonzeros
    end subroutine
    subroutine c_kt_set_cuda_stream(solver, stream) bind(c, name="kt_set_cuda_stream")
        import
        type(c_ptr), value :: solver
        type(c_ptr), value :: stream
    end subroutine
    function c_kt_load_from_device(solver, lp) bind(c, name="kt_load_from_device")
        import
        type(c_ptr), value :: solver
        type(kt_c_lp), intent(in) :: lp
        integer(c_int) :: c_kt_load_from_device
    end function
    function c_kt_get_vector_to_device(solver, which, values, length) &
        bind(c, name="kt_get_vector_to_device")
        import
        type(c_ptr), value :: solver
        integer(c_int), value :: which
        real(c_double), intent(inout), optional :: values(*)
        integer(kt_index), value :: length
        integer(c_int) :: c_kt_get_vector_to_device
    end function
    function c_kt_copy_from_device(solver, to, from, bytes) bind(c, name="kt_copy_from_device")
        import
        type(c_ptr), value :: solver
        type(c_ptr), value :: to
        type(c_ptr), value :: from
        integer(kt_count), value :: bytes
        integer(c_int) :: c_kt_copy_from_device
    end function
    function c_kt_copy_to_device(solver, to, from, bytes) bind(c, name="kt_copy_to_device")
        import
        type(c_ptr), value :: solver
        type(c_ptr), value :: to
        type(c_ptr), value :: from
        integer(kt_count), value :: bytes
        integer(c_int) :: c_kt_copy_to_device
    end function
    function c_kt_allocate_on_device(solver, bytes, array) bind(c, name="kt_allocate_on_device")
        import
        type(c_ptr), value :: solver
        integer(kt_count), value :: bytes
        type(c_ptr), value :: array
        integer(c_int) :: c_kt_allocate_on_device
    end function
    function c_kt_free_on_device(solver, array) bind(c, name="kt_free_on_device")
        import
        type(c_ptr), value :: solver
        type(c_ptr), value :: array
        integer(c_int) :: c_kt_free_on_device
    end function
    function c_kt_set_mpi_communicator(solver, communicator) &
        bind(c, name="kt_set_mpi_communicator")
        import
        type(c_ptr), value :: solver
        integer(c_int), value :: communicator
        integer(c_int) :: c_kt_set_mpi_communicator
    end function
    function c_kt_load_block(solver, block) bind(c, name="kt_load_block")
        import
        type(c_ptr), value :: solver
        type(kt_c_lp), intent(in) :: block
        integer(c_int) :: c_kt_load_block
    end function
    function c_kt_change_column_limits(solver, count, columns, lower, upper) &
        bind(c, name="kt_change_column_limits")
        import
        type(c_ptr), value :: solver
        integer(kt_index), value :: count
        integer(kt_index), intent(in), optional :: columns(*)
        real(c_double), intent(in), optional :: lower(*)
        real(c_double), intent(in), optional :: upper(*)
        integer(c_int) :: c_kt_change_column_limits
    end function
    function c_kt_change_row_limits(solver, count, rows, lower, upper) &
        bind(c, name="kt_change_row_limits")
        import
        type(c_ptr), value :: solver
        integer(kt_index), value :: count
        integer(kt_index), intent(in), optional :: rows(*)
        real(c_double), intent(in), optional :: lower(*)
        real(c_double), intent(in), optional :: upper(*)
        integer(c_int) :: c_kt_change_row_limits
    end function
    function c_kt_status_is_proven(status) bind(c, name="kt_status_is_proven")
        import
        integer(c_int), value :: status
        integer(c_int) :: c_kt_status_is_proven
    end function
end interface
