/* The threads of one call. */
#include "api/solver.h"
#include "base/cores.h"

void kt_begin_threads(kt_solver *solver, kt_team_watch *watch)
{
    /* Ranks that share only a factor sleep while rank 0 uses its threads. */
    const int busy = solver->ranks.worker.petsc ? solver->ranks.communicator->neighbours : 1;
    const kt_thread_cap cap = kt_cap_threads_among(solver->options.threads, busy);
    solver->context.threads = cap.threads;
    kt_log_thread_cap(&solver->context, cap);
    kt_watch_team(watch, &solver->context);
}
