/* The deletion filter. A member goes if the rest are certified infeasible, and takes with it all
 * that the new ray leaves out. Each solve is by the simplex, from the basis of the one before. */
#include "analysis/iis.h"

#include <inttypes.h>

static const double SECONDS_BETWEEN_LINES = 5;

typedef struct filter {
    kt_iis_search *search;
    kt_options options;
    kt_solution latest; /* of the subsystem as it is cut now, or empty */
    double logged;      /* when the last line was */
} filter;

/* A ray of the dual simplex is a row of the basis inverse, so only one of its members is basic. */
static kt_error solve_and_shrink(filter *f)
{
    kt_iis_search *search = f->search;
    const kt_model *model = &search->subsystem.model;
    kt_solution earlier = f->latest;
    const kt_job job = {.model = model, .options = &f->options, .basis = earlier.basis};
    const kt_error error = kt_run_iis_job(search, job, &f->latest);
    kt_solution_free(&earlier);
    if (error || f->latest.status != KT_INFEASIBLE) return error;
    bool is_certified = false;
    KT_TRY(kt_shrink_to_ray(search, f->latest.vector[KT_DUAL_RAY], &is_certified));
    const uint8_t *basis = f->latest.basis;
    if (is_certified && basis) kt_prove_by_rank(search, basis, basis + model->columns, 1);
    return KT_OK;
}

/* A member whose removal is not decided stays, but does not count as needed. */
static kt_error try_without(filter *f, kt_index variable, uint8_t side)
{
    kt_iis_search *search = f->search;
    const kt_index origin = search->subsystem.origin[variable];
    const uint8_t members = search->members[origin];
    search->members[origin] &= (uint8_t)~side;
    kt_set_sides(&search->subsystem, variable, search->members[origin]);
    KT_TRY(solve_and_shrink(f));
    if (f->latest.status == KT_INFEASIBLE) return KT_OK;
    if (f->latest.status == KT_OPTIMAL) search->needed[origin] |= side;
    search->members[origin] = members;
    kt_set_sides(&search->subsystem, variable, members);
    return KT_OK;
}

static void log_progress(filter *f)
{
    const kt_context *context = f->search->job->context;
    const kt_iis_result *result = f->search->result;
    const double seconds = kt_elapsed(context);
    if (seconds < f->logged + SECONDS_BETWEEN_LINES) return;
    f->logged = seconds;
    kt_count_members(f->search);
    KT_SAY(context, "Filter    leaves %" PRId64 " bounds, %" PRId64 " known to be needed; %.0f s",
           result->members, result->members - result->unproved, seconds);
}

static kt_error try_each_member(filter *f)
{
    kt_iis_search *search = f->search;
    kt_iis_result *result = search->result;
    for (kt_index k = 0; k < kt_variable_count(&search->subsystem.model); k++) {
        const kt_index origin = search->subsystem.origin[k];
        for (int side = KT_SIDES_LOWER; side <= KT_SIDES_UPPER; side++) {
            if (!(search->members[origin] & ~search->needed[origin] & side)) continue;
            if (!result->stop) result->stop = kt_stop_reason(search->job->context);
            if (result->stop) return KT_OK;
            KT_TRY(try_without(f, k, (uint8_t)side));
            log_progress(f);
        }
    }
    return KT_OK;
}

kt_error kt_run_deletion_filter(kt_iis_search *search)
{
    filter f = {search, *search->job->options, .logged = kt_elapsed(search->job->context)};
    f.options.method = KT_METHOD_SIMPLEX;
    f.options.presolve = 0;
    f.options.step = kt_default_options().step;
    kt_error error = kt_cut_to_members(search);
    if (!error) error = solve_and_shrink(&f);
    /* If all the members pass for feasible within the tolerance, so would any fewer. */
    if (!error && f.latest.status != KT_OPTIMAL) error = try_each_member(&f);
    kt_solution_free(&f.latest);
    return error;
}
