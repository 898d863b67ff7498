! Calls every procedure of the module, and reads every field of its types. It needs bakery.mps.
module watching
    use, intrinsic :: iso_c_binding
    use kappatau
    implicit none

    type :: record
        integer :: lines = 0, stop_at = -1
        character(:), allocatable :: last_warning, method
        type(kt_progress) :: progress
        type(kt_solver) :: solver
        real(c_double) :: iterate(3) = -1
    end type

contains

    subroutine note_line(user_data, level, line)
        class(*), intent(inout) :: user_data
        integer(c_int), intent(in) :: level
        character(*), intent(in) :: line
        select type (user_data)
        type is (record)
            user_data%lines = user_data%lines + 1
            if (level == KT_LOG_WARNING) user_data%last_warning = line
        end select
    end subroutine

    logical function note_progress(user_data, progress) result(must_stop)
        class(*), intent(inout) :: user_data
        type(kt_progress), intent(in) :: progress
        must_stop = .true.
        select type (user_data)
        type is (record)
            user_data%progress = progress
            user_data%method = kt_progress_method(progress)
            if (kt_get_iterate(user_data%solver, user_data%iterate) /= KT_OK) return
            must_stop = progress%iteration == user_data%stop_at
        end select
    end function

end module

program module_test
    use watching
    implicit none
    integer, parameter :: dp = c_double
    type(kt_solver) :: solver

    call run(test_version_and_options)
    call run(test_model)
    call run(test_models_with_little_in_them)
    call run(test_wrong_sizes)
    call run(test_results)
    call run(test_batch)
    call run(test_changes)
    call run(test_growth)
    call run(test_bases)
    call run(test_ranges)
    call run(test_objective_and_names)
    call run(test_aliases)
    call run(test_starts)
    call run(test_log)
    call run(test_progress)
    call run(test_files)
    call run(test_iis)
    call run(test_missing_plugins)
    call expect(kt_solve(solver) == KT_ERROR_ARGUMENT, 'a freed solver is refused')
    print '(a)', 'the module passed'

contains

    subroutine run(test)
        interface
            subroutine test()
            end subroutine
        end interface
        solver = kt_create()
        call ok(kt_read(solver, 'bakery.mps   '))
        call test()
        call kt_free(solver)
    end subroutine

    subroutine expect(holds, what)
        logical, intent(in) :: holds
        character(*), intent(in) :: what
        if (.not. holds) error stop 'failed: '//what
    end subroutine

    subroutine ok(error)
        integer, intent(in) :: error
        if (error /= KT_OK) error stop kt_error_message(solver)
    end subroutine

    subroutine refused(error, code, cause)
        integer, intent(in) :: error, code
        character(*), intent(in) :: cause
        call expect(error == code, 'the code for '//cause)
        call expect(index(kt_error_message(solver), cause) > 0, cause//' in '//kt_error_message(solver))
    end subroutine

    logical elemental function near(found, wanted)
        real(dp), intent(in) :: found
        integer, intent(in) :: wanted
        near = abs(found - wanted) < 1e-4_dp
    end function

    subroutine expect_optimum(objective, what)
        integer, intent(in) :: objective
        character(*), intent(in) :: what
        call ok(kt_solve(solver))
        call expect(kt_get_status(solver) == KT_OPTIMAL, what)
        call expect(near(kt_get_objective(solver), objective), what)
    end subroutine

    integer function iterations()
        real(dp) :: value
        call ok(kt_solve(solver))
        call ok(kt_get_statistic(solver, 'iterations', value))
        iterations = nint(value)
    end function

    subroutine test_version_and_options()
        character(20) :: version
        type(kt_option_info) :: option
        write (version, '(i0, ".", i0, ".", i0)') KT_VERSION_MAJOR, KT_VERSION_MINOR, KT_VERSION_PATCH
        call expect(kt_version() == version, 'the version')
        option = kt_option_at(1)
        call expect(option%name == 'tolerance' .and. option%values == 'T', 'the first option')
        call expect(option%default_value == '1e-8' .and. index(option%help, 'error') > 0, 'its help')
        option = kt_option_at(1000)
        call expect(len(option%name) == 0, 'no option after the last')
        call refused(kt_set_option(solver, 'method', 'guess'), KT_ERROR_OPTION, 'guess')
        call ok(kt_set_option_number(solver, 'iteration_limit', 1.0_dp))
        call expect(iterations() == 1, 'a number is set')
        call expect(.not. kt_status_is_certified(kt_get_status(solver)), 'an iteration limit gives no certificate')
    end subroutine

    subroutine test_model()
        type(kt_lp) :: lp
        call expect(kt_rows(solver) == 4, 'rows')
        call expect(kt_columns(solver) == 3, 'columns')
        call expect(kt_nonzeros(solver) == 11, 'nonzeros')
        call expect(kt_row_name(solver, 2) == 'oven', 'a row by number')
        call expect(kt_find_row(solver, 'oven') == 2, 'a row by name')
        call expect(kt_find_column(solver, 'pie') == 0, 'no such column')
        call expect(len(kt_column_name(solver, 0)) == 0, 'no column 0')
        call ok(kt_get_model(solver, lp))
        call expect(all(lp%start == [1, 5, 8, 12]) .and. all(lp%index(5:7) == [1, 2, 3]), 'pattern')
        call expect(all(near(lp%value(5:7), [3, 3, 4])) .and. near(lp%cost(2), 55), 'values')
        call expect(near(lp%row_lower(4), 15) .and. near(lp%row_upper(2), 52), 'row bounds')
        call expect(near(lp%column_lower(3), 0) .and. near(lp%column_upper(3), 10), 'column bounds')
        call expect(lp%sense == KT_MAXIMIZE .and. lp%layout == KT_CSC, 'sense and layout')
        lp%offset = 5
        lp%column_names = [character(8) :: 'a', 'longer', 'c']
        call ok(kt_load(solver, lp))
        call expect(kt_find_column(solver, 'longer') == 2, 'names lose their padding')
        call expect_optimum(1015, 'the copy is the same model')
    end subroutine

    subroutine test_models_with_little_in_them()
        real(dp), target :: lower(2) = [2, 3], cost(2) = [1, 10]
        type(kt_lp) :: lp
        call ok(kt_load(solver, kt_c_lp(columns=2, cost=c_loc(cost), column_lower=c_loc(lower))))
        call expect_optimum(32, "C's struct")
        call ok(kt_get_model(solver, lp))
        call expect(size(lp%index) == 0 .and. size(lp%row_lower) == 0, 'empty arrays come out')
        call ok(kt_load(solver, lp))
        call expect_optimum(32, 'empty arrays go in')
        call ok(kt_load(solver, kt_lp(offset=7)))
        call expect_optimum(7, 'no arrays')
    end subroutine

    subroutine test_wrong_sizes()
        integer, parameter :: bad = KT_ERROR_ARGUMENT
        real(dp) :: two(2) = 0
        integer :: places(2)
        call refused(kt_load(solver, kt_lp(columns=3, cost=two)), bad, 'cost has size 2, but needs 3')
        call refused(kt_load(solver, kt_lp(columns=1, start=[0_kt_count, 0_kt_count])), bad, 'begin with 1')
        call refused(kt_load(solver, kt_lp(columns=1, start=[1_kt_count])), bad, 'start has')
        call refused(kt_load(solver, kt_lp(rows=1, columns=1, start=[1_kt_count, 2_kt_count], index=[1], &
                                           value=two)), bad, 'value has')
        call refused(kt_set_start(solver, row_dual=two), bad, 'row_dual has')
        call refused(kt_change_costs(solver, [1], two), bad, 'cost has')
        call refused(kt_change_row_bounds(solver, lower=[1.0_dp], upper=two), bad, 'upper has')
        call refused(kt_change_entries(solver, [1, 2], [1], two), bad, 'columns has')
        call refused(kt_get_partition(solver, rows=places), bad, 'rows has')
        call refused(kt_read(solver, 'absent.mps'), KT_ERROR_FILE, 'absent.mps')
        call expect_optimum(1010, 'errors leave the model')
    end subroutine

    subroutine test_batch()
        type(kt_solver) :: solvers(2)
        integer :: errors(2)
        solvers = [kt_create(), solver]
        call expect(kt_solve_batch(solvers, 2, errors) == KT_ERROR_UNAVAILABLE, 'the first error')
        call expect(all(errors == [KT_ERROR_UNAVAILABLE, KT_OK]), 'the errors of a batch')
        call expect(near(kt_get_objective(solver), 1010), 'the bakery in a batch')
        call ok(kt_solve_batch([solver], errors=errors(:1)))
        call refused(kt_solve_batch([solver], errors=errors), KT_ERROR_ARGUMENT, 'errors has size 2')
        call kt_free(solvers(1))
    end subroutine

    subroutine test_results()
        real(dp) :: table(2, 3)
        integer :: columns(3), rows(4)
        call ok(kt_set_option(solver, 'partition', 'on'))
        call expect_optimum(1010, 'the bakery')
        call expect(kt_status_name(kt_get_status(solver)) == 'optimal', 'the status')
        call expect(kt_status_is_certified(KT_OPTIMAL), 'an optimum is certified')
        table = 0
        call ok(kt_get_vector(solver, KT_PRIMAL, table(2, :)))
        call expect(all(near(table(2, :), [12, 6, 10])) .and. all(near(table(1, :), 0)), 'a stride')
        call ok(kt_get_partition(solver, columns, rows))
        call expect(columns(3) == KT_PARTITION_UPPER .and. rows(1) == KT_PARTITION_SLACK, 'the partition')
        call expect(kt_get_backend(solver) == 'cpu', 'the back end')
        call expect(kt_get_kkt(solver) == 'ldl', 'the KKT solver')
        call expect(kt_get_method(solver) == 'hsd', 'the method')
        call expect(len(kt_get_recovered_by(solver)) == 0, 'no recovery step')
    end subroutine

    subroutine test_changes()
        call ok(kt_change_row_bounds(solver, [2], upper=[53.0_dp]))
        call expect_optimum(1023, 'a larger oven')
        call ok(kt_change_column_bounds(solver, upper=[15.0_dp, 0.0_dp]))
        call expect_optimum(770, 'bounds on the first two columns')
        call ok(kt_change_costs(solver, [3], [33.0_dp]))
        call expect_optimum(780, 'a better price for rolls')
        call ok(kt_change_entries(solver, [1], [1], [9.0_dp]))
        call kt_release_workspace(solver)
        call expect_optimum(630, 'more flour in the bread')
    end subroutine

    subroutine test_objective_and_names()
        call ok(kt_change_offset(solver, -10.0_dp))
        call expect_optimum(1000, 'a constant')
        call ok(kt_change_sense(solver, KT_MINIMIZE))
        call expect_optimum(440, 'the least that meets the orders')
        call ok(kt_rename_rows(solver, [2], ['stove ']))
        call ok(kt_rename_columns(solver, names=['loaf', 'tart']))
        call expect(kt_find_row(solver, 'stove') == 2 .and. kt_find_column(solver, 'tart') == 2, 'new names')
        call refused(kt_rename_rows(solver, [1, 2], ['mill']), KT_ERROR_ARGUMENT, 'names has')
    end subroutine

    subroutine test_growth()
        integer, parameter :: bad = KT_ERROR_ARGUMENT
        integer(kt_count), parameter :: one_entry(2) = [1, 2]
        call ok(kt_add_rows(solver, upper=[0.0_dp], start=one_entry, index=[2], value=[1.0_dp], names=['no_cake ']))
        call expect(kt_find_row(solver, 'no_cake') == 5, 'a new row has its name')
        call expect_optimum(860, 'no cake')
        call ok(kt_add_columns(solver, [7.0_dp], upper=[3.0_dp], start=one_entry, index=[2], value=[1.0_dp]))
        call expect_optimum(881, 'a new product for the idle oven')
        call ok(kt_add_columns(solver, cost=[1.0_dp, 2.0_dp], upper=[1.0_dp, 1.0_dp]))
        call expect_optimum(884, 'columns with no entries')
        call refused(kt_add_rows(solver, lower=[1.0_dp, 2.0_dp], start=one_entry), bad, 'lower has')
        call refused(kt_add_rows(solver, start=one_entry, index=[1, 2], value=[1.0_dp]), bad, 'index has')
        call refused(kt_add_rows(solver, index=[1], value=[1.0_dp]), bad, 'need start')
        call refused(kt_add_columns(solver, [1.0_dp], names=['a', 'b']), bad, 'names has')
        call expect(kt_delete_rows(solver, [0]) /= KT_OK, 'there is no row 0')
        call ok(kt_delete_rows(solver, [5]))
        call ok(kt_delete_columns(solver, [6, 4, 5]))
        call expect_optimum(1010, 'the bakery as it was')
    end subroutine

    subroutine test_bases()
        integer :: columns(3), rows(4)
        call expect(.not. kt_has_basis(solver), 'no basis before a solve')
        call ok(kt_set_option(solver, 'crossover', 'on'))
        call expect_optimum(1010, 'with crossover')
        call expect(kt_has_basis(solver), 'a basis after it')
        call ok(kt_get_basis(solver, columns, rows))
        call expect(all(columns == [KT_BASIS_BASIC, KT_BASIS_BASIC, KT_BASIS_UPPER]), 'the columns')
        call expect(all(rows == [KT_BASIS_BASIC, KT_BASIS_UPPER, KT_BASIS_UPPER, KT_BASIS_BASIC]), 'the rows')
        call refused(kt_get_basis(solver, rows=columns), KT_ERROR_ARGUMENT, 'rows has')
        call ok(kt_write_basis(solver, 'bakery.bas'))
        call ok(kt_write_basis(solver, 'basis', KT_FORMAT_HIGHS_BASIS))
        call ok(kt_read(solver, 'bakery.mps'))
        call expect(kt_set_basis(solver, rows, columns) /= KT_OK, 'a basis of the wrong size')
        call ok(kt_set_basis(solver, columns, rows))
        call expect(iterations() == 0, 'a basis from arrays')
        call ok(kt_read(solver, 'bakery.mps'))
        call ok(kt_read_basis(solver, 'basis'))
        call expect(iterations() == 0, 'a basis from a file')
    end subroutine

    subroutine test_ranges()
        real(dp) :: low(2), high(2)
        call ok(kt_set_option(solver, 'crossover', 'on'))
        call expect_optimum(1010, 'with crossover')
        call ok(kt_get_cost_ranges(solver, [2], low(:1), high(:1)))
        call expect(near(low(1), 45) .and. near(3 * high(1), 220), 'the price of cake')
        call ok(kt_get_rhs_ranges(solver, low=low, high=high))
        call expect(near(low(1), 108) .and. high(1) > KT_INFINITY, 'flour, which is not tight')
        call expect(near(4 * low(2), 173) .and. near(17 * high(2), 944), 'the oven')
        call refused(kt_get_cost_ranges(solver, [1], low, high), KT_ERROR_ARGUMENT, 'low has')
    end subroutine

    subroutine test_aliases()
        call ok(kt_change_row_limits(solver, [2], upper=[53.0_dp]))
        call expect_optimum(1023, 'a larger oven, by the alias')
        call ok(kt_change_column_limits(solver, upper=[15.0_dp, 0.0_dp]))
        call expect_optimum(770, 'column bounds, by the alias')
        call expect(kt_status_is_proven(KT_OPTIMAL), 'an optimum, by the alias')
        call expect(.not. kt_status_is_proven(KT_STALLED), 'a stall, by the alias')
    end subroutine

    subroutine test_starts()
        real(dp) :: x(3), y(4)
        integer :: cold
        cold = iterations()
        call ok(kt_get_vector(solver, KT_PRIMAL, x))
        call ok(kt_get_vector(solver, KT_ROW_DUAL, y))
        call ok(kt_write_json(solver, 'start'))
        call ok(kt_set_start(solver, x, y))
        call expect(iterations() < cold, 'a start from arrays')
        call ok(kt_set_start(solver))
        call expect(iterations() == cold, 'no start')
        call ok(kt_read_start(solver, 'start'))
        call expect(iterations() < cold, 'a start from a file')
    end subroutine

    subroutine test_log()
        type(record), target :: heard
        integer :: lines, unit
        open (newunit=unit, file='stranger.json')
        write (unit, '(a)') '{"primal": {"pie": 1}}'
        close (unit)
        heard%last_warning = ''
        call kt_set_log_callback(solver, note_line, heard)
        call ok(kt_read_start(solver, 'stranger.json'))
        call ok(kt_solve(solver))
        call expect(heard%lines > 5 .and. len(heard%last_warning) > 0, 'lines and a warning')
        lines = heard%lines
        call kt_set_log_level(solver, KT_LOG_WARNING)
        call ok(kt_solve(solver))
        call expect(heard%lines == lines, 'only warnings are logged')
        call kt_set_log_level(solver, KT_LOG_INFO)
        call kt_set_log_callback(solver)
        call ok(kt_solve(solver))
        call expect(heard%lines == lines, 'the log is off')
    end subroutine

    subroutine test_progress()
        type(record), target :: seen
        integer(c_int) :: marks(3)
        marks = 1
        call expect(kt_get_integrality(solver, marks) == KT_OK, 'integrality')
        call expect(all(marks == 0), 'no column is integer')
        seen%solver = solver
        call kt_set_progress_callback(solver, note_progress, seen)
        call expect(iterations() == seen%progress%iteration, 'the last iteration is seen')
        associate (last => seen%progress)
            call expect(near(last%primal_objective, 1010) .and. near(last%dual_objective, 1010), 'objectives')
            call expect(last%mu < 1e-6_dp .and. last%kappa < last%tau .and. last%pairs >= 2, 'progress')
        end associate
        call expect(seen%method == 'hsd', 'the last field')
        call expect(near(dot_product([30.0_dp, 55.0_dp, 32.0_dp], seen%iterate), 1010), 'the last iterate')
        call refused(kt_get_iterate(solver, seen%iterate), KT_ERROR_UNAVAILABLE, 'progress callback')
        seen%stop_at = 2
        call expect(iterations() == 2, 'the callback stops a solve')
        call kt_set_progress_callback(solver, note_progress)
        call expect(iterations() == 0, 'a callback with no data')
        call kt_set_progress_callback(solver)
        call expect_optimum(1010, 'no callback')
        call kt_interrupt(solver)
        call ok(kt_solve(solver))
        call expect(kt_get_status(solver) == KT_INTERRUPTED, 'an interrupt')
    end subroutine

    subroutine test_files()
        type(kt_verification) :: found
        call expect(kt_format_of_path('a.lp.gz ') == KT_FORMAT_LP, 'a suffix')
        call refused(kt_check_writable(solver, 'absent/a.lp'), KT_ERROR_FILE, 'absent')
        call ok(kt_write_model(solver, 'copy', KT_FORMAT_LP))
        call ok(kt_read(solver, 'copy'))
        call expect_optimum(1010, 'the written model')
        call ok(kt_write_solution(solver, 'solution.sol'))
        call ok(kt_verify(solver, 'solution.sol', 0.0_dp, found))
        call expect(found%holds == 1 .and. found%status == KT_OPTIMAL, 'the verification')
        call expect(near(found%objective, 1010) .and. near(found%gap_error, 0), 'its figures')
    end subroutine

    subroutine test_iis()
        type(kt_iis_result) :: found
        integer(c_int) :: columns(3), rows(4)
        call ok(kt_find_iis(solver, result=found))
        call expect(found%outcome == KT_IIS_FEASIBLE .and. found%members == 0, 'no subsystem')
        call ok(kt_change_column_bounds(solver, [2], lower=[2.0_dp], upper=[1.0_dp]))
        call refused(kt_find_iis(solver, rows, columns, found), KT_ERROR_ARGUMENT, 'columns')
        call ok(kt_find_iis(solver, columns, rows, found))
        call expect(found%outcome == KT_IIS_IRREDUCIBLE .and. found%stop == KT_UNSOLVED, 'an IIS')
        call expect(found%members == 2 .and. found%unproved == 0, 'its size')
        call expect(found%solves == 1 .and. found%seconds >= 0, 'its cost')
        call expect(columns(2) == KT_SIDES_BOTH .and. all(rows == KT_SIDES_NONE), 'its members')
        call ok(kt_write_subsystem(solver, columns, rows, 'iis.lp'))
        call ok(kt_read(solver, 'iis.lp'))
        call expect(kt_columns(solver) == 1 .and. kt_rows(solver) == 0, 'its file')
    end subroutine

    ! run.sh names plug-ins that are not there, so this is the same on any machine.
    subroutine test_missing_plugins()
        real(dp), target :: x(3)
        integer :: devices
        logical :: has_cudss
        type(c_ptr) :: array
        call refused(kt_probe_cuda(solver, devices, has_cudss), KT_ERROR_DEVICE, 'CUDA plug-in')
        call expect(devices == 0 .and. .not. has_cudss, 'no GPU')
        call kt_start_cuda(solver, 10_c_int64_t)
        call kt_set_cuda_stream(solver, c_null_ptr)
        call refused(kt_load_from_device(solver, kt_c_lp()), KT_ERROR_DEVICE, 'CUDA plug-in')
        call expect_optimum(1010, 'the CPU still serves')
        call refused(kt_get_vector_to_device(solver, KT_PRIMAL, c_loc(x), 3), KT_ERROR_DEVICE, 'CUDA plug-in')
        call refused(kt_copy_from_device(solver, c_loc(x), c_loc(x), 8_kt_count), KT_ERROR_DEVICE, 'CUDA plug-in')
        call refused(kt_copy_to_device(solver, c_loc(x), c_loc(x), -1_kt_count), KT_ERROR_ARGUMENT, 'negative')
        array = c_loc(x)
        call refused(kt_allocate_on_device(solver, 8_kt_count, array), KT_ERROR_DEVICE, 'CUDA plug-in')
        call expect(kt_free_on_device(solver, array) == KT_OK, 'a failed allocation gives NULL')
        call refused(kt_set_mpi_communicator(solver, 0), KT_ERROR_DEVICE, 'MUMPS plug-in')
        call refused(kt_load_block(solver, kt_lp()), KT_ERROR_UNAVAILABLE, 'communicator')
    end subroutine

end program
