#include "ipm/resume.h"

#include <limits.h>

enum { POINT, LOWER_SLACK, UPPER_SLACK, LOWER_DUAL, UPPER_DUAL, BEST_POINT, VECTORS };

static double *vector_of(const kt_ipm *ipm, int which)
{
    const kt_iterate *it = &ipm->embedding.it;
    double *const vectors[VECTORS] = {[POINT] = it->point,
                                      [LOWER_SLACK] = it->s[KT_LOWER],
                                      [UPPER_SLACK] = it->s[KT_UPPER],
                                      [LOWER_DUAL] = it->z[KT_LOWER],
                                      [UPPER_DUAL] = it->z[KT_UPPER],
                                      [BEST_POINT] = ipm->termination.best.point};
    return vectors[which];
}

static void archive_best(kt_archive *a, kt_termination *t)
{
    kt_archive_number(a, &t->best.tau);
    kt_archive_number(a, &t->best_error);
}

static void archive_scalars(kt_archive *a, kt_ipm *ipm)
{
    kt_termination *t = &ipm->termination;
    kt_bordered *system = &ipm->newton.system;
    archive_best(a, t);
    double *const numbers[] = {&ipm->embedding.it.kappa,
                               &ipm->embedding.pairs,
                               &system->regularisation.columns,
                               &system->regularisation.rows,
                               &system->kkt->shift,
                               &ipm->newton.error,
                               &ipm->step.sigma,
                               &ipm->step.alpha,
                               &ipm->since.mu,
                               &ipm->since.expected_share,
                               &t->ray_threshold,
                               &t->records.error,
                               &t->records.ray_error,
                               &t->records.mu,
                               &t->records.primal_residual,
                               &t->records.dual_residual};
    for (int k = 0; k < KT_LENGTH(numbers); k++) kt_archive_number(a, numbers[k]);
    t->idle_iterations = kt_archive_integer(a, t->idle_iterations, INT_MAX / 2);
    t->solved_iterations = kt_archive_integer(a, t->solved_iterations, INT_MAX / 2);
    t->suspected = (kt_status)kt_archive_integer(a, (int)t->suspected, KT_UNBOUNDED);
    kt_archive_flag(a, &system->ignores_inertia);
}

kt_error kt_mark_iterate(kt_ipm *ipm)
{
    const kt_saver *saver = &ipm->run->saver;
    if (!saver->save || !ipm->has_started) return KT_OK;
    ipm->mark = (kt_engine_state){KT_IPM_STATE, .tau = ipm->embedding.it.tau};
    archive_scalars(&(kt_archive){.store = ipm->mark.scalar}, ipm);
    return saver->is_due(saver->state) ? kt_save_iterate(ipm) : KT_OK;
}

/* A check since the mark may have replaced the best point, so that one's scalars are taken now. */
kt_error kt_save_iterate(kt_ipm *ipm)
{
    if (!ipm->run->saver.save || !ipm->has_started) return KT_OK;
    kt_engine_state state = ipm->mark;
    archive_best(&(kt_archive){.store = state.scalar}, &ipm->termination);
    for (int k = 0; k < VECTORS; k++) state.vector[k] = vector_of(ipm, k);
    if (ipm->termination.best.tau == 0) state.vector[BEST_POINT] = NULL;
    return kt_save_from_executor(ipm->run->saver, state, ipm->embedding.executor,
                                 ipm->problem->variables);
}

kt_error kt_resume_ipm(kt_ipm *ipm)
{
    const kt_engine_state *state = ipm->run->resume;
    kt_kkt *kkt = ipm->newton.system.kkt;
    ipm->embedding.it.tau = state->tau;
    archive_scalars(&(kt_archive){.load = state->scalar}, ipm);
    kkt->shift = fmin(kkt->shift, kkt->max_shift); /* It may be another KKT solver's. */
    for (int k = 0; k < VECTORS; k++)
        KT_TRY(kt_restore_vector(ipm->embedding.executor, vector_of(ipm, k), state->vector[k]));
    ipm->has_started = true;
    return KT_OK;
}
