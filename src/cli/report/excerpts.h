/* The lines of the log that the page quotes. So it names the very bounds that the log names. */
#ifndef KT_CLI_REPORT_EXCERPTS_H
#define KT_CLI_REPORT_EXCERPTS_H

#include "cli/cli.h"

enum { MOST_LINES = 24, FIRST_LINES = 18, LINE_SIZE = 1024 };

/* Once it is full, it keeps the first lines and the latest, which tell how a solve ended. */
typedef struct excerpt {
    int count;
    kt_count omitted; /* after the first FIRST_LINES */
    char lines[MOST_LINES][LINE_SIZE];
} excerpt;

/* All zeros is an empty log. */
typedef struct excerpts {
    excerpt warnings;
    excerpt conflict;              /* its opening words, and then a line for each bound */
    char infeasibility[LINE_SIZE]; /* the reason, which names bounds that cross */
    bool is_in_conflict;
    bool has_presolved; /* whether presolve came to leave a problem */
} excerpts;

void add_log_line(excerpts *kept, kt_log_level level, const char *line);

#endif
