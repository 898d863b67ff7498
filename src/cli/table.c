#include "cli/table.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { LARGEST_FILE = 1 << 28 };

static const char BYTE_ORDER_MARK[] = "\xEF\xBB\xBF";

static exit_status read_text(table *t, int file)
{
    size_t length = 0;
    for (size_t room = 4096; room <= LARGEST_FILE; room *= 2) {
        char *larger = realloc(t->text, room + 1);
        if (!larger) return library_error(NULL, KT_ERROR_MEMORY);
        t->text = t->next = larger;
        ssize_t got = 0;
        while (length < room && (got = read(file, t->text + length, room - length)) > 0)
            length += got;
        if (got < 0) return input_error("%s: cannot read: %s", t->path, strerror(errno));
        t->end = t->text + length;
        *t->end = '\0';
        if (length < room) return EXIT_DONE;
    }
    return input_error("%s: too large to be a table of models", t->path);
}

static char take(table *t)
{
    if (!*t->next) t->row.fault = "a zero byte, which is not text";
    t->line += *t->next == '\n';
    return *t->next++;
}

/* Passes over a line end, if the text is at one. */
static bool take_line_end(table *t)
{
    if (t->next[0] == '\r' && t->next[1] == '\n') t->next++;
    return *t->next == '\n' && take(t);
}

/* Copies the text between quotes to `to`, and returns the end of the copy. */
static char *take_quoted(table *t, char *to)
{
    for (t->next++; t->next < t->end; *to++ = take(t))
        if (*t->next == '"' && *++t->next != '"') return to;
    t->row.fault = "a quote that is never closed";
    return to;
}

/* Returns whether another cell follows. */
static bool take_cell(table *t)
{
    table_row *row = &t->row;
    char *to = t->next;
    if (row->count < MOST_CELLS)
        row->cells[row->count++] = to;
    else
        row->fault = "too many columns";
    const bool is_quoted = t->separator == ',' && *t->next == '"';
    if (is_quoted) to = take_quoted(t, to);
    while (t->next < t->end && *t->next != t->separator) {
        row->is_whole = take_line_end(t);
        if (row->is_whole) break;
        if (is_quoted) row->fault = "text after a closing quote";
        *to++ = take(t);
    }
    const bool has_more = !row->is_whole && t->next < t->end;
    t->next += has_more;
    *to = '\0';
    return has_more;
}

bool next_row(table *t)
{
    while (take_line_end(t)) continue;
    t->row = (table_row){.line = t->line, .offset = t->next - t->text};
    if (t->next == t->end) return false;
    while (take_cell(t)) continue;
    return true;
}

exit_status open_table(table *t, int file, const char *path, char separator)
{
    *t = (table){.path = path, .separator = separator, .line = 1};
    TRY(read_text(t, file));
    const size_t mark = strlen(BYTE_ORDER_MARK);
    if (t->next && strncmp(t->next, BYTE_ORDER_MARK, mark) == 0) t->next += mark;
    if (t->next && next_row(t)) t->header = t->row;
    return EXIT_DONE;
}

void close_table(table *t)
{
    free(t->text);
    t->text = NULL;
}

int find_column(const table *t, const char *name)
{
    for (int k = 0; k < t->header.count; k++)
        if (strcmp(t->header.cells[k], name) == 0) return k;
    return -1;
}

exit_status require_column(const table *t, const char *name)
{
    if (find_column(t, name) >= 0) return EXIT_DONE;
    return ROW_ERROR(t, "the header has no column '%s'", name);
}

const char *cell(const table *t, const char *column)
{
    const int k = find_column(t, column);
    return k >= 0 && k < t->row.count ? t->row.cells[k] : "";
}

exit_status number_cell(const table *t, const char *column, double *value)
{
    const char *text = cell(t, column);
    char *rest = NULL;
    *value = *text ? strtod(text, &rest) : NAN;
    if (!rest || (!*rest && isfinite(*value))) return EXIT_DONE;
    return ROW_ERROR(t, "%s is '%s', which is not a finite number", column, text);
}
