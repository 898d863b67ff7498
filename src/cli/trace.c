#include "cli/trace.h"

#include "cli/files.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

static const char HEADER[] = "iteration,method,pairs,mu,tau,kappa,sigma,step,primal_residual,"
                             "dual_residual,centrality,least_product,primal_objective,"
                             "dual_objective,seconds\n";

enum { LONGEST_RECORD = 512 };

/* A full disk leaves whole records, and does not stop the solve. */
static void put_record(trace *t, const char *record)
{
    if (t->failure) return;
    const long before = ftell(t->file);
    if (fputs(record, t->file) >= 0) return;
    t->failure = errno;
    if (before >= 0 && t->file != stdout) (void)!ftruncate(fileno(t->file), before);
}

void trace_iterate(trace *t, const kt_progress *p)
{
    if (!t->file) return;
    char record[LONGEST_RECORD];
    (void)snprintf(
        record, sizeof record,
        "%d,%s,%.0f,%.17g,%.17g,%.17g,%.17g,%.17g,%.6g,%.6g,%.12g,%.12g,%.17g,%.17g,%.6f\n",
        p->iteration, p->method, p->pairs, p->mu, p->tau, p->kappa, p->sigma, p->step,
        p->primal_residual, p->dual_residual, p->centrality, p->least_product, p->primal_objective,
        p->dual_objective, p->seconds);
    put_record(t, record);
}

static exit_status refuse(const trace *t, int cause)
{
    return input_error("%s: cannot write the trace: %s", t->path, strerror(cause));
}

exit_status begin_trace(trace *t)
{
    if (!t->path) return EXIT_DONE;
    /* Opened anew, standard output would have an offset of its own, and overwrite its other
     * writers. */
    t->file = names_standard_output(t->path) ? stdout : fopen(t->path, "w");
    if (!t->file) return refuse(t, errno);
    (void)setvbuf(t->file, NULL, _IONBF, 0);
    put_record(t, HEADER);
    return EXIT_DONE;
}

exit_status end_trace(trace *t)
{
    if (t->file && t->file != stdout && fclose(t->file) != 0 && !t->failure) t->failure = errno;
    return t->failure ? refuse(t, t->failure) : EXIT_DONE;
}
