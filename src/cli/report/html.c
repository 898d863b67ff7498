#include "cli/report/html.h"

#include "base/unicode.h"

#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

void put(FILE *out, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    (void)vfprintf(out, format, values);
    va_end(values);
}

/* ---- Text ---- */

/* Besides the controls, these are the marks of direction, and the noncharacters that HTML bars. */
static bool is_unfit(unsigned code)
{
    return kt_is_control(code) || code == 0x061C || code == 0x200E || code == 0x200F ||
           (code >= 0xFDD0 && code <= 0xFDEF) || (code & 0xFFFE) == 0xFFFE;
}

static void put_character(FILE *out, unsigned code)
{
    char bytes[KT_CHARACTER_SIZE + 1] = "";
    (void)kt_put_character(bytes, is_unfit(code) ? '?' : code);
    switch (code) {
    case '&': put(out, "&amp;"); break;
    case '<': put(out, "&lt;"); break;
    case '>': put(out, "&gt;"); break;
    case '"': put(out, "&quot;"); break;
    case '\'': put(out, "&#39;"); break;
    default: put(out, "%s", bytes);
    }
}

static size_t count_characters(const char *text)
{
    size_t count = 0;
    for (; *text; count++) (void)kt_take_character(&text);
    return count;
}

void put_escaped(FILE *out, const char *text, size_t most)
{
    const size_t count = count_characters(text);
    const size_t head = most / 2;
    const size_t tail = most - head - 1;
    for (size_t k = 0; k < count; k++) {
        const unsigned code = kt_take_character(&text);
        if (count <= most || k < head || k >= count - tail)
            put_character(out, code);
        else if (k == head)
            put(out, "&#8230;");
    }
}

void put_isolated(FILE *out, const char *text, size_t most)
{
    put(out, "<bdi dir=\"ltr\"");
    if (most < NAME_LENGTH && count_characters(text) > most) {
        put(out, " title=\"");
        put_escaped(out, text, NAME_LENGTH);
        put(out, "\"");
    }
    put(out, ">");
    put_escaped(out, text, most);
    put(out, "</bdi>");
}

void put_log_line(FILE *out, const char *line)
{
    const char *first = strstr(line, " '");
    const char *last = strrchr(line, '\'');
    char *copy = first && last > first + 1 ? strdup(line) : NULL;
    if (!copy) {
        put_escaped(out, line, LINE_LENGTH);
        return;
    }
    char *quoted = copy + (first - line) + 2;
    quoted[-1] = copy[last - line] = '\0';
    put_escaped(out, copy, LINE_LENGTH / 2);
    put(out, "'");
    put_isolated(out, quoted, LINE_LENGTH / 2);
    put(out, "'");
    put_escaped(out, last + 1, LINE_LENGTH / 2);
    free(copy);
}

void put_name(FILE *out, const kt_solver *solver, bool is_row, kt_index k, size_t most)
{
    char made_up[16];
    SET_TEXT(made_up, "%c%d", is_row ? 'R' : 'C', k);
    const char *name = is_row ? kt_row_name(solver, k) : kt_column_name(solver, k);
    put_isolated(out, name ? name : made_up, most);
}

/* ---- Numbers ---- */

void put_number(FILE *out, double value, int digits)
{
    enum { PLAIN_DIGITS = 6 }; /* So 1234 to two digits is 1200, and not 1.2e+03. */
    char rounded[32];
    SET_TEXT(rounded, "%.*g", digits, value == 0 ? 0 : value);
    if (isnan(value))
        put(out, "&#8211;");
    else if (isinf(value))
        put(out, "%s&#8734;", value < 0 ? "-" : "");
    else if (digits < PLAIN_DIGITS && fabs(value) >= 1 && fabs(value) < 1e6)
        put(out, "%.*g", PLAIN_DIGITS, strtod(rounded, NULL));
    else
        put(out, "%s", rounded);
}

void put_count(FILE *out, double count)
{
    char digits[32];
    SET_TEXT(digits, "%.0f", count);
    for (const char *c = digits; *c; c++)
        put(out, "%s%c", c > digits && strlen(c) % 3 == 0 ? "," : "", *c);
}

void put_counted(FILE *out, double count, const char *noun)
{
    put_count(out, count);
    put(out, " %s%s", noun, count == 1 ? "" : "s");
}

void put_number_cell(FILE *out, double value, int digits)
{
    put(out, "<td>");
    put_number(out, value, digits);
    put(out, "</td>");
}

/* ---- Sections ---- */

void open_section(FILE *out, const char *id, const char *heading)
{
    put(out, "<section id=\"%s\">\n<h2>%s</h2>\n", id, heading);
}

void close_section(FILE *out)
{
    put(out, "</section>\n");
}
