/* The end of the log of a search for an IIS. */
#include "analysis/iis.h"

#include "check/bound_list.h"

#include <inttypes.h>

enum { LINES = 24 };

static const char *cause_of(kt_status stop)
{
    switch (stop) {
    case KT_TIME_LIMIT: return "the time limit was reached";
    case KT_ITERATION_LIMIT: return "a solve reached the iteration limit";
    case KT_INTERRUPTED: return "the search was interrupted";
    default: return "rounding left a solve undecided";
    }
}

static void log_members(const kt_iis_search *search)
{
    if (!kt_is_logged(search->job->context, KT_LOG_INFO)) return;
    const kt_model *model = search->job->model;
    kt_pool pool = {0};
    kt_listed_bound *bounds = KT_NEW(&pool, kt_listed_bound, search->result->members);
    if (!bounds) return; /* The result stands without the list. */
    kt_count count = 0;
    for (kt_index k = 0; k < kt_variable_count(model); k++) {
        const bool is_row = k >= model->columns;
        const kt_term term = {.is_row = is_row, .k = is_row ? k - model->columns : k};
        if (search->members[k] & KT_SIDES_LOWER) bounds[count++] = (kt_listed_bound){term, false};
        if (search->members[k] & KT_SIDES_UPPER) bounds[count++] = (kt_listed_bound){term, true};
    }
    kt_log_bounds(search->job->context, model, bounds, count, LINES);
    kt_pool_free(&pool);
}

static void log_subsystem(const kt_iis_search *search)
{
    const kt_context *context = search->job->context;
    const kt_iis_result *result = search->result;
    const char *plural = kt_plural((double)result->members);
    if (result->outcome == KT_IIS_IRREDUCIBLE) {
        KT_SAY(context, "Infeasible: an irreducible subsystem has %" PRId64 " bound%s",
               result->members, plural);
    } else {
        kt_log(context, KT_LOG_WARNING,
               "the subsystem is not proved irreducible, since %s: %" PRId64
               " of its bounds may be needless",
               cause_of(result->stop), result->unproved);
        KT_SAY(context, "Infeasible: a subsystem, not proved irreducible, has %" PRId64 " bound%s",
               result->members, plural);
    }
    log_members(search);
}

void kt_log_iis(const kt_iis_search *search)
{
    const kt_context *context = search->job->context;
    const kt_iis_result *result = search->result;
    if (result->outcome == KT_IIS_FEASIBLE)
        KT_SAY(context, "Feasible: a point meets all the constraints%s, so no subsystem conflicts",
               search->job->model->is_integer ? " of the LP relaxation" : "");
    else if (result->outcome == KT_IIS_UNKNOWN)
        KT_SAY(context, "Stopped: %s before the model was shown to be infeasible",
               cause_of(result->stop));
    else
        log_subsystem(search);
    KT_SAY(context, "Work      %" PRId64 " solve%s in %.3f seconds", result->solves,
           kt_plural((double)result->solves), result->seconds);
}
