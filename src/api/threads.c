/* The threads of one call. */
#include "api/solver.h"
#include "base/cores.h"

void kt_begin_threads(kt_solver *solver, kt_team_watch *watch)
{
    const kt_thread_cap cap = kt_cap_threads(solver->options.threads);
    solver->context.threads = cap.threads;
    kt_log_thread_cap(&solver->context, cap);
    kt_watch_team(watch, &solver->context);
}
