/* The frame of the page, and its file. */
#include "cli/files.h"
#include "cli/report/sections.h"

#include <stdlib.h>
#include <string.h>

/* These are about twice what a core of a server takes. */
static const double SECONDS_PER_NONZERO = 0.025e-6;
static const double SECONDS_PER_VARIABLE = 0.03e-6;

/* Even if a name got past the escaping, the policy would let it neither run nor load anything. */
static const char HEAD[] =
    "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\"/>\n"
    "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; "
    "style-src 'unsafe-inline'; base-uri 'none'; form-action 'none'\"/>\n"
    "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\"/>\n";

double seconds_to_write_page(const kt_solver *solver)
{
    return SECONDS_PER_NONZERO * (double)kt_nonzeros(solver) +
           SECONDS_PER_VARIABLE * ((double)kt_rows(solver) + kt_columns(solver));
}

static void put_page(const page *p)
{
    const char *path = p->gathered->model;
    const char *slash = strrchr(path, '/');
    put(p->out, "%s<title>", HEAD);
    put_headline(p);
    put(p->out, ": ");
    put_escaped(p->out, slash ? slash + 1 : path, NAME_LENGTH);
    put(p->out, "</title>\n<style>\n%s</style>\n</head>\n<body>\n<main>\n", PAGE_STYLE);
    put_verdict(p);
    put_warnings(p);
    put_conflict(p);
    put_primal_ray(p);
    put_figures(p);
    put_pattern(p);
    put_ranges(p);
    put_convergence(p);
    put_phases(p);
    put(p->out, "</main>\n<footer>kappatau %s</footer>\n</body>\n</html>\n", kt_version());
}

exit_status write_page(const char *path, kt_solver *solver, const report *gathered)
{
    kt_pool pool = {0};
    page p = {.solver = solver, .gathered = gathered, .pool = &pool};
    const kt_error error = kt_get_model(solver, &p.lp);
    if (error != KT_OK) return library_error(solver, error);
    char *text = NULL;
    size_t length = 0;
    p.out = open_memstream(&text, &length);
    if (!p.out) return library_error(NULL, KT_ERROR_MEMORY);
    put_page(&p);
    const bool is_whole = !pool.failed && !ferror(p.out);
    kt_pool_free(&pool);
    const exit_status status = fclose(p.out) == 0 && is_whole && text
                                   ? save_text(path, text)
                                   : library_error(NULL, KT_ERROR_MEMORY);
    free(text);
    return status;
}
