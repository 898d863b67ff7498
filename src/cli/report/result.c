/* How the solve ended: the verdict, the warnings, and the figures. */
#include "cli/report/sections.h"

static const struct wording {
    const char *headline;
    const char *meaning;
} WORDINGS[] = {
    [KT_UNSOLVED] = {"Unsolved", "There are no results."},
    [KT_OPTIMAL] = {"Optimal", "A feasible point and feasible duals close the duality gap."},
    [KT_INFEASIBLE] = {"Infeasible", "No point meets all the constraints."},
    [KT_UNBOUNDED] = {"Unbounded", "From a feasible point, the objective improves without limit."},
    [KT_TIME_LIMIT] = {"Stopped at the time limit", "The time ran out."},
    [KT_ITERATION_LIMIT] = {"Stopped at the iteration limit", "The iterations ran out."},
    [KT_INTERRUPTED] = {"Interrupted", "A signal stopped the solve."},
    [KT_STALLED] = {"Stalled", "The solve fell short of the tolerance; the warnings say why."},
    [KT_CENTRAL] = {"Central", "This is the point of the central path at the given mu."},
    [KT_NO_INTERIOR] = {"No central path",
                        "The model has no interior, as some bound is always tight."},
    [KT_NO_DUAL_INTERIOR] = {"No central path",
                             "The dual has no interior, as some slack can grow for ever."}};

/* ---- The verdict ---- */

static bool is_relaxed(const page *p)
{
    return statistic(p, "relaxed_integers") > 0;
}

static bool is_infeasible(const page *p)
{
    return kt_get_status(p->solver) == KT_INFEASIBLE;
}

void put_headline(const page *p)
{
    put(p->out, "%s%s", WORDINGS[kt_get_status(p->solver)].headline,
        is_relaxed(p) && !is_infeasible(p) ? " (LP relaxation only)" : "");
}

static void put_relaxation(const page *p)
{
    const double fractional = statistic(p, "fractional_integers");
    put(p->out, "<p class=\"relaxed\">This is the LP relaxation, %s: ",
        is_infeasible(p) ? "so the integer model is infeasible too" : "not the integer model");
    put_counted(p->out, statistic(p, "relaxed_integers"), "integer column");
    put(p->out, " relaxed");
    if (!isnan(fractional) && !isnan(kt_get_objective(p->solver))) {
        put(p->out, ", ");
        put_count(p->out, fractional);
        put(p->out, " fractional at this point");
    }
    put(p->out, ".</p>\n");
}

static const char *class_of(const page *p, kt_status status)
{
    if (!kt_status_is_certified(status)) return "caution";
    if (status != KT_OPTIMAL && status != KT_CENTRAL) return "ray";
    return is_relaxed(p) ? "caution" : "solved";
}

void put_verdict(const page *p)
{
    const kt_status status = kt_get_status(p->solver);
    const bool is_certified = kt_status_is_certified(status);
    const double objective = kt_get_objective(p->solver);
    put(p->out, "<header id=\"verdict\" class=\"%s\">\n<p class=\"model\">", class_of(p, status));
    put_isolated(p->out, p->gathered->model, LINE_LENGTH);
    put(p->out, "</p>\n<h1>");
    put_headline(p);
    put(p->out, "</h1>\n");
    if (is_relaxed(p)) put_relaxation(p);
    if (!isnan(objective) && status != KT_UNBOUNDED) {
        put(p->out, "<p class=\"objective\">%s <b>",
            !is_certified   ? "Objective of the best point"
            : is_relaxed(p) ? "Objective of the relaxation"
                            : "Objective");
        put_number(p->out, objective, 8);
        put(p->out, "</b></p>\n");
    }
    put(p->out, "<p>%s %s</p>\n</header>\n", WORDINGS[status].meaning,
        !is_certified   ? "<strong>Nothing is certified</strong>, and the point may be infeasible."
        : is_relaxed(p) ? "This is certified for the relaxation."
                        : "This is certified on the model as it was read.");
}

void put_warnings(const page *p)
{
    const excerpt *warnings = &p->gathered->log.warnings;
    if (warnings->count == 0) return;
    open_section(p->out, "warnings", "Warnings");
    put(p->out, "<ul class=\"lines\">\n");
    for (int k = 0; k < warnings->count; k++) {
        if (k == FIRST_LINES && warnings->omitted) {
            put(p->out, "<li class=\"note\">The log has ");
            put_count(p->out, (double)warnings->omitted);
            put(p->out, " more here.</li>\n");
        }
        put(p->out, "<li>");
        put_log_line(p->out, warnings->lines[k]);
        put(p->out, "</li>\n");
    }
    put(p->out, "</ul>\n");
    close_section(p->out);
}

/* ---- The figures. A row is left out if the solve has no such figure. ---- */

static void put_word_row(const page *p, const char *label, const char *word)
{
    if (word) put(p->out, "<tr><th>%s</th><td>%s</td></tr>\n", label, word);
}

static void put_number_row(const page *p, const char *label, double value, int digits)
{
    if (isnan(value)) return;
    put(p->out, "<tr><th>%s</th>", label);
    put_number_cell(p->out, value, digits);
    put(p->out, "</tr>\n");
}

static void put_count_row(const page *p, const char *label, const char *name, double least)
{
    if (!(statistic(p, name) >= least)) return;
    put(p->out, "<tr><th>%s</th><td>", label);
    put_count(p->out, statistic(p, name));
    put(p->out, "</td></tr>\n");
}

static void put_result(const page *p)
{
    const kt_status status = kt_get_status(p->solver);
    put(p->out, "<div><h3>Result</h3><table>\n");
    put_word_row(p, "status", kt_status_name(status));
    put_word_row(p, "sense", p->lp.sense == KT_MAXIMIZE ? "maximise" : "minimise");
    if (status != KT_UNBOUNDED) put_number_row(p, "objective", kt_get_objective(p->solver), 12);
    put_number_row(p, "mu", statistic(p, "mu"), 6);
    put_number_row(p, "primal error", statistic(p, "primal_error"), 2);
    put_number_row(p, "dual error", statistic(p, "dual_error"), 2);
    put_number_row(p, status == KT_CENTRAL ? "centrality error" : "gap", statistic(p, "gap_error"),
                   2);
    put_number_row(p, "ray error", statistic(p, "ray_error"), 2);
    if (status == KT_OPTIMAL) put_word_row(p, "basis", kt_has_basis(p->solver) ? "yes" : "no");
    put(p->out, "</table></div>\n");
}

static void put_work(const page *p)
{
    put(p->out, "<div><h3>Work</h3><table>\n");
    put_word_row(p, "method", kt_get_method(p->solver));
    put_word_row(p, "back end", kt_get_backend(p->solver));
    put_word_row(p, "KKT solver", kt_get_kkt(p->solver));
    put_count_row(p, "threads", "threads", 1);
    put_count_row(p, "ranks", "ranks", 2);
    put_count_row(p, "iterations", "iterations", 0);
    put_count_row(p, "before the checkpoint", "resumed_iterations", 1);
    put_count_row(p, "attempts", "attempts", 2);
    put_word_row(p, "recovered by", kt_get_recovered_by(p->solver));
    put_number_row(p, "seconds", statistic(p, "seconds"), 3);
    put_number_row(p, "peak memory, MB", statistic(p, "peak_memory") / 1e6, 3);
    put(p->out, "</table></div>\n");
}

static void put_size_row(const page *p, const char *label, double count, const char *presolved)
{
    put(p->out, "<tr><th>%s</th><td>", label);
    put_count(p->out, count);
    put(p->out, "</td><td>");
    if (p->gathered->log.has_presolved)
        put_count(p->out, statistic(p, presolved));
    else
        put_number(p->out, NAN, 0);
    put(p->out, "</td></tr>\n");
}

void put_figures(const page *p)
{
    put(p->out, "<section id=\"figures\" class=\"columns three\">\n");
    put_result(p);
    put_work(p);
    put(p->out, "<div><h3>Size</h3><table>\n"
                "<thead><tr><th></th><th>as read</th><th>presolved</th></tr></thead>\n");
    put_size_row(p, "rows", p->lp.rows, "presolved_rows");
    put_size_row(p, "columns", p->lp.columns, "presolved_columns");
    put_size_row(p, "nonzeros", (double)kt_nonzeros(p->solver), "presolved_nonzeros");
    put(p->out, "</table></div>\n");
    close_section(p->out);
}
