#include "verify/verify.h"

#include "check/conflict.h"
#include "check/largest_terms.h"
#include "formats/solution_file.h"
#include "model/rounding.h"
#include "verify/report.h"

/* Other solvers stop at 1e-7 or so, and some write fewer digits than they have. */
static const double USUAL_TOLERANCE = 1e-6;

/* The least that a solve may be given. */
static const double LEAST_TOLERANCE = 1e-14;

typedef struct verifier {
    kt_report report;
    const bool *has; /* by kt_vector */
    kt_verification *result;
    const char *objection; /* the first reason why the file does not certify its status */
} verifier;

static void object(verifier *v, const char *objection)
{
    if (!v->objection) v->objection = objection;
}

static void check(verifier *v, kt_certificate certificate)
{
    const kt_report *report = &v->report;
    const kt_check_result found =
        kt_check_certificate(&report->check, certificate, report->solution);
    if (found.defect) object(v, kt_defect_text(found.defect));
    if (kt_first_vector(certificate) != KT_PRIMAL) {
        v->result->ray_error = found.errors.ray;
        kt_report_ray(report, certificate, &found);
        return;
    }
    v->result->objective = found.objective;
    v->result->primal_error = found.errors.primal;
    v->result->dual_error = found.errors.dual;
    v->result->gap_error = found.errors.gap;
    kt_report_point(report, certificate, &found);
    if (!kt_report_stated_figures(report, found.objective))
        object(v, "the figures that the file states are not those of its point");
}

static void check_ray(verifier *v, kt_certificate certificate)
{
    if (v->has[kt_first_vector(certificate)])
        check(v, certificate);
    else
        object(v, certificate == KT_FARKAS_RAY
                      ? "the file holds no ray; solving the model gives one"
                      : "the file holds no ray");
}

/* A file that lacks the rest of the certificate still has its point checked. */
static void check_point(verifier *v, kt_certificate certificate)
{
    kt_solution *solution = v->report.solution;
    const bool is_central = certificate == KT_CENTRAL_POINT;
    if (!v->has[KT_PRIMAL]) {
        object(v, "the file holds no point");
    } else if (certificate == KT_FEASIBLE_POINT) {
        check(v, certificate);
    } else if (!v->has[KT_ROW_DUAL] || (is_central && !(solution->mu > 0))) {
        check(v, KT_FEASIBLE_POINT);
        object(v, is_central ? "the point is feasible, but only JSON holds both duals and mu"
                             : "the point is feasible, but the file holds no duals");
    } else {
        if (is_central || !v->has[KT_REDUCED_COST])
            kt_set_reduced_costs(&v->report.check, certificate, solution);
        check(v, certificate);
    }
}

static void check_infeasible(verifier *v)
{
    const kt_report *report = &v->report;
    double *ray = report->solution->vector[KT_DUAL_RAY];
    if (kt_log_crossed(report->context, report->check.model)) return;
    check_ray(v, KT_FARKAS_RAY);
    if (!v->objection && kt_normalise_ray(&report->check, KT_FARKAS_RAY, ray))
        kt_log_conflict(report->context, report->check.model, ray);
}

static void check_status(verifier *v, kt_status status)
{
    switch (status) {
    case KT_UNSOLVED: check_point(v, KT_FEASIBLE_POINT); break;
    case KT_OPTIMAL: check_point(v, KT_OPTIMAL_PAIR); break;
    case KT_INFEASIBLE: check_infeasible(v); break;
    case KT_UNBOUNDED:
        check_point(v, KT_FEASIBLE_POINT);
        check_ray(v, KT_IMPROVING_RAY);
        break;
    case KT_CENTRAL: check_point(v, KT_CENTRAL_POINT); break;
    case KT_NO_INTERIOR: check_ray(v, KT_NO_INTERIOR_RAY); break;
    case KT_NO_DUAL_INTERIOR: check_ray(v, KT_NO_DUAL_INTERIOR_RAY); break;
    default: object(v, "the file states no certified status"); check_point(v, KT_OPTIMAL_PAIR);
    }
}

static void take_missing_as_zero(const char *path, const kt_model *model,
                                 kt_stated_solution *stated, kt_vector which,
                                 const kt_context *context)
{
    kt_largest_terms missing = {0};
    double *values = stated->solution.vector[which];
    for (kt_index k = 0; k < kt_vector_length(model, which); k++) {
        if (!isnan(values[k])) continue;
        values[k] = 0;
        kt_add_term(&missing, (kt_term){1, kt_vector_is_by_row(which), k});
    }
    char title[KT_TITLE_SIZE];
    if (missing.count && stated->has[which] && !stated->omits_zeros)
        kt_log(context, KT_LOG_WARNING, "%s: %s lacks %s%s; 0 is used", path, kt_vector_name(which),
               kt_title(model, missing.top[0], title), missing.count > 1 ? ", and others" : "");
}

static kt_error verify(const char *path, const kt_model *model, double tolerance,
                       kt_stated_solution *stated, kt_verification *result, kt_context *context)
{
    KT_TRY(kt_read_solution_file(path, model, stated, context));
    kt_solution *solution = &stated->solution;
    if (solution->status == KT_INFEASIBLE) /* No solve takes these errors for a contradiction. */
        model = kt_without_rounding_errors(&solution->pool, model, LEAST_TOLERANCE, NULL);
    verifier v = {
        {context, kt_check_new(&solution->pool, model, tolerance, context->threads), solution},
        stated->has,
        .result = result};
    v.report.check.primal_errors = KT_NEW(&solution->pool, double, model->columns + model->rows);
    v.report.check.dual_errors = KT_NEW(&solution->pool, double, model->columns + model->rows);
    if (solution->pool.failed) return KT_OUT_OF_MEMORY(context);
    for (kt_vector which = KT_PRIMAL; which <= KT_PRIMAL_RAY; which++)
        if (which != KT_ROW_ACTIVITY) take_missing_as_zero(path, model, stated, which, context);

    const bool has_status = solution->status != KT_UNSOLVED;
    const char *status = has_status ? kt_status_name(solution->status) : "feasible";
    *result = (kt_verification){0, solution->status, NAN, NAN, NAN, NAN, NAN};
    KT_SAY(context, "Status    %s%s", status,
           has_status ? "" : "; the file has no status and no duals");
    check_status(&v, solution->status);
    result->holds = !v.objection;
    const bool has_point = stated->has[KT_PRIMAL] && model->columns > 0;
    const kt_relaxation relaxation =
        kt_relaxation_at(model, has_point ? solution->vector[KT_PRIMAL] : NULL);
    kt_log_relaxation(context, relaxation);
    KT_SAY(context, "%s, at tolerance %g: %s%s", v.objection ? "Not verified" : "Verified",
           tolerance, v.objection ? v.objection : status,
           relaxation.integers && !v.objection ? " for the LP relaxation" : "");
    return KT_OK;
}

kt_error kt_verify_file(const char *path, const kt_model *model, double tolerance,
                        kt_verification *result, kt_context *context)
{
    kt_stated_solution stated;
    const kt_error error =
        verify(path, model, tolerance > 0 ? tolerance : USUAL_TOLERANCE, &stated, result, context);
    kt_solution_free(&stated.solution);
    return error;
}
