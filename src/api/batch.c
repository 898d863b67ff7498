/* kt_solve_batch: many solvers, side by side. */
#include "api/solver.h"

/* Marks a solver, so that no two threads can get the same one. */
static kt_error admit(kt_solver *solver)
{
    if (!solver || solver->is_in_batch) return KT_ERROR_ARGUMENT;
    if (solver->ranks.mpi)
        return KT_FAIL(&solver->context, KT_ERROR_ARGUMENT,
                       "a solver with an MPI communicator cannot be in a batch");
    solver->is_in_batch = true;
    return KT_OK;
}

/* A solver that is listed twice gets that as its message, unless its own solve has failed. */
static void dismiss(kt_solver *solver)
{
    if (!solver || solver->ranks.mpi) return;
    if (!solver->is_in_batch && kt_get_status(solver) != KT_UNSOLVED)
        kt_set_message(&solver->context, "the solver is in the batch more than once");
    solver->is_in_batch = false;
}

static kt_error solve_on_one_thread(kt_solver *solver)
{
    const int threads = solver->options.threads;
    solver->options.threads = 1;
    const kt_error error = kt_solve(solver);
    solver->options.threads = threads;
    return error;
}

/* As after any failed solve, there are no results, and no interrupt waits. */
static kt_error refuse(kt_solver *solver, int threads)
{
    kt_discard_results_but_basis(solver);
    kt_set_interrupted(&solver->context, false);
    return kt_refuse_threads(&solver->context, threads);
}

/* The first solver's log tells of any cap. */
static int threads_for(kt_solver *const *solvers, int count, int option)
{
    const kt_thread_cap cap = kt_cap_threads(option);
    if (count <= cap.threads) return count;
    if (solvers[0]) kt_log_thread_cap(&solvers[0]->context, cap);
    return cap.threads;
}

kt_error kt_solve_batch(kt_solver *const *solvers, int count, int threads, kt_error *errors)
{
    if (count == 0 && threads >= 0) return KT_OK;
    if (count < 0 || threads < 0 || !solvers || !errors) return KT_ERROR_ARGUMENT;
    for (int k = 0; k < count; k++) errors[k] = admit(solvers[k]);
    const int wanted = threads_for(solvers, count, threads);
    const int team = kt_team(wanted);
#pragma omp parallel for schedule(dynamic) num_threads(team)
    for (int k = 0; k < count; k++) {
        if (errors[k] != KT_OK) continue;
        errors[k] = team == wanted ? solve_on_one_thread(solvers[k]) : refuse(solvers[k], wanted);
    }
    kt_error first = KT_OK;
    for (int k = 0; k < count; k++) {
        dismiss(solvers[k]);
        if (first == KT_OK) first = errors[k];
    }
    return first;
}
