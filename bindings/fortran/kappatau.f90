! kappatau for Fortran 2018. Each procedure is the one of that name in kappatau.h, except that
!
! - rows, columns, entries and options count from 1, so a name that is not found gives 0;
! - an array's size stands for its length, and an array that C lets be NULL is optional;
! - a string's trailing blanks are dropped, and one that C gives as NULL is empty.
!
! A kt_c_lp is C's struct as it is, and counts from 0. So do the library's messages.
module kappatau
    use, intrinsic :: iso_c_binding
    implicit none
    private

    include 'kappatau_c.inc'

    public :: kt_version, kt_create, kt_free, kt_error_message
    public :: kt_load, kt_read, kt_rows, kt_columns, kt_nonzeros, kt_get_model
    public :: kt_row_name, kt_column_name, kt_find_row, kt_find_column
    public :: kt_set_start, kt_read_start, kt_release_workspace
    public :: kt_change_costs, kt_change_column_bounds, kt_change_row_bounds, kt_change_entries
    public :: kt_change_sense, kt_change_offset, kt_rename_rows, kt_rename_columns
    public :: kt_add_rows, kt_add_columns, kt_delete_rows, kt_delete_columns
    public :: kt_set_option, kt_set_option_number, kt_option_at
    public :: kt_log_callback, kt_progress_callback, kt_progress_method
    public :: kt_set_log_callback, kt_set_log_level, kt_set_progress_callback, kt_interrupt
    public :: kt_solve, kt_get_status, kt_status_name, kt_status_is_certified, kt_get_objective
    public :: kt_get_integrality
    public :: kt_get_iterate, kt_get_vector, kt_get_partition, kt_get_statistic
    public :: kt_get_backend, kt_get_kkt, kt_get_method, kt_get_recovered_by
    public :: kt_solve_batch
    public :: kt_format_of_path, kt_write_model, kt_write_solution, kt_write_json
    public :: kt_check_writable, kt_verify
    public :: kt_has_basis, kt_get_basis, kt_set_basis, kt_read_basis, kt_write_basis
    public :: kt_get_cost_ranges, kt_get_rhs_ranges
    public :: kt_find_iis, kt_write_subsystem
    public :: kt_probe_cuda, kt_set_cuda_stream, kt_load_from_device, kt_get_vector_to_device
    public :: kt_start_cuda
    public :: kt_copy_from_device, kt_copy_to_device, kt_allocate_on_device, kt_free_on_device
    public :: kt_set_mpi_communicator, kt_load_block
    public :: kt_change_column_limits, kt_change_row_limits, kt_status_is_proven

    ! An array that is not allocated takes the default that kappatau.h gives for NULL.
    type, public :: kt_lp
        integer(kt_index) :: rows = 0, columns = 0
        integer(c_int) :: sense = KT_MINIMIZE, layout = KT_CSC
        integer(kt_count), allocatable :: start(:) ! begins with 1
        integer(kt_index), allocatable :: index(:)
        real(c_double), allocatable :: value(:), cost(:)
        real(c_double) :: offset = 0
        real(c_double), allocatable :: column_lower(:), column_upper(:), row_lower(:), row_upper(:)
        character(:), allocatable :: column_names(:), row_names(:)
    end type

    type, public :: kt_option_info
        character(:), allocatable :: name, values, default_value, help
    end type

    abstract interface
        subroutine kt_log_callback(user_data, level, line)
            import
            class(*), intent(inout) :: user_data
            integer(c_int), intent(in) :: level
            character(*), intent(in) :: line
        end subroutine

        ! True ends the solve as KT_INTERRUPTED.
        logical function kt_progress_callback(user_data, progress)
            import
            class(*), intent(inout) :: user_data
            type(kt_progress), intent(in) :: progress
        end function
    end interface

    ! What a solver needs on this side. C holds its address, so it must never move.
    type :: companion
        procedure(kt_log_callback), pointer, nopass :: log => null()
        procedure(kt_progress_callback), pointer, nopass :: progress => null()
        class(*), pointer :: log_data => null(), progress_data => null()
        integer :: no_data = 0
        character(:), allocatable :: refusal ! the latest error, if it never reached C
    end type

    ! Like a pointer: a copy is the same solver.
    type, public :: kt_solver
        type(c_ptr) :: handle = c_null_ptr ! the kt_solver *, for code in C
        type(companion), pointer, private :: own => null()
    end type

    type :: c_strings
        character(kind=c_char), allocatable :: letters(:)
        type(c_ptr), allocatable :: starts(:)
    end type

    ! The pattern and the names of new rows or columns, as C takes them.
    type :: c_entries
        integer(kt_count), allocatable :: start(:)
        integer(kt_index), allocatable :: index(:)
        type(c_strings) :: packed_names
        type(c_ptr) :: names = c_null_ptr
    end type

    interface kt_load_block
        module procedure load_block_arrays, load_block_struct
    end interface

    interface kt_load
        module procedure load_arrays, load_struct
    end interface

    interface
        function strlen(string) bind(c, name="strlen")
            import
            type(c_ptr), value :: string
            integer(c_size_t) :: strlen
        end function
    end interface

contains

    ! ---- Strings and errors ----

    pure function to_c(string)
        character(*), intent(in) :: string
        character(len_trim(string) + 1, c_char) :: to_c
        to_c = trim(string)//c_null_char
    end function

    ! Not a function: gfortran would keep the result's length in static memory, which threads share.
    subroutine from_c(address, string)
        type(c_ptr), intent(in) :: address
        character(:), allocatable, intent(out) :: string
        character(kind=c_char), pointer :: letters(:)
        if (c_associated(address)) then
            call c_f_pointer(address, letters, [strlen(address)])
            allocate (character(size(letters)) :: string)
            if (size(letters) > 0) string(:) = transfer(letters, string)
        else
            string = ''
        end if
    end subroutine

    ! Every error code from C passes through here, so that the message is always the latest.
    integer(c_int) function noted(solver, error)
        type(kt_solver), intent(in) :: solver
        integer(c_int), intent(in) :: error
        noted = error
        if (error == KT_OK .or. .not. associated(solver%own)) return
        if (allocated(solver%own%refusal)) deallocate (solver%own%refusal)
    end function

    subroutine refuse(solver, message, error)
        type(kt_solver), intent(in) :: solver
        character(*), intent(in) :: message
        integer(c_int), intent(out) :: error
        error = KT_ERROR_ARGUMENT
        if (associated(solver%own)) solver%own%refusal = trim(message)
    end subroutine

    ! Unless there is an error already, refuses an array that C would run off the end of.
    subroutine check_size(solver, name, found, wanted, error)
        type(kt_solver), intent(in) :: solver
        character(*), intent(in) :: name
        integer(kt_count), intent(in) :: found, wanted
        integer(c_int), intent(inout) :: error
        character(100) :: message
        if (error /= KT_OK .or. found == wanted) return
        write (message, '(2a, i0, a, i0)') name, ' has size ', found, ', but needs ', wanted
        call refuse(solver, message, error)
    end subroutine

    subroutine check_reals(solver, name, array, wanted, error)
        type(kt_solver), intent(in) :: solver
        character(*), intent(in) :: name
        real(c_double), intent(in), optional :: array(:)
        integer(kt_index), intent(in) :: wanted
        integer(c_int), intent(inout) :: error
        if (.not. present(array)) return
        call check_size(solver, name, size(array, kind=kt_count), int(wanted, kt_count), error)
    end subroutine

    subroutine check_integers(solver, name, array, wanted, error)
        type(kt_solver), intent(in) :: solver
        character(*), intent(in) :: name
        integer(c_int), intent(in), optional :: array(:)
        integer(kt_index), intent(in) :: wanted
        integer(c_int), intent(inout) :: error
        if (.not. present(array)) return
        call check_size(solver, name, size(array, kind=kt_count), int(wanted, kt_count), error)
    end subroutine

    ! ---- The solver ----

    function kt_version() result(version)
        character(:), allocatable :: version
        call from_c(c_kt_version(), version)
    end function

    ! If memory is short its handle is null, and calls on it give KT_ERROR_ARGUMENT.
    type(kt_solver) function kt_create() result(solver)
        integer :: failure
        allocate (solver%own, stat=failure)
        if (failure == 0) solver%handle = c_kt_create()
    end function

    subroutine kt_free(solver)
        type(kt_solver), intent(inout) :: solver
        call c_kt_free(solver%handle)
        solver%handle = c_null_ptr
        if (associated(solver%own)) deallocate (solver%own)
    end subroutine

    function kt_error_message(solver) result(message)
        type(kt_solver), intent(in) :: solver
        character(:), allocatable :: message
        call from_c(c_kt_error_message(solver%handle), message)
        if (.not. associated(solver%own)) return
        if (allocated(solver%own%refusal)) message = solver%own%refusal
    end function

    ! ---- The model ----

    integer(c_int) function load_struct(solver, lp) result(error)
        type(kt_solver), intent(in) :: solver
        type(kt_c_lp), intent(in) :: lp
        error = noted(solver, c_kt_load(solver%handle, lp))
    end function

    integer(c_int) function load_arrays(solver, lp) result(error)
        type(kt_solver), intent(in) :: solver
        type(kt_lp), intent(in) :: lp
        error = convert_and_load(solver, lp, .false.)
    end function

    integer(c_int) function convert_and_load(solver, lp, is_block) result(error)
        type(kt_solver), intent(in) :: solver
        type(kt_lp), intent(in), target :: lp
        logical, intent(in) :: is_block
        integer(kt_count), allocatable, target :: start(:)
        integer(kt_index), allocatable, target :: index(:)
        type(c_strings), target :: column_names, row_names
        type(kt_c_lp) :: struct
        error = KT_OK
        call check_matrix(solver, merge(lp%rows, lp%columns, lp%layout == KT_CSR), lp%start, &
                          lp%index, lp%value, error)
        call check_vectors(solver, lp, error)
        if (error /= KT_OK .and. is_block) call give_no_block(solver)
        if (error /= KT_OK) return
        struct = kt_c_lp(rows=lp%rows, columns=lp%columns, sense=lp%sense, layout=lp%layout, &
                         value=address_of(lp%value), cost=address_of(lp%cost), offset=lp%offset, &
                         column_lower=address_of(lp%column_lower), &
                         column_upper=address_of(lp%column_upper), &
                         row_lower=address_of(lp%row_lower), row_upper=address_of(lp%row_upper))
        if (allocated(lp%start)) then
            allocate (start, source=lp%start - 1_kt_count)
            struct%start = c_loc(start)
        end if
        call count_from_zero(lp%index, index)
        if (allocated(index)) then
            if (size(index, kind=kt_count) > 0) struct%index = c_loc(index)
        end if
        if (allocated(lp%column_names)) &
            call pack_names(lp%column_names, column_names, struct%column_names)
        if (allocated(lp%row_names)) call pack_names(lp%row_names, row_names, struct%row_names)
        if (is_block) then
            error = load_block_struct(solver, struct)
        else
            error = load_struct(solver, struct)
        end if
    end function

    ! The count is that of the columns, or of the rows if the entries are by row.
    subroutine check_matrix(solver, count, start, index, value, error)
        type(kt_solver), intent(in) :: solver
        integer(kt_index), intent(in) :: count
        integer(kt_count), intent(in), optional :: start(:)
        integer(kt_index), intent(in), optional :: index(:)
        real(c_double), intent(in), optional :: value(:)
        integer(c_int), intent(inout) :: error
        integer(kt_count) :: starts, entries
        if (.not. present(start)) return
        starts = size(start, kind=kt_count)
        call check_size(solver, 'start', starts, max(0_kt_index, count) + 1_kt_count, error)
        if (error /= KT_OK) return
        if (start(1) /= 1) call refuse(solver, 'start must begin with 1', error)
        entries = start(starts) - 1
        if (present(index)) &
            call check_size(solver, 'index', size(index, kind=kt_count), entries, error)
        if (present(value)) &
            call check_size(solver, 'value', size(value, kind=kt_count), entries, error)
    end subroutine

    subroutine check_vectors(solver, lp, error)
        type(kt_solver), intent(in) :: solver
        type(kt_lp), intent(in) :: lp
        integer(c_int), intent(inout) :: error
        call check_reals(solver, 'cost', lp%cost, lp%columns, error)
        call check_reals(solver, 'column_lower', lp%column_lower, lp%columns, error)
        call check_reals(solver, 'column_upper', lp%column_upper, lp%columns, error)
        call check_reals(solver, 'row_lower', lp%row_lower, lp%rows, error)
        call check_reals(solver, 'row_upper', lp%row_upper, lp%rows, error)
        if (allocated(lp%column_names)) call check_size(solver, 'column_names', &
            size(lp%column_names, kind=kt_count), int(lp%columns, kt_count), error)
        if (allocated(lp%row_names)) call check_size(solver, 'row_names', &
            size(lp%row_names, kind=kt_count), int(lp%rows, kt_count), error)
    end subroutine

    type(c_ptr) function address_of(array) result(address)
        real(c_double), allocatable, intent(in), target :: array(:)
        address = c_null_ptr
        if (.not. allocated(array)) return
        if (size(array, kind=kt_count) > 0) address = c_loc(array)
    end function

    ! The copy stays unallocated, and so counts as absent, if there is nothing to copy.
    subroutine count_from_zero(numbers, copy)
        integer(kt_index), intent(in), optional :: numbers(:)
        integer(kt_index), allocatable, intent(out) :: copy(:)
        if (present(numbers)) allocate (copy, source=numbers - 1_kt_index)
    end subroutine

    subroutine pack_names(names, packed, address)
        character(*), intent(in) :: names(:)
        type(c_strings), intent(out), target :: packed
        type(c_ptr), intent(inout) :: address
        integer(kt_count) :: k, used, length
        if (size(names) == 0) return
        allocate (packed%letters(sum(len_trim(names, kt_count) + 1)), packed%starts(size(names)))
        used = 0
        do k = 1, size(names)
            length = len_trim(names(k)) + 1
            packed%letters(used + 1:used + length) = transfer(to_c(names(k)), c_null_char, length)
            packed%starts(k) = c_loc(packed%letters(used + 1))
            used = used + length
        end do
        address = c_loc(packed%starts)
    end subroutine

    integer(c_int) function kt_read(solver, path) result(error)
        type(kt_solver), intent(in) :: solver
        character(*), intent(in) :: path
        error = noted(solver, c_kt_read(solver%handle, to_c(path)))
    end function

    integer(kt_index) function kt_rows(solver)
        type(kt_solver), intent(in) :: solver
        kt_rows = c_kt_rows(solver%handle)
    end function

    integer(kt_index) function kt_columns(solver)
        type(kt_solver), intent(in) :: solver
        kt_columns = c_kt_columns(solver%handle)
    end function

    integer(kt_count) function kt_nonzeros(solver)
        type(kt_solver), intent(in) :: solver
        kt_nonzeros = c_kt_nonzeros(solver%handle)
    end function

    function kt_row_name(solver, row) result(name)
        type(kt_solver), intent(in) :: solver
        integer(kt_index), intent(in) :: row
        character(:), allocatable :: name
        call from_c(c_kt_row_name(solver%handle, row - 1_kt_index), name)
    end function

    function kt_column_name(solver, column) result(name)
        type(kt_solver), intent(in) :: solver
        integer(kt_index), intent(in) :: column
        character(:), allocatable :: name
        call from_c(c_kt_column_name(solver%handle, column - 1_kt_index), name)
    end function

    integer(kt_index) function kt_find_row(solver, name) result(row)
        type(kt_solver), intent(in) :: solver
        character(*), intent(in) :: name
        row = c_kt_find_row(solver%handle, to_c(name)) + 1_kt_index
    end function

    integer(kt_index) function kt_find_column(solver, name) result(column)
        type(kt_solver), intent(in) :: solver
        character(*), intent(in) :: name
        column = c_kt_find_column(solver%handle, to_c(name)) + 1_kt_index
    end function

    ! Gives a copy, without names.
    integer(c_int) function kt_get_model(solver, lp) result(error)
        type(kt_solver), intent(in) :: solver
        type(kt_lp), intent(out) :: lp
        type(kt_c_lp) :: struct
        error = noted(solver, c_kt_get_model(solver%handle, struct))
        if (error /= KT_OK) return
        lp%rows = struct%rows
        lp%columns = struct%columns
        lp%sense = struct%sense
        lp%offset = struct%offset
        call copy_matrix(struct, lp)
        call copy_reals(struct%cost, int(lp%columns, kt_count), lp%cost)
        call copy_reals(struct%column_lower, int(lp%columns, kt_count), lp%column_lower)
        call copy_reals(struct%column_upper, int(lp%columns, kt_count), lp%column_upper)
        call copy_reals(struct%row_lower, int(lp%rows, kt_count), lp%row_lower)
        call copy_reals(struct%row_upper, int(lp%rows, kt_count), lp%row_upper)
    end function

    subroutine copy_matrix(struct, lp)
        type(kt_c_lp), intent(in) :: struct
        type(kt_lp), intent(inout) :: lp
        integer(kt_count), pointer :: start(:)
        integer(kt_index), pointer :: index(:)
        integer(kt_count) :: entries
        call c_f_pointer(struct%start, start, [struct%columns + 1])
        allocate (lp%start, source=start + 1_kt_count)
        entries = start(struct%columns + 1)
        call copy_reals(struct%value, entries, lp%value)
        allocate (lp%index(entries))
        if (entries == 0) return
        call c_f_pointer(struct%index, index, [entries])
        lp%index(:) = index + 1_kt_index
    end subroutine

    subroutine copy_reals(address, length, copy)
        type(c_ptr), intent(in) :: address
        integer(kt_count), intent(in) :: length
        real(c_double), allocatable, intent(out) :: copy(:)
        real(c_double), pointer :: original(:)
        allocate (copy(length))
        if (length == 0) return
        call c_f_pointer(address, original, [length])
        copy(:) = original
    end subroutine

    ! ---- Starts, changes and re-solves ----

    integer(c_int) function kt_set_start(solver, primal, row_dual) result(error)
        type(kt_solver), intent(in) :: solver
        real(c_double), intent(in), optional :: primal(:), row_dual(:)
        error = KT_OK
        call check_reals(solver, 'primal', primal, kt_columns(solver), error)
        call check_reals(solver, 'row_dual', row_dual, kt_rows(solver), error)
        if (error == KT_OK) error = noted(solver, c_kt_set_start(solver%handle, primal, row_dual))
    end function

    integer(c_int) function kt_read_start(solver, path) result(error)
        type(kt_solver), intent(in) :: solver
        character(*), intent(in) :: path
        error = noted(solver, c_kt_read_start(solver%handle, to_c(path)))
    end function

    ! How many numbers a change makes: the size of its first array, which the others must share.
    integer(kt_index) function count_of(numbers, first, second) result(count)
        integer(kt_index), intent(in), optional :: numbers(:)
        real(c_double), intent(in), optional :: first(:), second(:)
        count = 0
        if (present(second)) count = size(second, kind=kt_index)
        if (present(first)) count = size(first, kind=kt_index)
        if (present(numbers)) count = size(numbers, kind=kt_index)
    end function

    integer(c_int) function kt_change_costs(solver, columns, cost) result(error)
        type(kt_solver), intent(in) :: solver
        integer(kt_index), intent(in), optional :: columns(:)
        real(c_double), intent(in), optional :: cost(:)
        integer(kt_index), allocatable :: which(:)
        integer(kt_index) :: count
        error = KT_OK
        count = count_of(columns, cost)
        call check_reals(solver, 'cost', cost, count, error)
        if (error /= KT_OK) return
        call count_from_zero(columns, which)
        error = noted(solver, c_kt_change_costs(solver%handle, count, which, cost))
    end function

    integer(c_int) function change_bounds(solver, change, numbers, lower, upper) result(error)
        type(kt_solver), intent(in) :: solver
        procedure(c_kt_change_row_bounds) :: change
        integer(kt_index), intent(in), optional :: numbers(:)
        real(c_double), intent(in), optional :: lower(:), upper(:)
        integer(kt_index), allocatable :: which(:)
        integer(kt_index) :: count
        error = KT_OK
        count = count_of(numbers, lower, upper)
        call check_reals(solver, 'lower', lower, count, error)
        call check_reals(solver, 'upper', upper, count, error)
        if (error /= KT_OK) return
        call count_from_zero(numbers, which)
        error = noted(solver, change(solver%handle, count, which, lower, upper))
    end function

    integer(c_int) function kt_change_column_bounds(solver, columns, lower, upper) result(error)
        type(kt_solver), intent(in) :: solver
        integer(kt_index), intent(in), optional :: columns(:)
        real(c_double), intent(in), optional :: lower(:), upper(:)
        error = change_bounds(solver, c_kt_change_column_bounds, columns, lower, upper)
    end function

    integer(c_int) function kt_change_row_bounds(solver, rows, lower, upper) result(error)
        type(kt_solver), intent(in) :: solver
        integer(kt_index), intent(in), optional :: rows(:)
        real(c_double), intent(in), optional :: lower(:), upper(:)
        error = change_bounds(solver, c_kt_change_row_bounds, rows, lower, upper)
    end function

    integer(c_int) function kt_change_entries(solver, rows, columns, value) result(error)
        type(kt_solver), intent(in) :: solver
        integer(kt_index), intent(in) :: rows(:), columns(:)
        real(c_double), intent(in) :: value(:)
        integer(kt_count) :: count
        error = KT_OK
        count = size(rows, kind=kt_count)
        call check_size(solver, 'columns', size(columns, kind=kt_count), count, error)
        call check_size(solver, 'value', size(value, kind=kt_count), count, error)
        if (error /= KT_OK) return
        error = noted(solver, c_kt_change_entries(solver%handle, count, rows - 1_kt_index, &
                                                  columns - 1_kt_index, value))
    end function

    integer(c_int) function kt_change_sense(solver, sense) result(error)
        type(kt_solver), intent(in) :: solver
        integer(c_int), intent(in) :: sense
        error = noted(solver, c_kt_change_sense(solver%handle, sense))
    end function

    integer(c_int) function kt_change_offset(solver, offset) result(error)
        type(kt_solver), intent(in) :: solver
        real(c_double), intent(in) :: offset
        error = noted(solver, c_kt_change_offset(solver%handle, offset))
    end function

    integer(c_int) function change_names(solver, change, numbers, names) result(error)
        type(kt_solver), intent(in) :: solver
        procedure(c_kt_rename_rows) :: change
        integer(kt_index), intent(in), optional :: numbers(:)
        character(*), intent(in) :: names(:)
        type(c_entries), target :: new
        integer(kt_index) :: count
        error = KT_OK
        count = size(names, kind=kt_index)
        if (present(numbers)) count = size(numbers, kind=kt_index)
        call check_size(solver, 'names', size(names, kind=kt_count), int(count, kt_count), error)
        if (error /= KT_OK) return
        call convert_entries(index=numbers, names=names, new=new)
        error = noted(solver, change(solver%handle, count, new%index, new%names))
    end function

    integer(c_int) function kt_rename_rows(solver, rows, names) result(error)
        type(kt_solver), intent(in) :: solver
        integer(kt_index), intent(in), optional :: rows(:)
        character(*), intent(in) :: names(:)
        error = change_names(solver, c_kt_rename_rows, rows, names)
    end function

    integer(c_int) function kt_rename_columns(solver, columns, names) result(error)
        type(kt_solver), intent(in) :: solver
        integer(kt_index), intent(in), optional :: columns(:)
        character(*), intent(in) :: names(:)
        error = change_names(solver, c_kt_rename_columns, columns, names)
    end function

    ! How many rows or columns are added: one less than the size of start, or else the size of the
    ! first other array. Refuses arrays that do not agree with it.
    subroutine count_added(solver, cost, lower, upper, start, index, value, names, count, error)
        type(kt_solver), intent(in) :: solver
        real(c_double), intent(in), optional :: cost(:), lower(:), upper(:), value(:)
        integer(kt_count), intent(in), optional :: start(:)
        integer(kt_index), intent(in), optional :: index(:)
        character(*), intent(in), optional :: names(:)
        integer(kt_index), intent(out) :: count
        integer(c_int), intent(out) :: error
        error = KT_OK
        count = 0
        if (present(names)) count = size(names, kind=kt_index)
        if (present(lower) .or. present(upper)) count = count_of(first=lower, second=upper)
        if (present(cost)) count = size(cost, kind=kt_index)
        if (present(start)) then
            count = max(0_kt_index, size(start, kind=kt_index) - 1_kt_index)
        else if (present(index) .or. present(value)) then
            call refuse(solver, 'index and value need start', error)
        end if
        call check_matrix(solver, count, start, index, value, error)
        call check_reals(solver, 'cost', cost, count, error)
        call check_reals(solver, 'lower', lower, count, error)
        call check_reals(solver, 'upper', upper, count, error)
        if (present(names)) call check_size(solver, 'names', size(names, kind=kt_count), &
                                            int(count, kt_count), error)
    end subroutine

    integer(c_int) function kt_add_rows(solver, lower, upper, start, index, value, names) &
        result(error)
        type(kt_solver), intent(in) :: solver
        real(c_double), intent(in), optional :: lower(:), upper(:), value(:)
        integer(kt_count), intent(in), optional :: start(:)
        integer(kt_index), intent(in), optional :: index(:)
        character(*), intent(in), optional :: names(:)
        type(c_entries), target :: new
        integer(kt_index) :: count
        call count_added(solver, lower=lower, upper=upper, start=start, index=index, value=value, &
                         names=names, count=count, error=error)
        if (error /= KT_OK) return
        call convert_entries(start, index, names, new)
        error = noted(solver, c_kt_add_rows(solver%handle, count, lower, upper, new%start, &
                                            new%index, value, new%names))
    end function

    integer(c_int) function kt_add_columns(solver, cost, lower, upper, start, index, value, names) &
        result(error)
        type(kt_solver), intent(in) :: solver
        real(c_double), intent(in), optional :: cost(:), lower(:), upper(:), value(:)
        integer(kt_count), intent(in), optional :: start(:)
        integer(kt_index), intent(in), optional :: index(:)
        character(*), intent(in), optional :: names(:)
        type(c_entries), target :: new
        integer(kt_index) :: count
        call count_added(solver, cost, lower, upper, start, index, value, names, count, error)
        if (error /= KT_OK) return
        call convert_entries(start, index, names, new)
        error = noted(solver, c_kt_add_columns(solver%handle, count, cost, lower, upper, &
                                               new%start, new%index, value, new%names))
    end function

    subroutine convert_entries(start, index, names, new)
        integer(kt_count), intent(in), optional :: start(:)
        integer(kt_index), intent(in), optional :: index(:)
        character(*), intent(in), optional :: names(:)
        type(c_entries), intent(out), target :: new
        if (present(start)) allocate (new%start, source=start - 1_kt_count)
        call count_from_zero(index, new%index)
        if (present(names)) call pack_names(names, new%packed_names, new%names)
    end subroutine

    integer(c_int) function kt_delete_rows(solver, rows) result(error)
        type(kt_solver), intent(in) :: solver
        integer(kt_index), intent(in) :: rows(:)
        error = noted(solver, c_kt_delete_rows(solver%handle, size(rows, kind=kt_index), &
                                               rows - 1_kt_index))
    end function

    integer(c_int) function kt_delete_columns(solver, columns) result(error)
        type(kt_solver), intent(in) :: solver
        integer(kt_index), intent(in) :: columns(:)
        error = noted(solver, c_kt_delete_columns(solver%handle, size(columns, kind=kt_index), &
                                                  columns - 1_kt_index))
    end function

    subroutine kt_release_workspace(solver)
        type(kt_solver), intent(in) :: solver
        call c_kt_release_workspace(solver%handle)
    end subroutine

    ! ---- Options ----

    integer(c_int) function kt_set_option(solver, name, value) result(error)
        type(kt_solver), intent(in) :: solver
        character(*), intent(in) :: name, value
        error = noted(solver, c_kt_set_option(solver%handle, to_c(name), to_c(value)))
    end function

    integer(c_int) function kt_set_option_number(solver, name, value) result(error)
        type(kt_solver), intent(in) :: solver
        character(*), intent(in) :: name
        real(c_double), intent(in) :: value
        error = noted(solver, c_kt_set_option_number(solver%handle, to_c(name), value))
    end function

    ! After the last option, the name is empty.
    type(kt_option_info) function kt_option_at(position) result(option)
        integer(c_int), intent(in) :: position
        type(kt_c_option_info), target :: none
        type(kt_c_option_info), pointer :: struct
        type(c_ptr) :: address
        struct => none
        address = c_kt_option_at(position - 1_c_int)
        if (c_associated(address)) call c_f_pointer(address, struct)
        call from_c(struct%name, option%name)
        call from_c(struct%values, option%values)
        call from_c(struct%default_value, option%default_value)
        call from_c(struct%help, option%help)
    end function

    ! ---- Watching and stopping a solve ----
    ! Leave the callback out to turn it off. The user's data must be a target that lasts as long.

    subroutine kt_set_log_callback(solver, callback, user_data)
        type(kt_solver), intent(in) :: solver
        procedure(kt_log_callback), optional :: callback
        class(*), target, optional :: user_data
        call c_kt_set_log_callback(solver%handle, c_null_funptr, c_null_ptr)
        if (.not. (present(callback) .and. associated(solver%own))) return
        solver%own%log => callback
        solver%own%log_data => solver%own%no_data
        if (present(user_data)) solver%own%log_data => user_data
        call c_kt_set_log_callback(solver%handle, c_funloc(relay_log), c_loc(solver%own))
    end subroutine

    recursive subroutine relay_log(address, level, line) bind(c, name="")
        type(c_ptr), value :: address, line
        integer(c_int), value :: level
        type(companion), pointer :: own
        character(:), allocatable :: string
        call c_f_pointer(address, own)
        call from_c(line, string)
        call own%log(own%log_data, level, string)
    end subroutine

    subroutine kt_set_log_level(solver, level)
        type(kt_solver), intent(in) :: solver
        integer(c_int), intent(in) :: level
        call c_kt_set_log_level(solver%handle, level)
    end subroutine

    subroutine kt_set_progress_callback(solver, callback, user_data)
        type(kt_solver), intent(in) :: solver
        procedure(kt_progress_callback), optional :: callback
        class(*), target, optional :: user_data
        call c_kt_set_progress_callback(solver%handle, c_null_funptr, c_null_ptr)
        if (.not. (present(callback) .and. associated(solver%own))) return
        solver%own%progress => callback
        solver%own%progress_data => solver%own%no_data
        if (present(user_data)) solver%own%progress_data => user_data
        call c_kt_set_progress_callback(solver%handle, c_funloc(relay_progress), c_loc(solver%own))
    end subroutine

    recursive integer(c_int) function relay_progress(address, progress) bind(c, name="")
        type(c_ptr), value :: address
        type(kt_progress), intent(in) :: progress
        type(companion), pointer :: own
        call c_f_pointer(address, own)
        relay_progress = merge(1_c_int, 0_c_int, own%progress(own%progress_data, progress))
    end function

    ! The field `method`, as a string.
    function kt_progress_method(progress) result(method)
        type(kt_progress), intent(in) :: progress
        character(:), allocatable :: method
        call from_c(progress%method, method)
    end function

    subroutine kt_interrupt(solver)
        type(kt_solver), intent(in) :: solver
        call c_kt_interrupt(solver%handle)
    end subroutine

    ! ---- Solving, and the results ----

    integer(c_int) function kt_solve(solver) result(error)
        type(kt_solver), intent(in) :: solver
        error = noted(solver, c_kt_solve(solver%handle))
    end function

    ! Threads is 0 if it is left out. If errors has the wrong size, nothing is solved.
    integer(c_int) function kt_solve_batch(solvers, threads, errors) result(error)
        type(kt_solver), intent(in) :: solvers(:)
        integer(c_int), intent(in), optional :: threads
        integer(c_int), intent(out) :: errors(:)
        type(c_ptr), allocatable, target :: handles(:)
        integer(c_int) :: wanted
        integer :: k
        errors = KT_ERROR_ARGUMENT
        error = KT_OK
        if (size(solvers) == 0) return
        call check_size(solvers(1), 'errors', size(errors, kind=kt_count), size(solvers, kind=kt_count), error)
        if (error /= KT_OK) return
        wanted = 0
        if (present(threads)) wanted = threads
        allocate (handles(size(solvers)))
        handles(:) = solvers%handle
        error = c_kt_solve_batch(c_loc(handles), size(solvers, kind=c_int), wanted, errors)
        do k = 1, size(solvers)
            errors(k) = noted(solvers(k), errors(k))
        end do
    end function

    integer(c_int) function kt_get_status(solver) result(status)
        type(kt_solver), intent(in) :: solver
        status = c_kt_get_status(solver%handle)
    end function

    function kt_status_name(status) result(name)
        integer(c_int), intent(in) :: status
        character(:), allocatable :: name
        call from_c(c_kt_status_name(status), name)
    end function

    logical function kt_status_is_certified(status)
        integer(c_int), intent(in) :: status
        kt_status_is_certified = c_kt_status_is_certified(status) /= 0
    end function

    real(c_double) function kt_get_objective(solver) result(objective)
        type(kt_solver), intent(in) :: solver
        objective = c_kt_get_objective(solver%handle)
    end function

    integer(c_int) function kt_get_iterate(solver, primal) result(error)
        type(kt_solver), intent(in) :: solver
        real(c_double), intent(out) :: primal(:)
        error = noted(solver, c_kt_get_iterate(solver%handle, primal, size(primal, kind=kt_index)))
    end function

    integer(c_int) function kt_get_vector(solver, which, values) result(error)
        type(kt_solver), intent(in) :: solver
        integer(c_int), intent(in) :: which
        real(c_double), intent(out) :: values(:)
        error = noted(solver, c_kt_get_vector(solver%handle, which, values, &
                                              size(values, kind=kt_index)))
    end function

    integer(c_int) function kt_get_partition(solver, columns, rows) result(error)
        type(kt_solver), intent(in) :: solver
        integer(c_int), intent(inout), optional :: columns(:), rows(:)
        error = KT_OK
        call check_integers(solver, 'columns', columns, kt_columns(solver), error)
        call check_integers(solver, 'rows', rows, kt_rows(solver), error)
        if (error == KT_OK) error = noted(solver, c_kt_get_partition(solver%handle, columns, rows))
    end function

    integer(c_int) function kt_get_integrality(solver, columns) result(error)
        type(kt_solver), intent(in) :: solver
        integer(c_int), intent(inout) :: columns(:)
        error = KT_OK
        call check_integers(solver, 'columns', columns, kt_columns(solver), error)
        if (error == KT_OK) error = noted(solver, c_kt_get_integrality(solver%handle, columns))
    end function

    integer(c_int) function kt_get_statistic(solver, name, value) result(error)
        type(kt_solver), intent(in) :: solver
        character(*), intent(in) :: name
        real(c_double), intent(out) :: value
        real(c_double) :: found(1)
        found = 0
        error = noted(solver, c_kt_get_statistic(solver%handle, to_c(name), found))
        value = found(1)
    end function

    function kt_get_backend(solver) result(name)
        type(kt_solver), intent(in) :: solver
        character(:), allocatable :: name
        call from_c(c_kt_get_backend(solver%handle), name)
    end function

    function kt_get_kkt(solver) result(name)
        type(kt_solver), intent(in) :: solver
        character(:), allocatable :: name
        call from_c(c_kt_get_kkt(solver%handle), name)
    end function

    function kt_get_method(solver) result(name)
        type(kt_solver), intent(in) :: solver
        character(:), allocatable :: name
        call from_c(c_kt_get_method(solver%handle), name)
    end function

    function kt_get_recovered_by(solver) result(name)
        type(kt_solver), intent(in) :: solver
        character(:), allocatable :: name
        call from_c(c_kt_get_recovered_by(solver%handle), name)
    end function

    ! ---- Writing files, and checking solutions ----

    integer(c_int) function kt_format_of_path(path) result(format)
        character(*), intent(in) :: path
        format = c_kt_format_of_path(to_c(path))
    end function

    integer(c_int) function or_auto(format)
        integer(c_int), intent(in), optional :: format
        or_auto = KT_FORMAT_AUTO
        if (present(format)) or_auto = format
    end function

    integer(c_int) function kt_write_model(solver, path, format) result(error)
        type(kt_solver), intent(in) :: solver
        character(*), intent(in) :: path
        integer(c_int), intent(in), optional :: format
        error = noted(solver, c_kt_write_model(solver%handle, to_c(path), or_auto(format)))
    end function

    integer(c_int) function kt_write_solution(solver, path, format) result(error)
        type(kt_solver), intent(in) :: solver
        character(*), intent(in) :: path
        integer(c_int), intent(in), optional :: format
        error = noted(solver, c_kt_write_solution(solver%handle, to_c(path), or_auto(format)))
    end function

    integer(c_int) function kt_write_json(solver, path) result(error)
        type(kt_solver), intent(in) :: solver
        character(*), intent(in) :: path
        error = noted(solver, c_kt_write_json(solver%handle, to_c(path)))
    end function

    integer(c_int) function kt_check_writable(solver, path) result(error)
        type(kt_solver), intent(in) :: solver
        character(*), intent(in) :: path
        error = noted(solver, c_kt_check_writable(solver%handle, to_c(path)))
    end function

    integer(c_int) function kt_verify(solver, path, tolerance, result) result(error)
        type(kt_solver), intent(in) :: solver
        character(*), intent(in) :: path
        real(c_double), intent(in) :: tolerance
        type(kt_verification), intent(out) :: result
        error = noted(solver, c_kt_verify(solver%handle, to_c(path), tolerance, result))
    end function

    ! ---- Bases ----

    logical function kt_has_basis(solver)
        type(kt_solver), intent(in) :: solver
        kt_has_basis = c_kt_has_basis(solver%handle) /= 0
    end function

    integer(c_int) function kt_get_basis(solver, columns, rows) result(error)
        type(kt_solver), intent(in) :: solver
        integer(c_int), intent(inout), optional :: columns(:), rows(:)
        error = KT_OK
        call check_integers(solver, 'columns', columns, kt_columns(solver), error)
        call check_integers(solver, 'rows', rows, kt_rows(solver), error)
        if (error == KT_OK) error = noted(solver, c_kt_get_basis(solver%handle, columns, rows))
    end function

    integer(c_int) function kt_set_basis(solver, columns, rows) result(error)
        type(kt_solver), intent(in) :: solver
        integer(c_int), intent(in) :: columns(:), rows(:)
        error = noted(solver, c_kt_set_basis(solver%handle, columns, size(columns, kind=kt_index), &
                                             rows, size(rows, kind=kt_index)))
    end function

    integer(c_int) function kt_read_basis(solver, path) result(error)
        type(kt_solver), intent(in) :: solver
        character(*), intent(in) :: path
        error = noted(solver, c_kt_read_basis(solver%handle, to_c(path)))
    end function

    integer(c_int) function kt_write_basis(solver, path, format) result(error)
        type(kt_solver), intent(in) :: solver
        character(*), intent(in) :: path
        integer(c_int), intent(in), optional :: format
        error = noted(solver, c_kt_write_basis(solver%handle, to_c(path), or_auto(format)))
    end function

    integer(c_int) function get_ranges(solver, get, numbers, low, high) result(error)
        type(kt_solver), intent(in) :: solver
        procedure(c_kt_get_cost_ranges) :: get
        integer(kt_index), intent(in), optional :: numbers(:)
        real(c_double), intent(inout) :: low(:), high(:)
        integer(kt_index), allocatable :: which(:)
        integer(kt_index) :: count
        error = KT_OK
        count = count_of(numbers, low)
        call check_reals(solver, 'low', low, count, error)
        call check_reals(solver, 'high', high, count, error)
        if (error /= KT_OK) return
        call count_from_zero(numbers, which)
        error = noted(solver, get(solver%handle, count, which, low, high))
    end function

    integer(c_int) function kt_get_cost_ranges(solver, columns, low, high) result(error)
        type(kt_solver), intent(in) :: solver
        integer(kt_index), intent(in), optional :: columns(:)
        real(c_double), intent(inout) :: low(:), high(:)
        error = get_ranges(solver, c_kt_get_cost_ranges, columns, low, high)
    end function

    integer(c_int) function kt_get_rhs_ranges(solver, rows, low, high) result(error)
        type(kt_solver), intent(in) :: solver
        integer(kt_index), intent(in), optional :: rows(:)
        real(c_double), intent(inout) :: low(:), high(:)
        error = get_ranges(solver, c_kt_get_rhs_ranges, rows, low, high)
    end function

    ! ---- Why a model is infeasible ----

    integer(c_int) function kt_find_iis(solver, columns, rows, result) result(error)
        type(kt_solver), intent(in) :: solver
        integer(c_int), intent(inout), optional :: columns(:), rows(:)
        type(kt_iis_result), intent(out) :: result
        error = KT_OK
        call check_integers(solver, 'columns', columns, kt_columns(solver), error)
        call check_integers(solver, 'rows', rows, kt_rows(solver), error)
        if (error /= KT_OK) return
        error = noted(solver, c_kt_find_iis(solver%handle, columns, rows, result))
    end function

    integer(c_int) function kt_write_subsystem(solver, columns, rows, path, format) result(error)
        type(kt_solver), intent(in) :: solver
        integer(c_int), intent(in), optional :: columns(:), rows(:)
        character(*), intent(in) :: path
        integer(c_int), intent(in), optional :: format
        error = KT_OK
        call check_integers(solver, 'columns', columns, kt_columns(solver), error)
        call check_integers(solver, 'rows', rows, kt_rows(solver), error)
        if (error /= KT_OK) return
        error = noted(solver, c_kt_write_subsystem(solver%handle, columns, rows, to_c(path), &
                                                   or_auto(format)))
    end function

    ! ---- NVIDIA GPUs ----

    integer(c_int) function kt_probe_cuda(solver, devices, has_cudss) result(error)
        type(kt_solver), intent(in) :: solver
        integer(c_int), intent(out), optional :: devices
        logical, intent(out), optional :: has_cudss
        integer(c_int) :: count(1), cudss(1)
        count = 0
        cudss = 0
        error = noted(solver, c_kt_probe_cuda(solver%handle, count, cudss))
        if (present(devices)) devices = count(1)
        if (present(has_cudss)) has_cudss = cudss(1) /= 0
    end function

    subroutine kt_start_cuda(solver, nonzeros)
        type(kt_solver), intent(in) :: solver
        integer(c_int64_t), intent(in) :: nonzeros
        call c_kt_start_cuda(solver%handle, nonzeros)
    end subroutine

    subroutine kt_set_cuda_stream(solver, stream)
        type(kt_solver), intent(in) :: solver
        type(c_ptr), intent(in) :: stream
        call c_kt_set_cuda_stream(solver%handle, stream)
    end subroutine

    integer(c_int) function kt_load_from_device(solver, lp) result(error)
        type(kt_solver), intent(in) :: solver
        type(kt_c_lp), intent(in) :: lp
        error = noted(solver, c_kt_load_from_device(solver%handle, lp))
    end function

    integer(c_int) function kt_get_vector_to_device(solver, which, values, length) result(error)
        type(kt_solver), intent(in) :: solver
        integer(c_int), intent(in) :: which
        type(c_ptr), intent(in) :: values
        integer(kt_index), intent(in) :: length
        real(c_double), pointer, contiguous :: array(:) ! so that the host never copies it
        nullify (array)
        if (c_associated(values)) call c_f_pointer(values, array, [length])
        error = noted(solver, c_kt_get_vector_to_device(solver%handle, which, array, length))
    end function

    integer(c_int) function kt_copy_from_device(solver, to, from, bytes) result(error)
        type(kt_solver), intent(in) :: solver
        type(c_ptr), intent(in) :: to, from
        integer(kt_count), intent(in) :: bytes
        error = noted(solver, c_kt_copy_from_device(solver%handle, to, from, bytes))
    end function

    integer(c_int) function kt_copy_to_device(solver, to, from, bytes) result(error)
        type(kt_solver), intent(in) :: solver
        type(c_ptr), intent(in) :: to, from
        integer(kt_count), intent(in) :: bytes
        error = noted(solver, c_kt_copy_to_device(solver%handle, to, from, bytes))
    end function

    integer(c_int) function kt_allocate_on_device(solver, bytes, array) result(error)
        type(kt_solver), intent(in) :: solver
        integer(kt_count), intent(in) :: bytes
        type(c_ptr), intent(out), target :: array
        error = noted(solver, c_kt_allocate_on_device(solver%handle, bytes, c_loc(array)))
    end function

    integer(c_int) function kt_free_on_device(solver, array) result(error)
        type(kt_solver), intent(in) :: solver
        type(c_ptr), intent(in) :: array
        error = noted(solver, c_kt_free_on_device(solver%handle, array))
    end function

    ! ---- MPI clusters ----

    ! Takes the integer of `use mpi`, or the MPI_VAL of a communicator of `use mpi_f08`.
    integer(c_int) function kt_set_mpi_communicator(solver, communicator) result(error)
        type(kt_solver), intent(in) :: solver
        integer(c_int), intent(in) :: communicator
        error = noted(solver, c_kt_set_mpi_communicator(solver%handle, communicator))
    end function

    integer(c_int) function load_block_struct(solver, block) result(error)
        type(kt_solver), intent(in) :: solver
        type(kt_c_lp), intent(in) :: block
        error = noted(solver, c_kt_load_block(solver%handle, block))
    end function

    ! The other ranks are waiting for this one's block, and so must learn that it was refused.
    subroutine give_no_block(solver)
        type(kt_solver), intent(in) :: solver
        abstract interface
            integer(c_int) function by_address(solver, block) bind(c)
                import
                type(c_ptr), value :: solver, block
            end function
        end interface
        procedure(by_address), pointer :: load
        integer(c_int) :: ignored
        call c_f_procpointer(c_funloc(c_kt_load_block), load)
        ignored = load(solver%handle, c_null_ptr)
    end subroutine

    ! Global columns count from 1, as all indices here do.
    integer(c_int) function load_block_arrays(solver, block) result(error)
        type(kt_solver), intent(in) :: solver
        type(kt_lp), intent(in) :: block
        error = convert_and_load(solver, block, .true.)
    end function

    ! ---- Aliases ----
    ! These are procedures, not generic names, so that a program can pass them as arguments.

    integer(c_int) function kt_change_column_limits(solver, columns, lower, upper) result(error)
        type(kt_solver), intent(in) :: solver
        integer(kt_index), intent(in), optional :: columns(:)
        real(c_double), intent(in), optional :: lower(:), upper(:)
        error = change_bounds(solver, c_kt_change_column_limits, columns, lower, upper)
    end function

    integer(c_int) function kt_change_row_limits(solver, rows, lower, upper) result(error)
        type(kt_solver), intent(in) :: solver
        integer(kt_index), intent(in), optional :: rows(:)
        real(c_double), intent(in), optional :: lower(:), upper(:)
        error = change_bounds(solver, c_kt_change_row_limits, rows, lower, upper)
    end function

    logical function kt_status_is_proven(status)
        integer(c_int), intent(in) :: status
        kt_status_is_proven = c_kt_status_is_proven(status) /= 0
    end function

end module
