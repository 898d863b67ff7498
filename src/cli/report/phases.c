/* Where the solve's time went. */
#include "cli/report/sections.h"

/* The labels are the log's. Every moment of a solve is in one of these. */
static const struct phase {
    const char *label;
    const char *statistic;
} PHASES[] = {{"presolve", "presolve_seconds"},
              {"analysis", "analysis_seconds"},
              {"assembly", "assembly_seconds"},
              {"factor", "factor_seconds"},
              {"substitution", "substitution_seconds"},
              {"vectors", "vector_seconds"},
              {"crossover", "crossover_seconds"},
              {"simplex", "simplex_seconds"},
              {"check", "check_seconds"},
              {0}};

void put_phases(const page *p)
{
    const double total = statistic(p, "seconds");
    open_section(p->out, "phases", "Time by phase");
    put(p->out, "<p>The solve took ");
    put_number(p->out, total, 3);
    put(p->out, " s, after ");
    put_number(p->out, p->gathered->reading_seconds, 3);
    put(p->out, " s to read.</p>\n<table class=\"phases\">\n<thead><tr><th>phase</th>"
                "<th>seconds</th><th>share</th><th></th></tr></thead>\n");
    const int decimals = total >= 0.1 ? 3 : 6;
    for (const struct phase *phase = PHASES; phase->label; phase++) {
        const double seconds = statistic(p, phase->statistic);
        if (!(seconds > 0 && total > 0)) continue;
        const double share = fmin(100 * seconds / total, 100);
        put(p->out,
            "<tr><th>%s</th><td>%.*f</td><td>%.1f%%</td>"
            "<td><div style=\"width:%.1f%%\"></div></td></tr>\n",
            phase->label, decimals, seconds, share, share);
    }
    put(p->out, "</table>\n");
    close_section(p->out);
}
