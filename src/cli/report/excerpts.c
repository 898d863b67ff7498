#include "cli/report/excerpts.h"

#include "base/unicode.h"

#include <string.h>

static void keep(excerpt *e, const char *line)
{
    if (e->count == MOST_LINES) {
        e->count--;
        e->omitted++;
        memmove(e->lines + FIRST_LINES, e->lines + FIRST_LINES + 1,
                (size_t)(e->count - FIRST_LINES) * LINE_SIZE);
    }
    kt_copy_printable(e->lines[e->count++], LINE_SIZE, line);
}

/* The rest of the line, or NULL if it does not open so. */
static const char *after(const char *opening, const char *line)
{
    return strncmp(line, opening, strlen(opening)) == 0 ? line + strlen(opening) : NULL;
}

/* A paragraph of the log has its heading in the first ten columns, and goes on below blanks. */
void add_log_line(excerpts *kept, kt_log_level level, const char *line)
{
    if (level == KT_LOG_WARNING) {
        keep(&kept->warnings, line);
        return;
    }
    const char *conflict = after(kept->is_in_conflict ? "          " : "Conflict  ", line);
    kept->is_in_conflict = conflict != NULL;
    if (conflict) keep(&kept->conflict, conflict);
    const char *reason = after("Infeasible: ", line);
    if (reason) kt_copy_printable(kept->infeasibility, LINE_SIZE, reason);
    if (after("Presolve  leaves", line)) kept->has_presolved = true;
}
