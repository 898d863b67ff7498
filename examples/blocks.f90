! Solves the ring of blocks.c, which no rank holds whole: mpirun -n 4 blocks
program blocks
    use, intrinsic :: iso_fortran_env, only: error_unit, real64
    use mpi_f08
    use kappatau
    implicit none
    integer, parameter :: stations = 101 ! on each rank
    type(kt_solver) :: solver
    type(kt_lp) :: lp
    real(real64) :: staff(stations)
    integer :: rank, ranks, error, i

    call mpi_init()
    call mpi_comm_rank(MPI_COMM_WORLD, rank)
    call mpi_comm_size(MPI_COMM_WORLD, ranks)
    lp = kt_lp(rows=stations, columns=stations, layout=KT_CSR)
    lp%start = [(2*i - 1, i=1, stations + 1)]
    lp%index = [(rank*stations + i, mod(rank*stations + i, ranks*stations) + 1, i=1, stations)]
    lp%value = [(1, i=1, 2*stations)]
    lp%cost = [(1, i=1, stations)]
    lp%row_lower = [(2, i=1, stations)]

    solver = kt_create()
    error = kt_set_mpi_communicator(solver, MPI_COMM_WORLD%MPI_VAL)
    if (error == KT_OK) error = kt_load_block(solver, lp)
    if (error == KT_OK) error = kt_solve(solver)
    if (error == KT_OK) error = kt_get_vector(solver, KT_PRIMAL, staff)
    if (error /= KT_OK) then
        write (error_unit, '(a)') kt_error_message(solver)
    else if (rank == 0) then
        print '(2a, f0.2, a, f4.2, a)', kt_status_name(kt_get_status(solver)), ': ', &
            kt_get_objective(solver), ' in all, and ', staff(1), ' at the first station'
    end if
    call kt_free(solver)
    call mpi_finalize()
    if (error /= KT_OK) error stop 1
end program
