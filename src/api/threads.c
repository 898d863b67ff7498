/* The threads of one call. */
#include "api/solver.h"

int kt_solver_threads(kt_solver *solver)
{
    return kt_refresh_cap(&solver->thread_cap, solver->options.threads).threads;
}

void kt_begin_threads(kt_solver *solver, kt_team_watch *watch)
{
    /* Ranks that share only a factor sleep while rank 0 uses its threads. */
    const int option = solver->options.threads;
    const kt_thread_cap cap = solver->ranks.worker.petsc
                                  ? kt_cap_threads_among(option, solver->ranks.communicator->local)
                                  : kt_refresh_cap(&solver->thread_cap, option);
    solver->context.threads = cap.threads;
    kt_log_thread_cap(&solver->context, cap);
    kt_watch_team(watch, &solver->context);
}
