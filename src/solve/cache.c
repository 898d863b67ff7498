#include "solve/job.h"

#include "presolve/padding.h"
#include "simplex/simplex.h"

static void close_engine(kt_cache *cache)
{
    kt_close_backend(&cache->backend);
    kt_pool_free(&cache->pool);
    *cache = (kt_cache){.presolved = cache->presolved, .simplex = cache->simplex};
}

void kt_drop_problem(kt_cache *cache)
{
    close_engine(cache);
    kt_presolved_free(&cache->presolved);
}

void kt_drop_simplex(kt_cache *cache)
{
    kt_simplex_free(cache->simplex);
    cache->simplex = NULL;
}

void kt_clear_cache(kt_cache *cache)
{
    kt_drop_problem(cache);
    kt_drop_simplex(cache);
}

kt_presolved kt_unload_problem(kt_cache *cache)
{
    close_engine(cache);
    const kt_presolved held = cache->presolved;
    cache->presolved = (kt_presolved){0};
    return held;
}

static bool has_same_setup(const kt_job *job)
{
    const kt_cache *cache = job->cache;
    const kt_options *now = job->options;
    const kt_options *then = &cache->options;
    const bool suits_device = job->device.is_undecided
                                  ? cache->backend.device.is_undecided
                                  : job->device.plugin == cache->backend.device.plugin;
    return cache->ops && (!job->engine || job->engine == cache->ops) && suits_device &&
           job->context->threads == cache->threads && now->memory_limit == then->memory_limit &&
           now->form == then->form && now->ordering == then->ordering && now->kkt == then->kkt &&
           now->device == then->device && now->gpus == then->gpus &&
           now->hybrid_memory == then->hybrid_memory;
}

static bool has_same_entries(const kt_sparse *a, const kt_sparse *b)
{
    for (kt_count p = 0; p < kt_sparse_entries(a); p++)
        if (a->value[p] != b->value[p]) return false;
    return true;
}

static kt_error open_engine(const kt_job *job, kt_plan *plan)
{
    kt_cache *cache = job->cache;
    close_engine(cache);
    cache->ops = job->engine;
    cache->options = *job->options;
    cache->threads = job->context->threads;
    cache->backend = (kt_backend){job->device, &cache->presolved.problem, .context = job->context};
    cache->backend.plan = plan;
    const kt_error error =
        job->engine->setup(&cache->engine, &cache->backend, job->options, &cache->pool);
    cache->backend.plan = NULL;
    job->statistics->analyses += !error && cache->backend.kkt;
    return error;
}

kt_error kt_load_problem(const kt_job *job, kt_presolved *presolved)
{
    kt_cache *cache = job->cache;
    kt_presolved *held = &cache->presolved;
    const bool suits = has_same_setup(job) && kt_pad_presolved(presolved, held);
    if (presolved->problem.pool.failed) return KT_OUT_OF_MEMORY(job->context);
    cache->has_new_entries |=
        suits && !has_same_entries(&presolved->problem.off_diagonal, &held->problem.off_diagonal);
    if (!suits) close_engine(cache);
    kt_presolved_free(held);
    *held = *presolved;
    *presolved = (kt_presolved){0};
    kt_enter_phase(job->context, KT_PHASE_ANALYSIS);
    return KT_OK;
}

kt_error kt_load_engine(const kt_job *job, kt_plan *plan)
{
    kt_cache *cache = job->cache;
    if (job->engine != cache->ops || job->device.plugin != cache->backend.device.plugin ||
        !kt_wake_backend(&cache->backend))
        return open_engine(job, plan);
    const bool has_new_entries = cache->has_new_entries;
    cache->has_new_entries = false;
    return kt_reload_backend(&cache->backend, has_new_entries);
}
