#include "ipm/start.h"
#include <stdlib.h>
static double P(const char *n, double d) { const char *v = getenv(n); return v ? atof(v) : d; }

kt_error kt_start_warm(kt_ipm *ipm)
{
    kt_embedding *embedding = &ipm->embedding;
    kt_executor *executor = embedding->executor;
    KT_TRY(executor->ops->upload(executor, embedding->it.point, ipm->settings->start,
                                 ipm->problem->nodes));
    kt_survey s;
    KT_TRY(kt_embedding_survey(embedding, &s));
    double mu = P("A", 1) * s.mean_gap + P("B", 1) * s.mean_squared_miss + P("C", 0) * s.worst_miss * s.worst_miss + P("D", 0) * s.worst_miss + P("E", 0) * sqrt(s.mean_squared_miss) + P("G", 0) * sqrt(s.mean_squared_miss) * s.mean_partner + P("F", 1e-10);
    mu = fmin(mu, P("M", 1e30));
    const double share = 1 - fmin(P("L", 0) * mu, P("K", 1));
    KT_SAY(ipm->context, "Start     gap %.1e sq %.1e partner %.1e worst %.1e entry %.1e mu %.1e", s.mean_gap, s.mean_squared_miss, s.mean_partner, s.worst_miss, s.largest_entry, mu);
    return kt_embedding_start_warm(embedding, share, fmax(mu, ipm->step_settings.mu));
}

kt_error kt_start_far_out(kt_ipm *ipm)
{
    kt_embedding *embedding = &ipm->embedding;
    KT_TRY(kt_embedding_start(embedding, 1));
    if (ipm->problem->nodes == 0 || kt_limit_reached(ipm) != KT_UNSOLVED) return KT_OK;
    KT_TRY(kt_embedding_measure(embedding));
    kt_report_iterate(ipm, true);
    KT_TRY(kt_newton_factor(&ipm->newton));
    KT_TRY(kt_newton_direction(&ipm->newton, (kt_goal){.eta = 1}, INFINITY));
    if (kt_must_stop(ipm->context)) return KT_OK;
    KT_TRY(kt_newton_advance(&ipm->newton, (kt_lengths){1, 1}));
    ipm->outcome.iterations++;
    kt_survey s;
    KT_TRY(kt_embedding_survey(embedding, &s));
    double mu = P("PA", 1) * s.mean_gap + P("PB", 0) * s.mean_squared_miss + P("PC", 1) * s.worst_miss * s.worst_miss + P("PF", 1);
    return kt_embedding_start_warm(embedding, 1, fmax(mu, ipm->step_settings.mu));
}
