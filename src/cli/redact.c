#include "cli/redact.h"

#include <stdbool.h>
#include <string.h>

static bool starts_with(const char *text, const char *prefix)
{
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

/* A path from the root or from "." starts with its word. Any other may start with its clause, or
 * after the spaces that follow a label. */
static const char *start_of_path(const char *text, const char *slash)
{
    const char *start = slash;
    while (start > text && start[-1] != ' ' && start[-1] != '(') start--;
    if (start + strspn(start, ".") == slash) return start;
    for (; start > text; start--)
        if (start - text >= 2 && start[-1] == ' ' && strchr(": ", start[-2])) break;
    return start;
}

/* A path ends with a shared library's suffix, or else with its clause. */
static const char *end_of_path(const char *slash)
{
    const char *end = slash;
    for (; *end && !starts_with(end, ": "); end++) {
        if (!starts_with(end, ".so")) continue;
        const char *after = end + strlen(".so");
        after += strspn(after, ".0123456789");
        if (strchr(" :;,)", *after)) return after;
    }
    return end;
}

void print_redacted(FILE *stream, const char *line)
{
    for (const char *slash = NULL; (slash = strchr(line, '/')); line = end_of_path(slash))
        (void)fprintf(stream, "%.*s[path]", (int)(start_of_path(line, slash) - line), line);
    (void)fputs(line, stream);
}
