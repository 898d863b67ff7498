#include "pdhg/resume.h"

#include <limits.h>

/* The first two are of the main loop, and span the whole problem even beside a working set. An
 * anchor is left out while polishing, when it equals the point. */
enum { POINT, ANCHOR, MEMBERS, WHOLE_ANCHOR, POLISHED, POLISHING_POINT, POLISHING_ANCHOR };

/* ---- Scalars ---- */

static void archive_halpern(kt_archive *a, kt_halpern *halpern)
{
    kt_archive_number(a, &halpern->step_size);
    kt_archive_number(a, &halpern->primal_weight);
    kt_archive_number(a, &halpern->since_restart);
}

static void archive_restarts(kt_archive *a, kt_restarts *r)
{
    double *const numbers[] = {&r->count,      &r->iterations, &r->first_error,
                               &r->last_error, &r->integral,   &r->all_changes};
    for (int k = 0; k < KT_LENGTH(numbers); k++) kt_archive_number(a, numbers[k]);
    r->at_limit = kt_archive_integer(a, r->at_limit, INT_MAX / 2);
    r->unchecked = kt_archive_integer(a, r->unchecked, KT_MAX_REPETITIONS);
}

static void archive_progress(kt_archive *a, kt_pdhg *pdhg)
{
    double *const works[] = {&pdhg->work, &pdhg->work_at_whole, &pdhg->work_at_rays,
                             &pdhg->work_at_polish, &pdhg->work_at_ray_polish};
    for (int k = 0; k < KT_LENGTH(works); k++) kt_archive_number(a, works[k]);
    kt_rate *rate = &pdhg->rate;
    kt_rate_sample *const samples[] = {&rate->now, &rate->newer, &rate->older, &rate->progress};
    for (int k = 0; k < KT_LENGTH(samples); k++) {
        kt_archive_number(a, &samples[k]->work);
        kt_archive_number(a, &samples[k]->error);
    }
}

static void archive_candidates(kt_archive *a, kt_pdhg *pdhg)
{
    static const kt_certificate OFFERED[] = {KT_OPTIMAL_PAIR, KT_FEASIBLE_POINT, KT_FARKAS_RAY,
                                             KT_IMPROVING_RAY};
    for (int k = 0; k < KT_LENGTH(OFFERED); k++) {
        kt_refusal *refusal = &pdhg->refusal[OFFERED[k]];
        kt_archive_flag(a, &refusal->exists);
        kt_archive_number(a, &refusal->error);
        kt_archive_number(a, &refusal->work);
    }
    kt_archive_flag(a, &pdhg->has_feasible_duals);
    const bool is_farkas = kt_archive_integer(a, pdhg->held_ray == KT_FARKAS_RAY, 1);
    pdhg->held_ray = is_farkas ? KT_FARKAS_RAY : KT_IMPROVING_RAY;
    pdhg->suspected = (kt_status)kt_archive_integer(a, (int)pdhg->suspected, KT_UNBOUNDED);
}

static void archive_set(kt_archive *a, kt_working_set *set)
{
    archive_halpern(a, &set->halpern);
    kt_archive_number(a, &set->weight_ratio);
    kt_archive_number(a, &set->reach[KT_COLUMNS]);
    kt_archive_number(a, &set->reach[KT_ROWS]);
    kt_archive_flag(a, &set->has_rough_step);
}

static void archive_polisher(kt_archive *a, kt_polisher *p)
{
    p->what = (kt_polishing)kt_archive_integer(a, (int)p->what, KT_POLISH_PAIR);
    p->half = (kt_extent)kt_archive_integer(a, (int)p->half, KT_ROWS);
    kt_archive_number(a, &p->work);
    kt_archive_number(a, &p->least);
    archive_halpern(a, &p->halpern);
    archive_restarts(a, &p->restarts);
}

static void archive_scalars(kt_archive *a, kt_pdhg *pdhg, kt_working_set *set)
{
    archive_halpern(a, pdhg->whole);
    archive_restarts(a, &pdhg->restarts);
    archive_progress(a, pdhg);
    archive_candidates(a, pdhg);
    archive_set(a, set);
    archive_polisher(a, &pdhg->polisher);
}

/* ---- Saving ---- */

/* The whole's vector, with the set's in place of its members. */
static const double *merged(kt_pool *pool, const kt_pdhg *pdhg, const double *of_set)
{
    const kt_halpern *whole = pdhg->whole;
    double *vector = KT_COPY(pool, whole->vectors.point, whole->problem->variables);
    for (kt_index w = 0; vector && w < pdhg->set.problem.variables; w++)
        vector[pdhg->set.variable[w]] = of_set[w];
    return vector;
}

static void add_working_set(kt_pool *pool, const kt_pdhg *pdhg, const double **vector)
{
    const kt_working_set *set = &pdhg->set;
    double *members = KT_NEW(pool, double, pdhg->whole->problem->variables);
    for (kt_index w = 0; members && w < set->problem.variables; w++) members[set->variable[w]] = 1;
    vector[MEMBERS] = members;
    if (pdhg->polisher.what) return;
    vector[POINT] = merged(pool, pdhg, set->halpern.vectors.point);
    vector[ANCHOR] = merged(pool, pdhg, set->halpern.vectors.anchor);
    vector[WHOLE_ANCHOR] = pdhg->whole->vectors.anchor;
}

kt_error kt_save_pdhg_if_due(kt_pdhg *pdhg)
{
    const kt_saver saver = pdhg->run->saver;
    const kt_halpern *whole = pdhg->whole;
    if (pdhg->noted_limit) return KT_OK;
    pdhg->noted_limit = kt_present_limit(pdhg);
    if (!saver.is_due(saver.state) && !pdhg->noted_limit) return KT_OK;

    kt_engine_state state = {KT_PDHG_STATE, .tau = 1, .iterations = pdhg->iterations};
    archive_scalars(&(kt_archive){.store = state.scalar}, pdhg, &pdhg->set);
    const bool polishes = pdhg->polisher.what != KT_NO_POLISH;
    state.vector[polishes ? POLISHING_POINT : POINT] = whole->vectors.point;
    state.vector[polishes ? POLISHING_ANCHOR : ANCHOR] = whole->vectors.anchor;
    if (polishes) state.vector[POINT] = pdhg->space->saved;
    if (polishes) state.vector[POLISHED] = pdhg->space->polished;
    kt_pool pool = {0};
    if (kt_has_working_set(&pdhg->set)) add_working_set(&pool, pdhg, state.vector);
    kt_error error = KT_OK;
    if (pool.failed)
        saver.save(saver.state, NULL);
    else
        error = kt_save_from_executor(saver, state, whole->executor, whole->problem->variables);
    kt_pool_free(&pool);
    return error;
}

/* ---- Resuming ---- */

/* For a set that is built, while the whole's point and anchor are the saved ones. */
static kt_error resume_set(kt_pdhg *pdhg, const kt_working_set *saved, const double *whole_anchor)
{
    kt_working_set *set = &pdhg->set;
    kt_halpern *part = &set->halpern;
    const kt_pdhg_vectors *whole = &pdhg->whole->vectors;
    for (kt_index w = 0; w < set->problem.variables; w++) {
        part->vectors.point[w] = whole->point[set->variable[w]];
        part->vectors.anchor[w] = whole->anchor[set->variable[w]];
    }
    KT_TRY(kt_restore_vector(pdhg->whole->executor, whole->anchor, whole_anchor));
    part->primal_weight = saved->halpern.primal_weight;
    part->since_restart = saved->halpern.since_restart;
    set->weight_ratio = saved->weight_ratio;
    for (kt_extent half = KT_COLUMNS; half <= KT_ROWS; half++)
        set->reach[half] = saved->reach[half];
    /* Such a set has taken no iteration, so the step that has just been chosen can serve. */
    if (saved->has_rough_step) return kt_measure_anchor(&pdhg->restarts, part);
    part->step_size = saved->halpern.step_size;
    set->has_rough_step = false;
    return KT_OK;
}

/* The set's errors were in its own norms, so the whole problem restarts. */
static kt_error resume_without_set(kt_pdhg *pdhg, const kt_working_set *saved)
{
    pdhg->whole->primal_weight = saved->halpern.primal_weight / saved->weight_ratio;
    pdhg->restarts.unchecked = 0;
    KT_TRY(kt_measure_step(pdhg->whole));
    return kt_restart(&pdhg->restarts, pdhg->whole);
}

static kt_error resume_polisher(const kt_pdhg *pdhg, const double *const *vector)
{
    kt_executor *executor = pdhg->whole->executor;
    const kt_pdhg_vectors *whole = &pdhg->whole->vectors;
    KT_TRY(executor->ops->copy(executor, KT_VARIABLES, pdhg->space->saved, whole->point));
    KT_TRY(kt_restore_vector(executor, pdhg->space->polished, vector[POLISHED]));
    KT_TRY(kt_restore_vector(executor, whole->point, vector[POLISHING_POINT]));
    return kt_restore_vector(executor, whole->anchor, vector[POLISHING_ANCHOR]);
}

kt_error kt_resume_pdhg(kt_pdhg *pdhg, bool allows_working_set)
{
    const kt_engine_state *state = pdhg->run->resume;
    const double *const *vector = state->vector;
    kt_halpern *whole = pdhg->whole;
    kt_working_set saved = {0};
    pdhg->iterations = state->iterations;
    archive_scalars(&(kt_archive){.load = state->scalar}, pdhg, &saved);
    const bool polishes = pdhg->polisher.what != KT_NO_POLISH;
    KT_TRY(kt_restore_vector(whole->executor, whole->vectors.point, vector[POINT]));
    KT_TRY(kt_restore_vector(whole->executor, whole->vectors.anchor,
                             vector[polishes ? POINT : ANCHOR]));
    if (vector[MEMBERS] && allows_working_set)
        KT_TRY(kt_rebuild_working_set(&pdhg->set, whole, vector[MEMBERS],
                                      pdhg->run->options->memory_limit, pdhg->context));
    if (kt_has_working_set(&pdhg->set))
        KT_TRY(resume_set(pdhg, &saved, vector[polishes ? POINT : WHOLE_ANCHOR]));
    else if (vector[MEMBERS])
        KT_TRY(resume_without_set(pdhg, &saved));
    KT_TRY(kt_measure_step(whole));
    return polishes ? resume_polisher(pdhg, vector) : KT_OK;
}
